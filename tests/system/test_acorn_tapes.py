"""UEF and Squash, against bytes laid out from their descriptions."""
import gzip
import struct

from harness import Case
from lay_tapes import CODE, LAST, PROTECTED, cassette_block, cassette_blocks, chunk, fork, squash, tone, uef, uef_file

LONG = CODE * 3  # four blocks
ONE = cassette_blocks(b"ONE", 0xFFFF1900, 0xFFFF8023, LONG)
TWO = cassette_blocks(b"A.TWO/2", 0x3000, 0x3010, b"second")
ATOM = uef(tone(100), chunk(0x104, b"\x08N\xff****LOADER\r\xc5\0\0\xff\xce\x86\x29\0"), chunk(0x100, CODE))


def codes(document):
    return {note["code"] for note in document.get("notes", ())}


class Reading(Case):
    def listed(self, image, status=0):
        self.write("a.uef", image)
        return self.json("list", "a.uef", status=status)

    def assert_both_files(self, image):
        document = self.listed(image)
        self.assertEqual([(entry["path"], entry["acorn"]) for entry in document["entries"]],
                         [(["ONE"], {"load": "FFFF1900", "exec": "FFFF8023"}),
                          (["A.TWO/2"], {"load": "00003000", "exec": "00003010"})])
        self.assertEqual([entry["data"] for entry in document["entries"]], [fork(LONG), fork(b"second")])
        return document

    def assert_costs_the_first(self, blocks, cause):
        document = self.listed(uef(uef_file(blocks), uef_file(TWO)), status=1)
        self.assertEqual([(note["path"], note["message"]) for note in document["notes"] if note["level"] == "error"],
                         [("ONE", cause)])
        self.assertEqual([(entry["path"], "damage" in entry) for entry in document["entries"]],
                         [(["ONE"], True), (["A.TWO/2"], False)])

    def test_plain_and_gzipped(self):
        image = uef(uef_file(ONE), uef_file(TWO))
        for form in image, gzip.compress(image), gzip.compress(image[:300]) + gzip.compress(image[300:]):
            self.assertEqual(codes(self.assert_both_files(form)), {"tape-timings"})
            self.write("nameless", form)
            self.assertEqual(self.json("identify", "nameless")["format"], "uef")

    def test_other_gzip_files_are_not_tapes(self):
        self.write("a.uef", gzip.compress(CODE))
        self.assertIsNone(self.json("identify", "a.uef")["format"])

    def test_spare_and_dummy_bytes_belong_to_no_file(self):
        document = self.assert_both_files(uef(chunk(0x100, b"\xdc"), uef_file([each + b"\0*" for each in ONE + TWO])))
        self.assertEqual(codes(document), {"tape-timings"})

    def test_blocks_may_span_chunks_of_each_kind(self):
        tape = b"".join(ONE + TWO)
        bits = "111" + "".join("0" + f"{byte:08b}"[::-1] + "1" for byte in tape[500:])
        packed = int(bits[::-1], 2).to_bytes((len(bits) + 7) // 8, "little")
        self.assert_both_files(uef(chunk(0x100, tape[:10]), chunk(0x104, b"\x08N\x01" + tape[10:500]),
                                   chunk(0x102, bytes([-len(bits) % 8]) + packed)))

    def test_an_empty_last_block_may_have_a_crc(self):
        blocks = [cassette_block(b"X", 1, 2, 0, CODE[:256], 0), cassette_block(b"X", 1, 2, 1, b"", LAST) + b"\0\0"]
        self.assertEqual([entry["data"]["size"] for entry in self.listed(uef(uef_file(blocks)))["entries"]], [256])

    def test_a_tape_on_a_tape_is_content(self):
        inner = cassette_blocks(b"OUTER", 0, 0, b"".join(TWO))
        self.assertEqual([entry["path"] for entry in self.listed(uef(uef_file(inner)))["entries"]], [["OUTER"]])

    def test_a_second_copy_makes_up_for_a_bad_block(self):
        bad = ONE[1][:-1] + bytes([ONE[1][-1] ^ 1])
        self.assert_both_files(uef(uef_file([ONE[0], bad, ONE[1], ONE[2], ONE[2], ONE[3]]), uef_file(TWO)))

    def test_a_loaders_own_data_is_reported_and_kept(self):
        document = self.assert_both_files(uef(uef_file(ONE), uef_file(TWO), chunk(0x100, b"for the loader")))
        self.assertIn("not-a-file", codes(document))
        self.assertIn("for the loader", str(document["entries"][1]["extra"]))
        self.metaferry("convert", "--strict", "a.uef", "b.uef", status=3)

    def test_damage_costs_only_its_file(self):
        self.assert_costs_the_first([ONE[0], ONE[1][:-3] + b"bad", *ONE[2:]], "its block 1 has a wrong CRC")
        self.assert_costs_the_first([*ONE[:3], ONE[3][:-20]], "its block 3 is cut short")
        self.assert_costs_the_first([ONE[0], *ONE[2:]], "its block 1 is missing or unreadable")
        self.assert_costs_the_first(ONE[1:], "its block 0 is missing or unreadable")
        self.assert_costs_the_first(ONE[:2], "cut short: its block 2 is missing")

    def test_a_chunk_with_a_wrong_length_hides_no_file(self):
        for kind in (0x0000, 0x0009, 0x0110, 0x0114):
            self.write("a.uef", uef(uef_file(ONE), chunk(kind, b"ab" + uef_file(TWO))))
            self.assertEqual([e["path"] for e in self.json("list", "a.uef", status=1)["entries"]],
                             [["ONE"], ["A.TWO/2"]])
        self.write("a.uef", uef(uef_file(ONE), chunk(0x110, b"ab" + chunk(0x100, CODE))))
        self.metaferry("verify", "a.uef", status=1)

    def test_a_damaged_gzip_stream(self):
        image = gzip.compress(uef(uef_file(ONE)))
        for form in image[:-4], image[:-8] + bytes(4) + image[-4:]:
            document = self.listed(form, status=1)
            self.assertIn("gzip", document["notes"][0]["message"])
            self.assertEqual(document["entries"][0]["data"]["size"], len(LONG))

    def test_expansion_is_limited(self):
        self.write("a.uef", gzip.compress(uef(chunk(0x100, bytes(1 << 20)))))
        self.assertIn(b"--max-size", self.metaferry("list", "--max-size", "100000", "a.uef", status=1).stderr)

    def test_an_atom_tape_is_named_and_not_opened(self):
        for form in ATOM, gzip.compress(ATOM):
            self.write("a.uef", form)
            found = self.json("identify", "a.uef")
            self.assertIsNone(found["format"])
            self.assertIn("Atom", found["looks_like"])
            self.assertIn(b"Atom", self.metaferry("list", "--from", "uef", "a.uef", status=1).stderr)

    def test_a_name_of_stars_is_no_atoms(self):
        image = uef(uef_file(cassette_blocks(b"****", 0, 0, b"\r")))
        self.assertEqual(self.listed(image)["entries"][0]["path"], ["****"])

    def test_a_tape_with_no_file_is_no_success(self):
        self.assertIn("273 bytes of tape", self.listed(uef(chunk(0x100, CODE)), status=1)["notes"][0]["message"])


class Writing(Case):
    def written(self, *inputs):
        self.metaferry("convert", "--force", *inputs, "out.uef")
        return (self.dir / "out.uef").read_bytes()

    def test_the_bytes(self):
        files = {"A": LONG, "B": b"", "C": CODE[:256]}
        for name, content in files.items():
            self.write(f"in/{name}", content)
            self.write(f"in/{name}.inf", f"{name} FFFF1900 00008023".encode())
        self.assertEqual(self.written("in"), uef(*(uef_file(cassette_blocks(name.encode(), 0xFFFF1900, 0x8023, content))
                                                   for name, content in files.items())))

    def test_a_lock_is_not_copy_protection(self):
        self.write("in/A", b"data")
        self.write("in/A.inf", b"A 1900 8023 L")
        self.assertEqual(self.written("in"), uef(uef_file(cassette_blocks(b"A", 0x1900, 0x8023, b"data"))))

    def test_protection_titles_and_repeated_names_come_back(self):
        image = uef(chunk(9, b"A game\0"), uef_file(cassette_blocks(b"A", 1, 2, LONG, PROTECTED)),
                    *(uef_file(cassette_blocks(name, 1, 2, b"data")) for name in (b"A", b"", b"\x81red")))
        self.write("a.uef", image)
        self.assertNotIn("access", self.entries("a.uef")[0])
        self.metaferry("extract", "a.uef", "files")
        self.assertEqual(self.written("files"), image)

    def test_too_many_blocks(self):
        with open(self.dir / "big", "wb") as big:
            big.truncate(65536 * 256 + 1)
        self.assertIn(b"16777216", self.metaferry("convert", "big", "a.uef", status=3).stderr)
        self.assertFalse((self.dir / "a.uef").exists())


class Squash(Case):
    IMAGE = squash(b"Some text\n", 0xFFFAF14B, 0xC85E7860)

    def test_the_inner_type_replaces_that_of_the_name(self):
        for name in "Notes,fca", "Notes":
            self.write(name, self.IMAGE)
            self.assertEqual(self.json("identify", name)["format"], "squash")
            [entry] = self.entries("--from", "squash", name)
            self.assertEqual((entry["path"], entry["acorn"]["filetype"], entry["modified"]),
                             (["Notes"], "AF1", "2003-02-21T18:43:36.00Z"))
            self.assertEqual(entry["data"], fork(b"Some text\n"))

    def test_the_length_is_checked(self):
        for length, cause in (9, b"beyond its stated 9 bytes"), (11, b"only 10 of its 11 bytes"):
            self.write("a", self.IMAGE[:4] + struct.pack("<I", length) + self.IMAGE[8:])
            self.assertIn(cause, self.metaferry("verify", "a", status=1).stderr)

    def test_a_text_with_its_signature_is_none(self):
        self.write("a", b"SQSH is how such a file starts")
        self.assertIsNone(self.json("identify", "a")["format"])
