"""A ZIP gives way to its members unasked only if there is evidence that it is an archive."""
from harness import Case, tree
from layouts import apple_file, arc0, finder, macbinary, zip_archive


def zipped(files, **first):
    members = [{"name": name.encode(), "data": data} for name, data in files.items()]
    return zip_archive({**members[0], **first}, *members[1:])


def from_macos(info):
    return zipped({"a": b"abc", "__MACOSX/._a": apple_file([(9, info)], double=True)})


PLAIN = zipped({"a": b"abc", "pages/1.png": b"picture"})
DOCUMENTS = {"map.kmz": PLAIN, "pages.cbz": zipped({"Page,001": b"\xff\xd8\xff\xe0"}),
             "Book": zipped({"mimetype": b"text/plain"}), "comic.cbz": from_macos(finder(bytes(8), flags=4))}
EITHER = {"Drawing": PLAIN, "plan.xyz": PLAIN}
ARCHIVES = {"OLD.ZIP": PLAIN, "GAMES.ARC": PLAIN, "wrappers": zipped({"b": macbinary(b"a", b"abc"), "c": b""}),
            "acorn": zipped({"a": b"abc"}, extra=arc0(0x1900, 0x8023)),
            "mac.dat": from_macos(finder(b"TEXTttxt")), "pairs.bbc": zipped({"a": b"abc", "a.inf": b"a 1900 8023\n"})}


class Documents(Case):
    def test_normalize_opens_only_archives_at_any_depth(self):
        for name, data in {**DOCUMENTS, **ARCHIVES, "outer.zip": zipped({**DOCUMENTS, **ARCHIVES})}.items():
            self.write(f"in/{name}", data)
        self.metaferry("normalize", "in", "out")
        for folder in "out/data", "out/data/outer.zip":
            found = tree(self.dir / folder)
            self.assertEqual({name: found.get(name) for name in DOCUMENTS}, DOCUMENTS)
            self.assertEqual({name: found.get(f"{name}/a") for name in ARCHIVES}, dict.fromkeys(ARCHIVES, b"abc"))
            self.assertEqual([name for name in found if ".files/" in name], [])

    def test_one_that_may_be_either_is_kept_and_opened(self):
        for name, data in {**EITHER, "outer.zip": zipped(EITHER)}.items():
            self.write(f"in/{name}", data)
        self.metaferry("normalize", "in", "out")
        self.metaferry("normalize", "out/data", "again")
        found = tree(self.dir / "out/data")
        self.assertEqual(set(tree(self.dir / "again/data")), set(found))
        for name in *EITHER, *(f"outer.zip/{name}" for name in EITHER):
            self.assertEqual((found[name], found[f"{name}.files/a"]), (PLAIN, b"abc"))

    def test_a_document_with_vintage_metadata_is_kept_too(self):
        comic = zipped({"Page,ffd": b"abc"})
        self.write("in/a.cbz", comic)
        self.metaferry("normalize", "in", "out")
        found = tree(self.dir / "out/data")
        self.assertEqual((found["a.cbz"], found["a.cbz.files/Page"]), (comic, b"abc"))

    def test_unwrap_opens_one_that_may_be_either(self):
        self.write("in/pack", PLAIN)
        self.write("in/z", b"")
        self.assertIn(["pack", "a"], [entry["path"] for entry in self.entries("--unwrap", "in")])

    def test_unwrap_stops_at_a_document(self):
        self.write("a.bin", macbinary(b"map.kmz", PLAIN))
        self.assertEqual([entry["path"] for entry in self.entries("--unwrap", "a.bin")], [["map.kmz"]])

    def test_one_that_is_named_as_input_is_opened(self):
        self.write("map.kmz", PLAIN)
        self.assertEqual(len(self.entries("map.kmz")), 2)

    def test_a_downloads_header_is_no_evidence(self):
        self.write("in/map.kmz", PLAIN)
        self.write("in/._map.kmz", apple_file([(9, bytes(32))], double=True))
        self.metaferry("normalize", "in", "out")
        self.assertEqual(tree(self.dir / "out/data").get("map.kmz"), PLAIN)
