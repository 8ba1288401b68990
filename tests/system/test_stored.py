"""What earlier versions wrote, kept in corpus/stored, always opens."""
import json
import os
import shutil

from harness import CORPUS, Case

VERSIONS = sorted(path for path in (CORPUS / "stored").iterdir() if path.is_dir())


class Stored(Case):
    def copies(self):
        """Each version as git would give it back: with no dates, permissions or empty folders."""
        self.assertIn("1", [version.name for version in VERSIONS])
        for version in VERSIONS:
            for path in version.rglob("*"):
                if path.is_file():
                    os.utime(self.write(path.relative_to(version.parent), path.read_bytes()), (1234567890, 1234567890))
            yield self.dir / version.name

    def check(self, output, original):
        with self.subTest(str(output.relative_to(self.dir))):
            self.metaferry("verify", output)
            self.assertEqual(self.entries(output), self.entries(original))
            back = self.dir / "back" / original.name
            self.metaferry("convert", output, back)
            self.assertEqual(back.read_bytes(), original.read_bytes())
        shutil.rmtree(self.dir / "back", ignore_errors=True)

    def test_outputs_give_back_the_original_bytes(self):
        for version in self.copies():
            outputs = [path for path in version.glob("converted/*/*") if not path.name.endswith(".mf.json")]
            self.assertGreaterEqual(len(outputs), 9)
            for output in outputs:
                self.check(output, version / "originals" / output.parent.name)

    def assert_listed_as_then(self, pattern):
        cases = [case for version in self.copies() for case in version.glob(pattern)]
        self.assertTrue(cases)
        for case in cases:
            with self.subTest(case.name):
                output, = (path for path in case.glob("output*") if not path.name.endswith(".mf.json"))
                listed = output / "data" if (output / "report.jsonl").exists() else output
                then, now = json.loads((case / "listing.json").read_bytes()), self.json("list", listed)
                self.assertEqual((now["entries"], now.get("volume")), (then["entries"], then.get("volume")))
                self.assertNotIn("metadata-changed", [note["code"] for note in now.get("notes", [])])
                self.metaferry("verify", output)

    def test_outputs_that_now_read_otherwise_list_as_they_did(self):
        self.assert_listed_as_then("revised/*")

    def test_outputs_of_disks_tapes_and_archives_list_as_they_did(self):
        self.assert_listed_as_then("later/*")

    def test_a_normalised_tree_verifies_and_gives_back_the_original_bytes(self):
        for version in self.copies():
            top = version / "normalized"
            self.metaferry("verify", top)
            lines = [json.loads(line) for line in (top / "report.jsonl").read_bytes().splitlines()]
            self.assertEqual({line["source"] for line in lines}, {path.name for path in (version / "originals").iterdir()})
            for line in lines:
                folder = top / "data" / line["source"]
                self.check(folder if folder.is_dir() else top / line["outputs"][0], version / "originals" / line["source"])

            (top / lines[0]["outputs"][0]).write_bytes(b"changed")
            self.metaferry("verify", top, status=1)
