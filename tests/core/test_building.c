/* Building entries, and writing them to memory, to a callback and to a path. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "tests/support/embedding.h"
#include "tests/support/faults.h"

TestSuite(building, .init = start_embedding, .fini = finish_embedding);

static mf_result *one_file(const char *path, const char *data)
{
    mf_result *built = held(mf_build(embedder));
    cr_assert_not_null(mf_build_file(built, path, data, strlen(data)));
    return built;
}

static mf_result *forked_file(void)
{
    mf_result *built = held(mf_build(embedder));
    mf_record *file = mf_build_file(built, "Café", "data", 4);
    mf_build_fork(built, file, MF_RESOURCE, "rsrc", 4);
    mf_build_set(built, file, "mac.type", "APPL");
    mf_build_set(built, file, "comment", "a note");
    cr_assert_eq(mf_build_set(built, file, "modified", "1991-02-03T04:05:06"), MF_OK);
    return built;
}

static const mf_memory_file *file_of(const mf_result *entries, const char *name)
{
    return mf_result_output(sound(mf_write(embedder, entries, name, NULL, NULL)), 0);
}

static mf_result *convert(const char *input, const char *output)
{
    return sound(mf_convert(embedder, &input, 1, output));
}

static void expect_on_disk(const mf_memory_file *file)
{
    static char bytes[1024 * 1024];
    FILE *stream = fopen(file->name, "rb");
    cr_assert_not_null(stream, "%s", file->name);
    const size_t size = fread(bytes, 1, sizeof bytes, stream);
    (void)fclose(stream);
    cr_expect(size == file->size && memcmp(bytes, file->bytes, size) == 0, "%s", file->name);
}

/* Gives what mf_write gave, which must be the very files that mf_convert makes. */
static mf_result *expect_as_converted(const char *input, const char *name)
{
    mf_result *opened = sound(mf_open(embedder, input));
    mf_result *written = sound(mf_write(embedder, opened, name, NULL, NULL));
    const mf_result *converted = convert(input, name);
    size_t count = 0;
    for (; mf_result_output(written, count); count++)
        expect_on_disk(mf_result_output(written, count));
    cr_expect_eq(count, 1 + (size_t)(*mf_result_fact(converted, "output.sidecars") - '0'), "%s",
                 name);
    return written;
}

Test(building, macbinary_has_the_bytes_of_its_specification)
{
    const mf_memory_file *file = file_of(forked_file(), "a.bin");
    cr_assert_geq(file->size, 3 * (size_t)128);
    cr_expect_arr_eq(file->bytes, "\0\4Caf\x8E", 6);
    cr_expect_arr_eq(file->bytes + 65, "APPL", 4);
    cr_expect_arr_eq(file->bytes + 83, "\0\0\0\4\0\0\0\4", 8);
    cr_expect_arr_eq(file->bytes + 128, "data", 4);
    cr_expect_arr_eq(file->bytes + 256, "rsrc", 4);
}

static void forbid_call(fault_kind kind, int file, const char *path)
{
    (void)file;
    cr_expect_eq(kind, FAULT_ALLOCATE, "a call of kind %d on %s", kind, path);
}

Test(building, everything_comes_back_from_each_file_and_no_disk_is_touched)
{
    static const char *const names[] = {"a.bny", "a.shk", "a.zip", "a.sit",     "a.hqx",
                                        "a.as",  "a.po",  "a.hfs", "a.sit.hqx", "a.ssd",
                                        "a.adf", "a.tap", "a.trd", "a.sdk",     "a.uef"};
    const mf_result *built = forked_file();
    faults_watch(forbid_call);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        mf_result *back = there_and_back(built, names[i]);
        if (strcmp(names[i], "a.sdk") == 0 && strcmp(paths_of(back), "Café ") != 0)
            back = sound(mf_open_entry(embedder, mf_result_entry(back, 0)));
        cr_expect_str_eq(paths_of(back), "Café ", "%s has %s", names[i], paths_of(back));
        cr_expect_str_eq(field_of(mf_result_entry(back, 0), "comment"), "a note", "%s", names[i]);
        cr_expect_str_eq(fork_of(back, 0, MF_DATA), "data", "%s", names[i]);
        cr_expect_str_eq(fork_of(back, 0, MF_RESOURCE), "rsrc", "%s", names[i]);
    }
    faults_watch(NULL);
}

Test(building, writing_gives_what_converting_gives)
{
    expect_as_converted(BY_HAND "GAMES.BNY", "a.zip");
    expect_as_converted(BY_HAND "GAMES.BNY", "a.black");
    expect_as_converted(BY_HAND "Cafe.bin", "a.sit.hqx");
    expect_as_converted(BY_HAND "inf/TIDES", "a.ssd");
    expect_as_converted("a.ssd", "a.adf");
    expect_as_converted("a.black", "a.bny");
}

Test(building, a_disk_is_copied_by_sectors_until_it_is_changed)
{
    convert(BY_HAND "Club.black", "a.po");
    cr_expect_not_null(mf_result_fact(expect_as_converted("a.po", "a.sdk"), "output.medium"));
    cr_assert_eq(unlink("a.sdk.mf.json"), 0);
    cr_expect_not_null(mf_result_fact(expect_as_converted("a.sdk", "a.2mg"), "output.medium"));

    mf_result *built = held(mf_build(embedder));
    mf_build_all(built, sound(mf_open(embedder, "a.po")));
    cr_expect_not_null(
        mf_result_fact(sound(mf_write(embedder, built, "b.hdv", NULL, NULL)), "output.medium"));
    mf_build_set(built, NULL, "volume.name", "OTHER");
    cr_expect_str_eq(mf_result_fact(there_and_back(built, "b.hdv"), "volume.name"), "OTHER");
}

Test(building, sectors_with_no_file_system_change_their_order)
{
    static uint8_t blocks[140 * 1024];
    memset(blocks + 256, 0x5A, 256);
    const mf_result *opened = sound(mf_open_buffer(embedder, "a.po", blocks, sizeof blocks));
    const mf_memory_file *copy = file_of(opened, "a.do");
    cr_assert_eq(copy->size, sizeof blocks);
    cr_expect(copy->bytes[256] == 0 && copy->bytes[(size_t)14 * 256] == 0x5A);
}

Test(building, a_file_is_added_to_a_disk_and_replaces_its_namesake)
{
    mf_result *first = one_file("KEPT", "kept");
    mf_build_file(first, "GAME", "old", 3);
    mf_build_set(first, NULL, "volume.name", "TITLE");
    mf_build_set(first, NULL, "volume.boot", "2");
    mf_build_set(first, NULL, "volume.size", "200K");
    mf_result *disk = there_and_back(first, "a.ssd");

    mf_result *built = held(mf_build(embedder));
    mf_build_all(built, disk);
    mf_build_file(built, "GAME", "new", 3);
    for (size_t round = 0; round < 2; round++) {
        mf_result *back = there_and_back(built, "b.ssd");
        cr_expect_str_eq(paths_of(back), "KEPT GAME ");
        cr_expect_str_eq(fork_of(back, 1, MF_DATA), "new");
        cr_expect_str_eq(mf_result_fact(back, "volume.name"), "TITLE");
        cr_expect_str_eq(mf_result_fact(back, "volume.boot"), "2");
        cr_expect_eq(file_of(built, "b.ssd")->size, 204800);
    }
    cr_expect_str_eq(fork_of(disk, 1, MF_DATA), "old");

    mf_result *around = one_file("EARLY", "early");
    mf_build_all(around, disk);
    mf_build_file(around, "GAME", "new", 3);
    mf_result *back = there_and_back(around, "c.ssd");
    cr_expect_str_eq(paths_of(back), "EARLY KEPT GAME ");
    cr_expect_str_eq(fork_of(back, 2, MF_DATA), "new");
}

Test(building, entries_of_several_results_are_chosen_and_edited)
{
    mf_result *tree = one_file("DIR/A", "a");
    mf_build_directory(tree, "DIR");
    const mf_result *archive = there_and_back(tree, "a.zip");
    const mf_result *cafe = sound(mf_open(embedder, BY_HAND "Cafe.bin"));
    mf_result *built = held(mf_build(embedder));
    mf_build_set(built, mf_build_entry(built, cafe, 0), "path", "Menus/Lunch");
    mf_record *file = mf_build_entry(built, archive, 0);
    mf_build_set(built, file, "prodos.type", "BIN");
    mf_build_fork(built, file, MF_DATA, "b", 1);
    mf_build_set(built, mf_build_entry(built, archive, 1), "name", "NEW");

    mf_result *back = there_and_back(built, "b.shk");
    cr_expect_str_eq(paths_of(back), "Menus/Lunch NEW/A NEW ");
    cr_expect_str_eq(field_of(mf_result_entry(back, 1), "prodos.type"), "06");
    cr_expect_str_eq(fork_of(back, 1, MF_DATA), "b");
    cr_expect_str_eq(paths_of(archive), "DIR/A DIR ");
}

Test(building, an_entry_is_put_within_a_name_that_has_a_slash)
{
    mf_result *built = held(mf_build(embedder));
    mf_record *directory = mf_build_directory(built, "D");
    mf_record *file = mf_build_file(built, "D/A", "a", 1);
    mf_build_set(built, directory, "within", "I/O");
    cr_expect_eq(mf_build_set(built, file, "within", "I/O"), MF_OK);
    cr_expect_str_eq(paths_of(built), "I/O/D I/O/D/A ");
    cr_expect_str_eq(mf_record_part(file, 0), "I/O");
    cr_expect_eq(mf_build_set(built, file, "within", NULL), MF_USAGE);
}

Test(building, a_callback_gets_the_file_and_the_result_its_sidecar)
{
    static received out;
    const mf_result *built = forked_file();
    cr_assert_eq(mf_context_set(embedder, "to", "tap"), MF_OK);
    const mf_result *written = sound(mf_write(embedder, built, NULL, receive, &out));
    const mf_memory_file *same = file_of(built, NULL);
    cr_expect(out.size == same->size && memcmp(out.bytes, same->bytes, out.size) == 0);
    cr_expect(mf_result_output(written, 0)->is_sidecar && !mf_result_output(written, 1));

    out.size = sizeof out.bytes - 1;
    written = held(mf_write(embedder, built, NULL, receive, &out));
    cr_expect_eq(mf_result_status(written), MF_CANCELLED);
    cr_expect(!mf_result_fact(written, "output.done") && !mf_result_output(written, 0));
}

Test(building, losses_are_known_before_anything_is_written)
{
    static received out;
    const mf_result *built = forked_file();
    mf_context_set(embedder, "dry-run", "yes");
    const mf_result *planned = sound(mf_write(embedder, built, "a.hqx", receive, &out));
    bool loses_date = false;
    for (size_t i = 0; mf_result_change(planned, i); i++)
        loses_date |= mf_result_change(planned, i)->kind == MF_LOST &&
                      strcmp(mf_result_change(planned, i)->field, "modified") == 0;
    cr_expect(loses_date);
    mf_context_set(embedder, "dry-run", "no");
    mf_context_set(embedder, "strict", "yes");
    cr_expect_eq(mf_result_status(held(mf_write(embedder, built, "a.hqx", receive, &out))),
                 MF_CANNOT_HOLD);
    cr_expect_eq(out.size, 0);
}

static void cancel_at_once(void *context, const mf_progress *progress)
{
    cr_expect_eq(progress->bytes_total, 8);
    mf_context_cancel(context);
}

Test(building, a_folder_needs_a_path_and_can_be_cancelled)
{
    const mf_result *built = forked_file();
    mf_context_set(embedder, "to", "appledouble");
    cr_expect(mentions(held(mf_write(embedder, built, "out", NULL, NULL)), "makes a folder"));
    sound(mf_write_path(embedder, built, "out"));
    cr_expect_str_eq(fork_of(sound(mf_open(embedder, "out")), 0, MF_RESOURCE), "rsrc");

    mf_context_on_progress(embedder, cancel_at_once, embedder);
    cr_expect_eq(mf_result_status(held(mf_write_path(embedder, built, "other"))), MF_CANCELLED);
    cr_expect_neq(access("other", F_OK), 0);
}

Test(building, a_mistake_sticks_and_nothing_is_written)
{
    mf_result *built = held(mf_build(embedder));
    cr_expect_eq(mf_build_set(built, mf_build_file(built, "A", "", 0), "acorn.lode", "1900"),
                 MF_USAGE);
    cr_expect_null(mf_build_file(built, "B", "", 0));
    const mf_result *written = held(mf_write(embedder, built, "a.zip", NULL, NULL));
    cr_expect_eq(mf_result_status(written), MF_USAGE);
    cr_expect(mentions(written, "did you mean 'acorn.load'") && !mf_result_output(written, 0));
}

Test(building, damage_is_written_only_as_salvage)
{
    static uint8_t bytes[4096];
    mf_result *pair = one_file("GOOD", "good");
    mf_build_file(pair, "BAD", "spoilt", 6);
    const mf_memory_file *file = file_of(pair, "a.shk");
    cr_assert_leq(file->size, sizeof bytes);
    memcpy(bytes, file->bytes, file->size);
    bytes[file->size - 1] ^= 1;
    mf_result *opened = sound(mf_open_buffer(embedder, "a.shk", bytes, file->size));
    /* The first time the damage is news; the second time it is known. */
    for (size_t round = 0; round < 2; round++) {
        const mf_result *written = held(mf_write(embedder, opened, "a.bny", NULL, NULL));
        cr_expect(mf_result_status(written) == MF_DAMAGED && !mf_result_output(written, 0));
    }
    mf_result *good = held(mf_build(embedder));
    mf_build_entry(good, opened, 0);
    cr_expect_str_eq(paths_of(there_and_back(good, "a.bny")), "GOOD ");

    mf_context_set(embedder, "salvage", "yes");
    const mf_result *saved = held(mf_write(embedder, opened, "a.bny", NULL, NULL));
    cr_expect(mf_result_status(saved) == MF_DAMAGED && mf_result_output(saved, 1));
    cr_expect_str_neq(field_of(mf_result_entry(saved, 1), "damage"), "-");
}

Test(building, an_entry_that_was_cut_short_brings_its_damage)
{
    mf_result *pair = one_file("GOOD", "good");
    mf_build_file(pair, "CUT", "short", 5);
    const mf_memory_file *file = file_of(pair, "a.black");
    const mf_result *cut = held(mf_open_buffer(embedder, "a.black", file->bytes, file->size - 2));
    mf_result *built = held(mf_build(embedder));
    cr_expect_not_null(mf_build_entry(built, cut, 1));
    cr_expect_eq(mf_result_status(held(mf_write(embedder, built, "a.zip", NULL, NULL))),
                 MF_DAMAGED);
}

Test(building, no_entries_make_a_blank_disk)
{
    mf_result *built = held(mf_build(embedder));
    mf_build_set(built, NULL, "volume.name", "BLANK");
    const mf_result *back = there_and_back(built, "a.po");
    cr_expect_str_eq(paths_of(back), "");
    cr_expect_str_eq(mf_result_fact(back, "volume.name"), "BLANK");
}

Test(building, an_archive_in_parts_goes_only_to_memory)
{
    static char large[3000];
    static received out;
    mf_result *built = held(mf_build(embedder));
    mf_build_file(built, "A", large, sizeof large);
    mf_build_file(built, "B", large, sizeof large);
    mf_build_set(built, NULL, "volume.size", "4K");
    const mf_result *written = sound(mf_write(embedder, built, "a.getback", NULL, NULL));
    cr_expect_str_eq(mf_result_output(written, 1)->name, "a.getback.2");
    cr_expect_eq(mf_result_status(held(mf_write(embedder, built, "a.getback", receive, &out))),
                 MF_USAGE);
}
