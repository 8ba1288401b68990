#include "core/time/zone.h"

#include <stdlib.h>

#include "core/base/ascii.h"
#include "core/io/file.h"

enum {
    HOUR = 60 * 60,
    DAY = 24 * HOUR,
    LAST_RULE_YEAR = 2250 /* beyond every format's range */
};

typedef struct change {
    int64_t from;
    int32_t offset;
} change;

struct mf_zone {
    int32_t first_offset;
    MF_LIST(change) changes;
};

int32_t mf_zone_offset(const mf_zone *zone, int64_t utc)
{
    if (!zone)
        return 0;
    size_t low = 0;
    for (size_t high = zone->changes.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (zone->changes.items[middle].from <= utc)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? zone->changes.items[low - 1].offset : zone->first_offset;
}

/* An hour that the clocks repeat is taken the first time; one they skip, as if they had not. */
int32_t mf_zone_offset_at_local(const mf_zone *zone, int64_t local)
{
    const int32_t before = mf_zone_offset(zone, local - DAY);
    const int32_t after = mf_zone_offset(zone, local + DAY);
    const bool before_holds = mf_zone_offset(zone, local - before) == before;
    return !before_holds && mf_zone_offset(zone, local - after) == after ? after : before;
}

static bool skip(const char **text, char wanted)
{
    const bool found = **text == wanted;
    *text += found;
    return found;
}

static int32_t take_number(const char **text, size_t most_digits)
{
    int32_t number = 0;
    for (size_t i = 0; i < most_digits && mf_is_digit(**text); i++)
        number = number * 10 + *(*text)++ - '0';
    return number;
}

/* [+-]hh[[:]mm] */
static int32_t take_clock(const char **text)
{
    const int32_t sign = !skip(text, '+') && skip(text, '-') ? -1 : 1;
    const int32_t hours = take_number(text, 2);
    skip(text, ':');
    return sign * (hours * HOUR + take_number(text, 2) * 60);
}

static void skip_abbreviation(const char **text)
{
    if (**text == '<') {
        *text += strcspn(*text, ">");
        skip(text, '>');
    }
    while (mf_is_letter(**text))
        ++*text;
}

/* ",Mmonth.week.weekday[/clock]" as local seconds in the given year. */
static bool take_rule_day(const char **text, uint32_t year, int64_t *local)
{
    if (!skip(text, ',') || !skip(text, 'M'))
        return false;
    const uint32_t month = (uint32_t)take_number(text, 2);
    const uint32_t week = skip(text, '.') ? (uint32_t)take_number(text, 1) : 0;
    const uint32_t weekday = skip(text, '.') ? (uint32_t)take_number(text, 1) : 0;
    if (month < 1 || month > 12 || week < 1)
        return false;
    const mf_time first = {.year = (uint16_t)year, .month = (uint8_t)month, .day = 1};
    uint32_t days = (weekday + 7 - mf_time_weekday(first)) % 7 + (week - 1) * 7;
    while (days >= mf_days_in_month(year, month))
        days -= 7;
    *local = mf_time_ticks(first) / 100 + (int64_t)days * DAY +
             (skip(text, '/') ? take_clock(text) : 2 * HOUR);
    return true;
}

static void add_change(mf_job *job, mf_zone *zone, change next)
{
    if (!zone->changes.count || zone->changes.items[zone->changes.count - 1].from < next.from)
        MF_PUSH(job, &zone->changes, next);
}

/* The file ends with a POSIX rule, such as "GMT0BST,M3.5.0/1,M10.5.0", for the years beyond it. */
static void extend_by_rule(mf_job *job, mf_zone *zone, const char *rule)
{
    skip_abbreviation(&rule);
    const int32_t winter = -take_clock(&rule);
    skip_abbreviation(&rule);
    const int32_t summer = *rule == ',' ? winter + HOUR : -take_clock(&rule);
    for (uint32_t year = 1970; year <= LAST_RULE_YEAR; year++) {
        const char *days = rule;
        int64_t start = 0;
        int64_t end = 0;
        if (!take_rule_day(&days, year, &start) || !take_rule_day(&days, year, &end))
            return;
        const change changes[] = {{start - winter, summer}, {end - summer, winter}};
        add_change(job, zone, changes[end < start]);
        add_change(job, zone, changes[end >= start]);
    }
}

typedef struct data_block {
    mf_bytes times, kinds, offsets;
} data_block;

enum {
    OFFSET_RECORD_SIZE = 6
};

static bool take_block(mf_cursor *file, size_t time_size, data_block *block)
{
    enum {
        VERSION_AND_RESERVED = 16
    };
    const bool has_magic = mf_bytes_equal(mf_take(file, 4), mf_bytes_of("TZif"));
    mf_take(file, VERSION_AND_RESERVED);
    size_t rest = mf_take_be(file, 4);
    rest += mf_take_be(file, 4);
    rest += mf_take_be(file, 4) * (time_size + 4);
    const size_t changes = mf_take_be(file, 4);
    const size_t kinds = mf_take_be(file, 4);
    rest += mf_take_be(file, 4);
    block->times = mf_take(file, changes * time_size);
    block->kinds = mf_take(file, changes);
    block->offsets = mf_take(file, kinds * OFFSET_RECORD_SIZE);
    mf_take(file, rest);
    return has_magic && kinds && !file->overrun;
}

static bool parse_tzif(mf_job *job, mf_bytes bytes, mf_zone *zone)
{
    mf_cursor file = mf_cursor_over(bytes);
    data_block block;
    if (!take_block(&file, 4, &block) || !take_block(&file, 8, &block))
        return false;
    zone->first_offset = (int32_t)mf_be(block.offsets.data, 4);
    for (size_t i = 0; i < block.kinds.size; i++) {
        const uint8_t *time = block.times.data + 8 * i;
        const size_t at = (size_t)block.kinds.data[i] * OFFSET_RECORD_SIZE;
        if (at >= block.offsets.size)
            return false;
        add_change(job, zone,
                   (change){(int64_t)((uint64_t)mf_be(time, 4) << 32 | mf_be(time + 4, 4)),
                            (int32_t)mf_be(block.offsets.data + at, 4)});
    }
    mf_take(&file, 1);
    const mf_bytes rule = mf_take_until(&file, '\n');
    extend_by_rule(job, zone, mf_copy_text(job, rule.data, rule.size));
    return true;
}

const mf_zone *mf_zone_load(mf_job *job, const char *name)
{
    mf_zone *zone = mf_alloc(job, sizeof *zone);
    if (!zone || mf_same_letters(name, "UTC") || mf_same(name, "Z"))
        return zone;
    if (mf_is_one_of(*name, "+-") && mf_is_digit(name[1])) {
        zone->first_offset = take_clock(&name);
        return !*name && abs(zone->first_offset) < DAY ? zone : NULL;
    }
    const char *folder = getenv("TZDIR");
    const char *path = mf_join(job, folder ? folder : "/usr/share/zoneinfo", name);
    struct stat status;
    if (strstr(name, "..") || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return NULL;
    mf_source *file = mf_file_open(job, path);
    return file && parse_tzif(job, mf_source_load(job, file, 0, file->size), zone) ? zone : NULL;
}

static mf_time on_clock(mf_time time, const mf_zone *zone, bool is_utc)
{
    if (time.precision == MF_NO_TIME || time.is_utc == is_utc)
        return time;
    const int64_t ticks = mf_time_ticks(time);
    const int64_t seconds = ticks / MF_TICKS_PER_SECOND;
    const int64_t shift =
        is_utc ? -mf_zone_offset_at_local(zone, seconds) : mf_zone_offset(zone, seconds);
    const mf_precision precision = time.precision == MF_DAY && shift ? MF_MINUTE : time.precision;
    return mf_time_at(ticks + shift * MF_TICKS_PER_SECOND, precision, is_utc);
}

mf_time mf_time_local(mf_time time, const mf_zone *zone)
{
    return on_clock(time, zone, false);
}

mf_time mf_time_utc(mf_time time, const mf_zone *zone)
{
    return on_clock(time, zone, true);
}
