"""ZIP against Info-ZIP's zip, unzip and zipinfo, and Python's zipfile."""
import calendar
import os
import random
import struct
import zipfile

import layouts
from harness import Case, needs, tree

TEXT = b"".join(b"%d green bottles\n" % n for n in range(3000))
NOISE = random.Random(1).randbytes(5000)
ZONES = "UTC0", "EST5EDT,M3.2.0,M11.1.0", "NZST-12"
SKIPPED_HOUR = (2021, 3, 14, 2, 30, 58)  # the second zone's clocks never showed this


def zone(name):
    return {**os.environ, "TZ": name}


def arc0(load, execute, access, tail=b""):
    return struct.pack("<2sH4s4I", b"AC", 20 + len(tail), b"ARC0", load, execute, access, 0) + tail


class Zip(Case):
    def python_zip(self, name, content, extra=b"", date=(1990, 1, 2, 3, 4, 6)):
        member = zipfile.ZipInfo(name, date)
        member.extra = extra
        with zipfile.ZipFile(self.dir / "a.zip", "a") as archive:
            archive.writestr(member, content)

    def members(self, name="a.zip"):
        with zipfile.ZipFile(self.dir / name) as archive:
            self.assertIsNone(archive.testzip())
            return archive.infolist()

    def extracted(self, name="a.zip"):
        self.metaferry("extract", "--sidecar", "never", name, "got")
        return tree(self.dir / "got")


@needs("unzip", "zipinfo")
class Writing(Zip):
    def test_unzip_restores_the_tree(self):
        files = {"text": TEXT, "empty": b"", "deep/er/noise": NOISE}
        for name, content in files.items():
            self.write(f"in/{name}", content)
        (self.dir / "in/vacant").mkdir()
        self.metaferry("convert", "in", "a.zip")
        self.tool("unzip", "a.zip", "-d", "out")
        self.assertEqual(tree(self.dir / "out"), files)
        self.assertTrue((self.dir / "out/vacant").is_dir())
        methods = {member.filename: member.compress_type for member in self.members()}
        self.assertEqual(methods["text"], zipfile.ZIP_DEFLATED)

    def test_unicode_name_and_comment(self):
        self.write("Ωmega ƒ", b"x")
        self.metaferry("convert", "--set", "comment=Second draft", "Ωmega ƒ", "a.zip")
        self.assertEqual([(member.filename, member.comment) for member in self.members()],
                         [("Ωmega ƒ", b"Second draft")])

    def test_arc0(self):
        self.write("PROG", NOISE)
        self.write("PROG.inf", b"$.PROG FFFF1900 FFFF8023 00001388 19\n")
        self.metaferry("convert", "PROG.inf", "a.zip")
        (member,) = self.members()
        self.assertEqual((member.filename, member.extra), ("PROG", arc0(0xFFFF1900, 0xFFFF8023, 0x19)))
        report = self.tool("zipinfo", "-v", "a.zip").stdout.decode()
        self.assertRegex(report, r"origin: +Acorn RISC OS")
        self.assertIn("ID 0x4341 (Acorn SparkFS) and 20 data bytes", report)
        self.assertEqual(self.tool("unzip", "-p", "a.zip", "PROG").stdout, NOISE)

    def test_arc0_with_creation_date_and_accounts(self):
        self.write("PROG", b"x")
        fields = ("acorn.load=1900", "acorn.exec=8023", "acorn.access=33", "created=1990-01-02T03:04:06",
                  "acorn.account=0123", "acorn.aux_account=0456")
        self.metaferry("convert", *(word for field in fields for word in ("--set", field)), "PROG", "a.zip")
        extra = self.members()[0].extra
        self.assertEqual(extra[:17], arc0(0x1900, 0x8023, 0x33, bytes(8))[:17])
        self.assertEqual(struct.unpack("<4H", extra[24:32]), (3 << 11 | 4 << 5 | 3, 10 << 9 | 1 << 5 | 2, 0x123, 0x456))
        self.tool("unzip", "-t", "a.zip")

    def test_unzip_appends_the_risc_os_file_type(self):
        self.write("in/Prog,ffb", b"\r\xff")
        self.metaferry("convert", "in", "a.zip")
        self.assertEqual(self.members()[0].filename, "Prog")
        self.tool("unzip", "-F", "a.zip", "-d", "out")
        self.assertEqual(tree(self.dir / "out"), {"Prog,ffb": b"\r\xff"})

    def test_dos_dates_ignore_the_time_zone(self):
        self.write("note", b"x")
        for number, name in enumerate(ZONES):
            self.metaferry("convert", "--set", "modified=2021-03-14T02:30:58", "note", f"{number}.zip", env=zone(name))
            self.assertEqual(self.members(f"{number}.zip")[0].date_time, SKIPPED_HOUR)
            self.assertEqual((self.dir / f"{number}.zip").read_bytes(), (self.dir / "0.zip").read_bytes())
        self.assertIn(b" 20210314.023058 note", self.tool("zipinfo", "-T", "0.zip", env=zone("UTC0")).stdout)


class ReadingPython(Zip):
    def test_arc0_after_another_field(self):
        self.python_zip("PROG", NOISE, b"\xfe\xca\2\0ab" + arc0(0xFFFF1900, 0xFFFF8023, 0x19))
        acorn = self.entries("a.zip")[0]["acorn"]
        self.assertEqual(acorn, {"load": "FFFF1900", "exec": "FFFF8023", "access": "19"})

    def test_long_arc0(self):
        tail = struct.pack("<4H", 5 << 11 | 6 << 5 | 4, 7 << 9 | 8 << 5 | 9, 0x123, 0x456)
        self.python_zip("PROG", b"x", arc0(0x1900, 0x8023, 0x33, tail))
        (entry,) = self.entries("a.zip")
        self.assertEqual(entry["created"], "1987-08-09T05:06:08")
        self.assertEqual((entry["acorn"]["account"], entry["acorn"]["aux_account"]), ("0123", "0456"))

    def test_dos_dates_ignore_the_time_zone(self):
        for date in (1980, 1, 1, 0, 0, 2), SKIPPED_HOUR, (2107, 12, 31, 23, 59, 58):
            self.python_zip(str(date[0]), b"x", date=date)
        for name in ZONES:
            entries = self.json("list", "a.zip", env=zone(name))["entries"]
            self.assertEqual([entry["modified"] for entry in entries],
                             ["1980-01-01T00:00:02", "2021-03-14T02:30:58", "2107-12-31T23:59:58"])

    def test_bzip2(self):
        with zipfile.ZipFile(self.dir / "a.zip", "w", zipfile.ZIP_BZIP2) as archive:
            archive.writestr("text", TEXT)
            archive.writestr("empty", b"")
        self.assertEqual(self.extracted(), {"text": TEXT, "empty": b""})


@needs("zip")
class ReadingInfoZip(Zip):
    FILES = {"text": TEXT, "deep/noise": NOISE}

    def zip(self, *arguments, **options):
        for name, content in self.FILES.items():
            os.utime(self.write(name, content), (0, calendar.timegm((1995, 6, 7, 8, 9, 11))))
        return self.tool("zip", "-q", *arguments, **options)

    def test_extended_timestamp(self):
        self.zip("a.zip", "text", env=zone("NZST-12"))
        self.assertEqual(self.entries("a.zip")[0]["modified"], "1995-06-07T08:09:11Z")

    def test_bzip2(self):
        self.zip("-rZ", "bzip2", "a.zip", "text", "deep")
        self.assertEqual(self.members()[0].compress_type, zipfile.ZIP_BZIP2)
        self.assertEqual(self.extracted(), self.FILES)

    def test_data_descriptors(self):
        self.write("a.zip", self.zip("-r", "-", "text", "deep").stdout)
        self.assertTrue(self.members()[0].flag_bits & 8)
        self.assertEqual(self.extracted(), self.FILES)

    def test_forced_zip64(self):
        self.zip("-r", "-fz", "a.zip", "text", "deep")
        self.assertIn(b"PK\6\6", (self.dir / "a.zip").read_bytes())
        self.assertEqual(self.extracted(), self.FILES)

    def test_an_encrypted_member_is_named_and_the_rest_come_out(self):
        self.write("diary", TEXT)
        self.zip("a.zip", "text")
        self.zip("-P", "swordfish", "a.zip", "diary")
        self.zip("a.zip", "deep/noise")
        done = self.metaferry("extract", "--sidecar", "never", "a.zip", "got", status=1)
        self.assertRegex(done.stderr, rb"diary.*encrypted")
        self.assertEqual(tree(self.dir / "got"), self.FILES)

    def prefixed(self):
        self.zip("-r", "plain.zip", "text", "deep")
        self.write("a.zip", b"#!/bin/sh\nexit\n" + NOISE + (self.dir / "plain.zip").read_bytes())

    def check_the_prefix_is_kept(self):
        self.assertEqual(self.extracted(), self.FILES)
        kept = self.entries("a.zip")[0]["extra"]["zip"]["prefix"]
        self.assertEqual(bytes.fromhex(kept), b"#!/bin/sh\nexit\n" + NOISE)

    def test_what_follows_the_archive_is_kept(self):
        self.zip("-r", "plain.zip", "text", "deep")
        self.write("a.zip", (self.dir / "plain.zip").read_bytes() + b"Sent by a BBS")
        self.metaferry("extract", "a.zip", "out")
        self.assertEqual(self.entries("out")[-1]["extra"]["zip"]["trailing"], "text:Sent by a BBS")

    def test_a_prefix(self):
        self.prefixed()
        self.check_the_prefix_is_kept()

    def test_a_prefix_is_kept_though_an_earlier_input_is_damaged(self):
        self.prefixed()
        self.write("cut.bny", layouts.binary2(b"CUT", NOISE)[:200])
        self.metaferry("convert", "--salvage", "--to", "files", "cut.bny", "a.zip", "out", status=1)
        kept = [entry["extra"]["zip"]["prefix"] for entry in self.entries("out")
                if "prefix" in entry.get("extra", {}).get("zip", {})]
        self.assertEqual([bytes.fromhex(each) for each in kept], [b"#!/bin/sh\nexit\n" + NOISE])

    def test_a_prefix_that_the_offsets_allow_for(self):
        self.prefixed()
        self.zip("-A", "a.zip")
        self.check_the_prefix_is_kept()


@needs("unzip")
class ManyEntries(Zip):
    def test_zip64_is_read_and_written(self):
        files = {f"{n // 1000}/{n}": b"%d" % n for n in range(65540)}
        with zipfile.ZipFile(self.dir / "a.zip", "w") as archive:
            for name, content in files.items():
                archive.writestr(zipfile.ZipInfo(name), content)
        self.metaferry("convert", "--sidecar", "never", "a.zip", "b.zip")
        self.assertIn(b"PK\6\6", (self.dir / "b.zip").read_bytes()[-200:])
        with zipfile.ZipFile(self.dir / "b.zip") as archive:
            self.assertTrue(archive.namelist() == list(files), "the names differ")
        self.assertTrue(self.tool("unzip", "-p", "b.zip").stdout == b"".join(files.values()), "the content differs")
