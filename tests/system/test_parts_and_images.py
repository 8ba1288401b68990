"""Inputs that are parts of one container, and disk images that go into a ShrinkIt disk."""
import json

from harness import CORPUS, Case

GAMES = CORPUS / "samples/from-spec/GAMES.BNY"


class Parts(Case):
    def setUp(self):
        super().setUp()
        for name in "A", "B":
            self.write(name, name.encode() * 3000)
        self.metaferry("convert", "--volume-size", "4K", "--sidecar", "never", "A", "B", "set.getback")
        self.metaferry("convert", "--sidecar", "never", "A", "other.getback")

    def documents(self, command, *inputs):
        text, found = self.metaferry(command, "--json", *inputs).stdout.decode().strip(), []
        while text:
            document, end = json.JSONDecoder().raw_decode(text)
            found.append(document)
            text = text[end:].strip()
        return found

    def expect_two_results(self, *inputs):
        self.assertEqual([len(each["entries"]) for each in self.documents("list", *inputs)], [2, 1])
        self.assertEqual([each["summary"]["checked"] for each in self.documents("verify", *inputs)], [2, 1])

    def test_parts_that_are_named_make_one_result(self):
        (self.dir / "set.getback.2").rename(self.dir / "rest")
        self.expect_two_results("set.getback", "rest", "other.getback")

    def test_another_container_is_not_taken_for_a_part_that_lies_beside(self):
        self.expect_two_results("set.getback", "other.getback")

    def test_nor_for_one_that_is_missing(self):
        (self.dir / "set.getback.2").unlink()
        self.assertIn(b"other.getback: OK", self.metaferry("verify", "set.getback", "other.getback", status=1).stdout)


class ShrinkItDisks(Case):
    def setUp(self):
        super().setUp()
        self.metaferry("convert", "--sidecar", "never", GAMES, "a.po")
        self.metaferry("convert", "a.po", "a.sdk")

    def expect_the_disk(self, name):
        entry, = self.entries(name)
        self.assertEqual(entry["prodos"]["block_size"], 512)
        self.assertEqual(self.metaferry("cat", name).stdout, (self.dir / "a.po").read_bytes())

    def test_an_image_goes_back_as_the_disk(self):
        for target in "files", "zip":
            self.metaferry("convert", "--to", target, "a.sdk", target)
            self.metaferry("convert", target, f"{target}.sdk")
            self.expect_the_disk(f"{target}.sdk")
            self.assertEqual(self.entries(f"{target}.sdk"), self.entries("a.sdk"))

    def test_naming_the_archive_format_copies_a_disk(self):
        self.metaferry("convert", "--to", "nufx", "a.po", "b.sdk")
        self.expect_the_disk("b.sdk")

    def test_naming_the_archive_format_packs_anything_else(self):
        self.metaferry("convert", "--to", "nufx", GAMES, "b.sdk")
        self.assertEqual(self.entries("b.sdk"), self.entries(GAMES))
        self.metaferry("convert", "--sidecar", "never", GAMES, "a.ssd")
        self.metaferry("convert", "--to", "nufx", "a.ssd", "c.sdk")
        self.assertEqual([entry["path"] for entry in self.entries("c.sdk")], [["a.ssd"]])
