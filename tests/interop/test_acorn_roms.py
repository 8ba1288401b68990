"""Acorn's own DFS and ADFS use the discs that metaferry writes."""
import beeb
from acorn_discs import DiscCase, noise
from lay_acorn_discs import L, File, dfs, interleaved, old_map_disc

AT = 0x3000
SAVE = "*SAVE NEW 8000+A00"
BOOT = File(b"!BOOT", b"*TYPE ADDED\r")
ADDED = File(b"ADDED", b"It still boots\r")


class RomCase(DiscCase):
    def check_disc(self, model, image, start, listings, files):
        """Runs the listings, saves a file, and then loads each of `files`, {name to type: bytes}."""
        loads = [step for name, data in files.items() for step in (f"*LOAD {name} {AT:X}", beeb.memory(AT, len(data)))]
        results = beeb.run(model, self.dir / image, *start, *listings, SAVE, "*INFO NEW", *loads)
        saved, info, *loaded = results[len(start) + len(listings):]
        self.assertEqual(saved, [])
        self.assertRegex(info[0], "NEW .*00A00")
        for data, said, found in zip(files.values(), loaded[::2], loaded[1::2], strict=True):
            self.assertEqual(said, [])
            self.assertEqual(found, data)
        return [[" ".join(line.split()) for line in lines] for lines in results[len(start):][:len(listings)]]


class Dfs(RomCase):
    def test_one_side(self):
        files = [File(b"$.ONE", noise(3000), 0xFFFF1900, 0xFFFF8023, L | 1), File(b"$.EMPTY"),
                 File(b"$.LARGE", noise(70000), 0x12BD6, 0x20005), File(b"D.Two/txt", noise(256), 0xE00, 0xE10)]
        self.build("--set", "volume.name=TWELVE CHARS", self.loose("in", files), "a.ssd")
        info, catalogue = self.check_disc(beeb.MODEL_B, "a.ssd", [], ["*INFO *.*", "*CAT"],
                                          {"ONE": files[0].data, "D.Two/txt": files[3].data})
        self.assertEqual(info, ["D.Two/txt 000E00 000E10 000100 120", "$.LARGE 012BD6 020005 011170 00E",
                                "$.EMPTY 000000 000000 000000 00E", "$.ONE L FF1900 FF8023 000BB8 002"])
        self.assertEqual(catalogue[0], "TWELVE CHARS (00)")

    def test_two_sides(self):
        self.write("in/0/FRONT", noise(6000))
        self.write("in/2/BACK", noise(7000))
        self.build("--volume-size", "200K", "in", "a.dsd")
        info, = self.check_disc(beeb.MASTER, "a.dsd", [], ["*INFO :2.*.*"],
                                {"FRONT": noise(6000), ":2.BACK": noise(7000)})
        self.assertEqual(info, ["$.BACK 000000 000000 001B58 002"])

    def test_a_disc_that_is_added_to_boots(self):
        sides = dfs([BOOT._replace(name=b"$.!BOOT")], b"FRONT", 3), dfs([File(b"$.OLD", b"Side two\r")], b"BACK")
        self.build(self.write("a.dsd", interleaved(*sides, 2560)), self.loose("in", [ADDED]), "b.dsd")
        booted, other = beeb.run(beeb.MODEL_B, self.dir / "b.dsd", beeb.BOOT, "*TYPE :2.OLD")
        self.assertEqual((booted[-2:], other), ([">*TYPE ADDED", "It still boots"], ["Side two"]))


class Adfs(RomCase):
    def test_l_with_files_on_both_sides(self):
        files = [File(b"$.Large", noise(330000)), File(b"$.zeta", noise(5000), 0xFFFF1900, 0xFFFF8023, L | 1),
                 File(b"$.Lib.Welc_Utils", b"u"), File(b"$.Lib.Welcome80", noise(300)), File(b"$.Empty")]
        self.build(self.loose("in", files), "a.adl")
        info, = self.check_disc(beeb.MASTER, "a.adl", ["*ADFS"], ["*INFO *"],
                                {"zeta": files[1].data, "Lib.Welcome80": files[3].data})
        self.assertEqual([line.rsplit(" ", 1)[0] for line in info], [
            "Empty WR (00) 00000000 00000000 00000000", "Large WR (00) 00000000 00000000 00050910", "Lib DLR(00)",
            "zeta LR (00) FFFF1900 FFFF8023 00001388"])

    def test_m_from_a_dfs_disc(self):
        files = [File(b"$.OPEN", noise(600)), File(b"D.LOCKED", noise(5000), access=L)]
        self.build("--to", "adfs:m", self.write("a.ssd", dfs(files)), "a.adf")
        self.check_disc(beeb.MASTER, "a.adf", ["*ADFS"], [], {"OPEN": files[0].data, "D.LOCKED": files[1].data})

    def test_a_disc_that_is_added_to_boots(self):
        self.write("a.adl", old_map_disc([BOOT], 640 * 1024, boot=3))
        self.build("a.adl", self.loose("in", [ADDED]), "b.adl")
        _, booted = beeb.run(beeb.MASTER, self.dir / "b.adl", "*ADFS", beeb.BOOT)
        self.assertEqual(booted[-2:], [">*TYPE ADDED", "It still boots"])
