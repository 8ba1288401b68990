/* Source files that are one volume or part of several. */
#ifndef MF_VOLUMES_H
#define MF_VOLUMES_H

#include "core/collection/batch.h"

/* Where the other parts of an item's main file may be. */
mf_span mf_span_of_source(mf_item *item);

/* Whether the job has read an archive that looks whole, but may lack a volume. */
bool mf_doubts_volume(const mf_job *job);

/* These two try the main file in a format, which may be NULL, and report nothing. The first is true
 * if it may have a second volume; the other, if reading all that are there leaves that doubt. */
bool mf_may_go_on(mf_item *item, const mf_format *format);
bool mf_ends_in_doubt(mf_item *item, const mf_format *format);

#endif
