/* Staging: turning entries into the records that a format's writer is given. Each has a legal
 * path of its own, the target platform's types, and only forks that the target can hold. */
#ifndef MF_STAGE_H
#define MF_STAGE_H

#include "core/registry/format.h"

typedef struct mf_target {
    mf_choice choice;
    bool is_folder;
    const char *name;               /* of the output, if it is one file */
    const char *host_name;          /* what a lone entry is to be called in a folder; or NULL */
    const struct mf_volume *volume; /* or NULL */
} mf_target;

/* What a staged record stands for. */
typedef struct mf_role {
    size_t entry; /* MF_NO_ENTRY for a directory that the target needs */
    bool is_resource;
} mf_role;

/* A record's serial is its index here, plus one. */
typedef struct mf_stage {
    mf_records records;
    mf_role *roles;
} mf_stage;

/* The records themselves are in the memory of `owner`; all that they point to is in the job's.
 * `misread` counts, for each fork of each entry, the predictions in which it did not come back.
 * After one its name is made harmless, and after two its resource fork travels as a file of its
 * own. */
bool mf_stage_entries(mf_job *job, mf_job *owner, const mf_target *target,
                      const mf_records *entries, const uint8_t *misread, mf_stage *stage);

/* The arguments for the target's writer, with the variant that suits `first` if none was named. */
mf_call mf_call_for(mf_job *job, const mf_target *target, const mf_record *first);

/* A host name that no reader will take for more than a name. */
const char *mf_defuse(mf_job *job, const char *name);

#endif
