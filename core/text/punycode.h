/* ScummVM's spelling of names that a host could not hold: "xn--" and Punycode (RFC 3492). */
#ifndef MF_PUNYCODE_H
#define MF_PUNYCODE_H

#include "core/record/record.h"

/* The name that is meant. Any other name comes back as the same pointer. */
const char *mf_unpunycode(mf_job *job, const char *name);

/* Does so for each component of a path that came from a host name. */
void mf_unpunycode_path(mf_job *job, mf_record *record);

#endif
