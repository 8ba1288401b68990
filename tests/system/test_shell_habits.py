"""Several inputs to list and verify, cat, extract with no folder, and the guide to formats."""
import json
import os
import pty
import re
import shutil

import layouts
from harness import CORPUS, Case, tree

GAMES = CORPUS / "samples/from-spec/GAMES.BNY"
CAFE = CORPUS / "samples/from-spec/Cafe.bin"


def documents(output):
    text, decoder, found = output.decode(), json.JSONDecoder(), []
    while text.strip():
        document, end = decoder.raw_decode(text.lstrip())
        found.append(document)
        text = text.lstrip()[end:]
    return found


class SeveralInputs(Case):
    def setUp(self):
        super().setUp()
        self.inputs = GAMES, self.write("cut.bny", GAMES.read_bytes()[:300]), "missing", CAFE

    def test_list_goes_on_after_a_bad_one(self):
        done = self.metaferry("list", *self.inputs, status=1)
        self.assertEqual(re.findall(r"(?m)^/.*/(.*?): (\w+)", done.stdout.decode()),
                         [("GAMES.BNY", "binary2"), ("cut.bny", "binary2"), ("Cafe.bin", "macbinary")])
        self.assertRegex(done.stderr, b"(?s)cut.bny: .*cut short.*missing: cannot open")
        self.metaferry("list", GAMES, CAFE)

    def test_json_is_a_document_for_each(self):
        listed = documents(self.metaferry("list", "--json", *self.inputs, status=1).stdout)
        self.assertEqual((len(listed), listed[0], listed[3]), (4, self.json("list", GAMES), self.json("list", CAFE)))
        verified = documents(self.metaferry("verify", "--json", *self.inputs, status=1).stdout)
        self.assertEqual([each["summary"]["problems"] > 0 for each in verified], [False, True, True, False])


class Cat(Case):
    def setUp(self):
        super().setUp()
        members = {"DOCS/Read Me": b"one\rtwo\r", "DOCS/Same": b"1", "OLD/Same": b"2", "bell": b"\x1b[2J\x07"}
        self.write("a.zip", layouts.zip_archive(*({"name": name.encode(), "data": data}
                                                  for name, data in members.items())))
        self.write("a.bin", layouts.macbinary(b"Letter", b"caf\x8e\r", b"fork"))

    def cat(self, *arguments, **options):
        return self.metaferry("cat", *arguments, **options).stdout

    def test_a_lone_file_needs_no_path(self):
        self.assertEqual((self.cat("a.bin"), self.cat("--resource", "a.bin")), (b"caf\x8e\r", b"fork"))
        self.assertEqual(self.cat("-", input=(self.dir / "a.bin").read_bytes()), b"caf\x8e\r")

    def test_paths_come_in_the_order_given(self):
        self.assertEqual(self.cat("a.zip", "OLD/Same", "docs/same", "read me"), b"21one\rtwo\r")

    def test_nothing_is_written_unless_every_path_is_sure(self):
        for arguments, status, cause in (((), 2, b"holds 4 files"), (("bell", "gone"), 1, b"no entry 'gone'"),
                                         (("Same",), 1, b"2 entries named"),
                                         (("--resource", "bell"), 1, b"no resource fork")):
            done = self.metaferry("cat", "a.zip", *arguments, status=status)
            self.assertEqual(done.stdout, b"")
            self.assertIn(cause, done.stderr)
        self.assertIn(b"is a directory", self.metaferry("cat", GAMES, "GAMES", status=1).stderr)

    def test_a_wrong_checksum_is_an_error(self):
        self.write("b.zip", layouts.zip_archive({"name": b"a", "data": b"right"}).replace(b"right", b"wrong"))
        self.assertIn(b"checksum", self.metaferry("cat", "b.zip", status=1).stderr)

    def test_text_is_decoded(self):
        self.assertEqual(self.cat("--text", "a.bin").decode(), "café\n")

    def test_a_terminal_gets_no_control_characters(self):
        ours, its = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, its)
        self.metaferry("cat", "a.zip", "bell", stdout=its)
        self.assertEqual(os.read(ours, 100).decode(), "\u241b[2J\u2407")


class Extract(Case):
    def test_the_folder_is_named_after_the_input(self):
        self.metaferry("extract", GAMES, "named")
        self.metaferry("extract", GAMES)
        self.assertEqual(tree(self.dir / "GAMES"), tree(self.dir / "named"))
        self.assertIn(b"exists already", self.metaferry("extract", GAMES, status=1).stderr)
        self.metaferry("extract", "--force", GAMES)

    def test_an_input_with_no_extension_is_not_in_its_way(self):
        shutil.copy(CAFE, self.dir / "download")
        self.metaferry("extract", "download")
        self.assertIn("Café Menu", tree(self.dir / "download.files"))
        self.metaferry("extract", "-", input=CAFE.read_bytes(), status=2)

    def test_an_empty_folder_name_is_refused(self):
        for options in (), ("--to", "inf"):
            self.assertIn(b"is empty", self.metaferry("extract", "--dry-run", *options, GAMES, "", status=2).stderr)

    def test_a_second_archive_is_not_offered_up_as_the_folder(self):
        shutil.copy(GAMES, self.dir / "B.BNY")
        message = self.metaferry("extract", GAMES, "B.BNY", status=1).stderr
        self.assertIn(b"the last argument is the FOLDER", message)
        self.assertNotIn(b"--force", message)
        self.assertEqual((self.dir / "B.BNY").read_bytes(), GAMES.read_bytes())
        self.metaferry("extract", "--force", GAMES, "B.BNY")
        self.assertTrue((self.dir / "B.BNY").is_dir())

    def test_it_takes_a_format(self):
        self.metaferry("extract", "--to", "prodos-names", "--sidecar", "never", GAMES)
        self.assertIn("GAMES/LANDER#062000", tree(self.dir / "GAMES"))
        self.metaferry("extract", "--to", "macbinary", CAFE)
        self.assertIn(CAFE.read_bytes(), tree(self.dir / "Cafe").values())
        self.assertIn(b"is one file", self.metaferry("extract", "--to", "zip", CAFE, "x", status=2).stderr)


class Formats(Case):
    def test_they_are_grouped_by_machine_and_by_job(self):
        table, guide = self.metaferry("formats").stdout.decode().split("Which to write")
        self.assertRegex(table, r"(?s)\nApple II:\n.*  prodos +disk.*\nMacintosh:\n.*  hfs +disk.*\nAcorn:\n")
        self.assertRegex(guide, r"Acorn +for an emulator .*dfs.*\n +for a real machine ")
        for format in self.json("formats")["formats"]:
            self.assertIn(f"\n  {format['id']} ", table)
            self.assertEqual(format["id"] in guide.split(), format["writable"], format["id"])
