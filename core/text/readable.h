/* An entry's content as text for people to look at. Nothing that is converted depends on this. */
#ifndef MF_READABLE_H
#define MF_READABLE_H

#include "core/record/record.h"

/* Sends at most the first `size` bytes of the data as UTF-8, with LF for each line end and a symbol
 * for each other control character but tab. */
void mf_sink_readable(mf_sink *sink, const mf_record *entry, size_t size);

#endif
