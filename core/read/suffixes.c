#include "core/read/suffixes.h"

#include "core/sidecar/sidecar.h"
#include "core/translate/translate.h"

/* The format's bit among those of mf_sure_suffixes. */
static uint32_t bit_of(const mf_options *options, const mf_format *format)
{
    uint32_t bit = 0;
    for (size_t i = 0; i < options->formats.count; i++)
        if (mf_hooks_of(options->formats.items[i])->has_sure_suffix)
            bit = bit << 1 | (options->formats.items[i] == format);
    return bit;
}

bool mf_folder_has_suffixes(mf_suffix_judge *judge, const char *folder)
{
    const mf_tree *tree = judge->tree;
    mf_job *job = judge->job;
    for (size_t i = 0; !judge->has_surveyed && i < tree->nodes.count; i++) {
        const mf_file *file = &tree->nodes.items[i]->file;
        if (!file->is_directory &&
            mf_hooks_of(judge->format)->has_sure_suffix(mf_leaf_of(file->name)))
            mf_map_add(job, &judge->folders, mf_folder_of(job, file->name));
    }
    judge->has_surveyed = true;
    return mf_map_get(&judge->folders, folder) ||
           (!*folder && tree->sure_suffixes & bit_of(job->options, judge->format));
}

/* A name that is typical of the content, if that is of a kind that any machine has today. */
static const char *typical_name(mf_job *job, mf_source *content)
{
    static const struct {
        const char *magic, *name;
    } kinds[] = {{"%PDF-", "a.pdf"},     {"\x89PNG", "a.png"},         {"\xFF\xD8\xFF", "a.jpg"},
                 {"GIF8", "a.gif"},      {"PK\3\4", "a.zip"},          {"{\\rtf", "a.rtf"},
                 {"\x1F\x8B\b", "a.gz"}, {"\xD0\xCF\x11\xE0", "a.doc"}};
    char head[8] = {0};
    if (content)
        mf_source_peek(job, content, 0, head, sizeof head - 1);
    for (size_t i = 0; i < MF_COUNT(kinds); i++)
        if (mf_starts_with(head, kinds[i].magic))
            return kinds[i].name;
    return NULL;
}

/* The name under which the file was read when its sidecar was written, or NULL. */
static const char *tied_name(const mf_sidecar *sidecar)
{
    for (size_t i = 0; sidecar && i < sidecar->ties.count; i++) {
        const mf_tie *tie = &sidecar->ties.items[i];
        if (tie->entry == 0 && !tie->is_resource && tie->path.count)
            return tie->path.parts[tie->path.count - 1];
    }
    return NULL;
}

bool mf_suffix_is_meant(mf_suffix_judge *judge, mf_node *node, mf_field field, uint32_t value)
{
    mf_job *job = judge->job;
    const char *tied = tied_name(node->sidecar);
    if (tied)
        return !mf_same(tied, mf_leaf(node->record));
    if (judge->tree->from == judge->format || mf_node_has_first_reading(job, node))
        return true;
    const char *name = typical_name(job, node->file.content);
    if (!name)
        return mf_folder_has_suffixes(judge, mf_folder_of(job, node->file.name));
    mf_record typical = {.path = {&name, 1}};
    mf_translate(job, &typical, judge->format->platform);
    return mf_has(&typical, field) && mf_number(&typical, field) == value;
}
