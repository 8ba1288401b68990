/* What Cadius borrows of NAME#ttaaaa. */
#ifndef MF_PRODOS_NAMES_H
#define MF_PRODOS_NAMES_H

#include "core/read/tree.h"

/* The length of a host name without such a suffix, or 0 if it has none. */
size_t mf_prodos_stem_length(const char *name);

/* Gives a free node the name and type in its suffix, if it has one, however doubtful that is. */
void mf_take_prodos_suffix(mf_job *job, mf_node *node);

#endif
