"""UEF against the BBC Micro's own tape ROM; TZX and SCL against the Fuse utilities; Squash against gzip."""
import random
import re

import beeb
from harness import Case, needs
from lay_tapes import (BASIC, CODE, OTHER_BLOCKS, PROTECTED, cassette_blocks, fork, framed, scl, squash, standard,
                       tap, tape_file, trdos_basic, trdos_code, turbo, tzx, uef, uef_file)

NOISE = random.Random(1).randbytes(600)
BLOCKS = tape_file(0, b"game", BASIC, 10, 6) + tape_file(3, b"game", NOISE, 32768, 0) + [framed(7, CODE)]


class Uef(Case):
    def test_the_rom_loads_what_is_written(self):
        for name, content, rest in [("EMPTY", b"", "2000 2000"), ("LOCKED", NOISE, "FFFF3000 FFFF3010 L"),
                                    ("TENLETTERS", CODE[:256], "4000 4020")]:
            self.write(f"in/{name}", content)
            self.write(f"in/{name}.inf", f"{name} {rest}".encode())
        self.metaferry("convert", "in", "a.uef")
        *_, empty, locked, ten, first, second = beeb.run(
            beeb.MODEL_B, self.dir / "a.uef", "*TAPE", "*OPT1,2", "*LOAD EMPTY", "*LOAD LOCKED", "*LOAD TENLETTERS",
            beeb.memory(0x3000, len(NOISE)), beeb.memory(0x4000, 256))
        self.assertRegex(empty[-1], r"EMPTY +00 0000 +00002000 00002000$")
        self.assertRegex(locked[-1], r"LOCKED +02 0258 +FFFF3000 FFFF3010$")
        self.assertRegex(ten[-1], r"TENLETTERS 00 0100 +00004000 00004020$")
        self.assertEqual((first, second), (NOISE, CODE[:256]))

    def test_a_tapes_own_protection_stays(self):
        self.write("a.uef", uef(uef_file(cassette_blocks(b"GAME", 0x3000, 0x3000, CODE, PROTECTED))))
        self.metaferry("convert", "a.uef", "b.uef")
        self.assertIn("Locked", beeb.run(beeb.MODEL_B, self.dir / "b.uef", "*TAPE", "*LOAD GAME")[1])


@needs("gzip")
class Squash(Case):
    def test_it_expands_as_gzip_expands_it(self):
        image = squash(NOISE[:200], 0x1900, 0x1900)
        self.assertEqual(self.entries(self.write("a", image))[0]["data"],
                         fork(self.tool("gzip", "-d", input=image[20:]).stdout))


@needs("tzxlist", "tapeconv")
class Tzx(Case):
    def assert_same_files(self, first, second):
        self.assertEqual((self.dir / first).read_bytes(), (self.dir / second).read_bytes())

    def test_fuse_reads_what_is_written(self):
        self.write("a.tap", tap(BLOCKS))
        self.metaferry("convert", "a.tap", "a.tzx")
        listing = self.tool("tzxlist", "a.tzx").stdout.decode("latin-1")
        self.assertEqual(re.findall(r"Checksum: \S+ \((\w+)", listing), ["PASS"] * 5)
        self.tool("tapeconv", "a.tzx", "b.tap")
        self.assert_same_files("a.tap", "b.tap")

    def test_tap_is_what_tapeconv_gives(self):
        others = [OTHER_BLOCKS[kind] for kind in (0x12, 0x13, 0x20, 0x21, 0x22, 0x2A, 0x30, 0x31, 0x32, 0x33, 0x35)]
        self.write("a.tzx", tzx(*others, *map(standard, BLOCKS), *others, *map(turbo, BLOCKS),
                                standard(b"\1"), standard(framed(255, CODE, error=1), pause=0)))
        self.metaferry("convert", "a.tzx", "ours.tap")
        self.tool("tapeconv", "a.tzx", "theirs.tap")
        self.assert_same_files("ours.tap", "theirs.tap")


@needs("scl2trd")
class Scl(Case):
    def test_a_disc_is_what_scl2trd_makes(self):
        self.write("a.tap", tap(BLOCKS))
        self.metaferry("convert", "--sidecar", "never", "a.tap", "a.scl")
        self.metaferry("convert", "--set", "volume.name=Fuse", "a.scl", "ours.trd")
        self.tool("scl2trd", "a.scl", "theirs.trd")
        ours, theirs = ((self.dir / name).read_bytes() for name in ("ours.trd", "theirs.trd"))
        # It signs its work in sector 9.
        self.assertEqual(ours[:0x900] + ours[0xA00:], theirs[:0x900] + theirs[0xA00:])

    def test_its_disc_is_read(self):
        image = scl(trdos_basic(b"boot", BASIC, 10), trdos_code(b"game", 32768, NOISE))
        self.tool("scl2trd", self.write("a.scl", image), "a.trd")
        self.metaferry("convert", "a.trd", "b.scl")
        self.assertEqual((self.dir / "b.scl").read_bytes(), image)
