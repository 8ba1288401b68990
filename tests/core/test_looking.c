/* Looking at entries and formats through the public functions, and calling those carelessly. */
#include <criterion/criterion.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tests/support/embedding.h"

TestSuite(looking, .init = start_embedding, .fini = finish_embedding);

Test(looking, any_range_of_any_fork)
{
    static const char *const names[] = {"a.bny", "a.shk", "a.zip", "a.hqx", "a.sit", "a.po"};
    static const size_t ranges[][3] = {{0, 10, 10},      {4090, 9000, 9000}, {19995, 100, 5},
                                       {20000, 1, 0},    {SIZE_MAX, 1, 0},   {5, 0, 0},
                                       {0, 20000, 20000}};
    static uint8_t data[20000];
    static uint8_t got[sizeof data];
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (uint8_t)(i * i / 977);
    mf_result *built = held(mf_build(embedder));
    mf_build_file(built, "A", data, sizeof data);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        mf_result *back = there_and_back(built, names[i]);
        mf_source *fork = mf_record_fork(mf_result_entry(back, 0), MF_DATA);
        for (size_t r = 0; r < sizeof ranges / sizeof *ranges; r++) {
            size_t count = 1;
            cr_expect_eq(mf_result_read_at(back, fork, ranges[r][0], got, ranges[r][1], &count),
                         MF_OK);
            cr_assert_eq(count, ranges[r][2], "%s, range %zu", names[i], r);
            cr_expect(!count || memcmp(got, data + ranges[r][0], count) == 0, "%s", names[i]);
        }
    }
}

static void list_field(void *user, const char *key, const char *value, const char *description)
{
    char line[256];
    (void)snprintf(line, sizeof line, "%s=%s (%s)\n", key, value, description ? description : "");
    receive(user, line, strlen(line));
}

Test(looking, fields_and_the_volume_are_listed)
{
    static const char sidecar[] =
        "{\"metaferry\": 1, \"entries\": [{\"path\": [\"A\"], \"kind\": \"file\", \"data\": "
        "{\"size\": 2}, \"acorn\": {\"load\": \"00001900\"}, \"extra\": {\"inf\": {\"k\": "
        "\"v\"}}}]}";
    static received fields;
    static received facts;
    mf_result *opened =
        sound(mf_open_with_sidecar(embedder, "A", "hi", 2, sidecar, strlen(sidecar)));
    mf_record_fields(mf_result_entry(opened, 0), list_field, &fields);
    cr_expect_str_eq(fields.bytes, "acorn.load=00001900 (load address)\nextra.inf.k=v ()\n");
    cr_expect_str_eq(field_of(mf_result_entry(opened, 0), "extra.inf.k"), "v");
    cr_expect_str_eq(fork_of(opened, 0, MF_DATA), "hi");

    mf_context_set(embedder, "set", "volume.name=SIDE");
    mf_context_set(embedder, "sidecar", "never");
    mf_result_facts(there_and_back(opened, "a.ssd"), list_field, &facts);
    cr_expect(strstr(facts.bytes, "volume.format=dfs ()\nvolume.name=SIDE ()\nvolume.size=102400"),
              "%s", facts.bytes);
}

Test(looking, text_is_cut_between_characters)
{
    static const char *const cuts[] = {"", "", "é", "é/", "é/", "é/", "é/€", "é/€x", "é/€x"};
    mf_result *built = held(mf_build(embedder));
    mf_record *entry = mf_build_file(built, "é/€x", NULL, 0);
    mf_build_set(built, entry, "comment", "é/€x");
    for (size_t size = 1; size <= sizeof cuts / sizeof *cuts; size++) {
        char path[16];
        char comment[16];
        cr_assert(mf_record_get(entry, "path", path, size));
        cr_assert(mf_record_get(entry, "comment", comment, size));
        cr_expect(strcmp(path, cuts[size - 1]) == 0 && strcmp(comment, path) == 0, "in %zu", size);
    }
    cr_expect(mf_record_get(entry, "path", NULL, 0) && !mf_record_get(entry, "created", NULL, 0));
}

Test(looking, content_is_decoded_as_its_machine_shows_it)
{
    static const struct {
        const char *field, *value, *bytes, *text;
        size_t size;
    } cases[] = {{"mac.type", "TEXT", "Caf\x8E\r\rb", "Café\n\nb", 99},
                 {"prodos.type", "TXT", "\xC8\xC9 \xA1\x8D", "HI !\n", 99},
                 {"prodos.type", "TXT", "Caf\x8E\r", "Café\n", 99},
                 {"acorn.filetype", "FFF", "\xA3\n\r\n\r\x8C", "£\n\n…", 99},
                 {"spectrum.type", "3", "\x60\x7F\r", "£©\n", 99},
                 {"comment", "host", "é\r\n\r\n\t\x1B", "é\n\n\t␛", 99},
                 {"comment", "host", "é€", "é", 4},
                 {"comment", "host", "\xE9t\xE9", "été", 99},
                 {"comment", "host", "", "", 99}};
    static received text;
    mf_result *built = held(mf_build(embedder));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        mf_record *entry = mf_build_file(built, "A", cases[i].bytes, strlen(cases[i].bytes));
        mf_build_set(built, entry, cases[i].field, cases[i].value);
        text.size = 0;
        *text.bytes = '\0';
        cr_expect_eq(mf_result_text(built, entry, cases[i].size, receive, &text), MF_OK);
        cr_expect_str_eq(text.bytes, cases[i].text, "case %zu gave %s", i, text.bytes);
    }
    cr_expect_str_eq(field_of(mf_result_entry(built, 0), "text"), "yes");
    cr_expect_str_eq(field_of(mf_result_entry(built, 4), "text"), "-");
}

Test(looking, entries_that_are_containers_are_known_and_opened)
{
    static const char *const names[][2] = {{"a.ssd", "dfs"},
                                           {"a.hfs", "hfs"},
                                           {"a.do", "appledos"},
                                           {"a.sit", "stuffit"},
                                           {"a.tzx", "tzx"}};
    const size_t count = sizeof names / sizeof *names;
    mf_result *inner = held(mf_build(embedder));
    mf_result *outer = held(mf_build(embedder));
    mf_build_file(inner, "INNER", "deep", 4);
    for (size_t i = 0; i < count; i++) {
        const mf_memory_file *file =
            mf_result_output(sound(mf_write(embedder, inner, names[i][0], NULL, NULL)), 0);
        mf_build_file(outer, file->name, file->bytes, file->size);
    }
    mf_build_file(outer, "plain", "words", 5);
    mf_result *archive = there_and_back(outer, "a.zip");
    for (size_t i = 0; i < count; i++) {
        const mf_format *format = mf_result_container(archive, mf_result_entry(archive, i));
        cr_expect_str_eq(format ? format->id : "-", names[i][1]);
        mf_result *opened = sound(mf_open_entry(embedder, mf_result_entry(archive, i)));
        cr_expect_str_eq(paths_of(opened), "INNER ", "%s", names[i][0]);
        cr_expect_arr_eq(fork_of(opened, 0, MF_DATA), "deep", 4);
    }
    const mf_record *plain = mf_result_entry(archive, count);
    cr_expect_null(mf_result_container(archive, plain));
    cr_expect_eq(mf_result_status(held(mf_open_entry(embedder, plain))), MF_UNRECOGNISED);
}

static const char *guide_to(const char *id, const char *key)
{
    static char text[128];
    size_t i = 0;
    while (strcmp(mf_context_format(embedder, i)->id, id) != 0)
        i++;
    return mf_format_get(mf_context_format(embedder, i), key, text, sizeof text) ? text : "-";
}

Test(looking, every_format_has_its_row_in_the_guide)
{
    const mf_format *format = NULL;
    for (size_t i = 0; (format = mf_context_format(embedder, i)) != NULL; i++) {
        const char *writable =
            mf_result_fact(held(mf_capabilities(embedder, format)), "format.writable");
        cr_expect(mf_format_get(format, "summary", NULL, 0), "%s is not in formats/guide.c",
                  format->id);
        cr_expect_eq(mf_format_get(format, "uses", NULL, 0), *writable == 'y', "%s", format->id);
        if (*writable == 'y')
            cr_expect_eq(mf_format_get(format, "extension", NULL, 0),
                         format->shape != MF_CONVENTION, "%s", format->id);
    }
    static const char *const facts[][3] = {
        {"dfs", "machine", "Acorn"},           {"dfs", "kind", "disk"},
        {"dfs", "kept-whole", "yes"},          {"tap", "kind", "tape"},
        {"tap", "kept-whole", "no"},           {"inf", "kind", "folder"},
        {"nufx", "extension", "shk"},          {"nufx", "extension.bxy", "bxy"},
        {"adfs", "extension.l", "adl"},        {"adfs", "extension.e", "adf"},
        {"adfs", "extension.none", "-"},       {"zip", "needs", "-"},
        {"acorn-xattr", "needs", "attributes"}};
    for (size_t i = 0; i < sizeof facts / sizeof *facts; i++)
        cr_expect_str_eq(guide_to(facts[i][0], facts[i][1]), facts[i][2], "fact %zu", i);
}

Test(looking, absent_and_empty_inputs_are_no_crash)
{
    const char *nothing = NULL;
    cr_expect_str_eq(paths_of(sound(mf_open_buffer(embedder, NULL, "x", 1))), "unnamed ");
    mf_result *empty = sound(mf_open_buffer(embedder, "", NULL, 0));
    cr_expect_str_eq(fork_of(empty, 0, MF_DATA), "");
    cr_expect_eq(mf_result_json(empty, NULL, NULL), MF_OK);
    cr_expect_eq(mf_result_read_at(empty, NULL, 0, NULL, 0, NULL), MF_OK);
    cr_expect_null(mf_result_fact(empty, NULL));
    cr_expect_str_eq(field_of(NULL, "path"), "-");
    cr_expect(!mf_record_part(NULL, 0) && !mf_record_is_directory(NULL) &&
              !mf_record_fork(NULL, MF_DATA));
    cr_expect_str_eq(field_of(mf_result_entry(empty, 0), NULL), "-");
    cr_expect(mf_context_set(embedder, NULL, NULL) == MF_USAGE &&
              mf_context_add_format(embedder, NULL) == MF_USAGE);
    sound(mf_identify(embedder, &(const char *){BY_HAND "Cafe.bin"}, 1, NULL, NULL));

    mf_result *unnamed = mf_build(embedder);
    mf_result *absent = mf_build(embedder);
    mf_build_file(unnamed, "/", "x", 1);
    mf_build_entry(absent, empty, 1);
    mf_result *wrong[] = {mf_open(embedder, NULL),
                          mf_open_buffer(embedder, "a", NULL, 1),
                          mf_open_entry(embedder, NULL),
                          mf_convert(embedder, NULL, 1, "a.zip"),
                          mf_convert(embedder, &nothing, 1, "a.zip"),
                          mf_convert(embedder, &(const char *){"a"}, 1, NULL),
                          mf_write(embedder, empty, NULL, NULL, NULL),
                          mf_write_path(embedder, empty, ""),
                          mf_verify(embedder, NULL),
                          mf_diff(embedder, "a", NULL),
                          mf_identify(embedder, NULL, 1, NULL, NULL),
                          mf_capabilities(embedder, NULL),
                          unnamed,
                          absent};
    for (size_t i = 0; i < sizeof wrong / sizeof(mf_result *); i++)
        cr_expect_eq(mf_result_status(held(wrong[i])), MF_USAGE, "call %zu", i);
    cr_expect(!mf_open(NULL, "a") && !mf_build(NULL) && !mf_context_format(NULL, 0));
    cr_expect_eq(mf_context_set(NULL, "to", "zip"), MF_NO_MEMORY);
}

Test(looking, a_closed_pipe_leaves_signals_as_they_were)
{
    int ends[2];
    sigset_t set;
    cr_assert(signal(SIGPIPE, SIG_DFL) != SIG_ERR && pipe(ends) == 0);
    const int saved = dup(STDOUT_FILENO);
    cr_assert(saved >= 0 && dup2(ends[1], STDOUT_FILENO) >= 0 && close(ends[0]) == 0);
    mf_context_set(embedder, "to", "macbinary");
    mf_result *written =
        held(mf_write_path(embedder, sound(mf_open(embedder, BY_HAND "Cafe.bin")), "-"));
    cr_assert_geq(dup2(saved, STDOUT_FILENO), 0);
    cr_expect_eq(mf_result_status(written), MF_IO_ERROR);
    cr_expect(pthread_sigmask(SIG_BLOCK, NULL, &set) == 0 && !sigismember(&set, SIGPIPE));
    cr_expect_eq(signal(SIGPIPE, SIG_IGN), SIG_DFL);
}
