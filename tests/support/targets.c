#include "tests/support/targets.h"

#include "core/io/file.h"
#include "core/operations/result.h"
#include "core/read/input.h"
#include "core/write/plan.h"
#include "formats/codecs/codecs.h"
#include "formats/codecs/compact_pro.h"
#include "formats/codecs/disk_doubler.h"
#include "formats/codecs/pkzip.h"
#include "formats/codecs/shrinkit.h"
#include "formats/codecs/stuffit.h"
#include "tests/support/law.h"

static const struct {
    const char *name;
    mf_decode_fn *decode;
    uint32_t parameters[2];
} decoders[] = {
    {"runs", mf_decode_runs, {0, 0}},
    {"huffman", mf_decode_squeeze, {0, 0}},
    {"compress",
     mf_decode_compress,
     {MF_WIDTH_IN_FIRST_BYTE, MF_WIDTH_IN_FIRST_BYTE | MF_THEN_RUNS}},
    {"shrinkit", mf_decode_shrinkit, {1, 2}},
    {"deflate", mf_decode_deflate, {0, 0}},
    {"stuffit3", mf_decode_huffman, {0, 0}},
    {"stuffit5", mf_decode_lzah, {0, 0}},
    {"stuffit8", mf_decode_miller_wegman, {0, 0}},
    {"stuffit13", mf_decode_stuffit13, {0, 0}},
    {"stuffit14", mf_decode_stuffit14, {0, 0}},
    {"stuffit15", mf_decode_arsenic, {0, 0}},
    {"compact-pro", mf_decode_compact_pro, {0, MF_COMPACT_PRO_COST}},
    {"dd-lzw", mf_decode_dd_lzw, {0, MF_DD_LZW_MASK}},
    {"dd-compact", mf_decode_dd_compact, {0, 0}},
    {"dd-auto", mf_decode_dd_auto, {0, 0}},
    {"dd-pro", mf_decode_dd_pro, {0, 0}},
    {"shrink", mf_decode_shrink, {0, 0}},
    {"reduce", mf_decode_reduce, {1, 4}},
    {"implode", mf_decode_implode, {0, MF_IMPLODE_WIDE | MF_IMPLODE_CODES_LITERALS}},
    {"deflate64", mf_decode_deflate64, {0, 0}},
};

/* The input is the content of the file with this name, beside a file called X. */
static const struct {
    const char *name, *file;
} companions[] = {{"inf", "X.inf"},
                  {"softmdfs", "!!Metadata"},
                  {"macterminal", "X.info"},
                  {"appledouble", "._X"},
                  {"basilisk", ".finf/X"},
                  {"cadius", "_FileInformation.txt"},
                  {"pc-exchange", "FINDER.DAT"},
                  {"sidecar", "X.mf.json"}};

/* The input is the value of this attribute of X. */
static const struct {
    const char *name, *attribute;
} attributes[] = {{"mac-xattr", "user.com.apple.FinderInfo"},
                  {"netatalk3", "user.org.netatalk.Metadata"},
                  {"afp-info", "user.DosStream.AFP_AfpInfo:$DATA"}};

static const char *const others[] = {"names", "detect", "law"};

static mf_context *shared_context(void)
{
    static mf_context *context;
    if (!context) {
        context = mf_context_new();
        mf_context_set(context, "jobs", "1");
        mf_context_set(context, "max-size", "4M");
        mf_context_set(context, "max-entries", "2000");
    }
    return context;
}

const char *fuzz_target_name(size_t index)
{
    const mf_format *format = NULL;
    for (size_t i = 0; (format = mf_context_format(shared_context(), i)) != NULL; i++)
        if (format->read && index-- == 0)
            return format->id;
    if (index < MF_COUNT(decoders))
        return decoders[index].name;
    index -= MF_COUNT(decoders);
    if (index < MF_COUNT(companions))
        return companions[index].name;
    index -= MF_COUNT(companions);
    if (index < MF_COUNT(attributes))
        return attributes[index].name;
    index -= MF_COUNT(attributes);
    return index < MF_COUNT(others) ? others[index] : NULL;
}

static bool discard(void *user, const void *bytes, size_t size)
{
    (void)user, (void)bytes, (void)size;
    return true;
}

/* Whatever was read must be safe to list and to write. Gives the first file of the output. */
static mf_bytes list_and_write(mf_result *result, mf_choice target)
{
    mf_job *job = &result->job;
    mf_result_check(result);
    mf_result_json(result, discard, NULL);
    mf_plan plan = {
        .target = {target, !mf_makes_one_file(target.format, &result->entries), "X", NULL, NULL},
        .entries = result->entries};
    if (job->status != MF_OK || !mf_make_plan(job, &plan))
        return (mf_bytes){0};
    mf_buffer first;
    mf_sink nowhere = mf_null_sink(job);
    mf_buffer_open(&first, job);
    for (size_t i = 0; i < plan.files.count; i++)
        mf_sink_copy(i ? &nowhere : &first.sink, plan.files.items[i].content);
    for (size_t i = 0; i < plan.sidecars.count; i++)
        mf_sink_copy(&nowhere, plan.sidecars.items[i].content);
    const mf_bytes bytes = mf_buffer_keep(&first);
    return plan.target.is_folder || job->status != MF_OK ? (mf_bytes){0} : bytes;
}

static mf_choice some_target(mf_bytes input)
{
    const size_t index = mf_crc32(0, input.data, input.size) % count_targets(shared_context());
    return (mf_choice){nth_target(shared_context(), index).format, NULL};
}

/* Squeezed members come back expanded, and AppleSingle entries that overlap come back apart. */
static bool must_be_exact(const mf_format *format, mf_bytes input)
{
    if (mf_same(format->id, "binary2"))
        for (size_t at = 0; at + 8 < input.size; at += 128)
            if (mf_be(input.data + at, 2) == 0x76FF || mf_be(input.data + at + 1, 2) == 0x0516 ||
                mf_le(input.data + at + 1, 2) == 0x0516)
                return false;
    /* Of the formats that are kept whole, only these promise their bytes. */
    if (format->flags & MF_KEPT_WHOLE)
        return mf_same(format->id, "scl") || mf_same(format->id, "hobeta") ||
               mf_same(format->id, "plus3dos");
    return (format->flags & MF_EXACT || mf_same(format->id, "if1")) && !(format->flags & MF_DISK) &&
           !mf_same(format->id, "applesingle");
}

static const char *fuzz_container(mf_result *result, const mf_format *format, mf_bytes input)
{
    result->options.from.format = format;
    result->options.unwrap = !format;
    mf_set_source(result, mf_read_buffer(&result->job, "X", input, &result->entries));
    if (!format || !mf_can_write(format)) {
        list_and_write(result, some_target(input));
        return NULL;
    }
    const mf_bytes back = list_and_write(result, (mf_choice){format, NULL});
    return back.data && result->entries.count && must_be_exact(format, input) &&
                   !mf_bytes_equal(back, input)
               ? "written back, the container has other bytes"
               : NULL;
}

static const char *fuzz_decoder(mf_job *job, size_t index, mf_bytes input)
{
    mf_source *source = mf_source_of_bytes(job, input);
    mf_sink nowhere = mf_null_sink(job);
    for (size_t i = 0; i < 2; i++) {
        const mf_coding coding = {.decode = decoders[index].decode,
                                  .parameter = decoders[index].parameters[i]};
        mf_sink_copy(&nowhere, mf_source_decoded(job, source, 0, input.size,
                                                 input.size * (2 + 30 * i), &coding));
    }
    if (decoders[index].decode != mf_decode_shrinkit)
        return NULL;
    mf_buffer packed;
    mf_encode_shrinkit(source, mf_buffer_open(&packed, job));
    const mf_coding coding = {.decode = mf_decode_shrinkit, .parameter = 2};
    const mf_bytes bytes = mf_buffer_keep(&packed);
    mf_source *back =
        mf_source_decoded(job, mf_source_of_bytes(job, bytes), 0, bytes.size, input.size, &coding);
    return mf_bytes_equal(mf_source_load(job, back, 0, input.size), input)
               ? NULL
               : "LZW/2 does not give back what it packed";
}

static void add_file(mf_job *job, mf_tree *tree, const char *name, mf_bytes content)
{
    mf_tree_add(job, tree, &(mf_file){.name = name, .content = mf_source_of_bytes(job, content)});
}

/* With no file named, each line of the input is a host name. */
static void fuzz_tree(mf_result *result, const char *file, mf_bytes input)
{
    mf_job *job = &result->job;
    mf_tree tree = {0};
    add_file(job, &tree, "X", mf_bytes_of("123456789"));
    if (file)
        add_file(job, &tree, file, input);
    for (mf_cursor lines = mf_cursor_over(input); !file && lines.left;) {
        const mf_bytes line = mf_take_until(&lines, '\n');
        const char *name = mf_copy_text(job, line.data, (size_t)mf_min(line.size, 255));
        if (*name && *name != '/' && !mf_ends_with(name, "/") && !mf_tree_find(&tree, name))
            add_file(job, &tree, name, mf_bytes_of("A 1900 8023"));
    }
    mf_tree_sort(&tree);
    mf_tree_entries(job, &tree, (mf_choice){0}, &result->entries);
    list_and_write(result, some_target(input));
}

static void fuzz_attribute(mf_result *result, const char *name, mf_bytes input)
{
    mf_job *job = &result->job;
    mf_tree tree = {0};
    mf_file file = {.name = "X", .content = mf_source_empty(job)};
    mf_attribute_add(job, &file.attributes, name, mf_source_of_bytes(job, input));
    mf_tree_add(job, &tree, &file);
    mf_tree_entries(job, &tree, (mf_choice){0}, &result->entries);
    list_and_write(result, some_target(input));
}

static const char *fuzz_law(mf_bytes input, const char *scratch)
{
    dice from = {input, 1};
    const uint32_t index = roll(&from, (uint32_t)count_targets(shared_context()));
    return check_law(shared_context(), nth_target(shared_context(), index), &from, scratch);
}

const char *fuzz_one(const char *target, mf_bytes input, const char *scratch)
{
    input.data = input.data ? input.data : (const uint8_t *)"";
    if (mf_same(target, "law"))
        return fuzz_law(input, scratch);
    mf_result *result = mf_result_new(shared_context(), MF_LISTING);
    const mf_format *format = mf_format_named(&result->options, target);
    const char *fault = NULL;
    if (mf_same(target, "detect") || (format && format->read))
        fault = fuzz_container(result, format, input);
    for (size_t i = 0; i < MF_COUNT(decoders); i++)
        if (mf_same(target, decoders[i].name))
            fault = fuzz_decoder(&result->job, i, input);
    for (size_t i = 0; i < MF_COUNT(companions); i++)
        if (mf_same(target, companions[i].name))
            fuzz_tree(result, companions[i].file, input);
    for (size_t i = 0; i < MF_COUNT(attributes); i++)
        if (mf_same(target, attributes[i].name))
            fuzz_attribute(result, attributes[i].attribute, input);
    if (mf_same(target, "names"))
        fuzz_tree(result, NULL, input);
    mf_result_free(result);
    return fault;
}
