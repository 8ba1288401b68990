/* Telling a container's format from its content. */
#ifndef MF_DETECT_H
#define MF_DETECT_H

#include "core/registry/format.h"

typedef struct mf_detection {
    const mf_format *format; /* the best guess, however weak; or NULL */
    mf_verdict verdict;
    const struct mf_medium *medium; /* of a disk */
    bool is_gzipped;
    bool may_be_document;
    bool needs_whole; /* more than the head might tell */
} mf_detection;

/* Looks at the whole source, which must not be a stream. */
mf_detection mf_detect(mf_job *job, mf_source *source, const char *name);

/* The same for disks alone, even in a medium that is an archive too. If no file system is likely,
 * it may still give a medium. */
mf_detection mf_detect_disk(mf_job *job, mf_source *source, const char *name);

/* Whether it is this format, or for NULL a disk, only once it has been expanded. */
bool mf_is_gzipped_as(mf_job *job, mf_source *source, const char *name, const mf_format *format);

/* Looks only at the first bytes, and so suits a stream. */
mf_detection mf_detect_by_head(mf_job *job, mf_source *source, const char *name, size_t size);

/* One format's opinion. A format with no probe agrees to anything. */
bool mf_could_be(mf_job *job, mf_source *source, const char *name, const mf_format *format);

/* The container's format, or NULL if none is likely. */
static inline const mf_format *mf_container_of(mf_detection found)
{
    return found.verdict.confidence >= MF_LIKELY && found.format->read ? found.format : NULL;
}

static inline bool mf_is_kept_whole(mf_detection found)
{
    return mf_container_of(found) &&
           (found.is_gzipped || found.may_be_document || found.format->flags & MF_KEPT_WHOLE);
}

/* Whether a look at the whole is worth its cost, after one at the head. */
static inline bool mf_is_promising(mf_detection found)
{
    return found.format || found.needs_whole;
}

/* Fills in what is known of a file that cannot be opened. */
void mf_recognise(mf_job *job, mf_source *source, const char *name, mf_identity *identity);

/* Adds a note if a damaged file shows the marks of a transfer in text mode. */
void mf_explain_damage(mf_job *job, mf_source *source);

#endif
