"""normalize, on formats that are kept whole."""
import csv
import gzip
import json
import shutil

import lay_acorn_discs as acorn
import lay_stuffit as stuffit
import lay_tapes
import layouts
from collection import Collection, zipped
from harness import tree
from lay_archives import binscii

BOOT, GAME = acorn.File(b"$.!BOOT", b"*RUN GAME\r"), acorn.File(b"$.GAME", b"code" * 100)
DISC = acorn.dfs([BOOT, GAME], b"TIDES", boot=3)
LETTER = stuffit.File(b"Letter", stuffit.fork(b"Dear all" * 20, 2))
SIT = stuffit.classic(LETTER)
TARGETS = "files", "appledouble", "macbinary", "inf", "prodos-names", "softmdfs", "basilisk", "zip", "dfs"


class Kept(Collection):
    def names(self):
        return {name for name in self.data() if not name.endswith(".mf.json")}

    def folders(self, dest="out"):
        top = self.dir / dest / "data"
        return sorted(str(path.relative_to(top)) for path in top.rglob("*.files") if path.is_dir())

    def add_everywhere(self):
        self.add("loose.ssd", DISC)
        self.add("typed.ssd,ffd", DISC)
        self.add("App.sit.hqx", layouts.binhex(b"App.sit", SIT, codes=b"SIT!SIT!"))
        self.add("box.zip", zipped(**{"sub/in.ssd": DISC, "other": b"1"}))
        self.add("outer.ssd", acorn.dfs([acorn.File(b"$.SIT", SIT),
                                         acorn.File(b"$.MAC", layouts.macbinary(b"In", b"2"))]))


class Places(Kept):
    def test_a_loose_one_is_copied_and_opened(self):
        self.add("a.ssd", DISC)
        self.add("b.hqx.gz", gzip.compress(layouts.binhex(b"Note", b"text")))
        self.add("boot.$B", lay_tapes.samples()["boot.$B"][1])
        self.assertEqual(self.normalize()["converted"], 3)
        self.assertEqual(self.names(), {"a.ssd", "a.ssd.files/!BOOT", "a.ssd.files/GAME", "b.hqx.gz",
                                        "b.hqx.gz.files/Note", "boot.$B", "boot.$B.files/boot.B"})
        self.assertEqual((self.data()["a.ssd"], self.data()["a.ssd.files/GAME"]), (DISC, GAME.data))
        self.assertNotIn("a.ssd.mf.json", self.data())
        line = self.report()["a.ssd"]
        self.assertEqual((line["format"], line["outputs"][0], line["notes"]), ("dfs", "data/a.ssd", []))
        self.assert_accounted_for()

    def test_a_posting_is_opened_beside_its_first_part(self):
        text = stuffit.content(700)
        parts = binscii("POST", text, 240)
        self.add("box.zip", zipped(**dict(zip("zyx", parts))))
        self.add("part1.bsq", parts[0])
        self.add("part2.bsq", parts[1])
        self.normalize(status=1)
        self.add("part3.bsq", parts[2])
        self.normalize()
        self.assertEqual(self.folders(), ["box.zip/z.files", "part1.bsq.files"])
        self.assertEqual([self.data()[name] for name in ("box.zip/z.files/POST", "part1.bsq.files/POST", "part3.bsq")],
                         [text, text, parts[2]])
        self.normalize(dest="fresh")
        self.assertEqual(tree(self.dir / "out/data"), tree(self.dir / "fresh/data"))

    def test_wherever_it_turns_up(self):
        self.add_everywhere()
        self.normalize("--bag")
        self.assertEqual(self.folders(), ["App.sit.files", "box.zip/sub/in.ssd.files", "loose.ssd.files",
                                          "outer.ssd.files", "outer.ssd.files/MAC.files", "outer.ssd.files/SIT.files",
                                          "typed.ssd.files"])
        data = self.data()
        self.assertEqual([data[name] for name in ("App.sit", "outer.ssd.files/SIT", "box.zip/sub/in.ssd", "typed.ssd")],
                         [SIT, SIT, DISC, DISC])
        chain = json.loads(data["App.sit.files/Letter.mf.json"])["containers"]
        self.assertEqual([each["format"] for each in chain], ["binhex", "stuffit"])
        with (self.dir / "out/report.csv").open(encoding="utf-8-sig") as file:
            outputs = {(row["source"], row["path"]): row["output"] for row in csv.DictReader(file)}
        self.assertEqual(outputs["box.zip", "sub/in.ssd/GAME"], "data/box.zip/sub/in.ssd.files/GAME")
        self.assertEqual(outputs["outer.ssd", "SIT/Letter"], "data/outer.ssd.files/SIT.files/Letter")
        self.assert_accounted_for()
        self.assertEqual(self.normalize("--dry-run", dest="none")["entries"], len(outputs))

    def test_every_target_gives_the_same_discs_back(self):
        self.add_everywhere()
        for target in TARGETS:
            with self.subTest(target):
                self.normalize("--to", target, dest=target)
                self.assert_accounted_for(target)
                found = {name.rsplit("/")[-1]: name for name in self.folders(target)}
                self.assertEqual(len(found), 7 + (target in ("zip", "dfs")))
                for folder, disc in ("in.ssd", "loose.ssd"), ("typed.ssd", "loose.ssd"), ("outer.ssd", "outer.ssd"):
                    self.metaferry("convert", "--force", f"{target}/data/{found[folder + '.files']}", "back.ssd")
                    back, original = self.json("list", "--ignore-sidecar", "back.ssd"), self.json("list", "in/" + disc)
                    self.assertEqual((back["volume"], back["entries"]), (original["volume"], original["entries"]))

    def test_the_folder_gives_way_to_a_name_in_the_source(self):
        self.add("a.ssd", DISC)
        self.add("A.ssd.files/mine", b"mine")
        self.add("b.ssd", DISC)
        self.add("b.ssd.files", b"a file")
        self.add("c.zip", zipped(**{"c.ssd": DISC, "c.ssd.files/GAME": b"mine too"}))
        self.normalize()
        data = self.data()
        self.assertEqual([data[name] for name in ("A.ssd.files/mine", "b.ssd.files", "c.zip/c.ssd.files/GAME")],
                         [b"mine", b"a file", b"mine too"])
        self.assertEqual(list(data.values()).count(GAME.data), 3)
        self.assert_accounted_for()

    def test_a_sidecar_of_its_entries_is_kept_and_applied(self):
        self.write("Long.bin", layouts.macbinary(b"A long name", b"data", b"fork"))
        (self.dir / "in").mkdir()
        self.metaferry("convert", "Long.bin", "in/a.ssd")
        self.add("b.zip", zipped(**tree(self.dir / "in")))
        self.normalize()
        for folder in "", "b.zip/":
            for name in "a.ssd", "a.ssd.mf.json":
                self.assertIn((self.dir / "in" / name).read_bytes(),
                              [data for path, data in self.data().items() if path.startswith(folder + "a.ssd")])
            self.assertEqual(self.data()[folder + "a.ssd.files/A long name.rsrc"], b"fork")


class Damage(Kept):
    def test_it_is_kept_with_what_came_out(self):
        spoilt = LETTER._replace(name=b"Spoilt", data=LETTER.data._replace(crc=1))
        archive = stuffit.classic(LETTER, spoilt)
        self.add("a.sit", archive)
        self.add("b.zip", zipped(**{"b.sit": archive, "sound.ssd": DISC}))
        self.assertEqual(self.normalize(status=1)["damaged"], 2)
        for name in "a.sit", "b.zip/b.sit":
            self.assertEqual((self.data()[name], self.data()[name + ".files/Letter"]), (archive, b"Dear all" * 20))
            marked = ["damage" in entry for entry in self.entries(f"out/data/{name}.files")]
            self.assertEqual(marked, [False, True])
        self.assertEqual(self.data()["b.zip/sound.ssd.files/GAME"], GAME.data)
        self.assertEqual([(note["code"], note["file"]) for note in self.report()["b.zip"]["notes"]],
                         [("damaged", "b.sit"), ("salvaged", "b.sit")])
        self.assert_accounted_for()

    def test_an_encrypted_one_and_one_over_a_limit(self):
        self.add("a.hqx", layouts.binhex(b"a.sit", stuffit.stuffit5(LETTER, key=b"12345")))
        self.add("big.ssd", acorn.dfs([acorn.File(b"$.BIG", bytes(9000))]))
        self.assertEqual(self.normalize("--max-size", "8000", status=1)["damaged"], 2)
        self.assertEqual(self.names(), {"a.sit", "big.ssd"})
        self.assertIn("encrypted", self.report()["a.hqx"]["notes"][0]["message"])
        self.assertIn("--max-size", self.report()["big.ssd"]["notes"][0]["message"])

    def test_one_in_a_damaged_archive_or_with_a_damaged_companion(self):
        self.add("a.bny", layouts.binary2(b"A.SIT", SIT, follow=1) + layouts.binary2(b"CUT", b"c" * 900)[:300])
        self.add("b.ssd", DISC)
        self.add("._b.ssd", layouts.apple_file([(2, b"f" * 900)], double=True)[:300])
        self.normalize(status=1)
        self.assertEqual(self.folders(), ["a.bny.salvaged/A.SIT.files", "b.ssd.files"])
        self.assert_accounted_for()


class Again(Kept):
    def test_it_is_resumed_swept_and_shared(self):
        self.add_everywhere()
        for share in "123":
            self.normalize("--shard", share + "/3")
        self.assertEqual(self.normalize()["unchanged"], 5)
        self.assert_as_if_fresh()
        (self.dir / "out/data/box.zip/sub/in.ssd.files/GAME").write_bytes(b"edited")
        (self.dir / "in/outer.ssd").unlink()
        self.add("loose.ssd.files/mine")
        self.assertEqual(self.normalize()["unchanged"], 2)
        self.assert_as_if_fresh()
        shutil.rmtree(self.dir / "in/loose.ssd.files")
        self.normalize()
        self.assert_as_if_fresh()

    def test_a_normalised_tree_gains_no_folders(self):
        self.add_everywhere()
        self.add("App2.sit.hqx", layouts.binhex(b"App.sit", stuffit.classic(LETTER._replace(name=b"Other"))))
        self.add("blank.ssd", acorn.dfs(title=b"BLANK", whole=True))
        for number, options in enumerate([[], ["--to", "appledouble"], ["--sidecar", "never"], ["--to", "macbinary"],
                                          ["--to", "zip"]]):
            with self.subTest(options):
                source = "in"
                for turn in "abc":
                    self.metaferry("normalize", *options, source, f"{number}{turn}")
                    source = f"{number}{turn}/data"
                self.assertEqual(self.folders(f"{number}c"), self.folders(f"{number}a"))
        self.metaferry("convert", "0c/data/outer.ssd.files", "back.ssd")
        self.assertEqual(self.entries("back.ssd"), self.entries("in/outer.ssd"))
        self.assertEqual(self.json("list", "0c/data/loose.ssd.files")["volume"]["boot"], 3)

    def twice_on_a_mac_disk(self, name, content):
        self.write("files/" + name, content)
        (self.dir / "in").mkdir()
        self.metaferry("convert", "--sidecar", "never", "files", "in/k.hfs")
        self.normalize()
        self.metaferry("normalize", "out/data", "again")

    def paths(self, name):
        return sorted(entry["path"] for entry in self.entries(name))

    def test_a_disks_own_folder_may_be_named_like_an_opened_one(self):
        self.twice_on_a_mac_disk("x.files/box", zipped(one=b"1", two=b"2"))
        self.metaferry("convert", "again/data/k.hfs.files", "back.hfs")
        self.assertEqual(self.paths("back.hfs"), [["x.files"], ["x.files", "box"]])

    def test_an_opened_acorn_disc_makes_no_root_of_a_folder_around_it(self):
        self.twice_on_a_mac_disk("$/a.ssd", DISC)
        self.assertIn(["k.hfs.files", "$", "a.ssd.files", "GAME"], self.paths("again/data"))
        self.assertEqual(self.paths("again/data"), self.paths("out/data"))

    def test_nor_does_an_archive_of_one(self):
        self.write("first/a.ssd", DISC)
        self.metaferry("normalize", "first", "made")
        self.add("made.zip", zipped(**tree(self.dir / "made/data")))
        self.normalize()
        self.assertEqual(self.folders(), ["made.zip/a.ssd.files"])

    def test_the_folder_comes_back_if_the_source_loses_it(self):
        self.write("first/a.ssd", DISC)
        self.metaferry("normalize", "first", "made")
        (self.dir / "made/data").rename(self.dir / "in")
        self.normalize()
        (self.dir / "in/a.ssd.files/GAME").unlink()
        self.normalize()
        self.assertIn(GAME.data, self.data().values())
        self.assert_as_if_fresh()
