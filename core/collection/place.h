/* A source folder, and its mirror in the output. */
#ifndef MF_PLACE_H
#define MF_PLACE_H

#include "core/collection/marks.h"
#include "core/collection/share.h"
#include "core/read/folder.h"
#include "core/read/opened_folders.h"

#define MF_SALVAGED_SUFFIX ".salvaged"

typedef struct mf_place {
    mf_job job; /* owns all of this */
    struct mf_place *parent;
    const char *root;
    const char *source; /* within the collection */
    const char *shadow; /* the host folder that has its files' companions, or NULL */
    const char *lender; /* if it is in a shadow folder itself: the host folder it mirrors */
    mf_listing listing;
    mf_strings companion_folders;
    size_t users;

    /* How far the walk has come. */
    mf_strings subfolders;
    size_t next_member, next_folder, families;
    uint64_t peers; /* see mf_deal_folder */
    mf_deal deal;

    /* The rest is known once it is settled. */
    const char *output; /* within the output's payload */
    int folder;         /* of the mirror; -1 until it is made */
    bool is_opened;     /* it is, or is in, a folder that is named like an opened container */

    /* The folder of the disk whose entries it has, or NULL; and in that, what its sidecar lists. */
    const struct mf_place *disk;
    mf_strings disk_entries;

    /* Each source name has a home in the mirror, where it can be copied as it is. Output names are
     * claimed among what is left. */
    mf_marks taken;
    mf_map moved;      /* the homes that differ from their names */
    mf_map real_names; /* see real_names.h */
} mf_place;

/* Lists the subfolder `name`, or with no parent the root. NULL if memory ran out. */
mf_place *mf_place_open(const mf_job *job, const char *root, mf_place *parent, const char *name);

/* Sorts the listing by family, with the companions that are kept elsewhere. */
void mf_place_group(mf_place *place);

/* Does that, and gives each name a home. */
void mf_place_settle(mf_place *place);

/* Frees it when its last user has done. */
void mf_place_release(mf_place *place);

const char *mf_home_of(const mf_place *place, const char *name);

/* A number that sets a name apart from others, and stays the same as the collection grows. */
uint32_t mf_distinguisher(const char *source_name, uint32_t attempt);

/* Makes the mirror if need be, following no link. False on failure, which is reported. */
bool mf_open_mirror(mf_job *job, mf_place *place, int payload);

#endif
