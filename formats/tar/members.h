/* The members of a tar, on their way to being entries. */
#ifndef MF_TAR_MEMBERS_H
#define MF_TAR_MEMBERS_H

#include "core/read/tree.h"

typedef struct mf_tar_member {
    mf_record *record;
    mf_attribute *attributes;
    const struct mf_tar_member *original; /* of a hard link */

    const char *name;
    size_t round; /* how often its name has come before */
    mf_node *node;
} mf_tar_member;

typedef struct mf_tar_members {
    mf_job *scratch; /* owns all this */
    MF_LIST(mf_tar_member *) all;
    mf_map latest; /* of each name */
} mf_tar_members;

/* Takes the first three fields of `member`. */
void mf_tar_add(mf_job *job, mf_tar_members *members, mf_tar_member member);

/* The file that a hard link to this name stands for, or NULL. */
const mf_tar_member *mf_tar_original(const mf_tar_members *members, const char *name);

/* Applies the conventions, and gives the entries. */
void mf_tar_list(mf_job *job, const mf_tar_members *members, mf_records *records);

#endif
