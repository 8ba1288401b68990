#include "core/read/suffixes.h"

#include "core/record/field.h"
#include "core/sidecar/sidecar.h"
#include "core/translate/signature.h"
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
    bool (*is_sure)(const char *) = mf_hooks_of(judge->format)->has_sure_suffix;
    for (size_t i = 0; is_sure && !judge->has_surveyed && i < tree->nodes.count; i++) {
        const mf_file *file = &tree->nodes.items[i]->file;
        if (!file->is_directory && is_sure(mf_leaf_of(file->name)))
            mf_map_add(job, &judge->folders, mf_folder_of(job, file->name));
    }
    judge->has_surveyed = true;
    return mf_map_get(&judge->folders, folder) ||
           (!*folder && tree->sure_suffixes & bit_of(job->options, judge->format));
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

static bool is_type_of(mf_job *job, const char *extension, mf_suffix_claim claim)
{
    const char *name = mf_concat(job, "a.", extension, "");
    mf_record typical = {.path = {&name, 1}};
    mf_translate(job, &typical, mf_fields[claim.field].platform);
    return mf_has(&typical, claim.field) && mf_number(&typical, claim.field) == claim.value;
}

bool mf_content_belies(mf_job *job, mf_source *content, mf_suffix_claim claim)
{
    const char *extension = mf_extension_by_content(job, content);
    return extension ? !is_type_of(job, extension, claim)
                     : mf_texture_of(job, content) == MF_HOST_TEXT;
}

typedef enum finding {
    DECLINED,
    GUESSED,
    SHOWN
} finding;

static finding weigh(mf_suffix_judge *judge, const mf_node *node, mf_suffix_claim claim)
{
    mf_job *job = judge->job;
    if (claim.odds == MF_SUFFIX_RULED_OUT)
        return DECLINED;
    const char *extension = mf_extension_by_content(job, node->file.content);
    if (extension)
        return is_type_of(job, extension, claim) ? SHOWN : DECLINED;
    if (claim.odds == MF_SUFFIX_ALL_BUT_SURE ||
        mf_folder_has_suffixes(judge, mf_folder_of(job, node->file.name)))
        return SHOWN;
    if (claim.odds == MF_SUFFIX_UNLIKELY)
        return DECLINED;
    const mf_texture texture = mf_texture_of(job, node->file.content);
    if (claim.odds == MF_SUFFIX_IF_BINARY ? texture != MF_BINARY : texture == MF_HOST_TEXT)
        return DECLINED;
    return claim.odds == MF_SUFFIX_USUAL ? SHOWN : GUESSED;
}

bool mf_suffix_is_meant(mf_suffix_judge *judge, mf_node *node, mf_suffix_claim claim)
{
    mf_job *job = judge->job;
    const char *tied = tied_name(node->sidecar);
    if (tied)
        return !mf_same(tied, mf_leaf(node->record));
    if (judge->tree->from == judge->format || mf_node_has_first_reading(job, node))
        return true;
    const finding found = weigh(judge, node, claim);
    MF_ABOUT_ENTRY (job, node->record) {
        if (found == DECLINED)
            mf_inform(job, "doubtful-suffix",
                      "its ending is kept as a part of its name; --from %s reads it as metadata",
                      judge->format->id);
        else if (found == GUESSED)
            mf_inform(job, "doubtful-suffix",
                      "its ending is read as metadata; --from %s keeps it as a part of its name",
                      mf_neutral_format(job->options)->id);
    }
    return found != DECLINED;
}

bool mf_is_in_capitals(const char *name, size_t stem_length, const char *marks)
{
    for (size_t i = 0; i < stem_length; i++)
        if (mf_lower(name[i]) == name[i] &&
            (i == 0 || !(mf_is_digit(name[i]) || mf_is_one_of(name[i], marks))))
            return false;
    return true;
}
