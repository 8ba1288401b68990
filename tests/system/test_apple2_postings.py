"""BinSCII and AppleLink packages, read from files that are laid out here."""
import gzip

import lay_archives as lay
import layouts
from archive_case import TEXT, ArchiveCase, described, flipped
from collection import zipped
from lay_archives import applelink, applelink_record, binscii

PARTS = binscii("Good", TEXT, 1000)


class Posting(ArchiveCase):
    def assert_attributes(self, entry):
        self.assertEqual((entry["prodos"], entry["created"], entry["modified"]),
                         ({"type": "B3", "aux": "1234", "access": "C3"}, lay.PRODOS_CREATED, lay.PRODOS_MODIFIED))


class BinSCII(Posting):
    def test_any_order_and_any_line_ends_amid_prose(self):
        text = b"Subject: all\n\n" + PARTS[2] + b"-- \nbye\n" + PARTS[0] + PARTS[1] + PARTS[0]
        for end in b"\n", b"\r", b"\r\n", b" \n\t":
            (entry,) = self.read(text.replace(b"\n", end))
            self.assertEqual((entry["path"], entry["data"]), (["Good"], described(TEXT)))
            self.assert_attributes(entry)
            self.assertIn("text", entry["extra"]["binscii"])

    def test_a_long_preamble_and_another_alphabet(self):
        text = b"Read me.\n" * 4000 + binscii("A", b"abc", alphabet="".join(map(chr, range(48, 112))))[0]
        self.assertEqual(self.read(text)[0]["data"], described(b"abc"))

    def test_mingled_files(self):
        other = binscii("OTHER", TEXT[::-1], 2000)
        entries = self.read(PARTS[0] + other[1] + PARTS[1] + binscii("EMPTY", b"")[0] + other[0] + PARTS[2])
        self.assertEqual([entry["data"] for entry in entries], list(map(described, [TEXT, TEXT[::-1], b""])))

    def test_several_inputs(self):
        inputs = [self.write(name, part) for name, part in zip("abc", PARTS)][::-1]
        self.metaferry("extract", *inputs, self.write("d", binscii("OTHER", b"other")[0]), "out")
        self.assertEqual([(self.dir / "out" / name).read_bytes() for name in ("Good", "OTHER")], [TEXT, b"other"])

    def test_numbered_parts_are_found_beside_the_first(self):
        for number, part in enumerate(PARTS, 1):
            self.write(f"part{number}.bsq", part)
        self.assertEqual(self.entries("part1.bsq")[0]["data"], described(TEXT))

    def assert_joined(self, *inputs):
        self.metaferry("extract", "--force", *inputs, "out")
        self.assertEqual((self.dir / "out/Good").read_bytes(), TEXT)
        (self.dir / "out/Good").unlink()

    def test_the_order_of_the_inputs_does_not_matter(self):
        x, y, z = (self.write(name, part) for name, part in zip("xyz", PARTS))
        self.assert_joined(x, y, z, self.write("again", PARTS[1]))
        self.assert_joined(x, self.write("n.bny", layouts.binary2(b"N", b"n")), y, z)
        self.assert_joined(*(self.write(name + ".gz", gzip.compress(part)) for name, part in zip("xyz", PARTS)))
        other = binscii("OTHER", TEXT[::-1], 2000)
        self.assert_joined(x, self.write("b", other[0]), y, self.write("both", PARTS[2] + other[1]))
        self.assertEqual((self.dir / "out/OTHER").read_bytes(), TEXT[::-1])

    def test_some_parts_are_named_and_the_rest_lie_beside(self):
        for number, part in enumerate(binscii("Good", TEXT, 250), 1):
            self.write(f"part{number:02}.bsq", part)
        self.assert_joined("part01.bsq", "part03.bsq")
        self.assert_joined("part03.bsq", "part01.bsq")

    def test_an_input_that_is_whole_or_of_another_posting_is_no_part(self):
        cut = self.write("cut", PARTS[0])
        for text in b"".join(PARTS), binscii("OTHER", b"other")[0]:
            self.assertIn(b"sound: OK", self.metaferry("verify", cut, self.write("sound", text), status=1).stdout)

    def test_unwrap_joins_the_parts_in_one_folder(self):
        self.write("a.zip", zipped(**{"a": PARTS[2], "b": PARTS[0], "c": PARTS[1], "far/d": PARTS[1]}))
        self.assertEqual([(entry["path"], entry["data"]) for entry in self.entries("--unwrap", "a.zip")],
                         [(["b", "Good"], described(TEXT)), (["far", "d"], described(PARTS[1]))])

    def test_missing_segments_are_named(self):
        self.assert_named(PARTS[0] + PARTS[2], "from offset 1000 to 2000 of 3000; give all the parts", [])
        self.assert_named(PARTS[0], "from offset 1000 to 3000", [])

    def test_damage_costs_one_file(self):
        (bad,), good = binscii("BAD", bytes(100)), b"".join(PARTS)
        self.assert_named(bad.replace(b"\nAAAAA", b"\nAAABA", 1) + good, "has a wrong CRC")
        self.assert_named(bad.replace(b"\nAAAAA", b"\nAAA*A", 1) + good, "not in its alphabet")
        self.assert_named(bad[:-70] + good, "is cut short")
        self.assert_named(flipped(bad, 103) + good, "the header of the segment at offset 0 is damaged")

    def test_a_sound_copy_replaces_a_damaged_segment_but_rivals_are_reported(self):
        self.assert_named(PARTS[1][:-70] + b"".join(PARTS), "is not needed", status=0)
        self.assert_named(b"".join(PARTS) + binscii("Good", TEXT[::-1], 1000)[1], "differ")

    def test_a_mention_is_no_segment(self):
        self.write("a", b"It starts:\nFiLeStArTfIlEsTaRt\nand so on\n")
        self.assertIsNone(self.json("identify", "a")["format"])

    def test_unwrap_opens_what_it_holds(self):
        self.write("a.bsq", binscii("A.BNY", layouts.binary2(b"INNER", b"abc"))[0])
        self.assertEqual([entry["path"] for entry in self.entries("--unwrap", "a.bsq")], [["INNER"]])


class AppleLink(Posting):
    good = applelink_record(b"Good", TEXT, method=3)

    def test_folders_forks_and_methods(self):
        for method in 0, 3:
            folder, file = self.read(applelink(applelink_record(b"DIR", storage=13),
                                               applelink_record(b"DIR/APP", TEXT, b"fork", method)))
            self.assertEqual((folder["kind"], file["path"], file["data"], file["resource"]),
                             ("directory", ["DIR", "APP"], described(TEXT), described(b"fork")))
            self.assert_attributes(file)

    def test_damage_costs_one_file(self):
        bad = applelink_record(b"BAD", bytes(256))
        self.assert_named(applelink(flipped(bad, -1), self.good), "its checksum is")
        self.assert_named(applelink(flipped(bad, 24), self.good), "the CRC of the header at offset 20")
        self.assert_named(applelink(applelink_record(b"BAD", b"a", method=2), self.good), "method 2, which is not")
        self.assert_named(applelink(self.good, bad)[:-1], "cut short")

    def test_a_count_that_is_too_low(self):
        self.assert_named(applelink(applelink_record(b"A")) + self.good, "counts 1 record, but another is at offset 75")

    def test_what_follows_is_kept(self):
        self.assert_named(applelink(self.good) + b"junk", "4 bytes follow", status=0)
