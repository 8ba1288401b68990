"""TAP, and its mapping to Acorn addresses, against Fuse's tzxlist."""
import functools
import operator
import random
import re
import struct

from harness import Case, needs, tree

CODE = random.Random(1).randbytes(6912)
BASIC = b"\0\x0a\2\0\xfb\r"  # 10 CLS


def block(flag, payload):
    body = bytes([flag]) + payload
    return struct.pack("<H", len(body) + 1) + body + bytes([functools.reduce(operator.xor, body)])


def tape_file(kind, name, content, param1, param2):
    return block(0, struct.pack("<B10s3H", kind, name.ljust(10), len(content), param1, param2)) + block(255, content)


@needs("tzxlist")
class Tap(Case):
    def tzxlist(self, name, checksums):
        listing = self.tool("tzxlist", name).stdout.decode("latin-1")
        self.assertEqual(re.findall(r"Checksum: \S+ \((\w+)", listing), checksums)
        return listing

    def headers(self, listing):
        """Each header's length and two parameters."""
        return [tuple(map(int, found))
                for found in re.findall(r"zxlength: (\d+), parameter1: (\d+), parameter2: (\d+)", listing)]

    def from_acorn(self, name, content, load, execute):
        self.write(f"in/{name}", content)
        self.write(f"in/{name}.inf", f"{name} {load} {execute}\n".encode())
        self.metaferry("convert", "--force", "--sidecar", "never", "in", "a.tap")

    def test_stated_header(self):
        self.write("loader", BASIC)
        self.metaferry("convert", "--set", "spectrum.type=0", "--set", "spectrum.param1=10",
                       "--set", "spectrum.param2=6", "loader", "a.tap")
        listing = self.tzxlist("a.tap", ["PASS"] * 2)
        self.assertRegex(listing, r'Program: "loader    " +LINE 10\b')
        self.assertEqual(self.headers(listing), [(6, 10, 6)])

    def test_acorn_addresses_give_each_type(self):
        self.from_acorn("a", BASIC, "0000000A", "00000006")
        self.from_acorn("b", bytes(8), "00018100", "00018000")
        self.from_acorn("c", bytes(9), "0002C100", "00028000")
        self.from_acorn("d", CODE, "00039000", "00038000")
        listing = self.tzxlist("a.tap", ["PASS"] * 8)
        self.assertEqual(re.findall(r"Raw header: (\w\w)", listing), ["00", "01", "02", "03"])
        self.assertEqual(self.headers(listing), [(6, 10, 6), (8, 0x8100, 0x8000), (9, 0xC100, 0x8000),
                                                 (6912, 0x9000, 0x8000)])

    def test_a_bbc_program_becomes_code_with_a_ten_letter_name(self):
        self.from_acorn("LongerThanTen", CODE, "FFFF1900", "FFFF8023")
        listing = self.tzxlist("a.tap", ["PASS"] * 2)
        self.assertRegex(listing, r'Bytes: "LongerThan" CODE +6400, 6912')
        self.assertEqual(self.headers(listing), [(6912, 0x1900, 0x8023)])

    def test_the_largest_block(self):
        self.from_acorn("big", bytes(65533), "00030000", "00038000")
        self.assertIn("Datablock length: 65533", self.tzxlist("a.tap", ["PASS"] * 2))

    def test_a_tape_reads_as_tzxlist_reads_it(self):
        self.write("a.tap", tape_file(0, b"loader", BASIC, 10, 6) + tape_file(3, b"picture", CODE, 16384, 32768))
        entries = self.entries("a.tap")
        self.assertEqual([(entry["path"], entry["spectrum"]["type"]) for entry in entries],
                         [(["loader"], 0), (["picture"], 3)])
        self.assertEqual([(entry["data"]["size"], entry["spectrum"]["param1"], entry["spectrum"]["param2"])
                          for entry in entries], self.headers(self.tzxlist("a.tap", ["PASS"] * 4)))

    def test_through_acorn_addresses_and_back_with_no_sidecar(self):
        self.write("a.tap", tape_file(0, b"loader", BASIC, 10, 6) + tape_file(3, b"picture", CODE, 16384, 32768))
        self.metaferry("convert", "--to", "inf", "--sidecar", "never", "a.tap", "bbc")
        files = tree(self.dir / "bbc")
        self.assertEqual(files["loader.inf"].split()[1:3], [b"0000000A", b"00000006"])
        self.assertEqual(files["picture.inf"].split()[1:3], [b"00034000", b"00038000"])
        self.metaferry("convert", "--sidecar", "never", "bbc", "b.tap")
        self.assertEqual(self.headers(self.tzxlist("b.tap", ["PASS"] * 4)), [(6, 10, 6), (6912, 16384, 32768)])
        self.assertEqual((self.dir / "b.tap").read_bytes(), (self.dir / "a.tap").read_bytes())

    def test_a_headerless_block_and_a_bad_checksum_survive(self):
        tape = bytearray(tape_file(0, b"loader", BASIC, 10, 6))
        tape[-1] ^= 1
        self.write("a.tap", tape + block(255, CODE))
        self.assertIn(b"checksum", self.metaferry("extract", "--salvage", "a.tap", "files", status=1).stderr)
        self.metaferry("convert", "files", "b.tap")
        listing = self.tzxlist("b.tap", ["PASS", "FAIL", "PASS"])
        self.assertEqual(re.findall(r"Datablock length: (\d+)", listing), ["6", "6912"])
