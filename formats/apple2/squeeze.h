/* Squeezed files, alone or as members of Binary II. */
#ifndef MF_SQUEEZE_H
#define MF_SQUEEZE_H

#include "formats/builtin.h"

bool mf_is_squeezed(mf_job *job, mf_source *source);

/* If a record's data is squeezed, replaces it by what it holds and gives the name inside.
 * `offset` is where the data lies in its container, for messages. */
bool mf_unsqueeze(mf_job *job, mf_record *record, uint64_t offset, mf_bytes *name);

#endif
