"""Acorn ADFS, against discs that are laid out byte by byte."""
import os
import struct

from acorn_discs import DiscCase, digest, noise
from lay_acorn_discs import (E, F, HARD_DISC, K, Directory, File, NewMapDisc, interleaved, number, old_map_disc,
                             zone_check)
from layouts import patched

BOOT = File(b"!BOOT", b"*RUN GAME\r", 0, 0xFFFFFFFF, 0x19)
TEXT = File(b"read/me", noise(9000), 0xFFFFFF45, 0x780D6AF9, 0x33)
CODE = File(b"Welc_Utils", noise(700), 0xFFFF1900, 0xFFFF8023)
TREE = [BOOT, Directory(b"Docs", [File(b"Empty"), TEXT]), File(b"Welcome80", b"80"), CODE]
CONTENTS = {"!BOOT": digest(BOOT.data), "Docs/Empty": digest(b""), "Docs/read.me": digest(TEXT.data),
            "Welcome80": digest(b"80"), "Welc_Utils": digest(CODE.data)}


def shapes(entries, whole=False, disc_id=0):
    options = {"boot": 2, "whole": whole, "disc_id": disc_id}
    discs = {variant: old_map_disc(entries, size * K, title=b"Title", **options)
             for variant, size in (("s", 160), ("m", 320), ("l", 640))}
    discs["d"] = old_map_disc(entries, 800 * K, "new", b"Title", name=b" " * 10, **options)
    for variant, geometry in (("e", E), ("f", F), ("e+", E), ("f+", F)):
        discs[variant] = NewMapDisc(geometry, big="+" in variant).image(entries, b"Title", **options)
    return discs


def as_adl(image):
    return interleaved(image[:320 * K].ljust(320 * K, b"\0"), image[320 * K:], 4096)


class Reading(DiscCase):
    def test_every_shape(self):
        for variant, image in shapes(TREE).items():
            with self.subTest(variant):
                listing = self.json("list", self.write("disc", image))
                self.assertEqual((listing["source"]["variant"], listing["volume"]["name"], listing["volume"]["boot"]),
                                 (variant, "Title", 2))
                self.assertEqual(listing.get("notes", []), [])
                self.assertEqual(self.contents("disc"), CONTENTS)
                boot, docs, _, text = listing["entries"][:4]
                self.assertEqual((boot["acorn"]["access"], docs["kind"]), ("19", "directory"))
                self.assertEqual(text["acorn"],
                                 {"load": "FFFFFF45", "exec": "780D6AF9", "access": "33", "filetype": "FFF"})
                self.assertRegex(text["modified"], "^1994-07-20T04:54:46")

    def test_every_access_bit_of_an_old_directory(self):
        image = old_map_disc([File(b"A%d" % bit, access=1 << bit) for bit in range(8)])
        self.assertEqual([(e["path"], e["acorn"]["access"]) for e in self.entries(self.write("disc", image))],
                         [([f"A{bit}"], f"{1 << bit:02X}") for bit in range(8)])

    def test_the_order_of_an_l_disc_goes_by_content(self):
        large = File(b"Large", noise(400 * K))
        for entries, contents in (([large, *TREE], CONTENTS), ([large], {})):
            image = old_map_disc(entries, 640 * K, whole=True)
            for name in ("disc", "disc.adl"):
                for stored in (image, as_adl(image)):
                    self.assertEqual(self.contents(self.write(name, stored)), {"Large": digest(large.data), **contents})

    def test_an_order_that_nothing_shows(self):
        image = as_adl(patched(old_map_disc([TEXT], 640 * K, whole=True), (500 * K, b"deleted")))
        self.assertEqual(self.contents(self.write("disc", image)), {"read.me": digest(TEXT.data)})
        self.assertIn("taken to alternate", self.messages("disc"))
        self.assertEqual(self.messages(self.write("disc.adl", image)), "")

    def test_fragments_that_wrap_round_the_zones(self):
        large = File(b"Large", noise(600 * K))
        for big in (False, True):
            image = NewMapDisc(F, big, order=[3, 0, 1], piece=6 * K).image([large, *TREE])
            self.assertEqual(self.contents(self.write("disc", image)), {"Large": digest(large.data), **CONTENTS})

    def test_a_big_directory_in_fragments(self):
        files = [File(b"A name of some length, number %03d" % n, b"%d" % n) for n in range(100)]
        image = NewMapDisc(E, big=True, piece=2 * K).image([Directory(b"Four", files)])
        self.assertEqual(self.contents(self.write("disc", image)),
                         {f"Four/{file.name.decode()}": digest(file.data) for file in files})

    def test_hard_discs(self):
        self.assertEqual(self.contents(self.write("old.dat", old_map_disc(TREE, 20 * K * K))), CONTENTS)
        for header in (0, 512):
            with open(self.dir / "new.hdf", "wb") as file:
                file.truncate(header + HARD_DISC.size)
                for offset, data in NewMapDisc(HARD_DISC, order=[50]).lay_out(TREE).items():
                    os.pwrite(file.fileno(), data, header + offset)
            self.assertEqual(self.contents("new.hdf"), CONTENTS)


class Damage(DiscCase):
    def test_a_broken_directory_costs_only_its_entries(self):
        for variant, image in shapes(TREE).items():
            at = image.index(b"SBPr\4" if "+" in variant else b"Empty" if variant in "def" else b"\xC5\xEDpty")
            self.write("disc", patched(image, (at // 256 * 256, bytes(8))))
            self.assertRegex(self.messages("disc", 1), r"Docs: the directory at offset \d+ is broken", variant)
            self.assertEqual(sorted(self.contents("disc", 1)), ["!BOOT", "Welc_Utils", "Welcome80"])

    def test_check_bytes(self):
        discs = shapes(TREE)
        for variant, change, status, cause in (("s", (0x6FF, b"\1"), 0, "offset 512 has a wrong check byte"),
                                               ("s", (0x0FF, b"\1"), 0, "free space has a wrong check byte"),
                                               ("s", (0x200, b"\1"), 1, "its two ends differ"),
                                               ("e", (0xFE0, b"?"), 1, "offset 2048 has a wrong check byte"),
                                               ("e", (0x050, b"\xFF"), 0, "its copy is used"),
                                               ("f", (0xC6850, b"?"), 0, "its copy is used")):
            self.assertIn(cause, self.messages(self.write("disc", patched(discs[variant], change)), status))
            self.assertEqual(self.contents("disc", status), CONTENTS)
        both = patched(shapes(TREE, whole=True)["e"], (0x3F0, b"?"), (0x7F0, b"?"))
        self.assertIn("in both copies", self.messages(self.write("disc", both), 1))

    def test_a_loop(self):
        image = patched(old_map_disc(TREE), (0x205 + 26 + 22, b"\2\0\0"))
        self.assertIn("Docs: the directory at offset 512 has been met before",
                      self.messages(self.write("disc", image), 1))

    def test_a_cut_costs_only_the_files_beyond_it(self):
        large = File(b"Large", noise(100 * K))
        for image in (old_map_disc([BOOT, large]), NewMapDisc(E).image([BOOT, large]),
                      as_adl(old_map_disc([BOOT, large], 640 * K))):
            self.assertRegex(self.messages(self.write("disc.adl", image[:60 * K]), 1), "Large: cut short")
            self.assertEqual(self.contents("disc.adl", 1)["!BOOT"], digest(BOOT.data))
        self.assertIn("the map needs", self.messages(self.write("disc", shapes(TREE)["f"][:100 * K]), 1))

    def test_files_that_share_sectors_meet_the_limit(self):
        image = old_map_disc([File(b"A", noise(100 * K)), *(File(b"B%d" % n) for n in range(40))])
        for at in range(0x205 + 18, 0x205 + 41 * 26, 26):
            image = patched(image, (at, image[0x217:0x21E]))
        self.write("disc", image)
        self.assertIn(b"--max-size", self.metaferry("list", "--max-size", "1M", "disc", status=1).stderr)


class Writing(DiscCase):
    def shape(self, *arguments):
        self.build(*arguments)
        return self.json("identify", arguments[-1])["variant"]

    def folder(self, name, count, size=1, stem="F"):
        for index in range(count):
            self.write(f"{name}/{stem}{index}", noise(size + index % 2))
        return name

    def test_bytes_of_every_shape(self):
        tree = [*TREE, File(b"Zones", noise(60 * K))]
        self.write("in.ads", old_map_disc(tree, title=b"Title", boot=2))
        for variant in shapes([]):
            image = self.build("--set", "volume.boot=2", "--to", f"adfs:{variant}", "in.ads", "out")
            disc_id = number(image, {"e": 0x18, "f": 0xDD4}.get(variant[0], 0x1FB), 2)
            self.assertEqual(image, shapes(tree, True, disc_id)[variant], variant)

    def test_a_file_across_zones(self):
        files = [File(b"A", noise(900 * K)), File(b"B", noise(600 * K)), BOOT]
        image = self.build(self.loose("in", files), "a.adf")
        self.assertEqual(image, NewMapDisc(F).image(files, disc_id=number(image, 0xDD4, 2), whole=True))

    def test_the_smallest_shape_that_holds_the_entries(self):
        for name, count, size, stem, variant in (("a", 47, 1, "F", "s"), ("b", 1, 200 * K, "F", "m"),
                                                 ("c", 1, 400 * K, "F", "l"), ("d", 1, 700 * K, "F", "e"),
                                                 ("e", 1, 900 * K, "F", "f"), ("f", 48, 1, "F", "e"),
                                                 ("g", 78, 1, "F", "e+"), ("h", 1, 1, "Café", "e"),
                                                 ("i", 1, 1, "Eleven_long", "e+"), ("j", 78, 11 * K, "F", "f+")):
            self.assertEqual(self.shape("--to", "adfs", self.folder(name, count, size, stem), "out"), variant, name)
            self.assertEqual(self.contents("out")[f"{stem}0"], digest(noise(size)))

    def test_extensions(self):
        self.folder("in", 2, 9000, "A rather long name")
        for output, variant in (("a.ads", "s"), ("a.adm", "m"), ("a.adl", "l"), ("a.adf", "e")):
            self.assertEqual(self.shape("in", output), variant)
            self.assertEqual(self.contents(output),
                             {"A_rather_l": digest(noise(9000)), "A_rather_2": digest(noise(9001))})
        self.assertEqual(self.shape("a.adl", "b.adf"), "e")
        self.assertEqual(self.shape("--volume-size", "1600K", "a.adf", "b.adf"), "f")

    def test_limits(self):
        self.assertRegex(self.refusal(self.folder("a", 48), "a.adl"), "48 entries.* 47.*adfs:e ")
        self.assertRegex(self.refusal(self.folder("b", 78), "a.adf"), r"78 entries.* 77.*adfs:e\+")
        self.assertRegex(self.refusal(self.folder("c", 1, 200 * K), "a.ads"), "need 202K.*has 160K.*adfs:m")
        self.write("e.adf", NewMapDisc(E).image())
        self.assertIn("--volume-size 1600K", self.refusal("e.adf", self.folder("d", 1, 900 * K), "a.adf"))
        self.assertIn("use zip", self.refusal(self.folder("e", 1, 1600 * K), "a.adf"))
        self.assertIn("cannot have a size", self.refusal("--volume-size", "500K", "c", "a.adf"))

    def test_discs_are_filled_to_the_last_byte(self):
        for variant, room in (("s", 160 * K - 1792), ("l", 640 * K - 1792), ("d", 797 * K), ("e", 796 * K),
                              ("e", 795 * K), ("f", 1586 * K), ("f+", 1586 * K)):
            self.build("--to", f"adfs:{variant}", self.write("Full", noise(room)), "out")
            self.assertEqual(self.contents("out"), {"Full": digest(noise(room))}, variant)
            self.assertIn(b" 0 of ", self.metaferry("list", "out").stdout)

    def test_small_files_share_fragments_when_they_must(self):
        for name in "ABCDEFGH":
            self.folder(f"in/{name}", 75, 1000)
        image = self.build("in", "a.adf")
        self.assertEqual((len(image), image[0]), (800 * K, zone_check(image[:K])))
        self.assertEqual(self.contents("a.adf"), {f"{name}/F{index}": digest(noise(1000 + index % 2))
                                                  for name in "ABCDEFGH" for index in range(75)})

    def test_a_disc_that_is_added_to_keeps_all_it_had(self):
        odd = [File(b"A.B", b"dot"), Directory(b"Dir", [], b"A directory's title"), File(b"Shut", b"x", access=0)]
        for size in (160 * K, 2000 * K):
            self.write("disc", old_map_disc(odd, size, title=b"A long title", boot=3, name=b"RISC_name "))
            image = self.build("--to", "adfs", "disc", self.loose("in", [BOOT]), "out")
            self.assertEqual(image, old_map_disc([*odd, BOOT], size, "old", b"A long title", 3, number(image, 0x1FB, 2),
                                                 b"RISC_name ", whole=True))

    def test_a_file_without_addresses_keeps_its_date_on_risc_os(self):
        os.utime(self.write("in/Plain", b"plain"), (774680086, 774680086))
        image = self.build("in", "a.adf")
        self.assertEqual(struct.unpack_from("<2I", image, 0x80F), (0xFFFFFD45, 0x780D6A98))
