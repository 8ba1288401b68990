"""Compact Pro, PackIt and DiskDoubler, read from archives that are laid out here."""
import functools
import random

import lay_archives as lay
import layouts
import pack_old
from archive_case import TEXT, ArchiveCase, described, flipped
from harness import tree
from lay_archives import DD_WAYS, File, Folder, compact_pro, dda2, ddar, doubled, packit, packit_member
from lay_stuffit import CREATED, MODIFIED, content

GOOD = File(b"Good", TEXT)
BOTH = File(b"Caf\x8e/Bar", b"the data fork", TEXT[::-1], b"APPLFERY\x21\x00")
TREE = Folder(b"A", [Folder(b"B", [GOOD]), Folder(b"Empty", []), GOOD]), GOOD
TREE_PATHS = ["A", "A/B", "A/B/Good", "A/Empty", "A/Good", "Good"]


class Mac(ArchiveCase):
    def assert_is_both(self, archive, name="Café/Bar"):
        (entry,) = self.read(archive)
        self.assertEqual(entry, {"path": [name], "kind": "file", "data": described(BOTH.data),
                                 "resource": described(BOTH.resource), "created": CREATED, "modified": MODIFIED,
                                 "mac": {"type": "APPL", "creator": "FERY", "flags": "2100"}} |
                         {key: entry[key] for key in entry.keys() & {"stored_name"}})


class CompactPro(Mac):
    def test_forks_with_and_without_lzh(self):
        for flags in 0, 2, 4, 6:
            self.assert_is_both(compact_pro(BOTH, flags=flags))

    def test_folders_and_the_comment(self):
        self.assertEqual(self.paths(compact_pro(*TREE)), TREE_PATHS)
        self.assertEqual(self.read(compact_pro(GOOD, comment=b"Hi"))[0]["extra"]["compactpro"],
                         {"archive_comment": "text:Hi"})

    def test_escapes_and_the_window_of_zeros(self):
        noise = random.Random(1).randbytes(8192).replace(b"\x81", b"a")
        forks = [b"\x81", b"a\x81\x81", b"\x81\x82", b"\x81\x81\x82\x82\x82\x82\x82", b"\0\0\0a", noise * 2]
        for flags in 0, 4:
            entries = self.read(compact_pro(*(File(b"F", fork) for fork in forks), flags=flags))
            self.assertEqual([entry["data"] for entry in entries], list(map(described, forks)))

    def test_a_run_of_the_escape_itself(self):
        archive = compact_pro(File(b"F", b"\x81" * 5), flags=0).replace(b"\x81" * 5, b"\x81\x81\x82\x05\0")
        self.assertEqual(self.read(archive)[0]["data"], described(b"\x81" * 5))

    def test_several_blocks(self):
        data = random.Random(2).randbytes(140_000)
        self.assertEqual(self.read(compact_pro(File(b"F", data)))[0]["data"], described(data))

    def test_one_checksum_covers_both_forks(self):
        archive = compact_pro(File(b"Bad", b"data", b"resource"), GOOD, flags=0)
        for at in 8, 17:
            self.assert_named(flipped(archive, at), "the checksum of both forks")
            self.assertFalse([fork for fork in ("data", "resource")
                              if "sha256" in self.json("list", self.name, status=1)["entries"][0][fork]])
        self.assert_named(flipped(compact_pro(File(b"Bad", b"data"), GOOD, flags=0), 8), "its checksum is")

    def test_what_cannot_be_opened_is_named(self):
        self.assert_named(compact_pro(GOOD, flags=7), "is encrypted; open it with its password", [])
        self.assert_named(compact_pro(GOOD, volume=2), "segment 2 of a split archive; join", [])

    def test_a_damaged_directory(self):
        self.assert_named(compact_pro(GOOD).replace(b"TEXTttxt", b"TEXTtxxt"), "the CRC of the directory")
        self.name = "a.cpt"
        self.assert_named(compact_pro(GOOD, GOOD)[:-1], "cut short")
        self.assert_named(compact_pro(GOOD)[:100], "no whole directory", [])

    def test_other_files_that_start_alike_are_plain(self):
        self.assertIsNone(self.json("identify", self.write("a", b"\1\1\0\0\0\0\0\x08" + bytes(300)))["format"])

    def test_extract_and_travel(self):
        archive = self.write("a.cpt", compact_pro(BOTH._replace(name=b"App")))
        self.metaferry("extract", archive, "out")
        files = tree(self.dir / "out")
        self.assertEqual((files["App"], files["App.rsrc"]), (BOTH.data, BOTH.resource))
        self.assertEqual([entry["path"] for entry in self.json("convert", archive, "a.bin")["entries"]], [["a.cpt"]])


class PackIt(Mac):
    def test_stored_and_huffman(self):
        for tag in b"PMag", b"PMa4":
            self.assert_is_both(packit(packit_member(BOTH, tag)))
            first, second = self.read(packit(packit_member(BOTH, tag, is_locked=True), packit_member(GOOD, tag)))
            self.assertIn("locked", first["access"])
            self.assertEqual(second["data"], described(TEXT))

    def test_damage_costs_one_member(self):
        good = packit_member(GOOD)
        self.assert_named(packit(flipped(packit_member(BOTH), 70), good), "has a wrong CRC")
        self.assert_named(packit(flipped(packit_member(BOTH), 100), good), "the checksum of both forks")
        self.assert_named(packit(flipped(packit_member(File(b"Bad", b"data")), 100), good), "its checksum is")
        self.assert_named(packit(b"PMa5" + bytes(200), good), "is encrypted; open it with its password")
        self.assert_named(good, "no end mark")
        self.assert_named(good + packit_member(BOTH, b"PMa4")[:-200], "cut short")


class DiskDoubler(Mac):
    def test_a_file_alone_has_the_container_s_name(self):
        self.assert_is_both(doubled(BOTH), self.name)
        self.assert_is_both(doubled(BOTH) + doubled(BOTH)[:84], self.name)
        self.assert_is_both(layouts.patched(doubled(BOTH), (82, b"\0\0")), self.name)

    def test_every_method(self):
        data = content(70_000) + random.Random(3).randbytes(20_000)
        for name, way in DD_WAYS.items():
            with self.subTest(name):
                self.assertEqual(self.read(doubled(File(b"", data), way))[0]["data"], described(data))

    def test_early_versions_have_no_mask(self):
        self.assert_is_both(doubled(BOTH, (1, functools.partial(pack_old.dd_lzw, mask=0)), version=0x29), self.name)

    def test_both_kinds_of_archive(self):
        for lay_out in ddar, dda2:
            self.assert_is_both(lay_out(BOTH))
            self.assertEqual(self.paths(lay_out(*TREE)), TREE_PATHS)
            self.assert_named(lay_out(GOOD, BOTH)[:-150], "cut short")
            self.assert_named(lay_out(BOTH, GOOD).replace(b"Bar", b"Baz"), "the CRC of the header at offset")
        plain, good = self.read(ddar(BOTH._replace(info=b"APPLFERY\0\x20"), GOOD))
        self.assertEqual([plain["data"], plain["resource"], good["data"]],
                         list(map(described, [BOTH.data, BOTH.resource, TEXT])))

    def with_bad(self, bad):
        return ddar(File(b"Bad"), GOOD, pack=lambda file: doubled(file) if file.data else bad)

    def test_every_check(self):
        for name, at, cause in (("1", 49, "its checksum"), ("8", 49, "its checksum"), ("6", 86, "a block's header"),
                                ("6", 200, "check of a block is"), ("10", 86, "a block's header"),
                                ("10 stored", 200, "check of a block is")):
            with self.subTest(name):
                bad = flipped(doubled(GOOD, DD_WAYS[name]), at)
                self.assert_named(self.with_bad(lay.sealed(bad[:82]) + bad[84:]), cause)
        self.assert_named(dda2(File(b"Bad", b"plain"), GOOD).replace(b"plain", b"plaid"), "its checksum")

    def test_unknown_methods_and_filters(self):
        self.assert_named(self.with_bad(doubled(GOOD, (7, DD_WAYS["0"][1]))), "method 7, which is not supported; try")
        self.assert_named(self.with_bad(doubled(GOOD, delta=1)), "filter 1, which is not supported; try")
