"""Macintosh files as macOS and Netatalk leave them in folders and ZIP files."""
import hashlib
import json
import os
import zipfile

import layouts as lay
from harness import Case, tree
from mac_hosts import blank_fork, download, macos, netatalk1, netatalk2, seconds

COMPOSED, DECOMPOSED = "Cr\u00e8me", "Cre\u0300me"
INF = b"$.PROG FF1900 FF8023\n"


def digest(content):
    return hashlib.sha256(content).hexdigest()


def labelled(header):
    """The header with a colour label in its Finder flags."""
    return header[:59] + b"\x0C" + header[60:]


def forks(entries):
    """Each file's path, with the digest of its resource fork."""
    return {tuple(entry["path"]): entry.get("resource", {}).get("sha256")
            for entry in entries if entry["kind"] == "file"}


class Hosted(Case):
    def lay(self, files, folder="in"):
        for name, content in files.items():
            self.write(f"{folder}/{name}", content)
        return folder

    def zip(self, files, name="in.zip"):
        with zipfile.ZipFile(self.dir / name, "w") as archive:
            for member, content in files:
                archive.writestr(zipfile.ZipInfo(member, (2001, 2, 3, 4, 5, 6)), content)
        return name

    def everywhere(self, files, wanted, *options):
        """The files are read alike from a folder, and from a ZIP in either order."""
        wanted = {tuple(path.split("|")): fork and digest(fork) for path, fork in wanted.items()}
        for source in self.lay(files), self.zip(files.items()), self.zip(reversed(files.items()), "back.zip"):
            with self.subTest(source):
                self.assertEqual(forks(self.entries(*options, source)), wanted)

    def one(self, *arguments):
        (entry,) = (entry for entry in self.entries(*arguments) if entry["kind"] == "file")
        return entry

    def codes(self, *arguments, **options):
        return [note["code"] for note in self.json("list", *arguments, **options).get("notes", [])]

    def normalized(self, source, *options, dest="out"):
        self.metaferry("normalize", *options, source, dest)
        lines = map(json.loads, (self.dir / dest / "report.jsonl").read_bytes().splitlines())
        return {line["source"]: line for line in lines}


class Downloads(Hosted):
    def downloaded(self, files):
        return {**files, **{"._" + name: download() for name in files}}

    def test_a_real_fork_wins_from_whichever_file_is_named(self):
        self.everywhere(self.downloaded({"Tool": b"data", "Tool.rsrc": b"fork"}), {"Tool": b"fork"})
        for name in "Tool", "Tool.rsrc", "._Tool", "._Tool.rsrc":
            self.assertEqual(forks(self.entries(f"in/{name}")), {("Tool",): digest(b"fork")})
        self.normalized("in")
        self.assertEqual(set(tree(self.dir / "out/data")), {"Tool", "Tool.rsrc", "Tool.mf.json"})
        self.assertEqual((self.dir / "out/data/Tool.rsrc").read_bytes(), b"fork")

    def test_companions_of_every_convention_may_have_one(self):
        files = {"PROG": b"1", "PROG.inf": INF, "GS#b30000": b"2", "GS#b30000r": b"gs", "Text,fff": b"3",
                 "Unix": b"4", "%Unix": macos(fork=b"aux"), "Plain": b"5",
                 "Term.info": lay.macbinary(b"Term", b"6", b"term")[:128], "Term.data": b"6", "Term.rsrc": b"term"}
        self.everywhere(self.downloaded(files), {"PROG": None, "GS": b"gs", "Text": None, "Unix": b"aux",
                                                 "Plain": None, "Term": b"term"})
        self.assertIn("not-kept", self.codes("in"))

    def test_a_catalogue_may_have_one(self):
        self.metaferry("convert", "--to", "softmdfs", self.lay({"PROG": b"1", "PROG.inf": INF}, "inf"), "in")
        self.lay(self.downloaded(tree(self.dir / "in")))
        for source in "in", "in/!!Metadata", "in/._!!Metadata":
            self.assertEqual(self.entries(source), self.entries("inf"))

    def test_the_finder_puts_them_in_a_folder_of_their_own(self):
        files = {"a/PROG": b"1", "a/PROG.inf": INF, "__MACOSX/._a": download(),
                 "__MACOSX/a/._PROG": download(), "__MACOSX/a/._PROG.inf": download()}
        self.everywhere(files, {"a|PROG": None})
        self.assertFalse([entry for entry in self.entries("in.zip") if "resource" in entry])

    def test_an_opened_container_leaves_nothing_behind(self):
        wrapped = lay.macbinary(b"Tool", b"data", b"fork")
        self.everywhere(self.downloaded({"Tool.bin": wrapped}), {"Tool": b"fork"}, "--unwrap")
        self.assertEqual(forks(self.entries("--from", "macbinary", "in")), {("Tool",): digest(b"fork")})
        self.write("in/._Tool.bin", download(b"BINASITx"))
        self.assertEqual(forks(self.entries("--unwrap", "in")), {("Tool",): digest(b"fork")})

    def test_a_folder_with_sidecars_may_have_passed_through_a_mac(self):
        self.write("a.bin", lay.macbinary(b"Tool", b"data", b"fork"))
        self.metaferry("extract", "a.bin", "in")
        self.lay(self.downloaded(tree(self.dir / "in")))
        self.assertEqual(self.entries("in"), self.entries("a.bin"))

    def test_a_saved_listing_serves_as_a_sidecar(self):
        self.zip(self.downloaded({"Tool": b"data", "Tool.rsrc": b"fork"}).items())
        self.write("in.zip.mf.json", self.metaferry("list", "--json", "in.zip").stdout)
        self.assertEqual(forks(self.entries("in.zip")), {("Tool",): digest(b"fork")})

    def test_a_prodos_file_keeps_its_type(self):
        for codes in bytes(8), b"PSYSpdos":
            self.lay({"BOOT#ff2000": b"code", "._BOOT#ff2000": download(codes)})
            self.metaferry("convert", "--force", "--sidecar", "never", "in", "a.bny")
            self.assertEqual((self.dir / "a.bny").read_bytes()[4:7], b"\xFF\x00\x20")

    def test_one_with_no_file_is_left_out_with_a_warning(self):
        self.everywhere({"Kept": b"data", "._Gone": download()}, {"Kept": None})
        self.assertEqual(self.codes("in"), ["no-data-file"])

    def test_only_the_exact_placeholder_is_no_fork(self):
        nearly = blank_fork()[:200] + b"\1" + blank_fork()[201:]
        self.everywhere({"A": b"", "._A": download(fork=blank_fork(b"")), "B": b"", "._B": download(fork=nearly)},
                        {"A": blank_fork(b""), "B": nearly})

    def test_the_placeholder_is_no_fork_beside_finder_information(self):
        files = {"A": b"a", "._A": labelled(download()), "B": b"b", "._B": download(b"p\x06\x20\x00pdos"),
                 "._Gone": download(b"TEXTttxt")}
        self.everywhere(files, {"A": None, "B": None, "Gone": None})
        self.assertEqual(self.one("in/A")["mac"], {"flags": "000C"})
        for half in "B", "._B":
            self.metaferry("convert", "--force", "--sidecar", "never", f"in/{half}", "a.bny")
            self.assertEqual((self.dir / "a.bny").read_bytes()[4:7], b"\x06\x00\x20")

    def test_a_header_that_is_named_and_marks_no_download_shows_its_placeholder(self):
        self.lay({"A": b"a", "._A": macos(fork=blank_fork())})
        self.assertEqual(forks(self.entries("in/._A")), {("A",): digest(blank_fork())})
        self.assertEqual(forks(self.entries("in")), {("A",): None})

    def test_a_placeholder_that_is_a_fork_already_stays_one(self):
        self.write("a.bin", lay.macbinary(b"Tool", b"data", blank_fork()))
        for number, target in enumerate(("appledouble", "appledouble:full", "zip")):
            self.metaferry("convert", "--sidecar", "never", "--to", target, "a.bin", f"out{number}")
            self.assertEqual(forks(self.entries(f"out{number}")), {("Tool",): digest(blank_fork())})

    def test_a_companion_may_have_a_colour_label(self):
        files = {"PROG": b"1", "PROG.inf": INF, "GS#b30000": b"2", "GS#b30000r": b"gs", "Tool": b"3",
                 "Tool.rsrc": b"tool", "Unix": b"4", "%Unix": macos(fork=b"aux"), "Unar": b"5",
                 "Unar.rsrc": macos(fork=b"unar")}
        wanted = {"PROG": None, "GS": b"gs", "Tool": b"tool", "Unix": b"aux", "Unar": b"unar"}
        for mark in labelled(download()), labelled(macos(bytes(8), b"")):
            marks = {"._" + name: mark for name in ("PROG.inf", "GS#b30000r", "Tool.rsrc", "%Unix", "Unar.rsrc")}
            self.everywhere({**files, **marks}, wanted)
            self.assertEqual(self.codes("in"), ["not-kept"])
            self.normalized("in")
            self.assertEqual(forks(self.entries("out/data")), forks(self.entries("in")))

    def test_a_type_shows_a_resource_file_to_be_no_companion(self):
        self.everywhere({"A": b"1", "A.rsrc": b"2", "._A.rsrc": download(b"rsrcRSED")}, {"A": None, "A.rsrc": None})

    def test_it_is_written_back_as_it_was(self):
        files = {**self.downloaded({"Plain": b"data"}), "Red": b"data", "._Red": labelled(download())}
        self.metaferry("convert", "--to", "appledouble", "--sidecar", "never", self.lay(files), "out")
        self.assertEqual(tree(self.dir / "out"), files)

    def test_one_that_is_cut_short_is_damage(self):
        self.metaferry("list", self.lay({"A": b"data", "._A": download()[:4000]}), status=1)


class Netatalk(Hosted):
    def served(self, header):
        return self.lay({"Tool": b"data", ".AppleDouble/Tool": header})

    def test_the_unused_prodos_entry_says_nothing(self):
        entry = self.one(self.served(netatalk2(b"p\xB3\xDB\x07pdos")))
        self.assertEqual(entry.keys() & {"prodos", "access"}, set())
        self.metaferry("convert", "--to", "prodos-names", "in", "out")
        self.assertIn("Tool#b3db07", tree(self.dir / "out"))
        entry = self.one(self.served(netatalk2(prodos=b"\0\xC3" + bytes(6))))
        self.assertEqual(entry["prodos"], {"type": "00", "aux": "0000", "access": "C3"})

    def test_the_servers_bookkeeping_is_no_loss(self):
        self.metaferry("convert", "--strict", self.served(netatalk2()), "a.as")

    def test_headers_are_written_back_as_they_were(self):
        old = netatalk1(seconds("1995-01-02T03:04:05", 0), seconds("1999-01-02T03:04:05", 0), 0x1A0)
        for header in old, netatalk2(b"TEXTUNIX", attributes=0x1A0), netatalk2(fork=b""):
            self.metaferry("convert", "--force", "--to", "appledouble", self.served(header), "out")
            self.assertEqual((self.dir / "out/._Tool").read_bytes(), header)

    def test_the_default_codes_are_no_type(self):
        self.assertNotIn("mac", self.one(self.served(netatalk2(b"TEXTUNIX"))))

    def test_afp_attributes_are_the_access(self):
        for header in netatalk2(attributes=0x1A0), netatalk1(1, 1, 0x1A0):
            self.assertEqual(self.one(self.served(header))["access"], ["read", "locked"])
        self.assertEqual(self.one(self.served(netatalk2(attributes=0x80)))["access"], ["read", "write", "destroy"])

    def test_the_fork_runs_to_the_end_of_the_header(self):
        for stated, codes in (0, []), (2, []), (99, ["wrong-length"]):
            self.assertEqual(self.one(self.served(netatalk2(stated=stated)))["resource"]["sha256"], digest(b"fork"))
            self.assertEqual(self.codes("in"), codes)

    def test_version_1_dates_count_from_either_year_whenever_it_was_copied(self):
        created, modified = "1989-02-03T04:05:06", "2001-06-14T15:16:17"
        for epoch in 0, 946684800:
            for copied in 400000000, 1000000000, 2100000000:
                self.served(netatalk1(seconds(created, epoch), seconds(modified, epoch)))
                for name in "Tool", ".AppleDouble/Tool":
                    os.utime(self.dir / "in" / name, (copied, copied))
                entry = self.one("in")
                self.assertEqual((entry["created"], entry["modified"]), (created + "Z", modified + "Z"))

    def test_a_late_version_1_date_is_vouched_for_by_its_file(self):
        late = "2016-01-02T03:04:05"
        self.served(netatalk1(seconds(late), seconds(late)))
        os.utime(self.dir / "in/Tool", (seconds(late, 0),) * 2)
        self.assertEqual(self.one("in")["created"], late + "Z")

    def test_an_early_version_1_date_is_vouched_for_too(self):
        early = "1980-01-02T03:04:05"
        self.served(netatalk1(seconds(early, 0), seconds(early, 0)))
        os.utime(self.dir / "in/Tool", (seconds(early, 0),) * 2)
        self.assertEqual(self.one("in")["created"], early + "Z")

    def test_a_second_header_is_compared_with_the_first(self):
        files = {"Tool": b"data", ".AppleDouble/Tool": netatalk2()}
        self.everywhere({**files, "._Tool": macos()}, {"Tool": b"fork"})
        self.assertEqual(self.codes("in"), [])
        self.metaferry("convert", "--to", "appledouble", "in", "out")
        self.assertEqual((self.dir / "out/._Tool").read_bytes(), netatalk2())
        self.write("in/._Tool", download(b"TEXTttxt"))
        self.assertEqual((self.one("in")["mac"]["type"], self.codes("in")), ("APPL", ["conventions-disagree"]))
        self.write("in/._Tool", macos(fork=b"other"))
        self.assertEqual(forks(self.entries("in")), {("Tool",): digest(b"fork"), ("._Tool",): None})
        self.assertEqual(self.codes("in"), ["conventions-disagree"])

    def test_junk_in_place_of_a_header_is_named_and_kept(self):
        self.everywhere({"Tool": b"data", ".AppleDouble/Tool": b"junk"}, {"Tool": None, ".AppleDouble|Tool": None})
        self.assertEqual(self.codes("in"), ["malformed-companion"])

    def test_parent_describes_its_folder_and_the_databases_are_left_out(self):
        parent = netatalk2(bytes(8), b"", b"Old name", flags=0x0400)
        self.everywhere({"A:2fB/Tool": b"data", "A:2fB/.AppleDouble/Tool": netatalk2(),
                         "A:2fB/.AppleDouble/.Parent": parent, ".AppleDouble/.Parent": parent,
                         ".AppleDB/cnid2.db": b"db", ".AppleDesktop/F/Frry.icon": b"icon"}, {"A/B|Tool": b"fork"})
        for source in "in", "in.zip":
            folders = [(e["path"], e["mac"]["flags"]) for e in self.entries(source) if e["kind"] == "directory"]
            self.assertEqual(folders, [(["A/B"], "0400")])
            self.assertIn("not-kept", self.codes(source))

    def test_parent_is_no_file_in_a_normalised_tree(self):
        self.lay({"Games/Tool": b"data", "Games/.AppleDouble/Tool": netatalk2(),
                  "Games/.AppleDouble/.Parent": netatalk2(bytes(8), b"", b"Games", flags=0x0400)})
        self.assertEqual(self.normalized("in")["Games/.AppleDouble/.Parent"]["status"], "companion")
        self.assertEqual(forks(self.entries("out/data")), {("Games", "Tool"): digest(b"fork")})
        for source in "out/data", "in/Games/.AppleDouble/.Parent":
            folder = self.entries(source)[0]
            self.assertEqual((folder["path"], folder["kind"], folder["mac"]["flags"]), (["Games"], "directory", "0400"))

    def test_escapes_are_decoded_only_beside_the_servers_folder(self):
        self.everywhere({"n/:2eCaf:8e": b"1", "n/.AppleDouble/:2eCaf:8e": netatalk2(), "n/\u00fc:2f:aa": b"2",
                         "m/3:12:94": b"3", "m/._3:12:94": macos(), "p/10:20": b"4"},
                        {"n|.Caf\u00e9": b"fork", "n|\u00fc/\u2122": None, "m|3/12/94": b"fork", "p|10:20": None})

    def test_a_mac_may_have_marked_the_servers_files(self):
        self.everywhere({"Tool": b"data", "._Tool": download(), "._.AppleDouble": download(),
                         ".AppleDouble/Tool": netatalk2(), ".AppleDouble/._Tool": download()}, {"Tool": b"fork"})
        self.assertEqual([len(self.entries(source)) for source in ("in", "in.zip")], [1, 1])

    def test_a_served_file_may_be_named_like_a_companion(self):
        self.everywhere({"Tool": b"1", "Tool.rsrc": b"", ".AppleDouble/Tool.rsrc": netatalk2(),
                         "%Off": b"2", ".AppleDouble/%Off": netatalk2(), ".AppleDouble/Tool": b""},
                        {"Tool": None, "Tool.rsrc": b"fork", "%Off": b"fork"})


class Pairs(Hosted):
    def test_unar_names_the_header_of_a_resource_file_twice_over(self):
        self.everywhere({"Tool": b"data", "Tool.rsrc": macos(), "Tool.rsrc.rsrc": macos(b"rsrcRSED", b"other")},
                        {"Tool": b"fork", "Tool.rsrc": b"other"})

    def test_a_file_with_a_bare_fork_of_its_own_is_no_fork(self):
        self.everywhere({"Tool": b"data", "Tool.rsrc": b"", "Tool.rsrc.rsrc": b"other"},
                        {"Tool": None, "Tool.rsrc": b"other"})

    def test_a_container_is_no_fork(self):
        files = {"A": b"1", "A.rsrc": lay.apple_file([(9, lay.finder(b"rsrcRSED")), (2, b"a")]),
                 "B": b"2", "B.rsrc": lay.macbinary(b"B.rsrc", b"", b"b"),
                 "C": b"3", "C.rsrc": lay.binhex(b"C.rsrc", b"", b"c")}
        self.everywhere(files, {"A": None, "A.rsrc": b"a", "B": None, "B.rsrc": b"b", "C": None, "C.rsrc": b"c"},
                        "--unwrap")
        self.assertEqual(self.normalized("in")["B.rsrc"]["format"], "macbinary")

    def test_either_form_of_an_accent_is_the_same_name(self):
        for one, other in (COMPOSED, DECOMPOSED), (DECOMPOSED, COMPOSED):
            for main, companion, content in (
                    ("{}", "._{}", macos()), ("{}", "{}.rsrc", b"fork"), ("{}", ".AppleDouble/{}", netatalk2()),
                    ("{}", "__MACOSX/._{}", macos()), ("{}#040000", "{}#040000r", b"fork"),
                    ("{}.data", "{}.info", lay.macbinary(b"Tool", b"data")[:128]), ("{}", "{}.inf", INF)):
                with self.subTest(companion):
                    files = {main.format(one): b"data", companion.format(other): content}
                    folder = self.lay(files, f"in{len(os.listdir(self.dir))}")
                    self.normalized(folder, dest=folder + "out")
                    halves = [] if "MACOSX" in companion else [f"{folder}/{name}" for name in files]
                    for source in folder, self.zip(files.items()), folder + "out/data", *halves:
                        entry = self.one(source)
                        self.assertEqual(entry["data"]["sha256"], digest(b"data"))
                        self.assertTrue(entry.keys() & {"resource", "mac", "acorn"})

    def test_two_files_that_differ_only_in_form_keep_their_own_headers(self):
        self.everywhere({COMPOSED: b"1", "._" + COMPOSED: macos(fork=b"a"), "._" + DECOMPOSED: macos(fork=b"b")},
                        {COMPOSED: b"a", DECOMPOSED: b"b"})

    def test_a_sidecar_follows_its_file_into_the_other_form(self):
        self.write("a.bin", lay.macbinary(b"Cr\x8fme?", b"data", b"fork"))
        self.metaferry("extract", "a.bin", "in")
        (self.dir / f"in/{COMPOSED}_").rename(self.dir / f"in/{DECOMPOSED}_")
        for source in "in", f"in/{DECOMPOSED}_", f"in/{COMPOSED}_.mf.json":
            self.assertEqual(self.entries(source), self.entries("a.bin"))
        self.metaferry("convert", "a.bin", f"{COMPOSED}.bny")
        (self.dir / f"{COMPOSED}.bny").rename(self.dir / f"{DECOMPOSED}.bny")
        self.assertEqual(self.entries(f"{DECOMPOSED}.bny"), self.entries("a.bin"))

    def test_a_fork_that_travels_alone_stays_with_a_dotted_name(self):
        for number, name in enumerate((b"My.prj", b"a.b.c", b"100%", b"R.x", b"x.inf", b"Tool.rsrc")):
            with self.subTest(name):
                self.write(f"in{number}/a.bin", lay.macbinary(name, b"data", b"fork", b"MMPRCWIE"))
                self.normalized(f"in{number}", "--to", "acorn-names", dest=f"out{number}")
                self.normalized(f"out{number}/data", dest=f"again{number}")
                self.assertEqual(forks(self.entries(f"again{number}/data")), {(name.decode(),): digest(b"fork")})

    def test_headers_above_the_input_are_pointed_out(self):
        self.lay({"a/b/Tool": b"data", "__MACOSX/a/b/._Tool": macos(), "c/Plain": b"data"})
        for source in "in/a", "in/a/b/":
            self.assertEqual(self.codes(source), ["headers-outside"])
        self.assertEqual(self.codes(".", cwd=self.dir / "in/a"), ["headers-outside"])
        self.assertIn(b"__MACOSX", self.metaferry("convert", "in/a/b/Tool", "a.zip").stderr)
        self.assertIn(b"__MACOSX", self.metaferry("normalize", "in/a", "out").stderr)
        for source in "in", "in/c":
            self.assertEqual(self.codes(source), [])


class Names(Hosted):
    def test_a_folder_with_a_header_in_it_is_a_macintoshs_for_all_that_it_holds(self):
        self.everywhere({"I:O/a:b/Tool": b"1", "__MACOSX/I:O/a:b/._Tool": macos(), "I:O/Plain": b"2",
                         "12:30/Log": b"3"},
                        {"I/O|a/b|Tool": b"fork", "I/O|Plain": None, "12:30|Log": None})

    def test_private_characters_are_what_windows_forbids(self):
        host = "\uf020\uf021\uf022\uf023\uf024\uf025\uf026\uf027\uf02a\uf029"
        files = {f"Why\uf025/{host}": b"1", f"Why\uf025/._{host}": macos(), "Icon\uf00d": b"",
                 "._Icon\uf00d": macos(), "Plain\uf025": b"2"}
        for source in self.lay(files), self.zip(files.items()):
            self.assertEqual(set(forks(self.entries(source))),
                             {("Why?", '"*/<>?\\|\uf8ff.'), ("Icon\r",), ("Plain\uf025",)})

    def test_names_are_written_as_macos_has_them(self):
        files = {"I:O/A plain file": b"1", "I:O/Icon\r": b"", "I:O/._Icon\r": macos(),
                 "I:O/Why? a:b.": b"2", "I:O/._Why? a:b.": macos()}
        self.metaferry("extract", self.lay(files), "neutral")
        self.metaferry("convert", "--sidecar", "never", "neutral", "out.zip")
        with zipfile.ZipFile(self.dir / "out.zip") as archive:
            self.assertEqual(set(archive.namelist()), {"__MACOSX/" * ("._" in name) + name for name in files})
        self.metaferry("convert", "--sidecar", "never", "--to", "appledouble", "neutral", "out")
        self.assertEqual({name for name in tree(self.dir / "out") if "._" not in name},
                         {"I\uf022O/A plain file", "I\uf022O/Icon\uf00d", "I\uf022O/Why\uf025 a\uf022b\uf029"})
        for output in "out", "out.zip":
            self.assertEqual(forks(self.entries(output)), forks(self.entries("in")))
