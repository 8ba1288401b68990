/* Folders that mirror a tree and hold only its companions, when they lie outside the input. */
#ifndef MF_SHADOW_H
#define MF_SHADOW_H

#include "core/registry/format.h"

/* Warns if one beside or above a file or folder holds companions for it, which go unread. */
void mf_warn_of_shadow(mf_job *job, const char *path);

#endif
