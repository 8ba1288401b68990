"""Names that may or may not end in a type, and the other things that hosts do to names."""
import json
import re
import shutil
import zipfile

import layouts as lay
from harness import CORPUS, Case, tree

PDF = b"%PDF-1.4\n"
JPEG = b"\xff\xd8\xff\xe0"
CODE = b"\xa9\x00\x60" * 100
ORDINARY = ["Budget 10,000", "1,234,567", "Jan,Feb", "good,bad", "Smith,1990-1995", "Pages,1-10", "Pages,100-120",
            "Trip,20190101-20190131", "Order#100234", "Order#100234.pdf", "PO#123456", "Issue#000123",
            "Red #ff0000", "bg#ffffff.png", "Ticket#123456.txt", "Card#1001002003004005"]
TYPED = {"Tune,001": "Tune", "Level1,ffd": "Level1", "X,FEB": "X", "Code,1900-8023": "Code", "Code,1900-1900": "Code",
         "Code,e00-0": "Code", "Prog#062000": "Prog", "Prog#060803": "Prog", "Notes#040000.txt": "Notes",
         "A.PDF#000000.PDF": "A.PDF", "Prog#b3db07.S16": "Prog", "START#fc0801.txt": "START", "Doc#505445.x": None,
         "Teach#505445": "Teach",
         "M#5445585474747874": "M"}


class Names(Case):
    def paths(self, *arguments):
        return sorted("/".join(entry["path"]) for entry in self.entries(*arguments))

    def folder(self, files, name="in"):
        for path, content in files.items():
            self.write(f"{name}/{path}", content)
        return name

    def zipped(self, files):
        with zipfile.ZipFile(self.dir / "in.zip", "w") as archive:
            for path, content in files.items():
                archive.writestr(path, content)
        return "in.zip"

    def bare(self, source, output, *options):
        self.metaferry("convert", "--sidecar", "never", *options, source, output)
        return output


class Evidence(Names):
    def check(self, files, name, meant, format):
        """Every way of reading the file gives one answer."""
        self.assertIn(meant, self.paths(self.folder(files)))
        self.assertIn(meant, self.paths(self.zipped(files)))
        self.assertEqual(self.paths(self.bare(f"in/{name}", "alone.zip")), [meant])
        self.assertEqual(self.json("identify", f"in/{name}")["format"], format)
        self.metaferry("normalize", "in", "out")
        lines = map(json.loads, (self.dir / "out/report.jsonl").read_bytes().splitlines())
        self.assertEqual({line["source"]: line["status"] for line in lines}[name], "converted" if format else "copied")
        self.assertIn(meant, tree(self.dir / "out/data"))

    def test_ordinary_names_are_kept_and_written_as_they_are(self):
        self.assertEqual(self.paths(self.folder(dict.fromkeys(ORDINARY, b"x"))), sorted(ORDINARY))
        self.assertEqual(self.paths(self.bare("in", "out.zip")), sorted(ORDINARY))

    def test_usual_suffixes_need_no_evidence(self):
        for number, (name, meant) in enumerate(TYPED.items()):
            with self.subTest(name):
                self.assertEqual(self.paths(self.folder({name: b"x"}, str(number))), [meant or name])

    def test_no_evidence(self):
        self.check({"Level1,001": b"x", "Prog#062000": b"x", "sub/!Run,feb": b"x"}, "Level1,001", "Level1,001", None)

    def test_an_acorn_neighbour(self):
        self.check({"Level1,001": b"x", "!Run,feb": b"x"}, "Level1,001", "Level1", "acorn-names")

    def test_a_prodos_neighbour(self):
        self.check({"Data#123456": b"x", "Prog#062000": b"x"}, "Data#123456", "Data", "prodos-names")

    def test_content_that_agrees(self):
        self.check({"Pic1,695": b"GIF89a"}, "Pic1,695", "Pic1", "acorn-names")

    def test_content_outweighs_neighbours(self):
        self.check({"Order#100234.pdf": PDF, "Prog#062000": b"x"}, "Order#100234.pdf", "Order#100234.pdf", None)

    def test_well_known_content_outweighs_a_suffix_that_looks_sure(self):
        names = ["BG#FFFFFF.pdf", "Invoices,2001-3000", "Order#061234", "Order#123456R.pdf", "Rent,FEB"]
        for number, name in enumerate(names):
            self.assertEqual(self.paths(self.folder({name: PDF}, str(number))), [name])
        typed = {"DOC#061234": "DOC", "a.pdf#061234": "a.pdf", "Doc#062000": "Doc", "Doc,ffd": "Doc", "Doc,ADF": "Doc"}
        for name, meant in typed.items():
            self.assertEqual(self.paths(self.folder({name: PDF}, f"in {name}.d")), [meant])

    def test_a_resource_fork_outweighs_content(self):
        (entry,) = self.entries(self.folder({"Doc#100234": PDF, "Doc#100234r": b"fork"}))
        self.assertEqual((entry["path"], entry["resource"]["size"]), (["Doc"], 4))

    def test_the_named_format_settles_it(self):
        self.folder({"Level1,001": b"x", "Order#100234.pdf": PDF})
        self.assertIn("Level1", self.paths("--from", "acorn-names", "in"))
        self.assertIn("Order", self.paths("--from", "prodos-names", "in"))

    def test_what_is_written_comes_back_without_a_sidecar(self):
        self.write("a.bny", lay.binary2(b"DATA", b"x", kind=0x12, aux=0x3456))
        (entry,) = self.entries(self.bare("a.bny", "p", "--to", "prodos-names"))
        self.assertEqual((entry["path"], entry["prodos"]["type"], entry["prodos"]["aux"]), (["DATA"], "12", "3456"))
        for load, start in ("FFF00150", "26533150"), ("00001900", "00001923"):
            self.folder({"L1": b"x", "L1.inf": f"L1 {load} {start}\n".encode()}, load)
            (entry,) = self.entries(self.bare(load, f"{load}.out", "--to", "acorn-names"))
            self.assertEqual((entry["path"], entry["acorn"]["load"], entry["acorn"]["exec"]), (["L1"], load, start))

    def test_an_ordinary_name_comes_back_from_among_typed_ones(self):
        self.folder({"Budget 10,000": b"x", "Read.txt": b"x"})
        self.metaferry("convert", "--to", "acorn-names", "in", "out")
        self.assertEqual(self.entries("out"), self.entries("in"))

    def doubts(self, *arguments):
        return {note["path"]: note["message"] for note in self.json("list", *arguments)["notes"]
                if note["code"] == "doubtful-suffix"}

    def test_native_names_and_addresses_that_fit(self):
        for number, (name, content, meant) in enumerate((
                ("GAME,1900-1950", b"abc", "GAME"), ("GAME,2000-2020", b"", "GAME"), ("GAME#421234", CODE, "GAME"),
                ("!BOOT,70-80", CODE, "!BOOT"), ("Game,1900-1950", CODE, "Game"), ("Level1,001", CODE, "Level1"),
                ("Game,1900-1950", CODE[:0x50], None), ("Letters,1914-1918", CODE, None), ("Budget 10,000", CODE, None),
                ("CENSUS,1900-1950", b"Dear Sir\n", None), ("CENSUS,1900-1950", "Sir\n".encode("utf-16"), None),
                ("CENSUS,1900-1950", PDF, None), ("ORDER#421234", b"Dear Sir\n", None), ("Order#421234", CODE, None),
                ("ORDER#421234", b"abc", None), ("PO#123456", CODE, None), ("REPORT,2019-2020", CODE, None),
                ("USD10,000", CODE, None), ("Chapter,100", b"Dear Sir\n", None))):
            with self.subTest(name, number=number):
                folder = self.folder({name: content}, str(number))
                self.assertEqual(self.paths(folder), [meant or name])
                (message,) = self.doubts(folder).values()
                advised = message.split("--from ")[1].split()[0]
                stem = re.split("[,#]", name)[0].replace(" ", "\xa0")
                self.assertEqual(self.paths("--from", advised, folder), [name if meant else stem])

    def test_a_guess_is_the_same_by_every_way(self):
        self.check({"GAME,1900-1950": CODE}, "GAME,1900-1950", "GAME", "acorn-names")

    def test_every_name_that_is_kept_has_a_note(self):
        self.folder(dict.fromkeys([*ORDINARY, "Plain"], b"x"))
        self.assertEqual(sorted(self.doubts("in")), sorted(ORDINARY))
        self.metaferry("convert", "in", "out/")
        self.assertEqual(self.doubts("out"), {})

    def test_a_macintosh_type_rules_a_doubtful_suffix_out(self):
        names = ["Budget 10,000", "GAME#421234", "Scan,100"]
        header = lay.apple_file([(9, lay.finder(b"TEXTttxt"))], double=True)
        for number, pattern in enumerate(("sub/._{}", "__MACOSX/sub/._{}", "sub/.AppleDouble/{}")):
            files = {"sub/!Run,feb": b"x", **{f"sub/{name}": CODE for name in names},
                     **{pattern.format(name): header for name in names}}
            for source in self.folder(files, str(number)), self.zipped(files):
                self.assertEqual(self.paths(source), [f"sub/{name}" for name in ["!Run", *names]], pattern)

    def test_a_header_with_no_type_does_not(self):
        header = lay.apple_file([(9, lay.finder(bytes(8), flags=4))], double=True)
        self.assertEqual(self.paths(self.folder({"Tune,001": CODE, "._Tune,001": header})), ["Tune"])

    def test_content_rules_out_a_suffix_of_digits(self):
        self.check({"Page,001": JPEG, "!Run,feb": b"x"}, "Page,001", "Page,001", None)

    def test_a_type_that_its_content_belies_is_written_in_full(self):
        self.folder({"Page": JPEG, "Page.inf": b"Page FFF00150 26533150\n"})
        (entry,) = self.entries(self.bare("in", "out", "--to", "acorn-names"))
        self.assertEqual((entry["path"], entry["acorn"]["filetype"]), (["Page"], "001"))


class HostFs(Names):
    FILES = {"My Dir#/Read Me#,fff": b"x", "My Dir#/!Help": b"x", "Other stuff/Note 1": b"x"}

    def test_spaces_and_swaps_in_files_and_their_folders(self):
        wanted = ["My\xa0Dir?/!Help", "My\xa0Dir?/Read\xa0Me?", "Other stuff/Note 1"]
        self.assertEqual(self.paths(self.folder(self.FILES)), wanted)
        self.assertEqual(self.paths(self.zipped(self.FILES)), wanted)
        self.assertEqual(set(tree(self.dir / self.bare("in", "out", "--to", "acorn-names"))), set(self.FILES))

    def test_untyped_files_are_text_only_when_the_format_is_named(self):
        self.folder({"!Run,feb": b"x", "Read Me": b"x"})
        self.assertNotIn("acorn", self.entries("in")[1])
        entry = self.entries("--from", "acorn-names", "in")[1]
        self.assertEqual((entry["path"], entry["acorn"]), (["Read\xa0Me"], {"filetype": "FFF"}))

    def test_an_output_is_the_same_with_the_format_named(self):
        self.folder({"Untyped": b"x", "My Disc/Apps/!Run,feb": b"x"})
        self.metaferry("convert", "--to", "acorn-names", "in", "out")
        self.assertEqual(self.entries("--from", "acorn-names", "out"), self.entries("in"))

    def test_a_plain_space_comes_back_by_its_sidecar(self):
        self.folder({"My Dir/Read Me.txt": b"x", "My Dir/Sub/Other": b"x"})
        self.metaferry("convert", "--to", "acorn-names", "in", "out")
        self.assertEqual(self.entries("out"), self.entries("in"))

    def test_a_folder_with_sidecars_of_the_first_release_is_not_split(self):
        shutil.copytree(CORPUS / "stored/1/revised/hostfs-names/output", self.dir / "in")
        (self.dir / "in/My Dir/Read Me,fff.mf.json").unlink()
        self.assertEqual(self.paths("in"), ["Levels/Level1", "My Dir/Plain", "My Dir/Read Me"])


class ScummVm(Names):
    @staticmethod
    def spelt(name):
        return "xn--" + name.encode("punycode").decode()

    def test_files_and_folders(self):
        files = {self.spelt("ゲーム ƒ") + "/" + self.spelt("Déjà\x81\xafVu\x81\xbf"): b"x",
                 self.spelt("Icon\x81\x8d"): b"x", self.spelt("The End."): b"x", self.spelt("a\x81y🍎"): b"x"}
        wanted = sorted([["ゲーム ƒ", "Déjà/Vu?"], ["Icon\r"], ["The End."], ["a\x81🍎"]])
        for source in self.folder(files), self.zipped(files):
            self.assertEqual(sorted(entry["path"] for entry in self.entries(source)), wanted)

    def test_what_is_not_punycode_is_kept(self):
        names = ["xn--", "xn--abc", "xn--bcher-kva.example", "xn--a-999999999999999", "xn--é-a"]
        self.assertEqual(self.paths(self.folder(dict.fromkeys(names, b"x"))), sorted(names))

    def test_a_real_name_of_that_form_comes_back(self):
        self.write("a.bny", lay.binary2(b"xn--bcher-kva/xn--caf-dma", b"x", follow=1) + lay.binary2(b"Z", b"x"))
        for target in "files", "macbinary":
            self.metaferry("convert", "--to", target, "a.bny", target)
            self.assertEqual(self.paths(target), ["Z", "xn--bcher-kva/xn--caf-dma"])
