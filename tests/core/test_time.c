/* Civil time, vintage stamps and zones. The expected values come from the stamps' bit layouts and
 * from Python's datetime and zoneinfo. */
#include <criterion/criterion.h>

#include "core/base/bytes.h"
#include "core/registry/format.h"
#include "core/time/stamp.h"
#include "core/time/zone.h"
#include "tests/support/fixture.h"

TestSuite(time, .init = start_job, .fini = finish_job);

typedef struct stamp {
    uint64_t packed;
    const char *text;
} stamp;

static mf_time at(const char *text)
{
    mf_time time;
    cr_assert(mf_time_parse(text, &time), "%s", text);
    return time;
}

static void expect_time(mf_time time, const char *wanted)
{
    char text[MF_TIME_TEXT];
    cr_expect_str_eq(mf_time_text(time, text), wanted);
}

Test(time, ticks_and_weekdays)
{
    static const struct {
        const char *text;
        int64_t ticks;
        uint32_t weekday;
    } cases[] = {
        {"0001-01-01", -6213559680000, 1},        {"1900-03-01", -220389120000, 4},
        {"1969-12-31T23:59:59.99", -1, 3},        {"2000-02-29T12:00Z", 95182560000, 2},
        {"2100-03-01T00:00:00", 410754240000, 1}, {"9999-12-31T23:59:59.99Z", 25340230079999, 5}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        const mf_time time = at(cases[i].text);
        cr_expect_eq(mf_time_ticks(time), cases[i].ticks, "%s", cases[i].text);
        cr_expect_eq(mf_time_weekday(time), cases[i].weekday, "%s", cases[i].text);
        expect_time(mf_time_at(cases[i].ticks, time.precision, time.is_utc), cases[i].text);
    }
    cr_expect_eq(mf_time_at(-6213559680001, MF_DAY, false).precision, MF_NO_TIME);
    cr_expect_eq(mf_time_at(25340230080000, MF_DAY, false).precision, MF_NO_TIME);
}

Test(time, text_that_is_no_time)
{
    static const char *const cases[] = {"",
                                        "1991",
                                        "1991-5-13",
                                        "0000-01-01",
                                        "1900-02-29",
                                        "1991-04-31",
                                        "1991-13-01",
                                        "1991-05-13T10",
                                        "1991-05-13T24:00",
                                        "1991-05-13T10:30:60",
                                        "1991-05-13T10:30+01:00"};
    mf_time time;
    for (size_t i = 0; i < MF_COUNT(cases); i++)
        cr_expect_not(mf_time_parse(cases[i], &time), "%s", cases[i]);
}

Test(time, prodos)
{
    static const stamp cases[] = {{0x50210000, "1940-01-01T00:00"},
                                  {0xB2F70A1E, "1989-07-23T10:30"},
                                  {0xC79F173B, "1999-12-31T23:59"},
                                  {0x00210000, "2000-01-01T00:00"},
                                  {0x4F9F173B, "2039-12-31T23:59"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        expect_time(mf_time_from_prodos((uint32_t)cases[i].packed), cases[i].text);
        cr_expect_eq(mf_time_to_prodos(at(cases[i].text)), cases[i].packed, "%s", cases[i].text);
    }
    /* Some programs write the year 2000 as 100. */
    expect_time(mf_time_from_prodos(0xC8210000), "2000-01-01T00:00");
}

Test(time, mac)
{
    static const stamp cases[] = {{1, "1904-01-01T00:00:01"},
                                  {0x7C25B080, "1970-01-01T00:00:00"},
                                  {0x80000000, "1972-01-19T03:14:08"},
                                  {0xFFFFFFFF, "2040-02-06T06:28:15"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        expect_time(mf_time_from_mac((uint32_t)cases[i].packed), cases[i].text);
        cr_expect_eq(mf_time_to_mac(at(cases[i].text)), cases[i].packed, "%s", cases[i].text);
    }
    cr_expect_eq(mf_time_to_mac(at("1904-01-01T00:00:01.99")), 1);
}

Test(time, dos)
{
    static const stamp cases[] = {{0x00210000, "1980-01-01T00:00:00"},
                                  {0x12F753D6, "1989-07-23T10:30:44"},
                                  {0xFF9FBF7D, "2107-12-31T23:59:58"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        expect_time(mf_time_from_dos((uint32_t)cases[i].packed), cases[i].text);
        cr_expect_eq(mf_time_to_dos(at(cases[i].text)), cases[i].packed, "%s", cases[i].text);
    }
    cr_expect_eq(mf_time_to_dos(at("1989-07-23T10:30:45")), 0x12F753D6);
}

Test(time, acorn_filing_system)
{
    static const struct {
        uint32_t date, clock;
        const char *text;
    } cases[] = {{0x0101, 0, "1981-01-01"},
                 {0xFC1F, 0x3B17, "1996-12-31T23:59"},
                 {0x0121, 0, "1997-01-01T00:00"},
                 {0x7B23, 0x123106, "2004-11-03T06:49:18"},
                 {0xFCFF, 0x3B3B17, "2108-12-31T23:59:59"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        const mf_time time = at(cases[i].text);
        expect_time(mf_time_from_acorn(cases[i].date, cases[i].clock, time.precision),
                    cases[i].text);
        cr_expect_eq(mf_time_to_acorn_date(time), cases[i].date, "%s", cases[i].text);
        cr_expect_eq(mf_time_to_acorn_clock(time), cases[i].clock, "%s", cases[i].text);
    }
}

Test(time, risc_os)
{
    static const stamp cases[] = {{0x336E996A00, "1970-01-01T00:00:00.00Z"},
                                  {0x4320BB2508, "1991-05-13T10:30:44.56Z"},
                                  {0x92F31365FF, "2099-12-31T23:59:59.99Z"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        expect_time(mf_time_from_riscos(cases[i].packed), cases[i].text);
        cr_expect_eq(mf_time_to_riscos(at(cases[i].text)), cases[i].packed, "%s", cases[i].text);
    }
}

Test(time, out_of_range_packs_as_zero)
{
    cr_expect_eq(mf_time_to_prodos(at("1939-12-31T23:59")), 0);
    cr_expect_eq(mf_time_to_prodos(at("2040-01-01")), 0);
    cr_expect_eq(mf_time_to_mac(at("1903-12-31T23:59:59")), 0);
    cr_expect_eq(mf_time_to_mac(at("2040-02-06T06:28:17")), 0);
    cr_expect_eq(mf_time_to_dos(at("1979-12-31T23:59:58")), 0);
    cr_expect_eq(mf_time_to_dos(at("2108-01-01")), 0);
    cr_expect_eq(mf_time_to_acorn_date(at("1980-12-31")), 0);
    cr_expect_eq(mf_time_to_acorn_date(at("2109-01-01")), 0);
    cr_expect_eq(mf_time_to_acorn_clock(at("2109-01-01T10:30")), 0);
    cr_expect_eq(mf_time_to_riscos(at("1969-12-31T23:59:59.99Z")), 0);
    cr_expect_eq(mf_time_to_riscos(at("2100-01-01Z")), 0);
}

Test(time, zero_is_absent)
{
    const mf_time cases[] = {mf_time_from_prodos(0x0A1E), mf_time_from_dos(0x53D6),
                             mf_time_from_mac(0), mf_time_from_acorn(0, 0x1E0A, MF_MINUTE),
                             mf_time_from_riscos(0)};
    for (size_t i = 0; i < MF_COUNT(cases); i++)
        cr_expect_eq(cases[i].precision, MF_NO_TIME, "case %zu", i);
}

Test(time, an_impossible_stamp_unpacks_as_it_is)
{
    const mf_time time = mf_time_from_prodos(0xB25F1F3F);
    expect_time(time, "1989-02-31T31:63");
    cr_expect_not(mf_time_is_valid(time));
}

Test(time, zones_in_both_directions)
{
    /* By 2090 a zone's file has no more changes, and its closing rule applies. */
    static const struct {
        const char *zone, *utc, *local;
    } cases[] = {{"UTC", "1991-05-13Z", "1991-05-13"},
                 {"+01:00", "1999-12-31T23:30Z", "2000-01-01T00:30"},
                 {"-0330", "1991-05-13T03:30:44.56Z", "1991-05-13T00:00:44.56"},
                 {"Europe/London", "1970-01-01T00:00Z", "1970-01-01T01:00"},
                 {"Europe/London", "1995-03-26T00:59Z", "1995-03-26T00:59"},
                 {"Europe/London", "1995-03-26T01:00Z", "1995-03-26T02:00"},
                 {"Europe/London", "1995-10-22T00:30Z", "1995-10-22T01:30"}, /* the first 01:30 */
                 {"Europe/London", "1995-10-22T02:00Z", "1995-10-22T02:00"},
                 {"Europe/London", "2090-07-01T12:00Z", "2090-07-01T13:00"},
                 {"Europe/London", "2090-12-01T12:00Z", "2090-12-01T12:00"},
                 {"Europe/Dublin", "2090-07-01T12:00Z", "2090-07-01T13:00"},
                 {"Europe/Dublin", "2090-12-01T12:00Z", "2090-12-01T12:00"},
                 {"America/New_York", "1984-01-24T02:00Z", "1984-01-23T21:00"},
                 {"Australia/Sydney", "2090-01-01T00:00Z", "2090-01-01T11:00"},
                 {"Australia/Sydney", "2090-07-01T00:00Z", "2090-07-01T10:00"},
                 {"Asia/Kathmandu", "2000-01-01T00:00Z", "2000-01-01T05:45"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        const mf_zone *zone = mf_zone_load(&job, cases[i].zone);
        cr_assert_not_null(zone, "%s", cases[i].zone);
        expect_time(mf_time_local(at(cases[i].utc), zone), cases[i].local);
        expect_time(mf_time_utc(at(cases[i].local), zone), cases[i].utc);
        expect_time(mf_time_local(at(cases[i].local), zone), cases[i].local);
    }
}

Test(time, a_skipped_hour_and_a_bare_day)
{
    const mf_zone *london = mf_zone_load(&job, "Europe/London");
    expect_time(mf_time_utc(at("1995-03-26T01:30"), london), "1995-03-26T01:30Z");
    expect_time(mf_time_utc(at("1995-07-01"), london), "1995-06-30T23:00Z");
}

Test(time, names_that_are_no_zone)
{
    static const char *const cases[] = {"",        "Europe",  "Europe/Atlantis",
                                        "+24:00",  "+01:00x", "Europe/../Europe/London",
                                        "zone.tab"};
    for (size_t i = 0; i < MF_COUNT(cases); i++)
        cr_expect_null(mf_zone_load(&job, cases[i]), "%s", cases[i]);
}
