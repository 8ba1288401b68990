"""normalize, on headers that lie in another folder than what they describe."""
from harness import Case
from layouts import apple_file, finder

HEADER = apple_file([(9, finder(b"TEXTttxt"))], double=True)


class ShadowFolders(Case):
    def test_accents_may_be_composed_on_one_side_only(self):
        for top, real, shadow in ("a", "\u00e9", "e\u0301"), ("b", "e\u0301", "\u00e9"):
            self.write(f"{top}/{real}/{real}", b"abc")
            self.write(f"{top}/__MACOSX/{shadow}/._{shadow}", HEADER)
            summary = self.json("normalize", top, f"{top}-out")["summary"]
            self.assertEqual((summary["converted"], summary["companion"], summary["files"]), (1, 1, 2))
            self.assertEqual([entry["mac"]["type"] for entry in self.entries(f"{top}-out/data") if "data" in entry],
                             ["TEXT"])

    def test_one_above_the_source_is_mentioned(self):
        self.write("top/in/a", b"abc")
        self.write("top/__MACOSX/in/._a", HEADER)
        self.assertIn(b"__MACOSX", self.metaferry("normalize", "top/in", "out").stderr)

    def test_a_folders_header_inside_it_is_kept(self):
        self.write("in/Games/a", b"abc")
        self.write("in/Games/.AppleDouble/.Parent", apple_file([(4, b"Old games")], double=True))
        self.metaferry("normalize", "in", "out")
        self.assertEqual({entry["path"][-1]: entry.get("comment") for entry in self.entries("out/data")},
                         {"Games": "Old games", "a": None})
