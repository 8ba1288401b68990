"""StuffIt, read from archives that are laid out here, and written as StuffIt 1.5.1 writes."""
import hashlib
import random
import re
import struct

import lay_stuffit as lay
import layouts
import pack_stuffit
from harness import Case
from lay_stuffit import File, Folder, classic, fork, stuffit5

TEXT = lay.content(3000)
GOOD = File(b"Good", fork(TEXT, 13))


def described(content):
    return {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}


class StuffIt(Case):
    def read(self, archive):
        return self.entries(self.write("a.sit", archive))

    def paths(self, archive):
        return [entry["path"] for entry in self.read(archive)]


class Reading(StuffIt):
    def test_every_method(self):
        ways = lay.every_way()
        spaced = b" " * 50 + TEXT
        ways["5 spaces"] = spaced, fork(spaced, 5, window=b" " * 3000 + bytes(1096))
        entries = self.read(classic(*(File(name.encode(), packed) for name, (_, packed) in ways.items())))
        self.assertEqual({entry["path"][0]: entry["data"] for entry in entries},
                         {name: described(content) for name, (content, _) in ways.items()})

    def test_both_forks_and_their_metadata(self):
        file = File(b"Caf\x8e/Bar:\r", fork(b"data", 0), fork(TEXT, 2), b"APPLFERY\x21\x00")
        for lay_out in classic, stuffit5:
            with self.subTest(lay_out.__name__):
                (entry,) = self.read(lay_out(file))
                self.assertEqual((entry["path"], entry["data"], entry["resource"]),
                                 (["Café/Bar:\r"], described(b"data"), described(TEXT)))
                self.assertEqual((entry["created"], entry["modified"]), (lay.CREATED, lay.MODIFIED))
                self.assertEqual(entry["mac"], {"type": "APPL", "creator": "FERY", "flags": "2100"})

    def test_folders(self):
        items = Folder(b"A", [Folder(b"B", [GOOD]), Folder(b"Empty", []), GOOD]), GOOD
        for archive in classic(*items), stuffit5(*items), stuffit5(*items, ends_early=True):
            self.assertEqual(self.paths(archive),
                             [["A"], ["A", "B"], ["A", "B", "Good"], ["A", "Empty"], ["A", "Good"], ["Good"]])

    def test_a_folder_has_flags_only_after_the_first_version(self):
        folder = Folder(b"A", [], b"junkjunk\x04\x00")
        self.assertNotIn("mac", self.read(classic(folder))[0])
        self.assertEqual(self.read(classic(folder, version=2))[0]["mac"], {"flags": "0400"})

    def test_the_script_gives_the_character_set(self):
        name = "表".encode("shift_jis")
        self.assertEqual(self.paths(classic(File(name), version=2, script=0x81)), [["表"]])
        self.assertEqual(self.paths(stuffit5(File(name, info=b"TEXTttxt".ljust(24, b"\0") + b"\x81"))), [["表"]])

    def test_all_finder_information_and_comments(self):
        info = struct.pack(">4s4s5H6xBBHI", b"TEXT", b"ttxt", 0x100, 1, 2, 3, 4, 0x80, 6, 7, 8)
        archive = stuffit5(Folder(b"A", [File(b"F", info=info, comment=b"Caf\x8e")], comment=b"Mine"), comment=b"All")
        folder, file = self.read(archive)
        self.assertEqual((folder["comment"], file["comment"]), ("Mine", "Café"))
        self.assertEqual(folder["extra"]["stuffit"]["archive_comment"], "text:All")
        self.metaferry("convert", "--from", "stuffit", "--only", "A/F", "--to", "applesingle", "a.sit", "f.as")
        self.assertIn(info, (self.dir / "f.as").read_bytes())

    def test_windows_has_attributes_and_no_type(self):
        plain, locked = self.read(stuffit5(File(b"a", info=b"\0\0\0\x20"), File(b"b", info=b"\0\0\0\x21"), system=3))
        self.assertFalse({"mac", "access"} & plain.keys())
        self.assertIn("locked", locked["access"])

    def test_a_self_extractor_for_windows(self):
        stub = b"MZ" + bytes(40_000) + b"StuffIt (c)1997-%d".ljust(30_000, b"\0")
        document = self.json("list", self.write("a.exe", stub + stuffit5(Folder(b"A", [GOOD]))))
        self.assertEqual(document["entries"][1]["path"], ["A", "Good"])
        self.assertEqual(document["entries"][1]["data"], described(TEXT))
        self.assertIn("prefix", [note["code"] for note in document["notes"]])
        self.assertIsNone(self.json("identify", self.write("b.exe", stub))["format"])

    def test_an_installer_s_actions_are_no_files(self):
        action = File(b"Good", lay.Fork(0, 0, bytes(742), 0), info=b"STalSTin")
        for signature in b"ST50", b"STi3", b"STin":
            document = self.json("list", self.write("a", classic(action, GOOD, signature=signature, version=2)))
            self.assertEqual([entry["data"] for entry in document["entries"]], [described(TEXT)])
            self.assertIn("1 installer action,", document["notes"][0]["message"])

    def test_bytes_after_the_end_are_reported_unless_they_are_fill(self):
        for archive in classic(GOOD), stuffit5(GOOD):
            self.assertFalse(self.json("list", self.write("a.sit", archive + b"\x1a" * 40)).get("notes"))
            self.assertEqual(self.json("list", self.write("a.sit", archive + b"more"))["notes"][0]["code"],
                             "trailing-bytes")


class BadInput(StuffIt):
    def assert_named(self, archive, cause, survivors=("Good",)):
        document = self.json("list", self.write("a.sit", archive), status=1)
        self.assertIn(cause, " ".join(note["message"] for note in document["notes"]))
        self.assertEqual([entry["path"][-1] for entry in document["entries"] if entry.get("data") == described(TEXT)],
                         list(survivors))

    def assert_fork_named(self, bad, cause):
        self.assert_named(classic(File(b"Bad", resource=bad), GOOD), cause)

    def test_encryption(self):
        for flag in 0x10, 0x80:
            self.assert_fork_named(fork(TEXT)._replace(method=flag | 2), "is encrypted; open it with its password")
        self.assert_named(stuffit5(GOOD, key=b"12345"), "is encrypted", [])

    def test_unknown_methods(self):
        self.assert_fork_named(fork(TEXT)._replace(method=6), "StuffIt method 6, which is not supported; try")
        self.assert_named(stuffit5(File(b"Bad", fork(TEXT)._replace(method=200)), GOOD), "method 200")

    def test_every_method_s_checksum(self):
        for method in pack_stuffit.BY_METHOD:
            with self.subTest(method):
                if method == 15:
                    self.assert_fork_named(fork(TEXT, 15, crc=1), "its CRC-32 is wrong")
                else:
                    self.assert_fork_named(fork(TEXT, method)._replace(crc=1), "its checksum is")

    def test_every_method_cut_short(self):
        for method in pack_stuffit.BY_METHOD:
            with self.subTest(method):
                whole = fork(TEXT, method)
                self.assert_fork_named(whole._replace(packed=whole.packed[:800]),
                                       "it gives only" if method < 3 else "it is cut short")

    def test_decoders_name_their_faults(self):
        too_many_words = pack_stuffit.Bits(True)
        for count in 321, 10:
            pack_stuffit.put_lengths13(too_many_words, [1] * count)
        for method, packed, cause in [(13, b"\x60" + bytes(9), "code tables are not valid"),
                                      (13, b"\x08" + too_many_words.bytes(), "code tables are not valid"),
                                      (14, b"\1\0" + b"\xff" * 99, "code tables are not valid"),
                                      (3, bytes(99), "too large"),
                                      (8, bytes(40_000), "too many codes"),
                                      (15, bytes(99), "signature")]:
            with self.subTest(method=method, cause=cause):
                self.assert_fork_named(lay.Fork(method, 99_999, packed, 0), cause)

    def test_nothing_runs_past_the_stated_size(self):
        self.assert_fork_named(fork(bytes(99_999), 15)._replace(size=10), "expands beyond its stated 10 bytes")
        for method in 1, 2, 5, 8, 13, 14:
            (entry,) = self.read(classic(File(b"F", fork(bytes(9999), method)._replace(size=10))))
            self.assertEqual(entry["data"], described(bytes(10)))

    def test_an_arsenic_block_is_held_to_its_size(self):
        coder = pack_stuffit.ArithmeticCoder()
        coder.number(0x7341, 20)
        pack_stuffit.put_block15(coder, bytearray(513), 9, False)
        self.assert_fork_named(lay.Fork(15, 99_999, coder.bytes() + bytes(9), 0), "block that is too large")

    def test_each_header_s_crc(self):
        first = File(b"First", fork(b"x"))
        for archive, at, header_at in [(classic(first, GOOD), 22 + 77, 22), (stuffit5(first, GOOD), 30, 0),
                                       (stuffit5(first, GOOD), 111, 100), (stuffit5(first, GOOD), 160, 153)]:
            self.assert_named(layouts.patched(archive, (at, b"?")), f"header at offset {header_at} is wrong")

    def test_a_writer_that_gets_every_entry_s_crc_wrong(self):
        archive = stuffit5(File(b"First", fork(b"x")), GOOD)
        starts = [found.start() for found in re.finditer(b"\xA5{4}", archive)]
        self.write("wrong.sit", layouts.patched(archive, *((start + 32, b"??") for start in starts)))
        self.metaferry("extract", "wrong.sit", "out")
        self.assertEqual((self.dir / "out/Good").read_bytes(), TEXT)
        checked = self.metaferry("verify", "wrong.sit", status=1)
        self.assertIn(b"the CRCs of 2 headers are wrong", checked.stderr)

    def test_an_archive_that_is_cut_short(self):
        for lay_out in classic, stuffit5:
            whole = lay_out(GOOD, File(b"Last", fork(b"x" * 50)))
            for size in len(lay_out(GOOD)), len(lay_out(GOOD)) + 20, len(whole) - 1:
                self.assert_named(whole[:size], "cut short")
        self.assert_named(classic(GOOD, GOOD)[:len(classic(GOOD))], "if it was split")

    def test_a_missing_parent(self):
        out = bytearray(stuffit5())
        lay.add_entry5(out, GOOD, 999, 1, False, b"")
        self.assert_named(stuffit5(GOOD)[:100] + out[100:], "no folder at offset 999")


class Writing(StuffIt):
    def written(self, archive, *options):
        self.metaferry("convert", "--sidecar", "never", *options, self.write("in.sit", archive), "out.sit")
        return (self.dir / "out.sit").read_bytes()

    def test_bytes(self):
        large, noise = lay.content(140_000), random.Random(1).randbytes(300)
        for variant, method in ("lzw", 2), ("stored", 0):
            def items(method):
                inner = Folder(b"Caf\x8e", [File(b"a/b", fork(TEXT, method), fork(large, method), b"APPLFERY\x21\x00")])
                return Folder(b"A", [inner, Folder(b"Empty", []), File(b"Nothing")]), File(b"Noise", fork(noise))
            with self.subTest(variant):
                self.assertEqual(self.written(stuffit5(*items(0)), "--force", "--to", f"stuffit:{variant}"),
                                 classic(*items(method)))

    def test_standard_output_has_the_same_bytes(self):
        written = self.written(stuffit5(Folder(b"A", [GOOD])))
        self.assertEqual(self.metaferry("convert", "--to", "stuffit", "in.sit", "-").stdout, written)

    def test_a_folder_s_entries_are_brought_together_and_their_order_comes_back(self):
        names = [b"A/one", b"B/two", b"A/three"]
        self.write("a.shk", layouts.nufx(*(layouts.nufx_record(name.replace(b"/", b":"), []) for name in names)))
        self.metaferry("convert", "a.shk", "a.sit")
        self.assertEqual([entry["path"] for entry in self.entries("--ignore-sidecar", "a.sit")],
                         [["A"], ["A", "one"], ["A", "three"], ["B"], ["B", "two"]])
        self.assertEqual(self.entries("a.sit"), self.entries("a.shk"))

    def test_names_suit_hfs(self):
        written = self.written(stuffit5(File(b"a:b"), File(b"Same"), File(b"SAME"), File(b"x" * 40)))
        first, second, third, fourth = (path[0] for path in self.paths(written))
        self.assertEqual((first, second, fourth), ("a/b", "Same", "x" * 31))
        self.assertNotEqual(third.lower(), "same")

    def test_what_it_cannot_hold_is_a_loss(self):
        self.write("in.sit", stuffit5(File(b"F", info=b"TEXTttxt\0\0\0\1", comment=b"Note")))
        losses = self.json("convert", "in.sit", "out.sit")["losses"]
        self.assertEqual({loss["field"] for loss in losses}, {"comment", "mac.vertical"})

    def test_wrapped_output_is_typed(self):
        self.metaferry("extract", self.write("in.sit", classic(GOOD, File(b"Other"))), "in")
        for name in "out.sit.bin", "out.sit.hqx":
            self.metaferry("convert", "in", name)
            (entry,) = self.entries("--ignore-sidecar", name)
            self.assertEqual((entry["path"], entry["mac"]["type"], entry["mac"]["creator"]),
                             (["out.sit"], "SIT!", "SIT!"))
            self.assertEqual(entry["data"], described(classic(File(b"Good", fork(TEXT, 2)), File(b"Other"))))

    def test_an_archive_is_wrapped_as_it_is(self):
        self.metaferry("convert", self.write("in.sit", stuffit5(GOOD)), "out.sit.bin")
        (entry,) = self.entries("--ignore-sidecar", "out.sit.bin")
        self.assertEqual((entry["data"], entry["mac"]["type"]), (described(stuffit5(GOOD)), "SIT!"))

    def test_an_archive_is_opened_to_be_added_to(self):
        self.metaferry("convert", self.write("in.sit", stuffit5(GOOD)), self.write("More", b"more"), "out.sit.hqx")
        self.assertEqual([entry["path"] for entry in self.entries("--ignore-sidecar", "--unwrap", "out.sit.hqx")],
                         [["Good"], ["More"]])

    def test_the_limit_on_size(self):
        with self.write("in/huge", b"").open("wb") as file:
            file.truncate(1 << 31)
        self.assertIn(b"under 2 GiB", self.metaferry("convert", "in", "out.sit", status=3).stderr)
        self.assertFalse((self.dir / "out.sit").exists())

    def test_the_limit_on_entries_outside_folders(self):
        entries = lay.classic_entry(File(b"F")) * 65536
        self.write("in.sit", layouts.patched(classic(), (6, struct.pack(">I", 22 + len(entries)))) + entries)
        self.assertIn(b"at most 65535", self.metaferry("convert", "in.sit", "out.sit", status=3).stderr)
        self.assertFalse((self.dir / "out.sit").exists())
