/* A plan is a conversion worked out in full: every file to write, and all that would be lost.
 * Making one touches no output, so a dry run, a refusal and the real thing cannot disagree. */
#ifndef MF_PLAN_H
#define MF_PLAN_H

#include "core/read/tree.h"
#include "core/write/changes.h"
#include "core/write/stage.h"

typedef struct mf_plan {
    /* The request. It must stay where it is until the plan has been carried out. */
    mf_target target;
    mf_records entries;
    const mf_layer *source;
    const mf_volume *volume; /* of the source, or NULL; a disk is built from the target's */
    mf_sidecar_policy sidecar;
    bool always_lists_containers;
    bool has_no_own_sidecar; /* the folder is shared with other plans */

    /* The answer. Names are within the output folder, or the one that holds the output file. */
    mf_files files;
    mf_files sidecars;
    mf_changes changes;
    const char **main_files; /* for each entry */
    const char *variant;
    struct mf_draft *own_sidecar; /* the folder's, if it gets one */
    uint64_t bytes;               /* in the forks */

    struct mf_digest_ahead *digest_ahead; /* of the source, or NULL; for whoever carries it out */
} mf_plan;

bool mf_make_plan(mf_job *job, mf_plan *plan);

/* Whether a format makes one file of these entries, rather than a folder. */
bool mf_makes_one_file(const mf_format *format, const mf_records *entries);

size_t mf_count_losses(const mf_changes *changes);

#endif
