"""The command under a full disk, a closed pipe and signals, and told to overwrite its own input.

tests/core/test_faults.c fails each system call in turn, and covers --sync and a source that changes.
"""
import os
import resource
import shutil
import signal
import subprocess
import unittest

import layouts
from harness import CORPUS, METAFERRY, Case, tree

LARGE = layouts.macbinary(b"large", bytes(range(256)) * 8192)


class Faulty(Case):
    def names(self):
        return sorted(str(path.relative_to(self.dir)) for path in self.dir.rglob("*"))

    def start(self, *arguments, **options):
        def default_signals():
            for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
                signal.signal(number, signal.SIG_DFL)

        process = subprocess.Popen([METAFERRY, *arguments], cwd=self.dir, stderr=subprocess.PIPE,
                                   preexec_fn=default_signals, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process


class FullDisk(Faulty):
    def test_the_old_output_survives(self):
        def small_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

        self.write("in.bin", LARGE)
        for format in "applesingle", "binhex", "zip", "files", "appledouble":
            with self.subTest(format):
                self.write("old.bin", layouts.macbinary(b"large", b"old"))
                self.metaferry("convert", "--to", format, "old.bin", format)
                names, contents = self.names(), tree(self.dir)
                done = self.metaferry("convert", "--force", "--to", format, "in.bin", format, status=1, preexec_fn=small_disk)
                self.assertRegex(done.stderr.decode(), f"{format}.*: cannot write: File too large")
                self.assertEqual((self.names(), tree(self.dir)), (names, contents))

    @unittest.skipUnless(os.path.exists("/dev/full"), "needs /dev/full")
    def test_on_standard_output(self):
        self.write("in.bin", LARGE)
        for arguments in ("convert", "--to", "binhex", "in.bin", "-"), ("list", "in.bin"), ("list", "--json", "in.bin"):
            with self.subTest(arguments), open("/dev/full", "wb") as full:
                self.assertIn(b"No space left", self.metaferry(*arguments, stdout=full, status=1).stderr)


class ClosedPipe(Faulty):
    def test_is_a_failure_and_not_a_crash(self):
        self.write("in.bin", LARGE)
        for arguments in ("convert", "--to", "binhex", "in.bin", "-"), ("list", "--json", "in.bin"):
            with self.subTest(arguments):
                reader, writer = os.pipe()
                os.close(reader)
                done = self.metaferry(*arguments, stdout=writer, status=1)
                os.close(writer)
                self.assertIn(b"Broken pipe", done.stderr)


class Signals(Faulty):
    def test_while_writing_the_old_output_survives(self):
        with open(self.dir / "huge", "wb") as sparse:
            sparse.truncate(1 << 30)
        self.write("out.hqx", b"old")
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            with self.subTest(number):
                process = self.start("convert", "--force", "--sidecar", "never", "huge", "out.hqx")
                while len(os.listdir(self.dir)) == 2:
                    self.assertIsNone(process.poll(), "it ended before it began to write")
                process.send_signal(number)
                self.assertEqual(process.wait(60), -number)
                self.assertIn(b"interrupted", process.stderr.read())
                self.assertEqual(self.names(), ["huge", "out.hqx"])
                self.assertEqual((self.dir / "out.hqx").read_bytes(), b"old")

    def test_while_waiting_for_input(self):
        process = self.start("convert", "-", "out.zip", stdin=subprocess.PIPE)
        process.stdin.write(LARGE)  # more than a pipe holds, so the command is reading by now
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), -signal.SIGINT)
        self.assertEqual(self.names(), [])

    def test_while_waiting_for_a_reader(self):
        self.write("in.bin", LARGE)
        process = self.start("convert", "--to", "applesingle", "in.bin", "-", stdout=subprocess.PIPE)
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), -signal.SIGINT)


class OutputIsInput(Faulty):
    def assert_refused(self, *arguments, **options):
        before = tree(self.dir)
        self.assertIn(b"is the input", self.metaferry("convert", "--force", *arguments, status=1, **options).stderr)
        self.assertEqual(tree(self.dir), before)

    def setUp(self):
        super().setUp()
        self.write("in.bin", layouts.macbinary(b"in.bin", b"content"))

    def test_by_any_name(self):
        os.link(self.dir / "in.bin", self.dir / "hard.bin")
        os.symlink("in.bin", self.dir / "soft.bin")
        for input, output in ("in.bin", "in.bin"), ("in.bin", "./in.bin"), ("in.bin", "hard.bin"), ("soft.bin", "in.bin"):
            with self.subTest(input=input, output=output):
                self.assert_refused("--to", "binhex", input, output)

    def test_through_standard_input(self):
        with open(self.dir / "in.bin", "rb") as same:
            self.assert_refused("--to", "binhex", "-", "in.bin", stdin=same)

    def test_through_standard_output(self):
        with open(self.dir / "in.bin", "ab") as same:
            self.assert_refused("--to", "binhex", "in.bin", "-", stdout=same)

    def test_a_member_with_the_name_of_its_container(self):
        self.assert_refused("--to", "files", "in.bin", ".")

    def test_a_folder(self):
        shutil.copytree(CORPUS / "samples/from-spec/inf", self.dir / "pairs")
        self.assert_refused("--to", "files", "pairs", "pairs")

    def test_either_half_of_a_pair(self):
        shutil.copytree(CORPUS / "samples/from-spec/inf", self.dir / "pairs")
        self.assert_refused("--to", "zip", "pairs/TIDES.inf", "pairs/TIDES")

    def test_a_file_in_an_input_folder(self):
        self.write("folder/a.zip", b"no archive, but part of the input")
        self.assert_refused("--to", "tap", "folder", "folder/a.zip")
