"""What OUTPUT's name asks for, where it is more than one format's extension."""
import gzip

from harness import Case
from lay_apple2_disks import DOS
from lay_archives import tar, tar_member
from lay_stuffit import File, classic, fork

ARCHIVE = classic(File(b"Inner", fork(b"abc")))


class Wrapped(Case):
    def inside(self, *arguments):
        """The wrapper's one entry, and the archive that it is."""
        self.metaferry("convert", "--force", *arguments)
        (entry,) = self.entries("--ignore-sidecar", arguments[-1])
        self.assertEqual((entry["mac"]["type"], entry["mac"]["creator"]), ("SIT!", "SIT!"))
        return self.metaferry("cat", "--ignore-sidecar", arguments[-1]).stdout

    def test_it_holds_what_the_bare_archive_would(self):
        self.write("a.tar", tar(tar_member(b"A", b"one")))
        self.write("a.sit.gz", gzip.compress(ARCHIVE))
        self.write("a.sit", ARCHIVE)
        self.write("folder/A", b"a" * 1000)
        for arguments in (["a.tar"], ["a.sit.gz"], ["--to", "stuffit:stored", "folder"], ["--to", "stuffit", "a.sit"]):
            self.metaferry("convert", "--force", *arguments, "out.sit")
            for name in "out.sit.hqx", "out.sit.bin":
                self.assertEqual(self.inside(*arguments, name), (self.dir / "out.sit").read_bytes(), arguments)
                self.assertEqual(self.entries(name), self.entries("out.sit"))

    def test_an_archive_with_no_extension_gets_a_derived_type(self):
        self.assertEqual(self.inside(self.write("download", ARCHIVE), "out.sit.bin"), ARCHIVE)
        derived = self.json("convert", "download", "other.sit.bin")["derived"]
        self.assertIn("mac.type", [change["field"] for change in derived])

    def test_an_archive_that_is_not_read_is_only_wrapped(self):
        self.assertEqual(self.inside(self.write("new.sit", b"unknown"), "new.sit.hqx"), b"unknown")

    def test_a_named_wrapper_packs_nothing(self):
        self.metaferry("convert", "--to", "binhex", self.write("plain", b"abc"), "out.sit.hqx")
        self.assertEqual(self.metaferry("cat", "out.sit.hqx").stdout, b"abc")


class Disks(Case):
    def setUp(self):
        super().setUp()
        self.write("NEW", b"new")

    def test_img_is_raw_for_any_file_system(self):
        for name, system in ("a.ssd", "dfs"), ("a.adf", "adfs"), ("a.trd", "trdos"), ("a.po", "prodos"):
            self.metaferry("convert", self.write("OLD", b"old"), name)
            self.metaferry("convert", name, f"{system}.img")
            self.assertEqual((self.dir / f"{system}.img").read_bytes(), (self.dir / name).read_bytes())
            self.assertEqual(self.json("convert", "NEW", name, f"more-{system}.img")["output"]["format"], system)
        self.assertEqual(self.json("convert", "NEW", "new.img")["output"]["format"], "hfs")

    def test_a_compressed_image_is_refused(self):
        self.metaferry("convert", "NEW", "a.ssd")
        for options in (), ("--to", "dfs"):
            message = self.metaferry("convert", *options, "a.ssd", "b.dsd.gz", status=2).stderr
            self.assertIn(b"'.gz' is not written", message)
        self.assertFalse((self.dir / "b.dsd.gz").exists())

    def test_d13_never_has_sixteen_sectors(self):
        disk = DOS(sectors=13)
        self.write("old.d13", disk.finish([disk.file(b"TEXT", 0, b"\xc1")]))
        self.metaferry("convert", "NEW", "a.do")
        for inputs, status in (["old.d13", "NEW"], 3), (["a.do"], 2), (["--to", "appledos", "NEW"], 3):
            self.assertIn(b"13-sector", self.metaferry("convert", *inputs, "out.d13", status=status).stderr)
        self.assertFalse((self.dir / "out.d13").exists())
