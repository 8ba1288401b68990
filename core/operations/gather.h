/* Bringing the entries of other results together, as if they were the inputs of one conversion.
 *
 * Records and layers are copied, since writing changes them. Forks and text are only borrowed. */
#ifndef MF_GATHER_H
#define MF_GATHER_H

#include "core/operations/result.h"

/* The one input that stands for all the entries that are built from memory. NULL on failure. */
const mf_layer *mf_memory_input(mf_result *result);

/* Appends one entry, with the errors that may concern it. NULL on failure. */
mf_record *mf_gather_entry(mf_result *result, const mf_result *from, const mf_record *entry);

/* Appends every entry, with all the notes and what was set for the volume. */
void mf_gather_all(mf_result *result, const mf_result *from);

#endif
