"""The folders of Basilisk II, Cadius and PC Exchange, Macintosh attributes, and several of them at once."""
import hashlib
import io
import json
import os
import tarfile
import unittest
import zipfile

import lay_hosts as hosts
from harness import METAFERRY, Case, needs, tree
from layouts import apple_file, finder, macbinary
from mac_hosts import blank_fork, download, macos, netatalk2

GAME = {"Game": b"data", ".finf/Game": finder(b"APPLFrry"), ".rsrc/Game": b"fork"}
needs_attributes = unittest.skipUnless(hosts.has_attributes(), "needs extended attributes in TMPDIR")


def digest(content):
    return content and hashlib.sha256(content).hexdigest()


def summary(entries):
    """{path with bars: (codes, digest of the resource fork)} for each file."""
    return {"|".join(entry["path"]): ("".join(entry.get("mac", {}).get(key, "") for key in ("type", "creator")),
                                      entry.get("resource", {}).get("sha256"))
            for entry in entries if entry["kind"] == "file"}


class Hosted(Case):
    def lay(self, files, folder="in", attributes=()):
        for name, content in files.items():
            self.write(f"{folder}/{name}", content)
        for name, key, value in attributes:
            os.setxattr(self.dir / folder / name, key, value)
        return folder

    def zip(self, files):
        with zipfile.ZipFile(self.dir / "in.zip", "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return "in.zip"

    def reads(self, source, wanted, notes=(), options=()):
        """Returns the entries."""
        listing = self.json("list", *options, source)
        self.assertEqual(summary(listing["entries"]),
                         {path: (codes, digest(fork)) for path, (codes, fork) in wanted.items()})
        self.assertEqual([note["code"] for note in listing.get("notes", [])], list(notes))
        return listing["entries"]

    def everywhere(self, files, wanted, notes=()):
        self.reads(self.zip(files), wanted, notes)
        return self.reads(self.lay(files), wanted, notes)

    def by_any_part(self, folder, parts, name, wanted, format):
        """Each part gives the whole file as INPUT, is identified, and goes with it through normalize."""
        for part in parts:
            self.assertEqual(summary(self.entries(f"{folder}/{part}")), {name: (wanted[0], digest(wanted[1]))}, part)
            self.assertEqual(self.json("identify", f"{folder}/{part}")["format"], format, part)
        self.metaferry("normalize", folder, "normal")
        self.reads("normal/data", {name: wanted})

    def normalizes_folder(self, path):
        """Its Finder flags are kept by a first run, by a second, and by one in shards."""
        for output, shards in ("one", [()]), ("one", [()]), ("two", [("--shard", "1/2"), ("--shard", "2/2"), ()]):
            for options in shards:
                self.metaferry("normalize", *options, "in", output)
            self.metaferry("verify", output)
            self.assertEqual([entry["mac"] for entry in self.entries(f"{output}/data") if entry["path"] == [path]],
                             [{"flags": "0400"}])

    def bare(self, source, target, output="out"):
        self.metaferry("convert", "--sidecar", "never", "--to", target, source, output)
        return self.dir / output


class Basilisk(Hosted):
    def test_the_marks_of_a_download_make_no_entries_of_its_folders(self):
        entries = self.entries(self.lay({**GAME, "._.finf": download(), "._.rsrc": download()}))
        self.assertEqual([entry["path"] for entry in entries], [["Game"]])

    def test_names_in_a_tar_are_the_macintoshs_own(self):
        files = {"Caf\udc8e/\udca5": b"1", "Caf\udc8e/.finf/\udca5": finder(b"APPLFrry"), "Caf\udc8e/\udcc4": b"2",
                 ".finf/Caf\udc8e": finder(bytes(8), 0x0400)}
        with tarfile.open(self.dir / "in.tar", "w", format=tarfile.GNU_FORMAT, encoding="utf-8") as archive:
            for name, content in files.items():
                member = tarfile.TarInfo(name)
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
        entries = self.reads("in.tar", {"Café|•": ("APPLFrry", None), "Café|ƒ": ("", None)})
        self.assertIn(["Café"], [entry["path"] for entry in entries])

    def test_either_half_gives_the_file(self):
        self.everywhere(GAME, {"Game": ("APPLFrry", b"fork")})
        self.by_any_part("in", GAME, "Game", ("APPLFrry", b"fork"), "basilisk")

    def test_short_information_and_empty_forks(self):
        entries = self.everywhere({"A": b"", ".finf/A": finder(b"TEXTttxt")[:16], ".rsrc/A": b"", "B": b"",
                                   ".rsrc/B": b"b"}, {"A": ("TEXTttxt", None), "B": ("", b"b")})
        self.assertEqual(len(entries), 2)

    def test_a_folder_has_information_even_with_no_member_of_its_own(self):
        info = finder(b"\0\1\0\2\0\3\0\4", 0x0400)
        files = {"Games/Game": b"data", ".finf/Games": info}
        for source in self.lay(files), self.zip(files):
            folder, = (entry for entry in self.entries(source) if entry["kind"] != "file")
            self.assertEqual((folder["path"], folder["mac"]), (["Games"], {"flags": "0400"}))
            self.assertEqual(tree(self.bare(source, "basilisk", source + ".out")), files)

    def test_companions_repeat_names_that_other_conventions_know(self):
        files = {name: b"data" for name in ("P#062000", "Demo", "Demo.rsrc", "T,fff")}
        files |= {f".finf/{name}": finder(b"APPLFrry") for name in files}
        self.everywhere(files, {name: ("APPLFrry", None) for name in ("P", "Demo", "Demo.rsrc", "T")})

    def test_names(self):
        roman = os.fsdecode(b"Caf\x8e")
        self.lay({f"{roman}/In:Out": b"", f"{roman}/.finf/In:Out": finder(b"APPLFrry"), f"{roman}/{roman}": b"",
                  "Why%3F 5%41": b"", ".rsrc/Why%3F 5%41": b"fork", "Crème": b"", ".rsrc/Crème": b"fork"})
        self.reads("in", {"Café|In/Out": ("APPLFrry", None), "Café|Café": ("", None), "Why? 5%41": ("", b"fork"),
                          "Crème": ("", b"fork")})

    def test_each_variant_spells_names_as_its_emulator_does(self):
        self.write("a.bin", macbinary(b"Caf\x8e 1/2?", b"data", b"fork", b"APPLFrry"))
        for variant, name in (("unix", os.fsdecode(b"Caf\x8e 1:2?")), ("utf8", "Café 1:2?"),
                              ("windows", "Café 1%2F2%3F")):
            self.assertEqual(tree(self.bare("a.bin", f"basilisk:{variant}", variant)),
                             {name: b"data", f".finf/{name}": finder(b"APPLFrry"), f".rsrc/{name}": b"fork"})
            self.reads(variant, {"Café 1/2?": ("APPLFrry", b"fork")})

    def test_sidecars_keep_the_order_of_roman_names(self):
        self.write("b.bin", macbinary(b"\x8e2", b"data"))
        self.write("a.bin", macbinary(b"\x8e1", b"data"))
        self.metaferry("convert", "--to", "basilisk", "b.bin", "a.bin", "out")
        json.loads((self.dir / "out/.mf.json").read_text("utf-8"))
        self.assertEqual([entry["path"] for entry in self.entries("out")], [["é2"], ["é1"]])

    def test_normalize_writes_names_that_a_manifest_can_hold(self):
        self.lay({"a.bin": macbinary(b"Caf\x8e", b"data", b"fork"), "b.bin": macbinary(b"B", b"data", b"more")})
        for _ in range(2):
            self.metaferry("normalize", "--to", "basilisk", "in", "out")
            self.metaferry("verify", "out")
            self.reads("out/data", {"Café": ("TEXTttxt", b"fork"), "B": ("TEXTttxt", b"more")})
            self.assertEqual(tree(self.dir / "out/data")[".rsrc/Café"], b"fork")

    def test_a_zip_has_a_companion_at_its_top(self):
        self.lay({f"Games/{name}": content for name, content in GAME.items()})
        with zipfile.ZipFile(self.bare("in", "zip:basilisk")) as archive:
            self.assertEqual({name: archive.read(name) for name in archive.namelist()},
                             {".finf/Games": bytes(32), **tree(self.dir / "in")})
        self.assertEqual(len(self.reads("out", {"Games|Game": ("APPLFrry", b"fork")})), 1)

    def test_dinfo_is_a_companion_only_in_such_a_zip(self):
        self.reads(self.zip({**GAME, "DInfo": bytes(32)}), {"Game": ("APPLFrry", b"fork")}, ["not-kept"])
        self.reads(self.zip({"DInfo": bytes(32)}), {"DInfo": ("", None)})

    def test_malformed_and_lone_companions_stay_files(self):
        files = {"A": b"", ".finf/A": bytes(15), "B": b"", ".finf/B": bytes(33), ".finf/C": bytes(32), ".rsrc/D": b"d"}
        self.everywhere(files, {name.replace("/", "|"): ("", None) for name in files},
                        ["malformed-companion", "malformed-companion", "no-data-file"])

    def test_the_emulator_may_have_seen_a_sidecar(self):
        self.write("a.bin", macbinary(b"Game", b"data", b"fork", comment=b"Fun"))
        self.metaferry("convert", "--to", "basilisk", "a.bin", "out")
        self.write("out/.finf/Game.mf.json", finder(b"TEXTttxt"))
        entry, = self.reads("out", {"Game": ("TEXTttxt", b"fork")}, ["not-kept"])
        self.assertEqual(entry["comment"], "Fun")

    def test_an_old_fork_is_not_left_to_a_new_file(self):
        self.lay(GAME, "out")
        self.write("a.bin", macbinary(b"Game", b"new"))
        self.metaferry("convert", "--force", "--to", "basilisk", "a.bin", "out")
        self.reads("out", {"Game": ("TEXTttxt", None)})


@needs_attributes
class Attributes(Hosted):
    def test_those_of_a_file_that_is_no_entry_are_reported(self):
        files = {"P": b"1", "P.inf": b"$.P 0 0", "a.bin": macbinary(b"In", b"3")}
        self.lay(files, attributes=[("P.inf", "user.com.apple.ResourceFork", b"lost"),
                                    ("a.bin", "user.com.apple.FinderInfo", finder(b"BINASITx"))])
        for options in (), ("--from", "macbinary"):
            (note,) = self.json("list", *options, "in")["notes"]
            self.assertEqual((note["level"], note["code"]), ("warning", "not-kept"))
            self.assertIn("Finder information" if options else "resource fork", note["message"])

    def test_a_placeholder_that_is_a_fork_already_stays_one(self):
        self.write("a.bin", macbinary(b"Tool", b"data", blank_fork()))
        (entry,) = self.entries(self.bare("a.bin", "mac-xattr:netatalk"))
        self.assertEqual(entry["resource"]["sha256"], digest(blank_fork()))

    def test_those_of_a_container_that_is_the_input_are_reported(self):
        self.lay({"a.bin": macbinary(b"In", b"3")}, attributes=[("a.bin", "user.com.apple.ResourceFork", b"lost")])
        listing = self.json("list", "in/a.bin")
        self.assertEqual([entry["path"] for entry in listing["entries"]], [["In"]])
        self.assertEqual([note["code"] for note in listing["notes"]], ["not-kept"])

    def test_a_malformed_catalogue_does_not_describe_the_output(self):
        self.lay({"A": b"data", "_FileInformation.txt": b"A=Type(B3),AuxType(12),Access(21)\n"})
        self.metaferry("convert", "--to", "mac-xattr:netatalk", "in", "out")
        self.metaferry("verify", "out")
        self.assertEqual(self.entries("out"), self.entries("in"))

    def test_apples_pair(self):
        self.lay({"In:Out": b"data"}, attributes=[("In:Out", hosts.FINDER_INFO, finder(b"APPLFrry")),
                                                  ("In:Out", hosts.RESOURCE_FORK, b"\0fork" * 300)])
        self.by_any_part("in", ["In:Out"], "In/Out", ("APPLFrry", b"\0fork" * 300), "mac-xattr")

    def test_netatalk_with_its_fork(self):
        value = hosts.netatalk3(comment=b"Caf\x8e", created="1999-01-02T03:04:05", modified="2003-04-05T06:07:08",
                                attributes=0x01A0)
        header = apple_file([(9, finder(b"APPLFrry")), (2, b"fork")], double=True, filler=b"Netatalk".ljust(16))
        self.lay({"Game": b"data", "._Game": header}, attributes=[("Game", hosts.NETATALK, value)])
        for options in (), ("--from", "mac-xattr"):
            entry, = self.reads("in", {"Game": ("APPLFrry", b"fork")}, options=options)
            self.assertEqual([entry[key] for key in ("comment", "created", "modified", "access")],
                             ["Café", "1999-01-02T03:04:05Z", "2003-04-05T06:07:08Z", ["read", "locked"]])
        self.metaferry("convert", "--to", "mac-xattr", "in", "out")
        self.assertEqual(tree(self.dir / "out"), tree(self.dir / "in"))
        self.assertEqual(os.getxattr(self.dir / "out/Game", hosts.NETATALK), value)

    def test_normalize_keeps_those_of_a_folder(self):
        self.lay({"Games/A": b"data"}, attributes=[("Games", hosts.FINDER_INFO, finder(bytes(8), 0x0400))])
        self.normalizes_folder("Games")

    def test_sambas_streams(self):
        self.lay({"A": b"", "B": b""}, attributes=[("A", hosts.AFP_INFO, hosts.afp_info()),
                                                   ("A", "user.DosStream.AFP_Resource:$DATA", b"fork\0"),
                                                   ("B", hosts.AFP_INFO, hosts.afp_info(bytes(8), 0xB3, 0xDB07))])
        a, b = self.reads("in", {"A": ("APPLFrry", b"fork"), "B": ("", None)})
        self.assertEqual((a.get("prodos"), b["prodos"]), (None, {"type": "B3", "aux": "DB07"}))

    def test_a_long_fork_goes_into_a_header(self):
        for size, is_attribute in (3584, True), (3585, False), (70000, False):
            fork, out = b"f" * size, self.dir / str(size)
            self.write("a.bin", macbinary(b"Game", b"data", fork, b"APPLFrry"))
            rehearsed = self.json("convert", "--dry-run", "--to", "mac-xattr", "a.bin", out)
            self.assertEqual(self.json("convert", "--to", "mac-xattr", "a.bin", out)["entries"], rehearsed["entries"])
            self.assertEqual({name: os.getxattr(out / "Game", name) for name in os.listxattr(out / "Game")
                              if name.startswith("user.")},
                             {hosts.FINDER_INFO: finder(b"APPLFrry"),
                              **({hosts.RESOURCE_FORK: fork} if is_attribute else {})})
            self.assertEqual(tree(out).get("._Game"), None if is_attribute else macos(fork=fork))
            self.assertEqual(self.entries(out), self.entries("a.bin"))

    def test_a_malformed_attribute_is_named_and_kept(self):
        for name, value in ((hosts.FINDER_INFO, b"APPL"), (hosts.NETATALK, hosts.netatalk3()[:140]),
                            (hosts.AFP_INFO, b"AFP\0")):
            folder = self.lay({"A": b"data"}, name, [("A", name, value)])
            entry, = self.reads(folder, {"A": ("", None)}, ["malformed-companion"])
            self.assertEqual(len(entry["extra"]["mac-xattr"]), 1)

    @needs("strace")
    def test_a_file_system_without_them_gets_other_formats_named(self):
        self.write("a.bin", macbinary(b"Game", b"data", b"fork"))
        refusing = ["strace", "-f", "-o", os.devnull, "-e", "inject=fsetxattr:error=EOPNOTSUPP"]
        if self.tool(*refusing, "true", status=None).returncode:
            self.skipTest("strace cannot trace here")
        done = self.tool(*refusing, METAFERRY, "convert", "--to", "mac-xattr", "a.bin", "out", status=None,
                         env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"})
        self.assertNotEqual(done.returncode, 0)
        self.assertIn(b"appledouble", done.stderr)
        self.assertEqual(os.listdir(self.dir), ["a.bin"])

    def test_blank_information_says_nothing(self):
        self.lay({"A": b"data", "A.rsrc": b"fork"}, attributes=[("A", hosts.FINDER_INFO, bytes(32))])
        self.reads("in", {"A": ("", b"fork")})


class Cadius(Hosted):
    def test_a_fork_with_a_line_but_no_data_file_is_named(self):
        files = {"A_ResourceFork.bin": b"fork", "_FileInformation.txt": hosts.cadius_line("A")}
        self.everywhere(files, dict.fromkeys(files, ("", None)), ["no-data-file"])

    def prodos(self, entries):
        return {entry["path"][-1]: tuple(entry.get("prodos", {}).get(key) for key in ("type", "aux", "access"))
                for entry in entries}

    def test_either_half_gives_the_file(self):
        files = {"APP#B3DB07": b"data", "APP#B3DB07_ResourceFork.bin": b"fork",
                 "_FileInformation.txt": hosts.cadius_line("app", access=0x21, info=finder(b"APPLFrry"))}
        entries = self.everywhere(files, {"APP": ("APPLFrry", b"fork")})
        self.assertEqual(self.prodos(entries), {"APP": ("B3", "DB07", "21")})
        self.assertEqual(self.entries("--from", "cadius", "in"), entries)
        self.by_any_part("in", files, "APP", ("APPLFrry", b"fork"), "cadius")

    def test_lines(self):
        lines = b"a=TYPE(06),auxtype(2000)\nA=Type(04)\nGone=Type(04)\n\nB=Access(01)\r\nC=Type(FF)"
        entries = self.everywhere({"A": b"", "B": b"", "C": b"", "D": b"", "_FileInformation.txt": lines},
                                  {name: ("", None) for name in "ABCD"}, ["not-kept"])
        self.assertEqual(self.prodos(entries), {"A": ("06", "2000", None), "B": (None, None, "01"),
                                                "C": ("FF", "0000", None), "D": (None, None, None)})

    def test_lines_may_end_as_on_an_apple(self):
        lines = b"A=Type(B3),Access(E3)\rB=Type(04),Access(21)\r"
        entries = self.everywhere({"A": b"", "B": b"", "_FileInformation.txt": lines},
                                  {name: ("", None) for name in "AB"})
        self.assertEqual(self.prodos(entries), {"A": ("B3", "0000", "E3"), "B": ("04", "0000", "21")})

    def test_a_suffix_overrides_all_but_the_access(self):
        entries = self.everywhere({"A#062000": b"", "_FileInformation.txt": hosts.cadius_line("A", access=0x21)},
                                  {"A": ("", None)}, ["conventions-disagree"])
        self.assertEqual(self.prodos(entries), {"A": ("06", "2000", "21")})

    def test_a_file_with_a_bad_line_is_kept_too(self):
        entries = self.everywhere({"A": b"", "_FileInformation.txt": b"A=Type(06),AuxType(20)\n"},
                                  {"A": ("", None), "_FileInformation.txt": ("", None)}, ["malformed-companion"])
        self.assertEqual(self.prodos(entries)["A"], ("06", "0000", None))

    def test_an_empty_fork_is_a_fork(self):
        entry, = self.entries(self.lay({"A": b"", "A_ResourceFork.bin": b""}))
        self.assertEqual(entry["resource"]["size"], 0)

    def test_a_name_alone_makes_no_fork(self):
        files = {"A": b"", "A_ResourceFork.bin": macbinary(b"B", b"data"), "C_ResourceFork.bin": b"c"}
        self.assertEqual(summary(self.entries(self.lay(files))), {name: ("", None) for name in files})


class PcExchange(Hosted):
    def test_a_fork_with_a_record_but_no_data_file_is_named(self):
        self.everywhere({"RESOURCE.FRK/APP": b"fork", "FINDER.DAT": hosts.exchange_record(b"App", b"APP")},
                        {"RESOURCE.FRK|APP": ("", None), "FINDER.DAT": ("", None)}, ["no-data-file"])

    def test_a_normalized_folder_keeps_its_name_for_all_that_is_in_it(self):
        self.lay({"!FOLDER/A": b"1", "!FOLDER/!INNER/B": b"2",
                  "FINDER.DAT": hosts.exchange_record(b"My Folder", b"!FOLDER", bytes(8)),
                  "!FOLDER/FINDER.DAT": hosts.exchange_record(b"In/Out", b"!INNER", bytes(8))})
        self.metaferry("normalize", "in", "out")
        self.reads("out/data", {"My Folder|A": ("", None), "My Folder|In/Out|B": ("", None)})

    def test_either_half_gives_the_file(self):
        files = {"!MYGAME.1": b"data", "RESOURCE.FRK/!MYGAME.1": b"fork",
                 "FINDER.DAT": hosts.exchange_record(b"My Game/\x8e", b"!MYGAME.1")}
        entry, = self.everywhere(files, {"My Game/é": ("APPLFrry", b"fork")})
        self.assertEqual((entry["created"], entry["modified"]), ("1994-01-02T03:04:05", "1995-06-07T08:09:10"))
        self.by_any_part("in", files, "My Game/é", ("APPLFrry", b"fork"), "pc-exchange")

    def test_no_record_crosses_a_cluster(self):
        records = [hosts.exchange_record(b"File %d" % n, b"F%d" % n, number=n) for n in range(50)]
        for cluster in 512, 1024, 2048, 8192:
            files = {f"F{n}": b"" for n in range(50)} | {"FINDER.DAT": hosts.finder_dat(records, cluster)}
            self.reads(self.lay(files, str(cluster)), {f"File {n}": ("APPLFrry", None) for n in range(50)})

    def test_long_names_folders_and_spare_records(self):
        records = [hosts.exchange_record(b"Deleted", b"LONGNA~1", b"JUNKJUNK"), bytes(92),
                   hosts.exchange_record(b"Long name", b"LONGNA~1"), hosts.exchange_record(b"My Folder", b"!MYFOLDE.R"),
                   hosts.exchange_record(b"PC.EXE", b"PC.EXE", b"TEXTdosa")]
        self.everywhere({"long name": b"", "resource.frk/longna~1": b"fork", "!myfolde.r/A": b"", "PC.EXE": b"",
                         "finder.dat": hosts.finder_dat(records)},
                        {"Long name": ("APPLFrry", b"fork"), "My Folder|A": ("", None), "PC.EXE": ("", None)},
                        ["not-kept"])

    def test_normalize_keeps_the_record_of_a_folder(self):
        self.lay({"GAMES/A": b"data", "FINDER.DAT": hosts.exchange_record(b"Games", b"GAMES", bytes(8), flags=0x0400)})
        self.normalizes_folder("Games")

    def test_a_malformed_catalogue_stays_a_file(self):
        files = {"A": b"", "RESOURCE.FRK/A": b"fork", "FINDER.DAT": hosts.exchange_record(b"A", b"A")[:80]}
        self.everywhere(files, {name.replace("/", "|"): ("", None) for name in files}, ["malformed-companion"])


class Together(Hosted):
    def test_descriptions_that_agree_are_one_file(self):
        self.everywhere({**GAME, "._Game": macos(), "FINDER.DAT": hosts.exchange_record(b"Game", b"GAME"),
                         "RESOURCE.FRK/GAME": b"fork", "Game_ResourceFork.bin": b"fork"},
                        {"Game": ("APPLFrry", b"fork")})

    def test_a_later_one_adds_what_is_missing(self):
        self.everywhere({"Game": b"", ".finf/Game": finder(b"APPLFrry"), "._Game": macos(bytes(8))},
                        {"Game": ("APPLFrry", b"fork")})

    def test_a_download_adds_no_fork(self):
        files = {"Game": b"", ".finf/Game": finder(b"APPLFrry"), "._Game": download(), ".finf/._Game": download()}
        self.everywhere(files, {"Game": ("APPLFrry", None)}, ["not-kept"])

    def test_a_second_fork_stays_a_file(self):
        self.everywhere({**GAME, "._Game": macos(fork=b"other")},
                        {"Game": ("APPLFrry", b"fork"), "._Game": ("", None)}, ["conventions-disagree"])

    def test_a_prodos_type_is_compared_with_a_finder_type(self):
        for codes, notes in (b"p\6\x20\0pdos", []), (b"PSYSpdos", ["conventions-disagree"]):
            listing = self.json("list", self.lay({"P#062000": b"", ".finf/P#062000": finder(codes)}))
            self.assertEqual([note["code"] for note in listing.get("notes", [])], notes)

    @needs_attributes
    def test_the_order_of_precedence(self):
        claims = [("_FileInformation.txt", lambda codes: hosts.cadius_line("A", info=finder(codes))),
                  (hosts.NETATALK, hosts.netatalk3), (hosts.AFP_INFO, hosts.afp_info), (hosts.FINDER_INFO, finder),
                  (".finf/A", finder), ("FINDER.DAT", lambda codes: hosts.exchange_record(b"A", b"A", codes)),
                  (".AppleDouble/A", lambda codes: netatalk2(codes, b""))]
        for first in range(len(claims)):
            values = {name: make(b"TYP%dFrry" % n) for n, (name, make) in enumerate(claims) if n >= first}
            files = {name: value for name, value in values.items() if not name.startswith("user.")}
            self.lay({"A": b"", **files}, str(first), [("A", name, values[name]) for name in values.keys() - files])
            self.reads(str(first), {"A": (f"TYP{first}Frry", None)}, ["conventions-disagree"] * (len(values) - 1))

    @needs_attributes
    def test_a_sidecar_comes_first(self):
        self.write("a.bin", macbinary(b"A", b"data"))
        self.metaferry("extract", "a.bin", "in")
        self.lay({".finf/A": finder(b"APPLFrry")}, attributes=[("A", hosts.FINDER_INFO, finder(b"APPLFrry"))])
        self.reads("in", {"A": ("TEXTttxt", None), ".finf|A": ("", None)}, ["conventions-disagree"] * 2)

    def test_no_writer_picks_a_companions_name(self):
        files = {**GAME, "Game_ResourceFork.bin": b"more", "_FileInformation.txt": hosts.cadius_line("Game"),
                 "FINDER.DAT": hosts.exchange_record(b"Game", b"GAME"), "DInfo": bytes(range(32))}
        self.lay(files)
        for n, target in enumerate(["files", "appledouble", "basilisk", "zip", "zip:basilisk"]):
            self.metaferry("convert", "--from", "files", "--sidecar", "never", "--to", target, "in", str(n))
            self.assertEqual(sorted(entry["data"]["sha256"] for entry in self.entries(str(n)) if "data" in entry),
                             sorted(map(digest, files.values())), target)

    def test_an_ordinary_file_keeps_such_a_name(self):
        files = {"FINDER.DAT": b"Finders keepers\n", "_FileInformation.txt": b"See the manual.\n"}
        self.assertEqual(tree(self.bare(self.lay(files), "files")), files)
