/* AppleDouble: a header file beside the data, under any of the names that systems have used. */
#include "formats/mac/appledouble.h"

#include "core/io/rope.h"
#include "core/io/spool.h"
#include "core/record/namer.h"
#include "formats/mac/apple_file.h"

static const char *const patterns[] = {"._*", "%*",    "*.rsrc", ".AppleDouble/*",
                                       "R.*", "*.ADF", NULL};
static const char *const written[] = {"._*", NULL};

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    uint32_t version = 0;
    (void)job;
    if (mf_apple_kind_of((mf_bytes){sample->head, sample->head_size}, &version) == MF_APPLE_DOUBLE)
        *verdict = (mf_verdict){.confidence = 100,
                                .basis = "its magic number",
                                .puid = version == 1 ? "fmt/966" : "fmt/503"};
}

/* The name with its __MACOSX folder taken out, or NULL if it is not in one. */
static const char *out_of_shadow(mf_job *job, const char *name)
{
    const size_t length = strlen(MF_MACOS_FOLDER);
    for (const char *at = name; (at = strstr(at, MF_MACOS_FOLDER)); at += length)
        if ((at == name || at[-1] == '/') && (at[length] == '/' || !at[length]))
            return mf_concat(job, mf_copy_text(job, name, (size_t)(at - name)),
                             at + length + (at[length] == '/'), "");
    return NULL;
}

/* A/UX spells awkward bytes as %XX; macOS shows a slash where the host has a colon. */
static void name_from_host(mf_job *job, mf_node *node, const char *host, bool has_escapes)
{
    if (!strchr(host, has_escapes ? '%' : ':'))
        return;
    mf_buffer name;
    mf_sink *out = mf_buffer_open(&name, job);
    for (uint8_t byte = 0; *host; host++) {
        if (has_escapes && *host == '%' && mf_unhex(&byte, host + 1, 1))
            host += 2;
        else
            byte = !has_escapes && *host == ':' ? '/' : (uint8_t)*host;
        mf_sink_byte(out, byte);
    }
    const mf_bytes bytes = mf_buffer_keep(&name);
    mf_node_set_name(job, node, &mf_mac_names, mf_is_utf8(bytes) ? MF_UTF8 : NULL, bytes);
}

static void describe(mf_job *job, mf_node *node, mf_node *header)
{
    if (node->format || node->is_settled)
        header->owner = node;
    else
        mf_node_claim(job, node, header);
    mf_record *record = node->record;
    const mf_path place = record->path;
    record->path = mf_path_tail(node->stated.count ? node->stated : place, 1);
    job->focus.entry = &record->path;

    const char *const *before = record->path.parts;
    const uint32_t version =
        mf_apple_read(job, mf_source_spooled(job, header->file.content), record);
    if (version == 1)
        mf_layout_put_number(job, record, "version", version);
    if (record->path.parts != before)
        node->stated = record->path;
    record->path = place;
}

static bool has_contents(mf_job *job, const mf_tree *tree, mf_map *folders, const char *name)
{
    for (size_t i = folders->count ? tree->nodes.count : 0; i < tree->nodes.count; i++)
        for (const char *folder = mf_folder_of(job, tree->nodes.items[i]->file.name);
             mf_map_add(job, folders, folder) && !mf_stopped(job);)
            folder = mf_folder_of(job, folder);
    return mf_map_get(folders, name) != NULL;
}

/* A header whose data file is missing stands for the file by itself. */
static void stand_alone(mf_job *job, mf_node *header, const char *name, bool is_folder)
{
    mf_record *record = header->record;
    const mf_bytes bytes = mf_bytes_of(name);
    mf_set_name(job, record, &mf_host_names, mf_is_utf8(bytes) ? MF_UTF8 : MF_LATIN_1, bytes);
    record->forks[MF_DATA] = NULL;
    record->is_directory = is_folder;
    if (is_folder && record->is_host_dated)
        mf_clear(record, MF_MODIFIED);
    job->focus.entry = &record->path;
    if (!is_folder)
        mf_warn(job, "no-data-file", "this AppleDouble header has no data file beside it");
}

/* Another convention may have described a file, but cannot have given it what AppleDouble does. */
static bool can_take_header(const mf_job *job, const mf_node *node)
{
    const mf_record *record = node->record;
    return mf_node_is_free(job, node) ||
           (!node->owner && !node->members && !node->sidecar && node->format != job->focus.format &&
            !record->forks[MF_RESOURCE] && !mf_has_group(record, MF_MAC));
}

static void gather_one(mf_job *job, mf_tree *tree, mf_node *header, mf_map *folders)
{
    mf_node plain = *header;
    const char *unshadowed = out_of_shadow(job, header->file.name);
    plain.file.name = unshadowed ? unshadowed : plain.file.name;
    const char *name = NULL;
    mf_node *partner = NULL;
    const char *const *pattern = patterns;
    for (; *pattern && !name; pattern++)
        partner = mf_tree_partner(job, tree, &plain, *pattern, &name);
    if ((!name && !header->is_asked) || (partner && !can_take_header(job, partner)) ||
        mf_apple_kind_in(job, header->file.content) != MF_APPLE_DOUBLE)
        return;

    const bool has_escapes = name && *pattern[-1] == '%';
    name = name ? name : header->file.name;
    if (!partner)
        stand_alone(job, header, name, has_contents(job, tree, folders, name));
    mf_node *node = partner ? partner : header;
    if (!node->stated.count && !node->is_settled)
        name_from_host(job, node, mf_leaf_of(name), has_escapes);
    describe(job, node, header);
}

static void gather(mf_job *job, mf_tree *tree)
{
    mf_map folders = {0};
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        if (!mf_node_is_free(job, node))
            continue;
        if (!node->file.is_directory)
            gather_one(job, tree, node, &folders);
        else if (out_of_shadow(job, node->file.name) ||
                 mf_same(mf_leaf_of(node->file.name), ".AppleDouble"))
            node->is_implied = true;
    }
}

static mf_source *make_header(mf_job *job, const mf_record *record, mf_apple_kind kind,
                              uint32_t version)
{
    if (record->forks[MF_RESOURCE]) {
        mf_rope rope;
        mf_apple_write(mf_rope_open(&rope, job), record, kind, version);
        return mf_rope_close(&rope);
    }
    /* With no fork to refer to, its bytes take less memory than its parts. */
    mf_job scratch;
    mf_buffer bytes;
    mf_job_branch(&scratch, job);
    mf_apple_write(mf_buffer_open(&bytes, &scratch), record, kind, version);
    const mf_bytes header = mf_copy_bytes(job, bytes.data, (size_t)bytes.sink.size);
    mf_buffer_free(&bytes);
    mf_job_report(job, &scratch);
    mf_job_free(&scratch);
    return mf_source_of_bytes(job, header);
}

static mf_source *header_for(mf_job *job, const mf_record *staged, mf_apple_kind kind)
{
    mf_record record = *staged;
    const bool is_macos = kind == MF_APPLE_DOUBLE_MACOS;
    if (mf_has_group(&record, MF_PRODOS) ? is_macos : mf_has_group(&record, MF_ACORN))
        mf_translate(job, &record, MF_MAC);
    if (is_macos && !record.forks[MF_RESOURCE] && !mf_has_finder_info(&record) &&
        !mf_detail_find(&record, job->focus.format->id, "attributes"))
        return NULL;
    record.path = staged->original ? staged->original->path : record.path;
    const bool is_first_version =
        !is_macos && mf_detail_find(&record, job->focus.format->id, "version");
    return make_header(job, &record, kind, is_first_version ? 1 : 2);
}

mf_source *mf_macos_header(mf_job *job, const mf_record *record)
{
    const mf_focus focus = job->focus;
    job->focus.format = &mf_format_appledouble;
    mf_source *header = header_for(job, record, MF_APPLE_DOUBLE_MACOS);
    job->focus = focus;
    return header;
}

bool mf_is_macos_header(mf_job *job, const mf_node *node)
{
    return mf_pattern_strip(job, written[0], mf_leaf_of(node->file.name)) &&
           mf_apple_kind_in(job, node->file.content) == MF_APPLE_DOUBLE;
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        const bool is_full = job->focus.variant_named
                                 ? mf_is_variant(job, "full")
                                 : mf_detail_find(record, job->focus.format->id, "entries") != NULL;
        mf_files_add_main(job, files, record, "");
        mf_files_add_companion(
            job, files, record, written[0],
            header_for(job, record, is_full ? MF_APPLE_DOUBLE : MF_APPLE_DOUBLE_MACOS));
    }
}

static const mf_hooks hooks = {.gather = gather,
                               .scatter = scatter,
                               .companions = patterns,
                               .written = written,
                               .shadow = MF_MACOS_FOLDER};

const mf_format mf_format_appledouble = {
    .size = sizeof(mf_format),
    .id = "appledouble",
    .title = "AppleDouble",
    .variants = "macos full",
    .shape = MF_CONVENTION,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES,
    .probe = probe,
    .hooks = &hooks,
};
