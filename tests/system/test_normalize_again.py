"""normalize over an earlier run, finished or killed."""
import fcntl
import os
import shutil
import signal
import subprocess
import time

import layouts
from collection import ATTEMPTS, Collection, zipped
from harness import METAFERRY, tree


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

    def test_reports_are_made_again_only_if_they_have_been_touched(self):
        self.add_rivals(30)
        one_day = {**os.environ, "SOURCE_DATE_EPOCH": "1"}
        self.normalize("--bag", env=one_day)
        reports = {path: path.read_bytes() for name in ("report.*", "*manifest*", "bagit.txt")
                   for path in (self.dir / "out").glob(name)}
        self.assertEqual(len(reports), 6)
        files = [path.stat().st_ino for path in reports]
        self.normalize("--bag", env=one_day)
        self.assertEqual([path.stat().st_ino for path in reports], files)
        self.assertEqual(sorted(os.listdir(self.dir / "out/.metaferry")), ["journal", "lock"])
        for path, content in reports.items():
            for spoil in path.unlink, lambda: path.write_bytes(content[::-1]):
                spoil()
                self.normalize("--bag", env=one_day)
                self.assertEqual(path.read_bytes(), content)
        self.metaferry("verify", "out")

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
