/* Civil dates and times, and the ways that vintage systems pack them. */
#ifndef MF_STAMP_H
#define MF_STAMP_H

#include "core/base/job.h"

typedef enum mf_precision {
    MF_NO_TIME,
    MF_DAY,
    MF_MINUTE,
    MF_SECOND,
    MF_CENTISECOND
} mf_precision;

/* A zeroed time is absent. An unpacked one may be impossible: see mf_time_is_valid. */
typedef struct mf_time {
    uint16_t year;
    uint8_t month, day, hour, minute, second, centisecond;
    uint8_t precision; /* mf_precision */
    bool is_utc;       /* otherwise its zone is unknown */
} mf_time;

enum {
    MF_TICKS_PER_SECOND = 100,
    MF_TIME_TEXT = 40
};

bool mf_time_is_valid(mf_time time);
uint32_t mf_days_in_month(uint32_t year, uint32_t month);

/* Ticks are centiseconds from 1970-01-01 00:00 on the time's own clock. */
int64_t mf_time_ticks(mf_time time);
mf_time mf_time_at(int64_t ticks, mf_precision precision, bool is_utc);
uint32_t mf_time_weekday(mf_time time); /* Sunday is 0 */

/* ISO 8601 to the time's precision. */
const char *mf_time_text(mf_time time, char text[MF_TIME_TEXT]);
bool mf_time_parse(const char *text, mf_time *time);

/* Zero unpacks as absent. A time that is absent or out of range packs as zero. The caller
 * chooses the clock. ProDOS and DOS values have the date in the high word. */
mf_time mf_time_from_prodos(uint32_t packed);
uint32_t mf_time_to_prodos(mf_time time);
mf_time mf_time_from_dos(uint32_t packed);
uint32_t mf_time_to_dos(mf_time time);
mf_time mf_time_from_mac(uint32_t seconds);
uint32_t mf_time_to_mac(mf_time time);
mf_time mf_time_from_acorn(uint32_t date, uint32_t clock, mf_precision precision);
uint32_t mf_time_to_acorn_date(mf_time time);
uint32_t mf_time_to_acorn_clock(mf_time time);
mf_time mf_time_from_riscos(uint64_t stamp);
uint64_t mf_time_to_riscos(mf_time time);

#endif
