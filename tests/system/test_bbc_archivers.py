"""GetBack and Black archives as the original BBC Micro programs write and read them."""
import random

import layouts as lay
from harness import Case

NOISE = random.Random(5).randbytes(4000)
DATE = 0x4A05  # 5 October 1985
LOAD = 0xFFFF1903


def header(path, size, disc=1, load=LOAD, clock=(0, 0xC3), **fields):
    return lay.getback(path, size, disc=disc, load=load, start=0xFFFF8023, date=DATE, clock=clock, **fields)


def retrieved(volumes):
    """The files that Acorn's Getback restores. It tells a split only by the bytes left in the volume."""
    files, volume, at = {}, volumes.pop(0), 0
    while at < len(volume):
        assert len(volume) - at > 20, "a volume ends between entries"
        end = volume.index(b"\r", at)
        path, kind, at = volume[at:end], volume[end + 1], end + 20
        wanted = int.from_bytes(volume[end + 11:end + 15], "little") if kind == 1 else 0
        data = b""
        while kind == 1 and len(volume) - at != wanted and len(volume) - at <= wanted + 2:
            data, wanted = data + volume[at:-2], wanted - len(volume[at:-2])
            assert wanted >= 3, "too little follows the repeated header"
            volume, at = volumes.pop(0), len(path) + 20
        if kind == 1:
            files[path] = data + volume[at:at + wanted]
        at += wanted
    assert not volumes, "a volume is never asked for"
    return files


class Archives(Case):
    def volumes(self, folder):
        return [path.read_bytes() for path in sorted((self.dir / folder).iterdir()) if path.suffix != ".json"]

    def paths(self, *arguments):
        return ["/".join(entry["path"]) for entry in self.entries(*arguments)]

    def assert_comes_back(self, name, target, *volumes):
        self.metaferry("extract", name, "between")
        (self.dir / "back").mkdir()
        self.metaferry("convert", "--to", target, "between", "back/a")
        self.assertEqual(self.volumes("back"), list(volumes))


class ReadingGetBack(Archives):
    FIRST = header(b"A", 100) + NOISE[:98] + b"\1\1"
    SECOND = header(b"A", 100, disc=2, load=0xFFFF0000) + NOISE[98:100] + header(b"B", 1, disc=2) + b"b"

    def test_a_file_with_two_bytes_on_the_next_volume_is_whole(self):
        self.write("a", self.FIRST)
        self.write("a.2", self.SECOND)
        self.assertEqual(self.metaferry("convert", "--to", "files", "--only", "A", "a", "-").stdout, NOISE[:100])
        self.assertEqual(self.paths("a"), ["A", "B"])
        self.assert_comes_back("a", "getback", self.FIRST, self.SECOND)

    def test_volumes_that_are_entries_are_joined(self):
        volumes = {"a.2": self.SECOND, "a": self.FIRST}
        for name, volume in volumes.items():
            self.write(f"in/{name}", volume)
        self.write("in.zip", lay.zip_archive(*({"name": name.encode(), "data": volumes[name]} for name in volumes)))
        for source in "in", "in.zip":
            self.assertEqual(self.paths("--unwrap", source), ["A", "B"])
            self.assertEqual(self.metaferry("cat", "--unwrap", source, "A").stdout, NOISE[:100])

    def test_the_next_volume_may_be_named(self):
        self.write("one", self.FIRST)
        self.write("two", self.SECOND)
        self.metaferry("extract", "one", "two", "x")
        self.assertEqual((self.dir / "x/A").read_bytes(), NOISE[:100])

    def test_without_one_the_bytes_are_data_and_the_next_input_is_its_own(self):
        self.write("one", self.FIRST)
        self.write("two", header(b"B", 1) + b"b")
        self.assertIn(b"could be the end of a volume", self.metaferry("extract", "one", "two", "x").stderr)
        self.assertEqual([(self.dir / "x" / name).read_bytes() for name in "AB"], [NOISE[:98] + b"\1\1", b"b"])

    def test_a_break_between_files_puts_the_next_load_address_in_doubt(self):
        self.write("a", header(b"A", 1) + b"a\1\1")
        self.write("a.2", header(b"B", 1, disc=2, load=0xFFFF0000) + b"b")
        notes = self.json("list", "a")["notes"]
        self.assertEqual([note["code"] for note in notes], ["next-volume", "doubtful-address"])
        self.assertEqual(set(notes[0]) - {"file"}, {"level", "code", "message"})

    def test_a_break_before_a_directory_comes_back(self):
        volumes = header(b"A", 1) + b"a\2\1", header(b"D", 0, disc=2, load=0, kind=2)
        self.write("a", volumes[0])
        self.write("a.2", volumes[1])
        self.assertEqual([note["code"] for note in self.json("list", "a")["notes"]], ["next-volume"])
        self.assert_comes_back("a", "getback", *volumes)

    def test_times_count_only_if_some_hour_is_not_zero(self):
        junk = header(b"A", 0, clock=(0, 7)) + header(b"B", 0, clock=(0, 0))
        self.write("junk", junk)
        self.write("real", junk + header(b"C", 0, clock=(9, 41)))
        self.assertEqual([entry["modified"] for entry in self.entries("junk")], ["1985-10-05"] * 2)
        self.assertEqual([entry["modified"][11:] for entry in self.entries("real")], ["00:07", "00:00", "09:41"])
        self.assert_comes_back("junk", "getback", junk)

    def test_junk_becomes_no_time_beside_real_ones(self):
        self.write("junk", header(b"A", 0, clock=(0, 7)))
        self.write("real", header(b"B", 0, clock=(9, 41)))
        self.metaferry("convert", "--sidecar", "never", "junk", "real", "both.getback")
        self.assertEqual([entry["modified"] for entry in self.entries("both.getback")],
                         ["1985-10-05", "1985-10-05T09:41"])


class WritingGetBack(Archives):
    def test_volumes_end_only_where_getback_can_follow(self):
        files = {b"A": NOISE[:1000], b"B": b"", b"C": b"cc", b"D.E.F": NOISE[1000:1700], b"G": b""}
        for name, data in files.items():
            self.write("in/" + name.decode().replace(".", "/"), data)
        for size in [*range(1024, 1150, 3), *range(1826, 1856)]:
            with self.subTest(size=size):
                (self.dir / str(size)).mkdir()
                self.metaferry("convert", "--to", "getback", "--volume-size", str(size), "in", f"{size}/a")
                self.assertLessEqual(max(map(len, self.volumes(str(size)))), size)
                self.assertEqual(retrieved(self.volumes(str(size))), files)

    def test_a_volume_with_no_file_to_split_is_reported(self):
        self.write("a", b"".join(header(b"D%d" % number, 0, kind=2) for number in range(60)))
        done = self.metaferry("convert", "--to", "getback", "--volume-size", "1024", "a", "b")
        self.assertIn(b"Getback will stop there", done.stderr)
        self.assertEqual(len(self.entries("--ignore-sidecar", "b")), 60)

    def test_paths_have_one_root(self):
        for names, stored in (([b"$.P", b"D.Q"], [b"P", b"D.Q"]), ([b"$.P", b"$.Q"], [b"$.P", b"$.Q"]),
                              ([b"$.P", b"$.D.Q"], [b"P", b"D.Q"]), ([b":0.P", b"$.Q"], [b"P", b"Q"])):
            with self.subTest(names=names):
                self.write("a.black", b"".join(lay.basic(name, 1, 0, 0) + b"x" for name in names))
                self.metaferry("convert", "--force", "a.black", "a.getback")
                self.assertEqual(list(retrieved([(self.dir / "a.getback").read_bytes()])), stored)

    def test_its_own_mixed_roots_come_back(self):
        archive = header(b"$.P", 0, clock=(9, 41)) + header(b"Q", 0, clock=(9, 41))
        self.write("a", archive)
        self.assert_comes_back("a", "getback", archive)


class Black(Archives):
    EMPTY, FULL = lay.basic(b"E", 0, 0, 0), lay.basic(b"F", 2, 0, 0) + b"\xfef"

    def test_the_stray_byte_after_an_empty_file(self):
        archive = self.EMPTY + b"\xfe" + self.FULL + lay.basic(b"G", 0, 0, 0) + b"\xfe"
        self.write("a", archive)
        self.assertEqual([entry["data"]["size"] for entry in self.entries("a")], [0, 2, 0])
        self.assert_comes_back("a", "black", archive)
        self.metaferry("convert", "--sidecar", "never", "--to", "black:2", "a", "b")
        self.assertEqual(self.paths("b"), ["E", "F", "G"])

    def test_an_empty_file_in_version_1_is_reported_once(self):
        self.write("a", self.EMPTY + self.FULL)
        self.assertEqual(self.metaferry("convert", "a", "b.black").stderr.count(b"stops at an empty file"), 1)
        self.assertEqual((self.dir / "b.black").read_bytes(), self.EMPTY + self.FULL)
        self.assertNotIn(b"empty", self.metaferry("convert", "--to", "black:2", "a", "c").stderr)

    def test_a_drive_is_no_folder(self):
        archive = b"".join(lay.basic(name, 1, 0, 0) + b"x" for name in (b":0.P", b":2.D.Q", b":0.$.R"))
        self.write("a", archive)
        self.assertEqual(self.paths("a"), ["P", "D/Q", "R"])
        self.assert_comes_back("a", "black", archive)
