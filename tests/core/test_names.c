/* Stored names, fitting names to each platform's rules, and collisions. */
#include <criterion/criterion.h>

#include "core/registry/format.h"
#include "core/text/name.h"
#include "core/text/namer.h"
#include "formats/acorn/acorn.h"
#include "formats/apple2/binary2_header.h"
#include "formats/mac/finder.h"
#include "tests/support/fixture.h"

static mf_namer namer;

static void start(void)
{
    start_job();
    mf_namer_open(&namer, &job);
}

static void finish(void)
{
    mf_namer_close(&namer);
    finish_job();
}

TestSuite(names, .init = start, .fini = finish);

typedef struct rule_case {
    const mf_name_rules *rules;
    const char *from, *to;
} rule_case;

static const char *place_as(mf_naming naming, const char *path)
{
    naming.charset = naming.rules->charset;
    return mf_path_text(&job,
                        mf_namer_place(&namer, mf_path_parse(&job, &mf_host_names, path), &naming));
}

static const char *place(const mf_name_rules *rules, const char *path)
{
    return place_as((mf_naming){.rules = rules}, path);
}

Test(names, stored_names_become_paths_and_come_back)
{
    static const rule_case cases[] = {{&mf_acorn_names, "$.DOCS.READ/ME", "DOCS/READ.ME"},
                                      {&mf_acorn_names, ":0.$.MENU", "MENU"},
                                      {&mf_acorn_names, "$", "$"},
                                      {&mf_prodos_names, "GAMES//LANDER", "GAMES/LANDER"},
                                      {&mf_prodos_names, "\xC8\xC9", "HI"},
                                      {&mf_mac_names, "Caf\x8E", "Café"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        const mf_bytes stored = mf_bytes_of(cases[i].from);
        mf_record record = {0};
        mf_set_name(&job, &record, cases[i].rules, NULL, stored);
        cr_expect_str_eq(mf_path_text(&job, record.path), cases[i].to);
        cr_expect(mf_bytes_equal(mf_name_bytes(&job, cases[i].rules, &record, 64), stored), "%s",
                  cases[i].to);
    }
}

Test(names, a_renamed_record_is_spelt_afresh)
{
    mf_record record = {0};
    mf_set_name(&job, &record, &mf_acorn_names, NULL, mf_bytes_of("$.DOCS.OLD"));
    cr_assert(mf_record_set(&job, &record, "name", "NEW.TXT"));
    cr_expect(mf_bytes_equal(mf_name_bytes(&job, &mf_acorn_names, &record, 64),
                             mf_bytes_of("DOCS.NEW/TXT")));
}

Test(names, fitting)
{
    static const rule_case cases[] = {
        {&mf_prodos_names, "READ.ME", "READ.ME"},
        {&mf_prodos_names, "Café menu", "CAFE.MENU"},
        {&mf_prodos_names, "1st", "X1ST"},
        {&mf_prodos_names, "", "X"},
        {&mf_prodos_names, "abcdefghijklmnopq", "ABCDEFGHIJKLMNO"},
        {&mf_prodos_names, "abcdefghijklmnopq.txt", "ABCDEFGHIJK.TXT"},
        {&mf_mac_names, "a:b", "a/b"},
        {&mf_mac_names, "Icon\r", "Icon\r"},
        {&mf_mac_names, "Cafe\u0301 ✓ ź", "Café _ z"},
        {&mf_mac_names, "éééééééééééééééééééééééééééééééé", "ééééééééééééééééééééééééééééééé"},
        {&mf_acorn_names, "#$^@&% *:", "?<>=+;___"},
        {&mf_acorn_names, "abcdefghijkl.txt", "abcdefghij"},
        {&mf_host_names, "a/b\\c:d?\r", "a_b_c_d__"},
        {&mf_host_names, ".", "_"},
        {&mf_host_names, "..", "._"},
        {&mf_host_names, "end.", "end_"},
        {&mf_host_names, "end ", "end_"},
        {&mf_host_names, "con.txt", "_con.txt"},
        {&mf_host_names, "COM1", "_COM1"},
        {&mf_host_names, "CONSOLE", "CONSOLE"},
        {&mf_host_names, "日本語", "日本語"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        const mf_name_rules *rules = cases[i].rules;
        cr_expect_str_eq(mf_fit_name(&job, rules, rules->charset, cases[i].from, rules->longest, 0),
                         cases[i].to);
    }
}

Test(names, a_cut_falls_between_characters)
{
    cr_expect_str_eq(mf_fit_name(&job, &mf_host_names, MF_UTF8, "日本語", 8, 0), "日本");
    cr_expect_str_eq(mf_fit_name(&job, &mf_mac_names, "SHIFT_JIS", "日本語", 5, 0), "日本");
}

Test(names, collisions_are_numbered_in_turn)
{
    static const rule_case cases[] = {{&mf_host_names, "Notes.txt", "Notes.txt"},
                                      {&mf_host_names, "Notes.txt", "Notes_2.txt"},
                                      {&mf_host_names, "NOTES.TXT", "NOTES_3.TXT"},
                                      {&mf_host_names, "Notes_2.txt", "Notes_2_2.txt"},
                                      {&mf_host_names, "in/Notes.txt", "in/Notes.txt"},
                                      {&mf_host_names, "in", "in_2"},
                                      {&mf_host_names, "IN/x", "IN_3/x"},
                                      {&mf_host_names, "IN/y", "IN_3/y"},
                                      {&mf_host_names, "É", "É"},
                                      {&mf_host_names, "e\u0301", "e\u0301_2"},
                                      {&mf_acorn_names, "Chapter one", "Chapter_on"},
                                      {&mf_acorn_names, "Chapter only", "Chapter__2"},
                                      {&mf_prodos_names, "a b", "A.B"},
                                      {&mf_prodos_names, "a-b", "A.B.2"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++)
        cr_expect_str_eq(place(cases[i].rules, cases[i].from), cases[i].to);
}

Test(names, many_of_one_name_stay_short_and_distinct)
{
    mf_map seen = {0};
    for (size_t i = 0; i < 1200; i++) {
        const char *name = place(&mf_acorn_names, "ABCDEFGHIJKL");
        cr_assert_leq(strlen(name), 10, "%s", name);
        cr_assert(mf_map_add(&job, &seen, name), "%s twice", name);
    }
}

Test(names, a_companions_name_is_kept_clear)
{
    static const char *const companions[] = {"*.inf", NULL};
    namer.companions = companions;
    cr_expect_str_eq(place(&mf_host_names, "A"), "A");
    cr_expect_str_eq(place(&mf_host_names, "A.inf"), "A_2.inf");
    cr_expect_str_eq(place(&mf_host_names, "B.inf"), "B.inf");
    cr_expect_str_eq(place(&mf_host_names, "B"), "B_2");
}

Test(names, a_flat_format_takes_the_last_name)
{
    namer.is_flat = true;
    cr_expect_str_eq(place(&mf_mac_names, "one/Log"), "Log");
    cr_expect_str_eq(place(&mf_mac_names, "two/Log"), "Log_2");
}

Test(names, too_long_a_path_moves_up)
{
    /* Four directories use all 64 bytes of a ProDOS path. */
    cr_expect_str_eq(place(&mf_prodos_names,
                           "AAAAAAAAAAAAAAA/BBBBBBBBBBBBBBB/CCCCCCCCCCCCCCC/DDDDDDDDDDDDDDD/F"),
                     "AAAAAAAAAAAAAAA/BBBBBBBBBBBBBBB/CCCCCCCCCCCCCCC/F");
}

Test(names, a_file_may_have_rules_of_its_own)
{
    const mf_naming naming = {.rules = &mf_host_names, .leaf_rules = &mf_acorn_names};
    cr_expect_str_eq(place_as(naming, "A long folder/A long file name"),
                     "A long folder/A_long_fil");
}
