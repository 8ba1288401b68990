#include "core/time/stamp.h"

#include "core/base/ascii.h"

enum {
    TICKS_PER_DAY = 24 * 60 * 60 * MF_TICKS_PER_SECOND,
    LAST_YEAR = 9999
};

static const int64_t seconds_from_1900 = 2208988800;
static const int64_t seconds_from_1904 = 2082844800;

uint32_t mf_days_in_month(uint32_t year, uint32_t month)
{
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    const bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month == 2 && is_leap ? 29 : days[month - 1];
}

bool mf_time_is_valid(mf_time time)
{
    return time.precision != MF_NO_TIME && time.year >= 1 && time.year <= LAST_YEAR &&
           time.month >= 1 && time.month <= 12 && time.day >= 1 &&
           time.day <= mf_days_in_month(time.year, time.month) && time.hour < 24 &&
           time.minute < 60 && time.second < 60 && time.centisecond < 100;
}

static int64_t days_before_year(int64_t year)
{
    enum {
        DAYS_BEFORE_1970 = 719162
    };
    const int64_t past = year - 1;
    return past * 365 + past / 4 - past / 100 + past / 400 - DAYS_BEFORE_1970;
}

static int64_t day_number(mf_time time)
{
    int64_t days = days_before_year(time.year) + time.day - 1;
    for (uint32_t month = 1; month < time.month; month++)
        days += mf_days_in_month(time.year, month);
    return days;
}

int64_t mf_time_ticks(mf_time time)
{
    const int64_t seconds = ((int64_t)time.hour * 60 + time.minute) * 60 + time.second;
    return day_number(time) * TICKS_PER_DAY + seconds * MF_TICKS_PER_SECOND + time.centisecond;
}

uint32_t mf_time_weekday(mf_time time)
{
    enum {
        THURSDAY = 4
    };
    return (uint32_t)((day_number(time) % 7 + 7 + THURSDAY) % 7);
}

mf_time mf_time_at(int64_t ticks, mf_precision precision, bool is_utc)
{
    const int64_t of_day = (ticks % TICKS_PER_DAY + TICKS_PER_DAY) % TICKS_PER_DAY;
    int64_t days = (ticks - of_day) / TICKS_PER_DAY;
    if (days < days_before_year(1) || days >= days_before_year(LAST_YEAR + 1))
        return (mf_time){0};

    int64_t year = 1971 + days / 365;
    while (days_before_year(year) > days)
        year--;
    days -= days_before_year(year);
    uint32_t month = 1;
    while (days >= mf_days_in_month((uint32_t)year, month))
        days -= mf_days_in_month((uint32_t)year, month++);

    const int64_t seconds = of_day / MF_TICKS_PER_SECOND;
    return (mf_time){.year = (uint16_t)year,
                     .month = (uint8_t)month,
                     .day = (uint8_t)(days + 1),
                     .hour = (uint8_t)(precision >= MF_MINUTE ? seconds / 3600 : 0),
                     .minute = (uint8_t)(precision >= MF_MINUTE ? seconds / 60 % 60 : 0),
                     .second = (uint8_t)(precision >= MF_SECOND ? seconds % 60 : 0),
                     .centisecond =
                         (uint8_t)(precision >= MF_CENTISECOND ? of_day % MF_TICKS_PER_SECOND : 0),
                     .precision = (uint8_t)precision,
                     .is_utc = is_utc};
}

/* The parts of "2000-01-31T23:59:59.99", and how many of them each precision has. */
static const char separators[] = "--T::.";
static const uint8_t part_counts[] = {
    [MF_DAY] = 3, [MF_MINUTE] = 5, [MF_SECOND] = 6, [MF_CENTISECOND] = 7};

const char *mf_time_text(mf_time time, char text[MF_TIME_TEXT])
{
    const uint32_t parts[] = {time.year % 100U, time.month,  time.day,        time.hour,
                              time.minute,      time.second, time.centisecond};
    char *end = text;
    *end++ = (char)('0' + time.year / 1000 % 10);
    *end++ = (char)('0' + time.year / 100 % 10);
    for (size_t i = 0; i < part_counts[time.precision]; i++) {
        if (i)
            *end++ = separators[i - 1];
        if (parts[i] > 99)
            *end++ = (char)('0' + parts[i] / 100);
        *end++ = (char)('0' + parts[i] / 10 % 10);
        *end++ = (char)('0' + parts[i] % 10);
    }
    if (time.is_utc)
        *end++ = 'Z';
    *end = '\0';
    return text;
}

bool mf_time_parse(const char *text, mf_time *time)
{
    uint64_t parts[7] = {0};
    size_t count = 0;
    for (;; text++) {
        const size_t width = count ? 2 : 4;
        if (!mf_parse_decimal(text, width, &parts[count]))
            return false;
        text += width;
        if (++count == MF_COUNT(parts) ||
            (*text != separators[count - 1] && !(count == 3 && *text == ' ')))
            break;
    }
    mf_precision precision = MF_CENTISECOND;
    while (precision != MF_NO_TIME && part_counts[precision] != count)
        precision--;
    *time = (mf_time){(uint16_t)parts[0], (uint8_t)parts[1],  (uint8_t)parts[2],
                      (uint8_t)parts[3],  (uint8_t)parts[4],  (uint8_t)parts[5],
                      (uint8_t)parts[6],  (uint8_t)precision, *text == 'Z'};
    return mf_same(text, time->is_utc ? "Z" : "") && mf_time_is_valid(*time);
}

static bool is_between(mf_time time, uint32_t first_year, uint32_t last_year)
{
    return time.precision != MF_NO_TIME && time.year >= first_year && time.year <= last_year;
}

mf_time mf_time_from_prodos(uint32_t packed)
{
    if (packed >> 16 == 0)
        return (mf_time){0};
    const uint32_t year = packed >> 25;
    return (mf_time){.year = (uint16_t)(year + (year < 40 ? 2000 : 1900)),
                     .month = packed >> 21 & 0x0F,
                     .day = packed >> 16 & 0x1F,
                     .hour = packed >> 8 & 0x1F,
                     .minute = packed & 0x3F,
                     .precision = MF_MINUTE};
}

uint32_t mf_time_to_prodos(mf_time time)
{
    if (!is_between(time, 1940, 2039))
        return 0;
    return time.year % 100U << 25 | (uint32_t)time.month << 21 | (uint32_t)time.day << 16 |
           (uint32_t)time.hour << 8 | time.minute;
}

mf_time mf_time_from_dos(uint32_t packed)
{
    if (packed >> 16 == 0)
        return (mf_time){0};
    return (mf_time){.year = (uint16_t)(1980 + (packed >> 25)),
                     .month = packed >> 21 & 0x0F,
                     .day = packed >> 16 & 0x1F,
                     .hour = packed >> 11 & 0x1F,
                     .minute = packed >> 5 & 0x3F,
                     .second = (uint8_t)((packed & 0x1F) * 2),
                     .precision = MF_SECOND};
}

uint32_t mf_time_to_dos(mf_time time)
{
    if (!is_between(time, 1980, 2107))
        return 0;
    return (time.year - 1980U) << 25 | (uint32_t)time.month << 21 | (uint32_t)time.day << 16 |
           (uint32_t)time.hour << 11 | (uint32_t)time.minute << 5 | time.second / 2U;
}

mf_time mf_time_from_mac(uint32_t seconds)
{
    if (seconds == 0)
        return (mf_time){0};
    return mf_time_at((seconds - seconds_from_1904) * MF_TICKS_PER_SECOND, MF_SECOND, false);
}

uint32_t mf_time_to_mac(mf_time time)
{
    if (!is_between(time, 1904, 2040))
        return 0;
    const int64_t seconds =
        (mf_time_ticks(time) - time.centisecond) / MF_TICKS_PER_SECOND + seconds_from_1904;
    return seconds <= UINT32_MAX ? (uint32_t)seconds : 0;
}

mf_time mf_time_from_acorn(uint32_t date, uint32_t clock, mf_precision precision)
{
    if (date == 0)
        return (mf_time){0};
    return (mf_time){.year = (uint16_t)(1981 + (date >> 12 & 0x0F) + 16 * (date >> 5 & 7)),
                     .month = date >> 8 & 0x0F,
                     .day = date & 0x1F,
                     .hour = (uint8_t)(precision >= MF_MINUTE ? clock : 0),
                     .minute = (uint8_t)(precision >= MF_MINUTE ? clock >> 8 : 0),
                     .second = (uint8_t)(precision >= MF_SECOND ? clock >> 16 : 0),
                     .precision = (uint8_t)precision};
}

uint32_t mf_time_to_acorn_date(mf_time time)
{
    if (!is_between(time, 1981, 2108))
        return 0;
    const uint32_t years = time.year - 1981U;
    return years % 16 << 12 | (uint32_t)time.month << 8 | years / 16 << 5 | time.day;
}

uint32_t mf_time_to_acorn_clock(mf_time time)
{
    if (!mf_time_to_acorn_date(time))
        return 0;
    return (uint32_t)time.second << 16 | (uint32_t)time.minute << 8 | time.hour;
}

mf_time mf_time_from_riscos(uint64_t stamp)
{
    if (stamp == 0)
        return (mf_time){0};
    return mf_time_at((int64_t)stamp - seconds_from_1900 * MF_TICKS_PER_SECOND, MF_CENTISECOND,
                      true);
}

uint64_t mf_time_to_riscos(mf_time time)
{
    /* Earlier and later stamps could not be told from 8-bit addresses. */
    if (!is_between(time, 1970, 2099))
        return 0;
    return (uint64_t)(mf_time_ticks(time) + seconds_from_1900 * MF_TICKS_PER_SECOND);
}
