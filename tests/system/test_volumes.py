"""What becomes of a disk's volume: in JSON, in sidecars, in a sector copy and in a disk that is built afresh."""
import json
import random

import layouts
from harness import CORPUS, Case

GAMES = CORPUS / "samples/from-spec/GAMES.BNY"
CAFE = CORPUS / "samples/from-spec/Cafe.bin"
BOOT_CODE = bytes(range(1, 256)) * 2


class Volumes(Case):
    def read(self, name):
        return (self.dir / name).read_bytes()

    def convert(self, *arguments, **options):
        return self.json("convert", *arguments, **options)

    def listing(self, name):
        return self.json("list", "--ignore-sidecar", name)

    def codes(self, result):
        return [note["code"] for note in result["notes"]]

    def prodos(self, name="boot.po", *patches):
        """A 140K disk with boot code."""
        self.convert("--sidecar", "never", "--set", "volume.name=FERRY", GAMES, name)
        return self.write(name, layouts.patched(self.read(name), (0, BOOT_CODE), *patches)).read_bytes()

    def disc(self, name="boot.ssd"):
        self.write("beeb/MENU", b"menu")
        self.write("beeb/!BOOT", b"*RUN MENU\r")
        self.convert("--sidecar", "never", "--set", "volume.name=HARBOUR", "--set", "volume.boot=3", "beeb", name)


class Carried(Volumes):
    def test_list_shows_it(self):
        self.disc()
        volume = self.listing("boot.ssd")["volume"]
        self.assertEqual((volume["format"], volume["name"], volume["boot"]), ("dfs", "HARBOUR", 3))
        self.assertEqual(volume["size"] - volume["free"], 4 * 256)
        self.assertIn(f"'HARBOUR', boot option 3 (EXEC), {volume['free']} of {volume['size']} bytes free",
                      self.metaferry("list", "boot.ssd").stdout.decode())

    def test_it_is_a_loss_that_the_sidecar_keeps(self):
        original = self.prodos()
        self.assertIn("volume", [loss["field"] for loss in self.convert("--unwrap", "boot.po", "a.shk")["losses"]])
        self.assertEqual(self.json("list", "a.shk")["volume"], self.listing("boot.po")["volume"])
        self.convert("a.shk", "back.po")
        self.assertEqual(self.read("back.po"), original)
        self.metaferry("convert", "--strict", "--unwrap", "boot.po", "b.shk", status=3)

    def test_a_folder_keeps_it(self):
        original = self.prodos()
        self.assertEqual(self.json("extract", "boot.po", "x")["losses"], [])
        self.convert("x", "back.dsk")
        self.convert("back.dsk", "back.po")
        self.assertEqual(self.read("back.po"), original)

    def test_another_file_system_takes_the_name_and_the_sidecar_the_rest(self):
        original = self.prodos()
        losses = [loss["field"] for loss in self.convert("--to", "hfs", "boot.po", "a.hfs")["losses"]]
        self.assertTrue(any(field.startswith("volume.extra.prodos.") for field in losses), losses)
        self.assertEqual(self.listing("a.hfs")["volume"]["name"], "FERRY")
        self.convert("--to", "prodos", "a.hfs", "back.po")
        self.assertEqual(self.read("back.po"), original)

    def test_the_boot_option_is_an_inf_file_s(self):
        self.disc()
        self.metaferry("extract", "--to", "inf", "--sidecar", "never", "boot.ssd", "x")
        self.assertIn(b" BOOT=3", self.read("x/!BOOT.inf"))
        self.assertNotIn(b"BOOT=", self.read("x/MENU.inf"))
        self.assertNotIn("acorn.boot", [loss["field"] for loss in self.convert("x", "back.ssd")["losses"]])
        self.assertEqual(self.listing("back.ssd")["volume"]["boot"], 3)

    def test_disks_inside_an_archive_keep_theirs(self):
        self.disc()
        self.write("two.zip", layouts.zip_archive({"name": b"a.ssd", "data": self.read("boot.ssd")},
                                                  {"name": b"b.po", "data": self.prodos()}))
        listing = self.json("list", "--unwrap", "two.zip")
        self.assertNotIn("volume", listing)
        self.assertEqual([each["volume"]["name"] for each in listing["containers"] if "volume" in each],
                         ["HARBOUR", "FERRY"])

    def test_diff_compares_two(self):
        self.disc()
        self.convert("--set", "volume.boot=0", "boot.ssd", "other.ssd")
        self.assertEqual([each["field"]
                          for each in self.json("diff", "boot.ssd", "other.ssd", status=1)["differences"]],
                         ["volume.boot"])

    def test_bad_values_are_refused(self):
        for edit in "volume.boot=4", "volume.title=X":
            self.assertIn(b"volume.name=", self.metaferry("convert", "--set", edit, GAMES, "a.ssd", status=2).stderr)
        self.prodos()
        self.write("boot.po.mf.json", json.dumps({"metaferry": 1, "volume": {"size": "big"}, "entries": []}).encode())
        self.assertIn(b'"volume" that is not valid', self.metaferry("list", "boot.po", status=1).stderr)


class Copied(Volumes):
    def test_only_the_medium_changes(self):
        original = self.prodos("boot.po", (100_000, b"a deleted file"))
        source = "boot.po"
        for target in "a.2mg", "b.do", "c.sdk", "d.dsk", "e.hdv", "any.name":
            self.assertEqual(self.convert(source, target)["losses"], [])
            source = target
        self.assertEqual(self.read(source), original)
        self.assertEqual(self.read("d.dsk"), self.read("b.do"))
        self.assertNotEqual(self.read("b.do"), original)

    def test_it_needs_no_file_system(self):
        sectors = random.Random(1).randbytes(143360)
        self.write("a.do", sectors)
        self.convert("a.do", "b.2mg")
        self.convert("b.2mg", "c.po")
        self.assertEqual(self.read("c.po")[256:512], sectors[14 * 256:15 * 256])
        self.assertIn("no known file system", self.json("identify", "b.2mg")["looks_like"])

    def test_a_file_that_merely_has_a_disk_s_extension_is_a_file(self):
        self.write("fr.po", b'msgid "yes"\nmsgstr "oui"\n' * 40)
        self.assertEqual(self.convert("fr.po", "a.2mg")["entries"][0]["path"], ["fr.po"])
        self.assertEqual(self.listing("a.2mg")["source"]["format"], "prodos")

    def test_a_damaged_file_system_is_copied_as_it_is(self):
        damaged = self.prodos("boot.po", (2 * 512 + 4 + 39 + 17, b"\xff\xff"))
        self.metaferry("list", "boot.po", status=1)
        self.assertIn("damaged", self.codes(self.convert("boot.po", "a.hdv")))
        self.assertEqual(self.read("a.hdv"), damaged)

    def test_a_sidecar_goes_with_it(self):
        self.convert(CAFE, "a.po")
        self.convert("a.po", "b.2mg")
        self.assertEqual(self.entries("b.2mg"), self.entries(CAFE))

    def test_an_edit_builds_afresh_and_warns_of_what_is_left_behind(self):
        self.prodos("boot.po", (100_000, b"a deleted file"))
        self.assertIn("unowned-sectors", self.codes(self.convert("--set", "volume.name=NEW", "boot.po", "a.po")))
        self.assertNotIn(b"a deleted file", self.read("a.po"))
        self.assertNotIn("unowned-sectors", self.codes(self.json("extract", "a.po", "x")))


class Built(Volumes):
    def test_a_file_is_added_to_a_disk_that_still_boots(self):
        self.prodos()
        self.convert("boot.po", self.write("NEW", b"new"), "out.po")
        listing = self.listing("out.po")
        self.assertEqual([entry["path"] for entry in listing["entries"]],
                         [entry["path"] for entry in self.entries("boot.po")] + [["NEW"]])
        self.assertEqual((self.read("out.po")[:len(BOOT_CODE)], listing["volume"]["name"]), (BOOT_CODE, "FERRY"))

    def test_a_later_entry_replaces_the_disk_s(self):
        self.prodos()
        self.write("patch/games/lander", b"a better lander")
        self.write("patch/games/extra", b"more")
        self.assertEqual(self.codes(self.convert("boot.po", "patch", "out.po")).count("replaced"), 1)
        sizes = {"/".join(entry["path"]).upper(): entry.get("data", {}).get("size")
                 for entry in self.listing("out.po")["entries"]}
        self.assertEqual((len(sizes), sizes["GAMES/LANDER"], sizes["GAMES/EXTRA"]), (4, 15, 4))

    def test_its_sidecar_says_which_character_set_its_names_are_in(self):
        for name in "日本語", "予定表":
            self.write(f"in/{name}", name.encode())
        self.convert("--charset", "japanese", "in", "a.hfs")
        self.assertEqual(self.entries("a.hfs"), self.entries("in"))

    def test_a_sidecar_keeps_the_order_that_a_file_system_changes(self):
        source = self.write("a.bin", layouts.macbinary(b"Zebra", b"z") + layouts.macbinary(b"Ant", b"a"))
        self.assertEqual(self.convert(source, "a.hfs")["losses"], [])
        self.assertEqual([entry["path"] for entry in self.listing("a.hfs")["entries"]], [["Ant"], ["Zebra"]])
        self.assertEqual([entry["path"] for entry in self.entries("a.hfs")], [["Zebra"], ["Ant"]])

    def test_other_clashes_are_renamed(self):
        self.convert(self.write("a/SAME", b"1"), self.write("b/SAME", b"2"), "out.po")
        self.assertEqual(len(self.listing("out.po")["entries"]), 2)

    def test_a_carried_size_never_grows(self):
        self.prodos()
        self.write("BIG", random.Random(1).randbytes(200_000))
        self.assertIn(b"--volume-size 800K", self.metaferry("convert", "boot.po", "BIG", "out.po", status=3).stderr)
        self.assertFalse((self.dir / "out.po").exists())
        self.convert("--volume-size", "800K", "boot.po", "BIG", "out.po")
        self.convert("BIG", "alone.po")
        self.assertEqual([len(self.read(name)) for name in ("out.po", "alone.po")], [819200] * 2)

    def test_the_file_system_goes_by_the_input_then_the_name_then_the_platform(self):
        self.disc()
        self.prodos()
        for *inputs, output, wanted in ((GAMES, "a.dsk", "prodos"), (CAFE, "b.dsk", "hfs"), (GAMES, "c.do", "appledos"),
                                        ("boot.po", CAFE, "d.img", "prodos"), ("boot.ssd", "e.po", "prodos"),
                                        ("boot.ssd", "f.adl", "adfs"), ("boot.ssd", CAFE, "g.any", "dfs")):
            with self.subTest(output):
                self.convert(*inputs, output)
                self.assertEqual(self.listing(output)["source"]["format"], wanted)
        self.assertRegex(self.metaferry("convert", "beeb", "h.dsk", status=2).stderr, b"prodos or hfs.*--to")
