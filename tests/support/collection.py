"""What the tests of normalize share."""
import hashlib
import json
import os
import shutil
from pathlib import Path

import layouts
from harness import CORPUS, Case, tree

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
