/* Types and access between platforms. The expected values come from Apple's table of ProDOS and HFS
 * types, Harston's table of Spectrum types, and the platforms' access bits. */
#include <criterion/criterion.h>

#include "core/record/field.h"
#include "core/registry/format.h"
#include "core/translate/native.h"
#include "core/translate/translate.h"
#include "tests/support/fixture.h"

TestSuite(translate, .init = start_job, .fini = finish_job);

/* Each side is fields and their values in turn. A field with no value must be absent. */
typedef struct example {
    mf_platform to;
    const char *given[9], *wanted[9];
} example;

static mf_record record_of(const char *const *fields)
{
    mf_record record = {.path = mf_path_append(&job, (mf_path){0}, "NAME")};
    for (; *fields; fields += 2)
        cr_assert(mf_record_set(&job, &record, fields[0], fields[1]), "%s", fields[0]);
    return record;
}

static void check(const example *examples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        mf_record record = record_of(examples[i].given);
        mf_translate(&job, &record, examples[i].to);
        for (const char *const *wanted = examples[i].wanted; *wanted; wanted += 2) {
            char room[MF_FIELD_TEXT];
            const char *text = mf_field_text(&record, mf_field_named(wanted[0]), room);
            cr_expect_str_eq(text ? text : "", wanted[1], "example %zu: %s is '%s', not '%s'", i,
                             wanted[0], text ? text : "", wanted[1]);
        }
    }
}

#define PRODOS(type, aux) "prodos.type", type, "prodos.aux", aux
#define MAC(type, creator) "mac.type", type, "mac.creator", creator
#define ACORN(load, exec) "acorn.load", load, "acorn.exec", exec
#define SPECTRUM(type, first, second) \
    "spectrum.type", type, "spectrum.param1", first, "spectrum.param2", second

Test(translate, prodos_and_mac_in_both_directions)
{
    static const char *const cases[][4] = {
        {"00", "0000", "BINA", "pdos"},     {"04", "0000", "TEXT", "pdos"},
        {"FF", "0000", "PSYS", "pdos"},     {"B3", "0000", "PS16", "pdos"},
        {"D7", "0000", "MIDI", "pdos"},     {"D8", "0000", "AIFF", "pdos"},
        {"D8", "0001", "AIFC", "pdos"},     {"E0", "0005", "dImg", "dCpy"},
        {"06", "2000", "70062000", "pdos"}, {"04", "0040", "70040040", "pdos"},
        {"B3", "DB07", "70B3DB07", "pdos"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        const char *const *c = cases[i];
        check((example[]){{MF_MAC, {PRODOS(c[0], c[1])}, {MAC(c[2], c[3])}},
                          {MF_PRODOS, {MAC(c[2], c[3])}, {PRODOS(c[0], c[1])}}},
              2);
    }
}

Test(translate, spectrum_and_acorn_in_both_directions)
{
    static const char *const cases[][5] = {{"0", "1", "104", "00000001", "00000068"},
                                           {"3", "36864", "32768", "00039000", "00038000"},
                                           {"4", "0", "0", "00000000", "00010000"},
                                           {"7", "0", "0", "00030000", "00000000"},
                                           {"13", "0", "0", "00010000", "00000000"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        const char *const *c = cases[i];
        check((example[]){{MF_ACORN, {SPECTRUM(c[0], c[1], c[2])}, {ACORN(c[3], c[4])}},
                          {MF_SPECTRUM, {ACORN(c[3], c[4])}, {SPECTRUM(c[0], c[1], c[2])}}},
              2);
    }
}

Test(translate, what_is_implied)
{
    static const example examples[] = {
        {MF_PRODOS, {MAC("TEXT", "MACA")}, {PRODOS("04", "0000")}},
        {MF_PRODOS, {MAC("1A", "pdos")}, {PRODOS("1A", "0000")}},
        {MF_PRODOS, {MAC("GIFf", "8BIM")}, {PRODOS("C0", "8006")}},
        {MF_PRODOS, {"acorn.filetype", "FFF"}, {PRODOS("04", "0000")}},
        {MF_PRODOS, {ACORN("FFFF1900", "FFFF8023")}, {PRODOS("06", "1900")}},
        {MF_PRODOS, {SPECTRUM("3", "16384", "32768")}, {PRODOS("06", "4000")}},
        {MF_PRODOS,
         {"prodos.os_type", "01", "prodos.native_type", "82"},
         {PRODOS("FC", "0801"), "prodos.access", "21"}},
        {MF_PRODOS,
         {"prodos.os_type", "01", "prodos.type", "06", "locked", "yes"},
         {"prodos.native_type", "0084"}},
        {MF_MAC, {"acorn.filetype", "ADF"}, {MAC("PDF ", "CARO")}},
        {MF_MAC, {"name", "photo.JPG"}, {"mac.type", "JPEG"}},
        {MF_MAC, {PRODOS("04", "0000"), "prodos.access", "E7"}, {"mac.flags", "4000"}},
        {MF_ACORN, {PRODOS("06", "2000")}, {ACORN("00002000", "00002000")}},
        {MF_ACORN, {MAC("70062000", "pdos")}, {ACORN("00002000", "00002000")}},
        {MF_ACORN, {PRODOS("04", "0000")}, {ACORN("FFFFFF00", "00000000")}},
        {MF_ACORN,
         {"mac.type", "JPEG", "modified", "1991-05-13T10:30:44.56Z"},
         {ACORN("FFFC8543", "20BB2508")}},
        {MF_SPECTRUM, {PRODOS("06", "4000")}, {SPECTRUM("3", "16384", "32768")}},
        {MF_SPECTRUM, {ACORN("FFFF1900", "FFFF8023")}, {SPECTRUM("3", "6400", "32803")}}};
    check(examples, MF_COUNT(examples));
}

Test(translate, what_is_stated_stays_and_nothing_is_invented)
{
    static const example examples[] = {
        {MF_MAC, {PRODOS("04", "0000"), MAC("APPL", "Tide")}, {MAC("APPL", "Tide")}},
        {MF_PRODOS, {PRODOS("06", "0300"), MAC("TEXT", "ttxt")}, {PRODOS("06", "0300")}},
        {MF_PRODOS, {MAC("APPL", "Tide"), "name", "a.txt"}, {PRODOS("", "")}},
        {MF_PRODOS, {MAC("PSYS", "Tide")}, {PRODOS("", "")}},
        {MF_MAC, {ACORN("00001900", "00001900")}, {MAC("", "")}},
        {MF_ACORN, {NULL}, {ACORN("", "")}},
        /* Applesoft, BBC BASIC and Spectrum BASIC. */
        {MF_ACORN, {PRODOS("FC", "0801")}, {ACORN("", ""), "acorn.filetype", ""}},
        {MF_SPECTRUM, {PRODOS("FC", "0801")}, {SPECTRUM("", "", "")}},
        {MF_PRODOS, {"acorn.filetype", "FFB"}, {PRODOS("", "")}},
        {MF_PRODOS, {SPECTRUM("0", "10", "104")}, {PRODOS("", "")}}};
    check(examples, MF_COUNT(examples));
}

Test(translate, addresses_or_a_stamp)
{
    static const example examples[] = {
        {MF_ANY_PLATFORM,
         {ACORN("FFFFEB43", "20BB2508")},
         {"acorn.filetype", "FEB", "modified", "1991-05-13T10:30:44.56Z"}},
        {MF_ANY_PLATFORM,
         {ACORN("FFFFFF00", "00000000")},
         {"acorn.filetype", "FFF", "modified", ""}},
        {MF_ANY_PLATFORM, {ACORN("FFFF1900", "FFFF8023")}, {"acorn.filetype", "", "modified", ""}},
        {MF_ANY_PLATFORM, {ACORN("FFFF0E43", "FFFF0E43")}, {"acorn.filetype", "", "modified", ""}},
        {MF_ANY_PLATFORM, {ACORN("FFFFFFFF", "FFFFFFFF")}, {"acorn.filetype", "", "modified", ""}}};
    check(examples, MF_COUNT(examples));
}

Test(translate, access)
{
    static const struct {
        const char *given[3];
        uint32_t prodos, acorn;
        bool is_locked;
    } cases[] = {{{NULL}, 0xE3, 0x33, false},
                 {{"locked", "yes"}, 0x21, 0x19, true},
                 {{"prodos.access", "C3"}, 0xC3, 0x33, false},
                 {{"prodos.access", "01"}, 0x01, 0x19, true},
                 {{"prodos.access", "C1"}, 0xC1, 0x11, false},
                 {{"acorn.access", "WR/r"}, 0xE3, 0x13, false},
                 {{"acorn.access", "LWR/"}, 0x21, 0x0B, true},
                 {{"acorn.access", "00"}, 0xE3, 0x00, false},
                 {{"acorn.access", "08"}, 0x21, 0x08, true},
                 {{"mac.flags", "4000"}, 0xE7, 0x33, false}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        const mf_record record = record_of(cases[i].given);
        cr_expect_eq(mf_prodos_access(&record), cases[i].prodos, "case %zu", i);
        cr_expect_eq(mf_acorn_access(&record), cases[i].acorn, "case %zu", i);
        cr_expect_eq(mf_is_locked(&record), cases[i].is_locked, "case %zu", i);
    }
}

Test(translate, what_counts_as_text)
{
    static const struct {
        const char *given[5];
        bool is_text;
    } cases[] = {{{PRODOS("04", "0000")}, true},    {{PRODOS("04", "0040")}, false},
                 {{MAC("TEXT", "MACA")}, true},     {{"acorn.filetype", "FAF"}, true},
                 {{"name", "a.txt"}, true},         {{"name", "a.txt", "prodos.type", "06"}, false},
                 {{"acorn.filetype", "FFB"}, false}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        const mf_record record = record_of(cases[i].given);
        cr_expect_eq(mf_is_text(&record), cases[i].is_text, "case %zu", i);
    }
}
