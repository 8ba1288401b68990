/* Time zones. The C library offers them only through process-wide state, so they are read here
 * from the system's TZif files. */
#ifndef MF_ZONE_H
#define MF_ZONE_H

#include "core/time/stamp.h"

/* Takes "UTC", "+01:00" or a name such as "Europe/London". NULL if there is no such zone. */
const mf_zone *mf_zone_load(mf_job *job, const char *name);

/* Seconds east of Greenwich at a moment given in seconds from 1970. A NULL zone is UTC. */
int32_t mf_zone_offset(const mf_zone *zone, int64_t utc);
int32_t mf_zone_offset_at_local(const mf_zone *zone, int64_t local);

/* The same moment on the zone's clock, or in UTC. */
mf_time mf_time_local(mf_time time, const mf_zone *zone);
mf_time mf_time_utc(mf_time time, const mf_zone *zone);

#endif
