/* The host name of a folder may spell another, as any companion below it can show. The mirror keeps
 * the host's name, so the folder needs a sidecar for the real one. */
#ifndef MF_REAL_NAMES_H
#define MF_REAL_NAMES_H

#include "core/collection/place.h"

/* Looks into those of a place's subfolders whose names allow it. */
void mf_find_real_names(mf_place *place);

/* NULL if a member of the place is no such folder. */
const char *mf_real_name_of(const mf_place *place, const char *name);

/* Describes such a folder by its real name, once its family has been read. */
void mf_give_real_name(mf_job *job, const mf_place *place, mf_node *node);

#endif
