/* The settings of a context, as the rest of the library sees them. */
#ifndef MF_OPTIONS_H
#define MF_OPTIONS_H

#include <stdatomic.h>

#include "core/base/list.h"
#include "core/metaferry.h"

typedef struct mf_zone mf_zone;

typedef enum mf_sidecar_policy {
    MF_SIDECAR_AUTO,
    MF_SIDECAR_ALWAYS,
    MF_SIDECAR_NEVER
} mf_sidecar_policy;

typedef enum mf_text_mode {
    MF_TEXT_UNCHANGED,
    MF_TEXT_AUTO,
    MF_TEXT_CR,
    MF_TEXT_LF,
    MF_TEXT_CRLF
} mf_text_mode;

/* A format, and the variant if one was named. */
typedef struct mf_choice {
    const mf_format *format;
    const char *variant;
} mf_choice;

typedef struct mf_edit {
    const char *field;
    const char *value;
} mf_edit;

typedef struct mf_limits {
    uint64_t size; /* bytes that the members of one input expand to */
    uint64_t entries;
    uint64_t depth; /* containers within containers */
    uint64_t path_depth;
    uint64_t sidecar_size;
} mf_limits;

enum {
    MF_MOST_MEDIA = 64
};

/* What becomes of an input in a format that is kept whole. */
typedef enum mf_whole_policy {
    MF_WHOLE_OPENED,  /* unless something describes the file itself */
    MF_WHOLE_TRAVELS, /* as one file */
    MF_WHOLE_TO_TAPE, /* as MF_WHOLE_OPENED, but a disk or a tape is opened in any case */
    MF_WHOLE_TO_DISK  /* the same, and so is an archive that is a disk's medium */
} mf_whole_policy;

typedef struct mf_options {
    MF_LIST(const mf_format *) formats;
    const struct mf_medium *const *media; /* at most MF_MOST_MEDIA */
    size_t medium_count;
    /* Names what is known but not opened, by filling in looks_like, opened_by and puid. */
    void (*recognise)(const mf_sample *sample, mf_identity *identity);

    mf_choice from, to;
    mf_sidecar_policy sidecar;
    mf_text_mode text;
    mf_whole_policy whole;
    const char *copy_drive; /* a disk for this drive is opened even with no known file system */
    bool ignore_sidecar, strict, dry_run, unwrap, force, salvage, sync, bag;
    bool containers_only; /* a file that is no container is an error, not one plain entry */
    bool leaves_whole;    /* a sidecar does not have a format that is kept whole opened */
    bool memory_only;     /* content is never put in a temporary file */
    bool portable_names;  /* host names must suit every system, whatever a format prefers */
    bool digests;         /* wanted even where no sidecar needs them */
    bool first_reading;   /* what is being read has a sidecar of release 1.0.0 */
    const char *charset;
    const mf_zone *zone; /* NULL is UTC */
    const char *zone_name;
    MF_LIST(mf_edit) edits, volume_edits;
    mf_strings only;
    mf_limits limits;
    uint64_t volume_size; /* 0 for no limit */
    uint64_t threads;
    uint32_t shard, shards;

    mf_progress_fn *on_progress;
    void *progress_user;
    atomic_bool *cancelled;
} mf_options;

#endif
