#include <stdlib.h>
#include <time.h>

#include "core/collection/run.h"

const char *mf_run_time(mf_job *job, bool date_only)
{
    const char *fixed = getenv("SOURCE_DATE_EPOCH");
    uint64_t seconds = 0;
    if (!fixed || !mf_parse_decimal(fixed, strnlen(fixed, 12), &seconds))
        seconds = (uint64_t)time(NULL);
    char text[MF_TIME_TEXT];
    return mf_copy_string(job, mf_time_text(mf_time_at((int64_t)seconds * 100,
                                                       date_only ? MF_DAY : MF_SECOND, !date_only),
                                            text));
}
