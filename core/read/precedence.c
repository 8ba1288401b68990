#include "core/read/precedence.h"

#include "core/io/digest.h"
#include "core/record/field.h"
#include "core/sidecar/sidecar.h"
#include "core/translate/translate.h"

static const char disagreement[] = "conventions-disagree";

bool mf_node_may_be_described(const mf_job *job, const mf_node *node)
{
    const char *intended = node->sidecar ? node->sidecar->format : NULL;
    return mf_node_is_entry_itself(node) &&
           (!intended || mf_same(intended, job->call->format->id)) &&
           !mf_node_has_first_reading(job, node);
}

bool mf_node_may_be_companion(const mf_job *job, const mf_node *node)
{
    return !node->file.is_directory && !node->sidecar && !node->is_listed &&
           mf_node_is_free(job, node) && !job->options->first_reading;
}

void mf_node_join(mf_job *job, mf_node *node, mf_node *companion)
{
    const mf_format *earlier = node->format;
    mf_node_claim(job, node, companion);
    if (earlier || node->is_settled)
        node->format = earlier;
}

/* A host file's own date and lock are no statement. */
static bool states(const mf_record *record, mf_field field)
{
    const bool is_hosts =
        field == MF_MODIFIED || (field == MF_ACCESS && !mf_has(record, MF_PRODOS_ACCESS) &&
                                 !mf_has(record, MF_ACORN_ACCESS));
    return mf_has(record, field) && !(is_hosts && record->is_host_dated);
}

static bool agree(const mf_job *job, const mf_record *a, const mf_record *b, mf_field field)
{
    return mf_fields[field].form == MF_FORM_TIME ? mf_time_ticks(mf_utc_time(job, a, field)) ==
                                                       mf_time_ticks(mf_utc_time(job, b, field))
                                                 : mf_same_field(a, b, field);
}

static void name_difference(mf_sink *out, const mf_record *earlier, const mf_record *later,
                            mf_field field)
{
    char rooms[2][MF_FIELD_TEXT];
    mf_sink_print(out, "%s%s is %s, not %s", out->size ? "; " : "", mf_fields[field].name,
                  mf_field_text(earlier, field, rooms[0]), mf_field_text(later, field, rooms[1]));
}

/* A ProDOS type may be stated once as itself, and once as a Finder type. */
static void compare_prodos_types(mf_sink *out, const mf_record *record, const mf_record *before)
{
    if (!mf_has(record, MF_PRODOS_TYPE) ||
        mf_has(before, MF_PRODOS_TYPE) == mf_has(before, MF_MAC_TYPE) ||
        mf_number(record, MF_MAC_CREATOR) != MF_CODE('p', 'd', 'o', 's'))
        return;
    mf_record meant = *record;
    mf_clear(&meant, MF_PRODOS_TYPE);
    mf_clear(&meant, MF_PRODOS_AUX);
    mf_translate(out->job, &meant, MF_PRODOS);
    const bool has_aux = mf_number(record, MF_MAC_TYPE) >> 24 == 'p';
    for (mf_field field = MF_PRODOS_TYPE; field <= (has_aux ? MF_PRODOS_AUX : MF_PRODOS_TYPE);
         field++)
        if (mf_has(&meant, field) && mf_has(record, field) && !mf_same_field(record, &meant, field))
            name_difference(out, record, &meant, field);
}

void mf_keep_earlier(mf_job *job, mf_node *node, const mf_record *before, const char *source)
{
    mf_record *record = node->record;
    mf_buffer differences;
    mf_sink *out = mf_buffer_open(&differences, job);
    for (mf_field field = 0; field < MF_FIELD_COUNT; field++) {
        if (!states(before, field))
            continue;
        if (mf_has(record, field) && !agree(job, before, record, field))
            name_difference(out, before, record, field);
        mf_copy_field(record, before, field);
    }
    compare_prodos_types(out, record, before);
    if (out->size)
        MF_ABOUT_ENTRY (job, record)
            mf_warn(job, disagreement, "%s disagrees with another description of it, and %s",
                    source, mf_buffer_text(&differences));
    mf_buffer_free(&differences);
}

static bool same_content(mf_job *job, mf_source *a, mf_source *b)
{
    return a->size == b->size && mf_source_digest(job, a) && mf_source_digest(job, b) &&
           memcmp(a->sha256, b->sha256, MF_SHA256_SIZE) == 0;
}

bool mf_offer_fork(mf_job *job, mf_node *node, mf_source *fork, const char *source,
                   const char *fate)
{
    mf_source **own = &node->record->forks[MF_RESOURCE];
    if (!fork)
        return true;
    if (!*own || !(*own)->size)
        *own = fork;
    if (!fork->size || *own == fork || same_content(job, *own, fork))
        return true;
    MF_ABOUT_ENTRY (job, node->record)
        mf_warn(job, disagreement, "%s has a second, different resource fork, and %s", source,
                fate);
    return false;
}

void mf_keep_malformed(mf_job *job, const mf_node *companion, const char *reason)
{
    MF_ABOUT_ENTRY (job, companion->record)
        mf_warn(job, "malformed-companion", "%s, and " MF_STAYS_A_FILE, reason);
}

void mf_keep_malformed_catalogue(mf_job *job, const mf_node *catalogue, const char *reason,
                                 bool is_used)
{
    mf_keep_malformed(job, catalogue, reason);
    /* A prediction then misses the entry, which has it renamed. */
    if (is_used)
        catalogue->record->serial = 0;
}

void mf_keep_unpaired(mf_job *job, const mf_node *companion)
{
    MF_ABOUT_ENTRY (job, companion->record)
        mf_warn(job, "no-data-file", "has no data file, and " MF_STAYS_A_FILE);
}
