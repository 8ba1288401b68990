#include "tests/support/reading.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    ROOM = 4096,
    BLOCK = 128,
    MOST_FILES = 3
};

typedef struct content {
    size_t size;
    uint8_t bytes[ROOM];
} content;

static void add_crc(content *laid, size_t from)
{
    uint32_t crc = 0;
    for (size_t i = from; i < laid->size; i++) {
        crc ^= (uint32_t)laid->bytes[i] << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc & 0x8000 ? 0x11021 : 0);
    }
    laid->bytes[laid->size++] = (uint8_t)(crc >> 8);
    laid->bytes[laid->size++] = (uint8_t)crc;
}

static content lay_out(const char *spelling)
{
    content laid = {0};
    size_t block = 0;
    for (const char *at = spelling; *at;) {
        const char mark = *at++;
        char *end = NULL;
        if (mark == '\'') {
            for (; *at != '\''; at++)
                laid.bytes[laid.size++] = (uint8_t)*at;
            at++;
        } else if (mark == '@') {
            const size_t offset = block + strtoul(at, &end, 10);
            cr_assert_geq(offset, laid.size, "overlap before \"%s\"", end);
            cr_assert_lt(offset, ROOM - BLOCK);
            laid.size = offset;
            at = end;
        } else if (mark == '|') {
            block = laid.size = (laid.size + BLOCK - 1) / BLOCK * BLOCK;
        } else if (mark == '#') {
            add_crc(&laid, block);
        } else if (mark != ' ') {
            const char digits[] = {mark, *at++, '\0'};
            laid.bytes[laid.size++] = (uint8_t)strtoul(digits, &end, 16);
            cr_assert_eq(end, digits + 2, "no hex before \"%s\"", at);
        }
    }
    return laid;
}

static void put_file(const laid_file *file)
{
    char folder[ROOM];
    (void)snprintf(folder, sizeof folder, "%.*s", (int)strcspn(file->name, "/"), file->name);
    if (strchr(file->name, '/'))
        (void)mkdir(folder, S_IRWXU);
    if (!file->bytes)
        return;
    const content laid = lay_out(file->bytes);
    FILE *out = fopen(file->name, "wb");
    cr_assert_not_null(out);
    cr_assert_eq(fwrite(laid.bytes, 1, laid.size, out), laid.size);
    cr_assert_eq(fclose(out), 0);
    /* The epoch stands for no date. */
    cr_assert_eq(utimensat(AT_FDCWD, file->name, (struct timespec[2]){{0}}, 0), 0);
}

static void expect_file(const char *title, const char *name, const char *spelling)
{
    const content wanted = lay_out(spelling);
    content found = {0};
    FILE *in = fopen(name, "rb");
    if (!in) {
        cr_expect_fail("%s: there is no %s", title, name);
        return;
    }
    found.size = fread(found.bytes, 1, ROOM - 1, in);
    cr_assert_eq(fclose(in), 0);
    size_t at = 0;
    while (at < wanted.size && found.bytes[at] == wanted.bytes[at])
        at++;
    cr_expect(at == wanted.size && found.size == wanted.size,
              "%s: %s has %zu bytes for %zu, and at offset %zu has %02X for %02X", title, name,
              found.size, wanted.size, at, found.bytes[at], wanted.bytes[at]);
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

/* Each test is a process of its own, and so may change its folder. */
static void enter_scratch(char *scratch)
{
    cr_assert_not_null(mkdtemp(scratch));
    cr_assert_eq(chdir(scratch), 0);
}

static void leave_scratch(const char *scratch)
{
    cr_assert_eq(chdir(".."), 0);
    cr_assert_eq(nftw(scratch, remove_one, 8, FTW_DEPTH | FTW_PHYS), 0);
}

static bool collect(void *user, const void *bytes, size_t size)
{
    content *all = user;
    if (all->size + size >= ROOM)
        return false;
    memcpy(all->bytes + all->size, bytes, size);
    all->size += size;
    return true;
}

static void expect_field(const char *title, mf_result *result, const mf_record *record,
                         const char *field, const char *wanted)
{
    content found = {0};
    char *text = (char *)found.bytes;
    bool is_present = true;
    if (strcmp(field, "data") == 0 || strcmp(field, "resource") == 0) {
        mf_source *fork = mf_record_fork(record, *field == 'd' ? MF_DATA : MF_RESOURCE);
        is_present = fork != NULL;
        if (fork)
            (void)mf_result_read(result, fork, collect, &found);
        cr_expect_eq(strlen(text), found.size, "%s: its %s has a NUL", title, field);
    } else if (strcmp(field, "kind") == 0) {
        (void)snprintf(text, ROOM, "%s", mf_record_is_directory(record) ? "directory" : "file");
    } else {
        is_present = mf_record_get(record, field, text, ROOM);
    }
    cr_expect_str_eq(is_present ? text : "-", wanted, "%s: %s is \"%s\", not \"%s\"", title, field,
                     is_present ? text : "-", wanted);
}

static void expect_entries(const char *title, mf_result *result, const char *entries)
{
    char copy[ROOM];
    char *lines = NULL;
    size_t count = 0;
    (void)snprintf(copy, sizeof copy, "%s", entries);
    for (char *line = strtok_r(copy, "\n", &lines); line; line = strtok_r(NULL, "\n", &lines)) {
        const mf_record *record = mf_result_entry(result, count++);
        cr_expect_not_null(record, "%s: no entry for %s", title, line);
        char *pairs = NULL;
        for (char *pair = strtok_r(line, ";", &pairs); pair && record;
             pair = strtok_r(NULL, ";", &pairs)) {
            char *value = strchr(pair, '=');
            *value++ = '\0';
            expect_field(title, result, record, pair, value);
        }
    }
    cr_expect_null(mf_result_entry(result, count), "%s: more than %zu entries", title, count);
}

static void expect_notes(const reading_case *test, const mf_result *result)
{
    bool has_code = !test->note;
    bool has_message = !test->message;
    const mf_note *note = NULL;
    for (size_t i = 0; (note = mf_result_note(result, i)); i++) {
        const bool is_named = test->note && strcmp(note->code, test->note) == 0;
        has_code |= is_named;
        has_message |= test->message && strstr(note->message, test->message);
        cr_expect(note->level == MF_INFO || is_named || test->status != MF_OK, "%s: %s: %s",
                  test->title, note->code, note->message);
    }
    cr_expect(has_code, "%s: no note has the code %s", test->title, test->note);
    cr_expect(has_message, "%s: no note says \"%s\"", test->title, test->message);
}

static void expect_format(const reading_case *test, const mf_result *result)
{
    const char *format = mf_result_fact(result, "source.format");
    const char *variant =
        strchr(test->format, ':') ? mf_result_fact(result, "source.variant") : NULL;
    char found[BLOCK];
    (void)snprintf(found, sizeof found, "%s%s%s", format ? format : "", variant ? ":" : "",
                   variant ? variant : "");
    cr_expect_str_eq(found, test->format, "%s: read as \"%s\"", test->title, found);
}

static mf_context *context_reading(const char *from)
{
    mf_context *context = mf_context_new();
    cr_assert_not_null(context);
    if (from)
        cr_assert_eq(mf_context_set(context, "from", from), MF_OK);
    return context;
}

/* Frees the context. */
static void convert(const char *title, mf_context *context, const char *input, const char *to,
                    const char *output)
{
    cr_assert_eq(mf_context_set(context, "to", to), MF_OK, "%s", title);
    mf_result *result = mf_convert(context, &input, 1, output);
    const mf_note *note = mf_result_note(result, 0);
    cr_expect_eq(mf_result_status(result), MF_OK, "%s: %s", title, note ? note->message : "");
    mf_result_free(result);
    mf_context_free(context);
}

static void expect_way_back(const reading_case *test)
{
    convert(test->title, context_reading(test->from), test->files[0].name, "zip", "between.zip");
    convert(test->title, context_reading(NULL), "between.zip", test->back, "back");
    for (size_t i = 0; i < MOST_FILES && test->files[i].name; i++) {
        char name[ROOM];
        (void)snprintf(name, sizeof name, "back/%s", test->files[i].name);
        expect_file(test->title, test->files[1].name ? name : "back", test->files[i].bytes);
    }
}

void check_reading(const reading_case *test)
{
    char scratch[] = "/tmp/metaferry-reading-XXXXXX";
    enter_scratch(scratch);
    for (size_t i = 0; i < MOST_FILES && test->files[i].name; i++)
        put_file(&test->files[i]);
    mf_context *context = context_reading(test->from);
    cr_assert_eq(mf_context_set(context, "containers-only", "yes"), MF_OK);
    mf_result *result = mf_open(context, test->files[0].name);
    (void)mf_result_check(result);
    cr_expect_eq(mf_result_status(result), test->status, "%s: the status is %d", test->title,
                 mf_result_status(result));
    expect_notes(test, result);
    if (test->format)
        expect_format(test, result);
    if (test->entries)
        expect_entries(test->title, result, test->entries);
    mf_result_free(result);
    mf_context_free(context);
    if (test->back)
        expect_way_back(test);
    leave_scratch(scratch);
}

void check_writing(const writing_case *test)
{
    char scratch[] = "/tmp/metaferry-writing-XXXXXX";
    char edits[ROOM];
    char *rest = NULL;
    enter_scratch(scratch);
    put_file(&test->input);
    mf_context *context = context_reading(NULL);
    (void)snprintf(edits, sizeof edits, "%s", test->edits ? test->edits : "");
    for (char *edit = strtok_r(edits, ";", &rest); edit; edit = strtok_r(NULL, ";", &rest))
        cr_assert_eq(mf_context_set(context, "set", edit), MF_OK, "%s: %s", test->title, edit);
    convert(test->title, context, test->input.name, test->to, "out");
    for (size_t i = 0; i < MOST_FILES && test->outputs[i].name; i++)
        expect_file(test->title, test->outputs[i].name, test->outputs[i].bytes);
    leave_scratch(scratch);
}
