"""What --salvage finds, and what it marks."""
import random
import struct
import zlib

from harness import Case, tree
from layouts import apple_file, finder, macbinary, nufx, nufx_record, patched, tape_file, zip_archive

TEXT = bytes(random.Random(1).choices(b"abcdefgh", k=5000))


def streamed(name, data, method=8, magic=b"PK\7\x08", sizes="<II"):
    """A member whose CRC and sizes follow its data."""
    packed = zlib.compress(data)[2:-4] if method else data
    return (struct.pack("<4sHHH16xH2x", b"PK\3\4", 20, 8, method, len(name)) + name + packed + magic
            + struct.pack("<I", zlib.crc32(data)) + struct.pack(sizes, len(packed), len(data)))


class Salvage(Case):
    def salvage(self, name):
        result = self.json("extract", "--salvage", "--force", name, "out", status=1)
        self.notes = [note["code"] for note in result["notes"]]
        return {entry["path"][-1]: entry for entry in self.entries("out")}

    def marks(self, name):
        return {key: "damage" in entry for key, entry in self.salvage(name).items()}


class Zip(Salvage):
    def test_every_form_of_data_descriptor(self):
        files = {"empty": b"", "zeros": bytes(40), "nested": streamed(b"inner", b"abc", 0) * 2, "text": TEXT}
        for form in ({}, {"magic": b""}, {"sizes": "<QQ"}, {"method": 0}, {"method": 0, "magic": b""},
                     {"method": 0, "sizes": "<QQ"}):
            with self.subTest(form):
                self.write("a.zip", b"".join(streamed(name.encode(), data, **form) for name, data in files.items()))
                self.assertEqual(self.marks("a.zip"), dict.fromkeys(files, False))
                self.assertEqual({name: tree(self.dir / "out")[name] for name in files}, files)

    def test_a_member_cut_before_its_descriptor_gives_its_start(self):
        for method in 0, 8:
            self.write("a.zip", streamed(b"a", b"abc") + streamed(b"b", TEXT, method)[:-500])
            self.assertEqual(self.marks("a.zip"), {"a": False, "b": True})
            saved = tree(self.dir / "out")["b"]
            self.assertGreater(len(saved), 3000)
            self.assertEqual(saved, TEXT[:len(saved)])

    def test_the_members_after_a_damaged_header_are_found(self):
        members = [streamed(name, TEXT) for name in (b"a", b"b", b"c")]
        self.write("a.zip", members[0] + b"??" + members[1][2:] + members[2])
        self.assertEqual(self.marks("a.zip"), {"a": False, "c": False})

    def test_a_prefix_is_kept_whatever_the_damage(self):
        stub = b"MZ" + b"PK\3\4\xff\xff" * 9
        whole = zip_archive({"name": b"a", "data": b"abc"}, {"name": b"b", "data": b"def"})
        for damaged in whole[:whole.index(b"PK\1\2")], patched(whole, (whole.rindex(b"PK\1\2"), b"??")):
            self.write("a.zip", stub + damaged)
            self.assertEqual(self.salvage("a.zip")["a"]["data"]["size"], 3)
            self.assertIn("prefix", self.notes)
            self.assertIn(stub.hex(), (self.dir / "out/a.mf.json").read_text().lower())


class LostMetadata(Salvage):
    def test_a_wrapper(self):
        self.write("a.as", apple_file([(3, b"a"), (1, b"abc"), (9, finder(b"TEXTttxt"))])[:-30])
        self.assertEqual(self.marks("a.as"), {"a": True})
        self.write("a.bin", macbinary(b"a", b"abc", comment=b"c" * 100)[:-100])
        self.assertEqual(self.marks("a.bin"), {"a": True})

    def test_only_the_entry_whose_header_is_damaged(self):
        first, second = (nufx_record(name, []) for name in (b"A", b"B"))
        self.write("a.shk", nufx(first, patched(second, (22, b"\x55"))))
        self.assertEqual(self.marks("a.shk"), {"A": False, "B": True})

    def test_a_sound_entry_of_the_same_name_is_not_marked(self):
        self.write("a.tap", tape_file(b"a", b"abc") + tape_file(b"a", b"def")[:-2])
        self.assertEqual(["damage" in entry for entry in self.json("list", "a.tap", status=1)["entries"]],
                         [False, True])

    def test_a_companion_in_a_folder_or_a_zip(self):
        header = apple_file([(9, finder(b"TEXTttxt"))], double=True)
        files = {"a": b"abc", "._a": header, "b": b"def", "._b": header[:-30]}
        for name, data in files.items():
            self.write(f"in/{name}", data)
        self.write("a.zip", zip_archive(*({"name": name.encode(), "data": data} for name, data in files.items())))
        for source in "in", "a.zip":
            self.assertEqual(self.marks(source), {"a": False, "b": True})

    def test_an_inf_file_that_still_parses(self):
        self.write("a.zip", streamed(b"G", b"abc") + streamed(b"G.inf", b"$.G FF1900 FF8023\n", 0)[:-24])
        self.assertEqual(self.marks("a.zip"), {"G": True})

    def test_a_companion_that_a_zip_ends_in(self):
        header = apple_file([(9, finder(b"TEXTttxt"))], double=True)
        sized = zip_archive({"name": b"a", "data": b"abc"}, {"name": b"__MACOSX/._a", "data": header})
        unsized = streamed(b"a", b"abc") + streamed(b"__MACOSX/._a", header, 0)[:-16]
        for whole in sized[:sized.index(b"PK\1\2")], unsized:
            for cut in 10, 40:
                self.write("a.zip", whole[:-cut])
                self.assertTrue(self.marks("a.zip")["a"])
