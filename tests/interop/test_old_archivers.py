"""Other tools read what the tests pack, and metaferry reads what the tars write."""
import os
import random

import lay_archives as lay
from archive_case import TEXT, described
from harness import Case, needs
from lay_archives import File, Folder
from lay_stuffit import content

LARGE = content(70_000) + random.Random(1).randbytes(70_000) + b"\x81\x82\x81\x81!"


class Encoders(Case):
    def assert_unar_reads(self, name, archive, member="File", data=LARGE):
        self.tool("unar", "-f", "-D", "-k", "skip", "-o", "out", self.write(name, archive))
        self.assertEqual((self.dir / "out" / member).read_bytes(), data)

    @needs("unar")
    def test_compact_pro(self):
        for flags in 0, 6:
            archive = lay.compact_pro(Folder(b"A", [File(b"File", LARGE)]), flags=flags)
            self.assert_unar_reads("a.cpt", archive, "A/File")

    @needs("unar")
    def test_packit(self):
        for tag in b"PMag", b"PMa4":
            self.assert_unar_reads("a.pit", lay.packit(lay.packit_member(File(b"File", LARGE, TEXT), tag)))

    @needs("unar")
    def test_disk_doubler(self):
        for name, way in lay.DD_WAYS.items():
            with self.subTest(name):
                data = TEXT if name == "10 stored" else LARGE  # unar loses its place after a stored block
                archive = lay.ddar(File(b"File", data), pack=lambda file: lay.doubled(file, way))
                self.assert_unar_reads("a.dd", archive, data=data)
        self.assert_unar_reads("a.dd", lay.dda2(Folder(b"A", [File(b"File", LARGE, TEXT)])), "A/File")

    @needs("7zz")
    def test_zip(self):
        """No tool at hand has reduce."""
        for name in lay.ZIP_WAYS.keys() - {"reduce1", "reduce2", "reduce3", "reduce4"}:
            with self.subTest(name):
                data = LARGE[:60_000] * 2
                self.write("a.zip", lay.old_zip(data, [name]))
                self.assertEqual(self.tool("7zz", "e", "-so", "a.zip").stdout, data)


class Archivers(Case):
    @needs("7zz")
    def test_deflate64_from_7zip(self):
        self.tool("7zz", "a", "-mm=Deflate64", "a.zip", self.write("File", LARGE[:60_000] * 3))
        self.assertEqual(self.entries("a.zip")[0]["data"], described(LARGE[:60_000] * 3))

    def assert_tars_read(self, tool, *formats):
        path = ["in", "D" * 90, "F" * 60]
        os.utime(self.write("/".join(path), TEXT), (1e9, 1e9))
        for name in formats:
            self.tool(tool, "--format", name, "-czf", "a.tgz", "./in")
            entry = self.entries("a.tgz")[-1]
            self.assertEqual((entry["path"], entry["data"], entry["modified"]),
                             (path, described(TEXT), lay.TAR_MODIFIED))

    def assert_holes_read(self, tool, *ways):
        path = self.write("N" * 120, b"")
        with (self.dir / path).open("r+b") as file:
            for piece in range(1, 31):
                file.seek(piece * 65536)
                file.write(TEXT)
            file.truncate(32 * 65536)
        for way in ways:
            self.tool(tool, *way.split(), "-cf", "a.tar", "N" * 120)
            (entry,) = self.entries("a.tar")
            self.assertEqual((entry["path"], entry["data"]), (["N" * 120], described((self.dir / path).read_bytes())))

    @needs("tar")
    def test_tar(self):
        self.assert_tars_read("tar", "ustar", "pax")
        if b"GNU" in self.tool("tar", "--version").stdout:
            self.assert_holes_read("tar", "-S --format gnu",
                                   *(f"--format pax --sparse-version {each}" for each in ("0.0", "0.1", "1.0")))

    @needs("bsdtar")
    def test_bsdtar(self):
        self.assert_tars_read("bsdtar", "ustar", "pax", "gnutar")
        self.assert_holes_read("bsdtar", "--format pax")
