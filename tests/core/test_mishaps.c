/* Salvage, and the classic causes of damage. */
#include <criterion/criterion.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "tests/support/corpus.h"

enum {
    NOISE_SIZE = 8192
};

static char scratch[] = "/tmp/metaferry-damage-XXXXXX";
static uint8_t noise[NOISE_SIZE];
static uint8_t packed[4 * NOISE_SIZE];
static mf_context *context;
static mf_result *result;

static void save(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "%s", path);
}

static size_t load_packed(const char *path)
{
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "%s", path);
    const size_t size = fread(packed, 1, sizeof packed / 2, file);
    (void)fclose(file);
    return size;
}

static void enter_scratch(void)
{
    cr_assert(mkdtemp(scratch) && chdir(scratch) == 0);
    uint32_t state = 1;
    for (size_t i = 0; i < sizeof noise; i++)
        noise[i] = (uint8_t)((state = state * 1664525 + 1013904223) >> 24);
    save("NOISE", noise, sizeof noise);
    context = mf_context_new();
    mf_context_set(context, "sidecar", "never");
    mf_context_set(context, "force", "yes");
    /* Not the time of the run, so that headers are always the same. The hour is a line feed. */
    mf_context_set(context, "set", "modified=1991-05-13T10:30");
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static void leave_scratch(void)
{
    mf_result_free(result);
    mf_context_free(context);
    nftw(scratch, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

TestSuite(mishaps, .init = enter_scratch, .fini = leave_scratch);

static mf_status convert(const char *input, const char *format, const char *output)
{
    cr_assert_eq(mf_context_set(context, "to", format), MF_OK);
    mf_result_free(result);
    result = mf_convert(context, &input, 1, output);
    return mf_result_status(result);
}

/* Puts the noise in a container, and that in `packed`. */
static size_t pack(const char *format)
{
    cr_assert_eq(convert("NOISE", format, "packed"), MF_OK, "%s", format);
    return load_packed("packed");
}

static mf_status check(const char *path)
{
    mf_result_free(result);
    result = mf_open(context, path);
    return mf_result_check(result);
}

/* A format with no signature needs its extension once its sizes no longer add up. */
static const char *name_for(const char *format)
{
    return strcmp(format, "getback") == 0 ? "a.getback"
           : strcmp(format, "if1") == 0   ? "a.if1"
                                          : "a";
}

static const char *const writable[] = {"binary2", "macbinary", "applesingle", "binhex",  "zip",
                                       "nufx",    "black",     "tap",         "getback", "if1"};

Test(mishaps, damaged_input_is_saved_only_on_request_and_then_marked)
{
    for (size_t i = 0; i < sizeof writable / sizeof *writable; i++) {
        const char *format = writable[i];
        char damage[256];
        mf_context_set(context, "sidecar", "never");
        save(name_for(format), packed, pack(format) * 3 / 4);
        mf_context_set(context, "sidecar", "auto");
        mf_context_set(context, "salvage", "no");
        cr_expect_eq(convert(name_for(format), "files", format), MF_DAMAGED, "%s", format);
        cr_expect_neq(access(format, F_OK), 0, "%s", format);

        mf_context_set(context, "salvage", "yes");
        cr_expect_eq(convert(name_for(format), "files", format), MF_DAMAGED, "%s", format);
        cr_expect(says(result, MF_WARNING, "marked as damaged"), "%s", format);
        cr_assert_eq(check(format), MF_OK, "%s", format);
        const mf_record *saved = mf_result_entry(result, 0);
        cr_expect(mf_record_get(saved, "damage", damage, sizeof damage), "%s", format);

        /* What is saved is the start of the original, with nothing made up after it. */
        mf_source *data = mf_record_fork(saved, MF_DATA);
        const size_t size = (size_t)mf_source_size(data);
        unsigned long sum = 0;
        mf_result_read(result, data, add_to_sum, &sum);
        cr_expect(size >= sizeof noise / 2 && size < sizeof noise &&
                      sum == crc32(0, noise, (unsigned)size),
                  "%s saved %zu bytes", format, size);
    }
}

static void save_as_text(const char *path, size_t size, uint8_t from, const char *to)
{
    FILE *file = fopen(path, "wb");
    cr_assert_not_null(file);
    for (size_t i = 0; i < size; i++)
        (void)(packed[i] == from ? fputs(to, file) : fputc(packed[i], file));
    cr_assert_eq(fclose(file), 0);
}

Test(mishaps, converted_line_ends_are_named)
{
    static const char *const summed[] = {"zip", "nufx"};
    static const struct {
        uint8_t from;
        const char *to, *words;
    } transfers[] = {{'\r', "\n", "(CR became LF)"},
                     {'\n', "\r", "(LF became CR)"},
                     {'\n', "\r\n", "(LF became CR LF)"}};
    for (size_t i = 0; i < sizeof summed / sizeof *summed; i++) {
        const size_t size = pack(summed[i]);
        for (size_t t = 0; t < sizeof transfers / sizeof *transfers; t++) {
            save_as_text("sent", size, transfers[t].from, transfers[t].to);
            cr_expect(check("sent") == MF_DAMAGED && says(result, MF_WARNING, transfers[t].words),
                      "%s %s", summed[i], transfers[t].words);
        }
        packed[size / 2] ^= 1;
        save("sent", packed, size);
        cr_expect(check("sent") == MF_DAMAGED && !says(result, MF_WARNING, "line ends"));
    }
}

Test(mishaps, line_ends_that_grew_are_named_even_without_a_checksum)
{
    static const char *const unsummed[] = {"binary2", "macbinary", "applesingle", "black"};
    for (size_t i = 0; i < sizeof unsummed / sizeof *unsummed; i++) {
        save_as_text("sent", pack(unsummed[i]), '\n', "\r\n");
        check("sent");
        cr_expect(says(result, MF_WARNING, "(LF became CR LF)"), "%s", unsummed[i]);
    }
}

Test(mishaps, xmodem_fill_is_named_and_is_no_damage)
{
    enum {
        XMODEM_BLOCK = 1024
    };
    for (size_t i = 0; i < sizeof writable / sizeof *writable; i++) {
        const char *format = writable[i];
        const size_t size = pack(format);
        const size_t fill = XMODEM_BLOCK - size % XMODEM_BLOCK;
        memset(packed + size, 0x1A, fill);
        save(name_for(format), packed, size + fill);
        cr_expect_eq(check(name_for(format)), MF_OK, "%s", format);
        cr_expect_eq(mf_source_size(mf_record_fork(mf_result_entry(result, 0), MF_DATA)),
                     sizeof noise, "%s", format);
        /* These three mark their own end, and are never rebuilt byte for byte. */
        cr_expect(says(result, MF_WARNING, "XMODEM") || strstr("binhex zip nufx", format), "%s",
                  format);
    }
}

Test(mishaps, a_missing_volume_is_named)
{
    mf_context_set(context, "volume-size", "3000");
    cr_assert_eq(convert("NOISE", "getback", "backup"), MF_OK);
    cr_assert_eq(check("backup"), MF_OK);
    cr_assert_eq(remove("backup.3"), 0);
    cr_expect(check("backup") == MF_DAMAGED && says(result, MF_ERROR, "volume 3 is missing"));
    cr_expect(check("backup.2") == MF_DAMAGED && says(result, MF_ERROR, "volume 1 is missing"));
}
