"""The names that normalize gives, and how its reports spell them."""
import csv
import io
import json
import os
import unicodedata
from pathlib import Path

import layouts
from collection import Collection, sha256, zipped
from harness import tree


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
