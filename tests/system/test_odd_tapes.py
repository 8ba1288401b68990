"""Tapes with blocks that the Spectrum's own SAVE would not make."""
import layouts as lay
from harness import Case

ONE, TWO = lay.tape_file(b"one", b"1"), lay.tape_file(b"two", b"22")
HEADER_SIZE = 21
EMPTY, SHORT = b"\0\0", b"\1\0\xff"


class Tapes(Case):
    def assert_comes_back(self, tape):
        self.metaferry("convert", "--force", "a", "a.zip")
        self.metaferry("convert", "--force", "a.zip", "b.tap")
        self.assertEqual((self.dir / "b.tap").read_bytes(), tape)

    def test_files_around_short_blocks(self):
        for scrap in EMPTY, SHORT, EMPTY + SHORT + EMPTY:
            for at in 0, HEADER_SIZE, len(ONE), len(ONE + TWO):
                with self.subTest(scrap=scrap, at=at):
                    tape = (ONE + TWO)[:at] + scrap + (ONE + TWO)[at:]
                    self.write("a", tape)
                    listing = self.json("list", "a")
                    self.assertEqual([(entry["path"], entry["data"]["size"]) for entry in listing["entries"]],
                                     [(["one"], 1), (["two"], 2)])
                    self.assertEqual([note["code"] for note in listing["notes"]], ["short-block"])
                    self.assert_comes_back(tape)

    def test_a_short_block_in_place_of_the_data(self):
        for tape in ONE[:HEADER_SIZE] + SHORT + TWO, TWO + ONE[:HEADER_SIZE] + EMPTY:
            self.write("a", tape)
            self.assertEqual(len(self.entries("a")), 2)
            self.assert_comes_back(tape)

    def test_a_short_block_that_is_cut_short_is_damage(self):
        self.write("a", ONE + EMPTY + SHORT[:2])
        self.assertIn(b"cut short", self.metaferry("list", "a", status=1).stderr)

    def test_a_loaders_wrong_checksum_is_kept_and_only_verify_objects(self):
        tape = ONE + lay.tape_block(0x42, b"level", error=0x55) + TWO
        self.write("a", tape)
        listing = self.json("list", "a")
        self.assertEqual([(note["level"], note["code"]) for note in listing["notes"]], [("warning", "wrong-checksum")])
        self.assertNotIn("damage", listing["entries"][1])
        self.assertEqual(self.metaferry("convert", "--to", "files", "--only", "block2", "a", "-").stdout, b"level")
        self.metaferry("verify", "a", status=1)
        self.assert_comes_back(tape)

    def test_a_header_with_a_damaged_flag_is_no_loaders_block(self):
        self.write("a.tap", ONE + lay.patched(TWO, (2, b"\4")))
        self.metaferry("list", "a.tap", status=1)

    def test_names_are_in_the_spectrums_characters(self):
        tape = lay.tape_file(b"\x7f \x605", b"1")
        self.write("a", tape)
        self.assertEqual(self.entries("a")[0]["path"], ["© £5"])
        self.assert_comes_back(tape)
