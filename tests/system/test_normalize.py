"""What normalize writes, and what verify makes of it."""
import contextlib
import json
import os
import pty
import re
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import layouts
from collection import ATTEMPTS, Collection, sha256, zipped
from harness import METAFERRY, tree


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
