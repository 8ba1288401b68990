"""normalize and verify, on whole collections."""
import contextlib
import csv
import fcntl
import hashlib
import io
import json
import os
import pty
import re
import resource
import shutil
import signal
import subprocess
import time
import unicodedata
from pathlib import Path

import layouts
from harness import CORPUS, METAFERRY, ROOT, Case, needs, tree

STATUSES = {"converted", "copied", "companion", "damaged", "failed"}
ATTEMPTS = 5  # at catching a run before its end, which a busy machine can miss


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def zipped(**members):
    return layouts.zip_archive(*({"name": name.encode(), "data": data} for name, data in members.items()))


class Collection(Case):
    """The source is the folder `in`."""

    def add(self, name, content=b"plain\n"):
        return self.write(Path("in") / name, content)

    def add_samples(self):
        shutil.copytree(CORPUS / "samples", self.dir / "in" / "samples")

    def add_rivals(self, count):
        """Files of several kinds, many of which want the same output name."""
        for number in range(count):
            name, data = f"box{number % 3}/f{number:04}", b"%d\n" % number * 20
            if number % 5 == 0:
                self.add(name + ".bin", layouts.macbinary(b"Read Me" if number % 2 else b"READ ME", data, b"fork"))
            elif number % 5 == 1:
                self.add(name + ".zip", zipped(one=data, two=layouts.macbinary(b"Inner", data)))
            elif number % 5 == 2:
                self.add(name, data)
                self.add(name + ".inf", b"$.SAME 00001900 00008023\n")
            elif number % 5 == 3:
                self.add(name + ".bin", layouts.macbinary(b"f%04d" % (number + 6), data))
            else:
                self.add(name, data)

    def normalize(self, *arguments, dest="out", **options):
        return self.json("normalize", *arguments, "in", dest, **options)["summary"]

    def lines(self, dest="out"):
        return [json.loads(line) for line in (self.dir / dest / "report.jsonl").read_bytes().splitlines()]

    def report(self, dest="out"):
        return {line["source"]: line for line in self.lines(dest)}

    def codes(self, source):
        return [note["code"] for note in self.report()[source]["notes"]]

    def data(self):
        return tree(self.dir / "out/data")

    def snapshot(self, dest):
        """All that must not depend on how the run went: folders, and the digest of each file."""
        top = self.dir / dest
        found = {str(path.relative_to(top)): path for path in top.rglob("*")}
        return {name: sha256(path.read_bytes()) if path.is_file() else None for name, path in found.items()
                if not name.startswith((".metaferry", "normalize.log"))}

    def assert_same(self, first, second):
        self.assertEqual(set(first.items()) ^ set(second.items()), set())

    def assert_as_if_fresh(self, *arguments, status=0):
        shutil.rmtree(self.dir / "fresh", ignore_errors=True)
        self.normalize("-j1", *arguments, dest="fresh", status=status)
        self.assert_same(self.snapshot("out"), self.snapshot("fresh"))
        self.metaferry("verify", "out")

    def assert_accounted_for(self, dest="out"):
        sources, lines = tree(self.dir / "in"), self.lines(dest)
        self.assertEqual([(line["source"], line["sha256"]) for line in lines],
                         [(name, sha256(sources[name])) for name in sorted(sources, key=os.fsencode)])
        self.assertLessEqual({line["status"] for line in lines}, STATUSES)
        self.assertEqual(sorted(output for line in lines for output in line["outputs"]),
                         sorted("data/" + name for name in tree(self.dir / dest / "data")))
        self.metaferry("verify", dest)


class Output(Collection):
    def test_every_sample_is_accounted_for_and_left_unchanged(self):
        self.add_samples()
        before = {path: path.stat().st_ctime_ns for path in (self.dir / "in").rglob("*")}
        summary = self.metaferry("normalize", "in", "out").stdout.decode()
        self.assert_accounted_for()
        self.assertEqual({path: path.stat().st_ctime_ns for path in (self.dir / "in").rglob("*")}, before)
        self.assertIn(f"{len(self.lines())} source files", summary)
        self.assertIn("out/report.html", summary)

    def test_where_each_kind_of_file_lands(self):
        book = zipped(mimetype=b"application/epub+zip", text=b"words")
        self.add("a/misnamed.txt", layouts.macbinary(b"Letter", b"dear", b"fork"))
        self.add("a/pack.zip", zipped(one=b"1", two=b"2"))
        self.add("prog", b"code")
        self.add("prog.inf", b"$.Menu 00001900 00008023\n")
        self.add("notes.txt", b"notes")
        self.add("book.epub", book)
        (self.dir / "in/empty").mkdir()
        self.normalize()
        self.assertEqual({name: data for name, data in self.data().items() if not name.endswith(".mf.json")},
                         {"a/Letter": b"dear", "a/Letter.rsrc": b"fork", "a/pack.zip/one": b"1", "a/pack.zip/two": b"2",
                          "Menu": b"code", "notes.txt": b"notes", "book.epub": book})
        self.assertTrue((self.dir / "out/data/empty").is_dir())
        self.assertEqual({source: (line["status"], line["format"]) for source, line in self.report().items()},
                         {"a/misnamed.txt": ("converted", "macbinary"), "a/pack.zip": ("converted", "zip"),
                          "prog": ("converted", "inf"), "prog.inf": ("companion", "inf"),
                          "notes.txt": ("copied", None), "book.epub": ("copied", "zip")})
        self.assertEqual(self.entries("out/data/Menu")[0]["acorn"]["load"], "00001900")

    def test_a_sidecar_has_the_chain_of_containers(self):
        wrapper = layouts.macbinary(b"Letter", b"dear")
        inner = zipped(wrapper=wrapper, other=b"x")
        outer = zipped(inner=inner, other=b"y")
        self.add("outer.zip", outer)
        self.normalize()
        chain = json.loads(self.data()["outer.zip/inner/Letter.mf.json"])["containers"]
        self.assertEqual([(link["format"], link["sha256"]) for link in chain],
                         [("zip", sha256(outer)), ("zip", sha256(inner)), ("macbinary", sha256(wrapper))])

    def test_a_container_with_a_typed_name_is_reported_as_that_container(self):
        archive = layouts.arcfs((b"Zebra", b"stripes", 2), (b"Ant", b"antennae", 2))
        self.add("x,3fb", archive.replace(b"stripes", b"strapes").replace(b"antennae", b"antennas"))
        errors = self.metaferry("normalize", "in", "out", status=1).stderr.decode()
        self.assertEqual(re.findall(r"error: (.*?): (.*?):", errors), [("x,3fb", "Zebra"), ("x,3fb", "Ant")])
        self.assertEqual(self.report()["x,3fb"]["format"], "arcfs")

    def test_a_damaged_file_is_copied_and_salvaged(self):
        broken = (layouts.binary2(b"WHOLE", b"whole", follow=1) + layouts.binary2(b"CUT", b"c" * 900))[:600]
        self.add("a.bny", broken)
        self.add("b.bin", layouts.macbinary(b"Fine", b"fine"))
        self.normalize(status=1)
        data = self.data()
        self.assertEqual((data["a.bny"], data["a.bny.salvaged/WHOLE"], data["Fine"]), (broken, b"whole", b"fine"))
        self.assertEqual(data["a.bny.salvaged/CUT"], b"c" * (600 - 384))
        self.assertIn("damage", json.loads(data["a.bny.salvaged/CUT.mf.json"])["entries"][0])
        self.assertEqual(self.report()["a.bny"]["status"], "damaged")
        self.assert_accounted_for()
        self.assertEqual(self.normalize(status=1)["unchanged"], 2)

    def test_a_damaged_pair_is_copied_whole(self):
        self.add("a")
        self.add("._a", layouts.apple_file([(9, layouts.finder(b"TEXTttxt")), (2, b"fork")], double=True)[:40])
        self.normalize(status=1)
        self.assertEqual(self.data(), tree(self.dir / "in"))
        self.assertEqual([(line["status"], len(line["notes"])) for line in self.lines()], [("damaged", 1)] * 2)

    def test_companions_in_folders_of_their_own(self):
        header = layouts.apple_file([(9, layouts.finder(b"TEXTttxt")), (2, b"fork")], double=True)
        for name, companion in ("mac/sub/a", "mac/__MACOSX/sub/._a"), ("atalk/b", "atalk/.AppleDouble/b"):
            self.add(name)
            self.add(companion, header)
        self.normalize()
        self.assertEqual([self.data()[name] for name in ("mac/sub/a.rsrc", "atalk/b.rsrc")], [b"fork"] * 2)
        self.assert_accounted_for()

    def test_links_and_special_files_are_reported_and_not_followed(self):
        self.add("plain")
        self.write("outside/secret", b"secret")
        (self.dir / "in/file-link").symlink_to("../outside/secret")
        (self.dir / "in/folder-link").symlink_to("../outside")
        (self.dir / "in/plain.inf").symlink_to("nowhere")
        os.mkfifo(self.dir / "in/pipe")
        for _ in range(2):
            errors = self.metaferry("normalize", "-v", "in", "out", status=1).stderr.decode()
            for name in "file-link", "folder-link", "plain.inf", "pipe":
                self.assertEqual((self.report()[name]["status"], self.codes(name)), ("failed", ["not-followed"]))
                self.assertIn(name, errors)
            self.assertEqual(os.listdir(self.dir / "out/data"), ["plain"])

    def test_what_cannot_be_read_fails_alone_and_is_tried_again(self):
        shut = [self.add("b").resolve(), self.add("c/inner").parent]
        self.add("a")
        self.add("d")
        # Permissions do not stop the superuser.
        user = {"user": 65534, "group": 65534} if os.geteuid() == 0 else {}
        self.dir.chmod(0o777)
        program = shutil.copy(METAFERRY, self.dir)
        for path in shut:
            path.chmod(0)
        self.tool(program, "normalize", "in", "out", status=1, **user)
        for path in shut:
            path.chmod(0o755)
        self.assertEqual({source: line["status"] for source, line in self.report().items()},
                         {"a": "copied", "b": "failed", "c": "failed", "d": "copied"})
        self.assertEqual((self.codes("b"), self.codes("c")), (["io-error"], ["io-error"]))
        self.normalize()
        self.assert_as_if_fresh()

    def test_a_file_that_cannot_be_written_fails_alone(self):
        def limit():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))
        self.add("large", b"x" * (2 << 20))
        self.add("small")
        self.normalize(status=1, preexec_fn=limit)
        self.assertEqual((self.report()["large"]["status"], list(self.data())), ("failed", ["small"]))

    def test_a_dry_run_gives_the_same_counts_and_writes_nothing(self):
        self.add_samples()
        self.add("cut.bin", layouts.macbinary(b"Cut", b"c" * 900)[:500])
        survey = self.normalize("--dry-run", status=1)
        self.assertEqual(os.listdir(self.dir), ["in"])
        self.assertEqual(survey, self.normalize(status=1))

    def test_which_destinations_are_refused(self):
        self.add("sub/a")
        (self.dir / "alias").symlink_to("in")
        for dest in "in", "in/out", "in/new/out", "alias/out", "in/sub/../out", ".":
            self.assertIn(b"outside SOURCE", self.metaferry("normalize", "in", dest, status=2).stderr)
        for dest in "new/../in/out", "in/new/../../out":
            self.metaferry("normalize", "in", dest, status=2)
        self.assertEqual([path.name for path in (self.dir / "in").rglob("*")], ["sub", "a"])
        self.write("used/mine", b"mine")
        self.metaferry("normalize", "in", "used", status=1)
        self.assertEqual(os.listdir(self.dir / "used"), ["mine"])
        (self.dir / "inner").mkdir()
        self.normalize(dest="inner")

    def test_an_empty_source(self):
        (self.dir / "in").mkdir()
        self.assertEqual(self.normalize("--bag")["files"], 0)
        self.assert_accounted_for()

    def shown_on_a_terminal(self, dest):
        master, slave = pty.openpty()
        shown = b""
        with subprocess.Popen([METAFERRY, "normalize", "-j1", "in", dest], cwd=self.dir,
                              stdout=subprocess.DEVNULL, stderr=slave) as run, open(master, "rb", 0) as terminal:
            os.close(slave)
            while not (self.dir / dest).exists() and run.poll() is None:
                time.sleep(0.0002)
            # A quick run shows nothing, so this one is made slow.
            run.send_signal(signal.SIGSTOP)
            time.sleep(0.6)
            run.send_signal(signal.SIGCONT)
            with contextlib.suppress(OSError):  # how Linux says that the run has ended
                while piece := terminal.read(4096):
                    shown += piece
        return shown

    def test_progress_on_a_terminal(self):
        self.add_rivals(900)
        shown = next(filter(None, (self.shown_on_a_terminal(f"out{attempt}") for attempt in range(ATTEMPTS))), b"")
        self.assertRegex(shown, rb"\d+ of 1080 files, \d+ files/s, \d+:\d\d left")


class Targets(Collection):
    def test_every_format_that_can_be_written(self):
        self.add_samples()
        self.normalize(dest="neutral")
        targets = [each["id"] for each in self.json("formats")["formats"] if each["writable"]]
        self.assertGreater(len(targets), 10)
        for target in targets:
            with self.subTest(target):
                self.assertEqual(self.normalize("--to", target, dest=target)["entries"],
                                 self.normalize(dest="neutral")["entries"])
                self.assert_accounted_for(target)

    def test_losses_are_listed_and_kept(self):
        self.add("a.bin", layouts.macbinary(b"Letter", b"dear", b"fork", codes=b"WDBNMSWD"))
        self.normalize("--to", "inf")
        line = self.report()["a.bin"]
        self.assertIn("mac.creator", [loss["field"] for loss in line["losses"]])
        self.assertEqual(self.entries("out/" + line["outputs"][0]), self.entries("in/a.bin"))

    def test_a_format_with_one_catalogue_says_what_it_did_not_take(self):
        self.add("loose.bin", layouts.macbinary(b"Letter", b"dear"))
        self.add("pack", layouts.black2((b"ONE", b"1", 0x1900, 0x8023, 3), (b"TWO", b"2", 0, 0, 3)))
        self.normalize("--to", "softmdfs")
        self.assertIn("pack/!!Metadata", self.data())
        self.assertEqual((self.codes("loose.bin"), self.codes("pack")), (["other-format"], []))


class Names(Collection):
    AWKWARD = ["aux", "CON.txt", "a:b", "a_b", "a?b", "back\\slash", "dot.", "space ", "line\nbreak",
               "Icon\r", "100%", "a%25b", "readme", "README", "caf\u00e9", "cafe\u0301", "\u00c9", "\u00e9", "x" * 255,
               "x" * 254 + "y", "x.salvaged", "nul/inner", "Dir/one", "dir/two"]

    def add_awkward(self):
        for name in self.AWKWARD:
            self.add(name, name.encode())
        for number, name in enumerate([b"a/b", b"..", b"ReadMe", b"caf\x8e", b"prn", b"DIR", b"50%"]):
            self.add(f"wrapper{number}", layouts.macbinary(name, b"wrapped %d" % number))

    def assert_portable(self):
        names = [str(path.relative_to(self.dir / "out/data")) for path in (self.dir / "out/data").rglob("*")]
        self.assertEqual(len({unicodedata.normalize("NFD", name).casefold() for name in names}), len(names))
        for name in names:
            self.assertNotRegex(Path(name).name, r'(?i)[\0-\x1f<>:"\\|?*]|[. ]$|^(con|prn|aux|nul)(\.|$)')

    def test_names_are_portable_and_distinct(self):
        self.add_awkward()
        self.normalize()
        self.assert_accounted_for()
        self.assert_portable()
        report = self.report()
        for name in self.AWKWARD:
            output = self.dir / "out" / report[name]["outputs"][0]
            self.assertEqual(output.read_bytes(), name.encode())
            if report[name]["outputs"][0] != "data/" + name:
                self.assertIn("renamed", self.codes(name), name)
                self.assertEqual(json.loads(Path(f"{output}.mf.json").read_bytes())["source"]["name"], name)
        self.assertEqual(self.entries("out/" + report["wrapper2"]["outputs"][0])[0]["path"], ["ReadMe"])

    def test_a_new_sidecar_does_not_replace_a_stray_one(self):
        self.add("a:b")
        self.add("a_b.mf.json", b"stray")
        self.normalize()
        self.assertEqual(self.data()["a_b.mf.json"], b"stray")
        self.assert_accounted_for()

    def test_a_stranger_does_not_become_a_resource_fork(self):
        self.add("wrapper", layouts.macbinary(b"bar", b"data"))
        self.normalize()
        self.add("bar.rsrc", b"stranger")
        self.normalize()
        self.assertEqual(self.entries("out/" + self.report()["wrapper"]["outputs"][0]), self.entries("in/wrapper"))
        self.assert_as_if_fresh()

    def test_a_name_like_that_of_unfinished_output_is_not_overlooked(self):
        self.add(".metaferry-a")
        self.normalize()
        self.assert_accounted_for()
        self.write("out/data/.metaferry-b", b"")
        self.assertIn(b"is extra", self.metaferry("verify", "out", status=1).stderr)

    def test_a_name_that_is_not_utf8(self):
        self.add(os.fsdecode(b"caf\xe9"), b"latin")
        self.add("caf\u00e9", b"unicode")
        self.normalize()
        self.assert_portable()
        self.assertEqual(sorted(self.data()[line["outputs"][0][5:]] for line in self.lines()), [b"latin", b"unicode"])
        self.metaferry("verify", "out")

    def test_the_csv_has_a_row_for_each_entry_and_no_formula(self):
        names = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "\r=1", 'a"b,c', "two\nlines", "\u00e9"]
        for name in names:
            self.add(name)
        self.add("pack.zip", zipped(**{"=cmd()": b"1", "two": b"2"}))
        entries = self.normalize()["entries"]
        text = (self.dir / "out/report.csv").read_bytes().decode()
        self.assertEqual(text[0], "\ufeff")
        rows = list(csv.DictReader(io.StringIO(text[1:], newline=""), strict=True))
        self.assertEqual((len(rows), entries), (len(names) + 2, len(names) + 2))
        for row in rows:
            for cell in row.values():
                self.assertNotRegex(cell, r"^\s*[-=+@]|[\0-\x1f]")
        self.assertLessEqual({"'=cmd()", 'a"b,c', "\u00e9"}, {row["path"] for row in rows})

    def test_no_escape_sequence_reaches_the_terminal(self):
        self.add("\x1b[2J\u009b.bin", layouts.macbinary(b"\x1b]0;title\x07", b"c" * 900)[:500])
        done = self.metaferry("normalize", "-v", "in", "\x1b[1mout", status=1)
        self.assertIn(b"\\x1B[2J", done.stderr)
        self.assertNotRegex((done.stdout + done.stderr).decode(), "[\x1b\x07\u009b]")

    def test_a_bag_is_valid_by_the_rfc(self):
        self.add_awkward()
        self.add_samples()
        self.normalize("--bag", env={**os.environ, "SOURCE_DATE_EPOCH": "86400"})
        self.assert_portable()
        files = tree(self.dir / "out")
        payload = {name for name in files if name.startswith("data/")}
        self.assertEqual(files["bagit.txt"], b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
        tags = {"bagit.txt", "bag-info.txt", "manifest-sha256.txt", "report.csv", "report.html", "report.jsonl"}
        for manifest, names in ("manifest-sha256.txt", payload), ("tagmanifest-sha256.txt", tags):
            self.assertEqual(sorted(line.split(None, 1) for line in files[manifest].decode().splitlines()),
                             sorted([sha256(files[name]), name] for name in names))
        self.assertEqual([name for name in payload if "%" in name or name != name.strip()], [])
        info = dict(line.split(": ") for line in files["bag-info.txt"].decode().splitlines())
        self.assertEqual(info["Payload-Oxum"], f"{sum(len(files[name]) for name in payload)}.{len(payload)}")
        self.assertEqual(info["Bagging-Date"], "1970-01-02")
        self.assertEqual({line[:20] for line in files["normalize.log"].splitlines()}, {b"1970-01-02T00:00:00Z"})
        self.assert_accounted_for()


class Verify(Collection):
    def test_each_kind_of_fault_is_named(self):
        self.add("sub/a", b"first")
        faults = [("data/sub/a", "is missing", Path.unlink),
                  ("data/sub/a", "has changed", lambda path: path.write_bytes(b"firsT")),
                  ("data/sub/a", "has changed", lambda path: (path.unlink(), path.symlink_to(self.dir / "in/sub/a"))),
                  ("data/sub/b", "is extra", Path.touch),
                  ("stray", "is extra", Path.touch),
                  ("report.csv", "has changed", lambda path: path.write_bytes(b"")),
                  ("report.html", "is missing", Path.unlink),
                  ("manifest-sha256.txt", "is missing", Path.unlink),
                  ("tagmanifest-sha256.txt", "is missing", Path.unlink)]
        for options in [], ["--bag"]:
            for name, fault, cause in faults:
                with self.subTest(options=options, name=name, fault=fault):
                    shutil.rmtree(self.dir / "out", ignore_errors=True)
                    self.normalize(*options)
                    cause(self.dir / "out" / name)
                    self.assertIn(f"out/{name}: {fault}", self.metaferry("verify", "out", status=1).stderr.decode())

    def test_a_bag_from_elsewhere(self):
        self.write("bag/bagit.txt", b"BagIt-Version: 1.0\r\nTag-File-Character-Encoding: UTF-8\r\n")
        self.write("bag/data/100%\r", b"x")
        self.write("bag/notes.txt", b"a tag file that nothing lists")
        line = f"{sha256(b'x').upper()}\tdata/100%25%0D\r\n"
        self.write("bag/manifest-sha256.txt", line.encode())
        self.metaferry("verify", "bag")
        self.write("outside", b"x")
        self.write("bag/manifest-sha256.txt", f"{line}{sha256(b'x')} ../outside\n".encode())
        self.assertIn(b"not a digest and a path in the bag", self.metaferry("verify", "bag", status=1).stderr)


class LaterRuns(Collection):
    def test_only_what_changed_is_done_again(self):
        self.add_rivals(30)
        files = self.normalize()["files"]

        def stamps():
            return {path: path.stat().st_ctime_ns for path in (self.dir / "out/data").rglob("*") if path.is_file()}
        before = stamps()
        self.assertEqual(self.normalize()["unchanged"], files)
        self.assertEqual(stamps(), before)

        changed = self.dir / "in/box1/f0004"
        status = changed.stat()
        changed.write_bytes(b"?" * status.st_size)
        os.utime(changed, ns=(status.st_atime_ns, status.st_mtime_ns))
        self.assertEqual(self.normalize()["unchanged"], files - 1)
        self.assertEqual([path.name for path, stamp in stamps().items() if stamp != before[path]], ["f0004"])
        self.assert_as_if_fresh()

    def test_any_change_gives_what_a_fresh_run_would(self):
        source = self.dir / "in"
        self.add_rivals(30)
        self.add("pack.zip", zipped(**{"hollow/": b"", "one": b"1"}))
        self.add("nothing.zip", zipped())
        (source / "empty/inside").mkdir(parents=True)
        changes = [
            lambda: (source / "box0/f0000.bin").unlink(),
            lambda: self.add("box0/a.bin", layouts.macbinary(b"Read Me", b"an earlier rival")),
            lambda: self.add("box0/read me"),
            lambda: (source / "box2/f0002.inf").unlink(),
            lambda: self.add("box1/f0001.zip", zipped(three=b"3", four=b"4")),
            lambda: ((source / "pack.zip").unlink(), self.add("pack.zip/now-a-folder")),
            lambda: (shutil.rmtree(source / "box2"), self.add("box2")),
            lambda: (shutil.rmtree(source / "empty"), (source / "nothing.zip").unlink()),
            lambda: self.add("BOX1/rival"),
            lambda: (source / "box0").rename(source / "moved"),
            lambda: shutil.rmtree(self.dir / "out/data/moved"),
            lambda: self.write("out/data/box2", b"PLAIN\n")]
        self.normalize("--to", "appledouble")
        for number, change in enumerate(changes):
            with self.subTest(number):
                change()
                self.normalize("--to", "appledouble")
                self.assert_as_if_fresh("--to", "appledouble")

    def test_other_options_replace_the_output(self):
        self.add_rivals(20)
        for options in ["--bag"], ["--to", "zip"], ["--to", "macbinary:2"], ["--to", "macbinary:3"], []:
            self.assertEqual(self.normalize(*options)["unchanged"], 0)
            self.assert_as_if_fresh(*options)

    def test_a_file_that_no_run_made_is_kept(self):
        gone = self.add("sub/a")
        self.normalize()
        self.write("out/data/sub/mine", b"mine")
        gone.unlink()
        self.normalize()
        self.assertEqual(self.data(), {"sub/mine": b"mine"})

    def test_a_second_run_at_once_is_refused(self):
        self.add("a")
        self.normalize()
        with open(self.dir / "out/.metaferry/lock", "r+") as lock:
            fcntl.lockf(lock, fcntl.LOCK_SH)
            self.assertIn(b"another run", self.metaferry("normalize", "in", "out", status=1).stderr)

    def test_a_torn_journal_costs_only_time(self):
        self.add_rivals(20)
        files = self.normalize()["files"]
        journal = self.dir / "out/.metaferry/journal"
        os.truncate(journal, journal.stat().st_size // 2)
        self.assertIn(self.normalize()["unchanged"], range(1, files))
        self.assert_as_if_fresh()


class Kills(Collection):
    def kill_when(self, is_time, *arguments, how=signal.SIGKILL):
        """Says whether the signal came before the end."""
        with subprocess.Popen([METAFERRY, "normalize", "-q", "-j2", *arguments, "in", "out"], cwd=self.dir,
                              stderr=subprocess.DEVNULL) as run:
            while run.poll() is None and not is_time():
                time.sleep(0.0002)
            run.send_signal(how)
        return run.returncode != 0

    def has(self, pattern):
        def check():
            try:
                return any((self.dir / "out").glob(pattern))
            except FileNotFoundError:  # a workspace has just been cleared away
                return False
        return check

    def test_killed_at_many_moments(self):
        self.add_rivals(240)
        self.normalize("-j1", dest="fresh")
        expected = self.snapshot("fresh")
        moments = [".metaferry", "data", *(f"data/box{n % 3}/f{n:04}.zip" for n in range(1, 240, 35)),
                   ".metaferry/*/report.html", ".metaferry/*/manifest-sha256.txt", "report.html"]
        kills = spared = 0
        for number, moment in enumerate(moments):
            with self.subTest(moment):
                shutil.rmtree(self.dir / "out", ignore_errors=True)
                was_killed = self.kill_when(self.has(moment), how=signal.SIGINT if number % 4 == 3 else signal.SIGKILL)
                unchanged = self.normalize()["unchanged"]
                kills += was_killed
                spared += unchanged if was_killed else 0
                self.assert_same(self.snapshot("out"), expected)
                self.assertEqual(sorted(os.listdir(self.dir / "out/.metaferry")), ["journal", "lock"])
        self.assertGreater(kills, 0)
        self.assertGreater(spared, 0)

    def test_killed_again_and_again(self):
        self.add_rivals(240)
        kills = sum(self.kill_when(self.has(f"data/box{box}/f{number:04}.zip"))
                    for box in range(3) for number in range(1, 240, 25) if number % 3 == box)
        self.assertGreater(kills, 0)
        self.normalize()
        self.assert_as_if_fresh()

    def test_killed_and_run_with_other_options(self):
        self.add_rivals(240)
        for _ in range(ATTEMPTS):
            self.normalize("--to", "macbinary:3")
            if self.kill_when(self.has("data/box0/f0021.zip/one"), "--to", "inf"):
                break
        else:
            self.fail("every run ended before it could be killed")
        self.normalize("--to", "macbinary:3")
        self.assert_as_if_fresh("--to", "macbinary:3")

    def test_what_a_killed_run_may_have_made_is_set_aside(self):
        self.add("a")
        self.normalize("--shard", "1/1")
        self.write("out/data/sub/unknown", b"unknown")
        self.assertIn(b"set-aside", self.metaferry("normalize", "in", "out").stderr)
        self.assertEqual(tree(self.dir / "out/.metaferry/set-aside"), {"sub/unknown": b"unknown"})
        self.assert_as_if_fresh()


class Shards(Collection):
    def test_shards_at_once_leave_only_the_merging(self):
        self.add_samples()
        self.add_rivals(120)
        runs = [subprocess.Popen([METAFERRY, "normalize", "--json", "--bag", "--shard", f"{share}/4", "in", "out"],
                                 cwd=self.dir, stdout=subprocess.PIPE) for share in range(1, 5)]
        shares = [json.loads(run.communicate()[0])["summary"]["files"] for run in runs]
        self.assertEqual([run.returncode for run in runs], [0] * 4)
        self.assertGreater(min(shares), 0)
        self.assertFalse((self.dir / "out/report.jsonl").exists())
        self.assertIn(b"run it again", self.metaferry("verify", "out", status=1).stderr)
        merged = self.normalize("--bag")
        self.assertEqual((merged["files"], merged["unchanged"]), (sum(shares), sum(shares)))
        self.assert_as_if_fresh("--bag")

    def test_the_last_run_does_a_missing_share(self):
        self.add_rivals(40)
        done = self.normalize("--shard", "2/2")["files"]
        self.assertEqual(self.normalize()["unchanged"], done)
        self.assert_as_if_fresh()

    def test_more_journals_than_descriptors(self):
        self.add_rivals(100)
        for share in range(1, 13):
            self.normalize("-j8", "--shard", f"{share}/12")
        merged = self.normalize("-j1", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (48, 48)))
        self.assertEqual(merged["unchanged"], merged["files"])
        self.assert_as_if_fresh()

    def test_shares_count_from_one(self):
        self.add("a")
        for share in "0/2", "3/2", "1/0", "1":
            self.metaferry("normalize", "--shard", share, "in", "out", status=2)

    @needs("parallel")
    def test_the_gnu_parallel_recipe(self):
        self.add_rivals(40)
        self.add("cut.bin", layouts.macbinary(b"Cut", b"c" * 900)[:500])
        (self.dir / "it's {} $here").symlink_to("in")
        (self.dir / "bin").mkdir()
        (self.dir / "bin/metaferry").symlink_to(os.path.abspath(METAFERRY))
        done = self.tool(ROOT / "docs/examples/normalize-parallel.sh", "3", "it's {} $here", "out", "--to", "inf", status=1,
                         env={**os.environ, "HOME": str(self.dir), "PATH": f"{self.dir}/bin:{os.environ['PATH']}"})
        self.assertIn(b"49 source files were unchanged", done.stdout)
        self.assert_as_if_fresh("--to", "inf", status=1)


class Threads(Collection):
    def test_the_bytes_do_not_depend_on_threads_zone_or_clock(self):
        self.add_samples()
        self.add_rivals(150)
        self.add("cut.bin", layouts.macbinary(b"Cut", b"c" * 900)[:500])
        self.normalize("-j4", status=1, env={**os.environ, "TZ": "NZST-12", "SOURCE_DATE_EPOCH": "1"})
        self.assert_as_if_fresh(status=1)
        self.add("box0/a.bin", layouts.macbinary(b"Read Me", b"an earlier rival"))
        self.assertGreater(self.normalize("-j4", status=1)["unchanged"], 0)
        self.assert_as_if_fresh(status=1)
        self.metaferry("verify", "-j4", "out")
