"""Adding files to a disk: which entries are replaced, which are edited, and whose boot option holds."""
import lay_hfs
import lay_media
import lay_tapes
from harness import Case
from lay_acorn_discs import File, dfs, interleaved
from lay_apple2_disks import ProDOS


class Adding(Case):
    def convert(self, *arguments):
        return self.json("convert", *arguments)

    def stored(self, name):
        return {"/".join(entry["path"]): entry for entry in self.entries("--ignore-sidecar", name)}

    def sizes(self, name):
        return [("/".join(entry["path"]), entry["data"]["size"])
                for entry in self.entries("--ignore-sidecar", name) if "data" in entry]

    def prodos(self):
        disk = ProDOS()
        self.write("a.po", disk.finish([disk.file(b"PRODOS", b"system", kind=0xFF),
                                        disk.file(b"OLD", b"a\nb\n", kind=4)]))


class Edits(Adding):
    def test_only_what_is_added_is_edited(self):
        self.prodos()
        self.write("NEW", b"new")
        for inputs in ("a.po", "NEW"), ("NEW", "a.po"):
            self.convert("--force", "--set", "prodos.type=BIN", *inputs, "b.po")
            self.assertEqual({name: entry["prodos"]["type"] for name, entry in self.stored("b.po").items()},
                             {"PRODOS": "FF", "OLD": "04", "NEW": "06"})

    def test_only_what_is_added_has_its_line_ends_converted(self):
        self.prodos()
        self.convert("--text", "a.po", self.write("NEW", b"c\n"), "b.po")
        self.assertEqual(self.metaferry("cat", "b.po", "OLD", "NEW").stdout, b"a\nb\nc\r")

    def test_any_other_disk_is_edited(self):
        self.prodos()
        self.write("b.ssd", dfs([File(b"$.BEEB", b"b")], whole=True))
        self.convert("--set", "prodos.type=42", "a.po", "b.ssd", "c.po")
        self.assertEqual([entry["prodos"]["type"] for entry in self.stored("c.po").values()], ["FF", "04", "42"])
        self.convert("--set", "prodos.type=42", "a.po", "d.po")
        self.assertEqual([entry["prodos"]["type"] for entry in self.stored("d.po").values()], ["42", "42"])


class Replacing(Adding):
    def test_names_are_compared_as_the_disk_spells_them(self):
        self.prodos()
        for sidecar, again in ("never", "my_dir/my_prog"), ("auto", "MY.DIR/MY.PROG"):
            self.write(f"{sidecar}1/my_dir/my_prog", b"1")
            self.write(f"{sidecar}2/{again}", b"22")
            self.convert("--sidecar", sidecar, "a.po", sidecar + "1", sidecar + "1.po")
            self.convert(sidecar + "1.po", sidecar + "2", sidecar + "2.po")
            self.assertEqual([(name.upper(), size) for name, size in self.sizes(sidecar + "2.po")[2:]],
                             [("MY.DIR/MY.PROG", 2)])

    def test_a_name_is_not_cut_short_to_replace_another(self):
        self.write("a.ssd", dfs([File(b"$.CHAPTER", b"1")], whole=True))
        self.convert("a.ssd", self.write("CHAPTER2", b"22"), "b.ssd")
        self.assertEqual(self.sizes("b.ssd"), [("CHAPTER", 1), ("CHAPT_2", 2)])

    def test_case_matters_on_a_spectrum(self):
        upper, lower = lay_tapes.trdos_code(b"GAME", 1, b"1"), lay_tapes.trdos_code(b"game", 1, b"22")
        self.write("game.C", b"333")
        for name, files in ("a.trd", [upper]), ("b.trd", [upper, lower]):
            self.convert("--force", self.write(name, lay_tapes.trd(*files)), "game.C", "c.trd")
            self.assertEqual(self.sizes("c.trd"), [("GAME.C", 1), ("game.C", 3)])

    def test_the_exact_name_and_then_the_first_is_replaced(self):
        self.write("a.ssd", dfs([File(b"$.a", b"1"), File(b"$.A", b"22"), File(b"$.A", b"333")], whole=True))
        self.convert("a.ssd", self.write("A", b"4444"), "b.ssd")
        self.assertEqual(self.sizes("b.ssd"), [("a", 1), ("A", 4), ("A", 3)])


class Volumes(Adding):
    def boot(self, name):
        return self.json("list", "--ignore-sidecar", name)["volume"]["boot"]

    def test_an_edited_inf_file_sets_the_boot_option(self):
        self.metaferry("extract", "--to", "inf", self.write("a.ssd", dfs([File(b"$.!BOOT", b"x")], b"T", 3)), "x")
        self.write("x/!BOOT.inf", (self.dir / "x/!BOOT.inf").read_bytes().replace(b"BOOT=3", b"BOOT=2"))
        self.assertEqual(self.convert("x", "b.ssd")["losses"], [])
        self.assertEqual(self.boot("b.ssd"), 2)

    def test_an_added_inf_file_sets_it_unless_an_option_does(self):
        self.write("a.ssd", dfs(whole=True))
        self.write("x/!BOOT", b"x")
        self.write("x/!BOOT.inf", b"$.!BOOT 0 0 1 BOOT=3\n")
        self.convert("a.ssd", "x", "b.ssd")
        self.convert("--set", "volume.boot=1", "a.ssd", "x", "c.ssd")
        self.convert("c.ssd", self.write("NEW", b"n"), "d.ssd")
        self.assertEqual([self.boot(name) for name in ("b.ssd", "c.ssd", "d.ssd")], [3, 1, 1])

    def test_a_side_that_was_picked_can_be_added_to(self):
        sides = (dfs([File(name, b"x")], title, whole=True) for name, title in ((b"$.A", b"ONE"), (b"$.B", b"TWO")))
        self.convert("--only", "2/*", self.write("a.dsd", interleaved(*sides, 2560)), "b.ssd")
        self.convert("b.ssd", self.write("NEW", b"n"), "c.ssd")
        self.assertEqual(list(self.stored("c.ssd")), ["B", "NEW"])
        self.assertEqual(self.json("list", "--ignore-sidecar", "c.ssd")["volume"]["name"], "TWO")

    def add_to_partitions(self, before, after):
        boots = lay_hfs.hfs(lay_hfs.Folder(b"System Folder", 16), lay_hfs.File(b"System", b"s", parent=16),
                            boot=b"LK" + b"x" * 500, blessed=16, blocks=1600)
        parts = ((b"Apple_HFS", bytes(volume)) for volume in (*before, boots, *after))
        result = self.convert(self.write("a.hdv", lay_media.partitioned(*parts)), self.write("NEW", b"n"), "b.hfs")
        self.assertEqual((self.dir / "b.hfs").read_bytes()[:2], b"LK")
        self.assertNotIn("data-disk", [note["code"] for note in result["notes"]])
        return {loss["field"]: loss["reason"] for loss in result["losses"]}

    def test_an_empty_partition_does_not_stand_for_the_disk(self):
        self.add_to_partitions([lay_hfs.hfs(name=b"Empty", blocks=1600)], [])

    def test_a_blessed_folder_that_has_moved_is_not_called_absent(self):
        losses = self.add_to_partitions([], [lay_hfs.hfs(lay_hfs.File(b"Other", b"o"), name=b"Two", blocks=1600)])
        self.assertIn("holds it with another value", losses["volume.extra.hfs.blessed_folder"])
