"""Outputs so large that they are predicted in parts, and inputs that come in several files."""
import hashlib
import json
import os
import random
import zipfile

import layouts
from harness import Case, tree

COUNT = 17_000


class Parts(Case):
    def setUp(self):
        super().setUp()
        members = [{"name": b"D%d/" % n, "data": b""} for n in range(3)]
        members += [{"name": b"D%d/F%d" % (n % 3, n), "data": b"%d" % n, "extra": layouts.arc0(0x1900 + n, 0x8023)}
                    for n in range(COUNT)]
        # These two would be taken for the companions of others, wherever those fall.
        members += [{"name": b"D0/" + name, "data": data, "extra": layouts.arc0(0, 0)}
                    for name, data in [(b"F9000.inf", b"$.X 1900 8023"), (b"._F300", layouts.apple_file([], double=True))]]
        self.write("many.zip", layouts.zip_archive(*members))

    def test_with_its_sidecars_each_output_lists_as_the_input(self):
        wanted = self.entries("many.zip")
        self.assertEqual(len(wanted), COUNT + 5)
        for target in "acorn-names", "nufx", "zip:names":
            with self.subTest(target):
                self.metaferry("convert", "--to", target, "many.zip", target)
                self.assertTrue(self.entries(target) == wanted)

    def test_losses_are_in_the_order_of_the_entries(self):
        losses = self.json("convert", "--dry-run", "--to", "prodos-names", "many.zip", "out")["losses"]
        order = [loss["entry"] for loss in losses]
        self.assertTrue(order == sorted(order))
        self.assertEqual(sum(loss["field"] == "acorn.exec" for loss in losses if 3 <= loss["entry"] < COUNT + 3),
                         COUNT)

    def test_normalize_reports_every_entry_of_a_large_archive(self):
        (self.dir / "in").mkdir()
        (self.dir / "many.zip").rename(self.dir / "in/many.zip")
        self.metaferry("normalize", "--to", "prodos-names", "in", "out")
        report = (self.dir / "out/report.jsonl").read_bytes()
        self.assertGreater(len(report), 4 << 20, "too small to pass through a temporary file")
        line = json.loads(report)
        self.assertTrue(sorted(line["outputs"]) == sorted("data/" + name for name in tree(self.dir / "out/data")))
        self.assertGreaterEqual(sum(loss["field"] == "acorn.exec" for loss in line["losses"]), COUNT)
        self.assertEqual(len((self.dir / "out/report.csv").read_bytes().splitlines()), 1 + COUNT + 5)
        self.metaferry("verify", "out")


class Crowds(Case):
    def test_sidecars_that_are_too_many_to_hold_still_apply(self):
        self.write("a.bin", layouts.macbinary(b"A/B", b"data", b"fork", version=2, modified="1991-05-13T10:30:00"))
        self.metaferry("convert", "--to", "inf", "a.bin", "folder")
        self.write("folder/notes.mf.json", b"no sidecar")
        wanted = self.entries("folder")
        self.assertEqual(wanted[0], self.entries("a.bin")[0])
        crowd = self.dir / "folder/crowd"
        crowd.mkdir()
        for n in range(1 << 17):
            os.close(os.open(f"{crowd}/{n}", os.O_CREAT))
        self.assertEqual(self.json("list", "--only", "A*", "--only", "notes*", "folder")["entries"], wanted)


class Threads(Case):
    """Enough members that several threads read the headers, look at the files and pack them."""

    def setUp(self):
        super().setUp()
        dice = random.Random(2)
        self.files = {f"D{n % 7}/F{n:04}": dice.randbytes(dice.randrange(40)) * 200 for n in range(1500)}
        self.archive = layouts.zip_archive(*({"name": name.encode(), "data": data} for name, data in self.files.items()))

    def test_a_zip_does_not_depend_on_the_threads(self):
        self.write("a.zip", self.archive)
        self.metaferry("extract", "-j4", "a.zip", "files")
        for threads in "1", "4":
            self.metaferry("convert", "-j", threads, "files", f"{threads}.zip")
        self.assertTrue((self.dir / "1.zip").read_bytes() == (self.dir / "4.zip").read_bytes())
        with zipfile.ZipFile(self.dir / "4.zip") as archive:
            self.assertTrue([(name, archive.read(name)) for name in archive.namelist()] == list(self.files.items()))

    def test_the_digest_of_the_input_does_not_depend_on_the_threads(self):
        archive = layouts.zip_archive({"name": b"Noise", "data": random.Random(3).randbytes(3 << 20)})
        self.write("a.zip", archive)
        for threads in "1", "4":
            self.metaferry("extract", "-j", threads, "a.zip", threads)
            source = json.loads((self.dir / threads / "Noise.mf.json").read_bytes())["source"]
            self.assertEqual(source["sha256"], hashlib.sha256(archive).hexdigest())
        self.metaferry("convert", "-j4", "--strict", "a.zip", "a.tap", status=3)

    def test_losses_do_not_depend_on_the_threads(self):
        self.write("a.zip", self.archive)
        one, four = (self.json("convert", "--dry-run", "-j", threads, "--to", "tap", "a.zip", "out")["losses"]
                     for threads in "14")
        self.assertEqual(len({loss["entry"] for loss in one}), len(self.files))
        self.assertTrue(one == four)

    def test_damage_is_reported_in_the_order_of_the_members(self):
        names = [list(self.files)[n] for n in (3, 127, 128, 1400)]
        last = self.archive.rindex(b"PK\1\2")
        spoilt = [(self.archive.index(name.encode()) - 30, b"XX") for name in names]
        self.write("a.zip", layouts.patched(self.archive, *spoilt, (last, b"XX")))
        listing = self.json("list", "-j4", "a.zip", status=1)
        self.assertEqual([note.get("path") for note in listing["notes"] if note["level"] == "error"], [*names, None])
        self.assertEqual(len(listing["entries"]), len(self.files) - 5)

    def test_a_member_that_fails_stops_the_packing(self):
        name = list(self.files)[700]
        at = self.archive.rindex(name.encode()) - 30  # its CRC in the central header
        self.write("a.zip", layouts.patched(self.archive, (at, b"XXXX")))
        self.assertIn(name.encode(), self.metaferry("convert", "-j4", "a.zip", "b.zip", status=1).stderr)
        self.assertEqual(list(tree(self.dir)), ["a.zip"])


class Volumes(Case):
    def test_normalize_reads_all_volumes_and_notices_a_change_in_a_later_one(self):
        content = bytes(range(256)) * 20
        self.write("big", content)
        self.metaferry("convert", "--to", "getback", "--volume-size", "2000", "big", "in/back")
        self.assertTrue((self.dir / "in/back.mf.json").exists())
        self.metaferry("normalize", "in", "out")
        self.assertEqual(tree(self.dir / "out/data")["back/big"], content)

        (self.dir / "in/back.2").unlink()
        self.metaferry("normalize", "in", "out", status=1)
        lines = map(json.loads, (self.dir / "out/report.jsonl").read_text().splitlines())
        self.assertEqual({line["source"]: line["status"] for line in lines}["back"], "damaged")


class Overflow(Case):
    def test_content_beyond_its_share_of_memory_goes_through_a_temporary_file(self):
        content = random.Random(1).randbytes(6 << 20)
        wrapped = layouts.macbinary(b"Big", content, content[::-1])
        self.metaferry("extract", "-", "piped", input=wrapped)
        self.write("outer.zip", layouts.zip_archive({"name": b"Big.bin", "data": wrapped}))
        self.metaferry("extract", "--unwrap", "outer.zip", "nested")
        for folder in "piped", "nested":
            files = tree(self.dir / folder)
            self.assertTrue((files["Big"], files["Big.rsrc"]) == (content, content[::-1]), folder)
        failed = self.metaferry("extract", "-", "none", input=wrapped, status=1, env={"TMPDIR": "missing"})
        self.assertIn(b"temporary file", failed.stderr)
