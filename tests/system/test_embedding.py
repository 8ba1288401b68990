"""Programs that are linked to the shared library: the examples, and those built for release 1.0.0."""
import gzip
import os
import unittest
import zipfile
from pathlib import Path

import test_install
from harness import CORPUS, METAFERRY, ROOT, Case, needs

BUILD = Path(METAFERRY).resolve().parent
EXAMPLES = ROOT / "docs/examples"
FIRST_RELEASE = ROOT / "tests/system/first_release"
CAFE = CORPUS / "samples/from-spec/Cafe.bin"


@needs("cc")
@unittest.skipIf(test_install.IS_INSTRUMENTED, "an instrumented build cannot be linked with the usual flags")
class Embedding(Case):
    def build(self, *sources, headers=ROOT / "core"):
        self.tool("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", "-I", headers, "-o", "program", *sources,
                  "-L", BUILD, f"-Wl,-rpath,{BUILD}", "-lmetaferry")

    def run_program(self, *arguments, **options):
        """There is nowhere to put a temporary file."""
        return self.tool("./program", *arguments, env={**os.environ, "TMPDIR": str(self.dir / "none")}, **options)

    def test_the_assembler_makes_a_disc_that_boots(self):
        self.build(EXAMPLES / "assemble.c")
        done = self.run_program()
        self.assertEqual((os.listdir(self.dir), done.stderr), (["program"], b""))
        disc = done.stdout
        self.assertEqual((len(disc), disc[:5], disc[0x106] >> 4), (100 * 1024, b"HELLO", 3))
        files = {}
        for at in range(8, disc[0x105] + 8, 8):
            load, run, size = (int.from_bytes(disc[0x100 + at + n:0x102 + at + n], "little") for n in (0, 2, 4))
            start = disc[0x107 + at] * 256
            files[disc[at:at + 8]] = load, run, disc[start:start + size]
        self.assertEqual(files[b"!BOOT  $"][2], b"*RUN HELLO\r")
        self.assertEqual(files[b"HELLO  $"][:2], (0x1900, 0x1900))
        self.assertEqual(files[b"HELLO  $"][2][13:], b"\x60AHOY\r\0")

    def test_a_file_is_read_off_a_disk_inside_an_archive(self):
        self.build(EXAMPLES / "nested.c")
        content = bytes(range(256)) * 300
        self.write("NOTES", content)
        self.metaferry("convert", "--volume-size", "8M", "--sidecar", "never", "NOTES", "big.po")
        image = (self.dir / "big.po").read_bytes()
        with zipfile.ZipFile(self.dir / "disks.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("disks/big.po", image)
            archive.writestr("big.po.gz", gzip.compress(image, 1))
            archive.writestr("readme", "no disk")
        for disk in "disks/big.po", "big.po.gz":
            self.assertEqual(self.run_program("disks.zip", disk, "NOTES").stdout, content)
        self.assertIn(b"there is no OTHER", self.run_program("disks.zip", "big.po.gz", "OTHER", status=1).stderr)
        self.assertIn(b"unrecognised: ", self.run_program("disks.zip", "readme", "NOTES", status=1).stderr)

    def plugin(self, name, id, extensions="crate", takes_all=False):
        """The example, as one of release 1.0.0 might have been."""
        text = (EXAMPLES / "plugin.c").read_text()
        text = text.replace('.id = "crate"', f'.id = "{id}"')
        text = text.replace('.extensions = "crate"', f'.extensions = "{extensions}"')
        if takes_all:
            text = text.replace(".probe = probe", ".probe = probe_all").replace("static const mf_name_rules", """
                static void probe_all(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
                { probe(job, sample, verdict); verdict->confidence = 55; verdict->basis = "a whim"; }
                static const mf_name_rules""")
        self.tool("cc", "-shared", "-fPIC", "-I", FIRST_RELEASE, "-o", name, self.write("plugin.c", text.encode()))
        return "--plugin", f"./{name}"

    def test_a_plugin_takes_the_place_of_a_later_format(self):
        for id in "dfs", "tar", "basilisk":
            plugin = self.plugin(f"{id}.so", id)
            rows = [row for row in self.json("formats", *plugin)["formats"] if row["id"] == id]
            self.assertEqual([row["title"] for row in rows], ["Crate"])
            self.metaferry("convert", *plugin, "--to", id, CAFE, id)
            self.assertEqual(self.entries(*plugin, id), self.entries(CAFE))
        self.assertIn(b"id is taken", self.metaferry("formats", *self.plugin("zip.so", "zip"), status=2).stderr)

    def test_a_plugin_keeps_its_extensions_and_its_files(self):
        self.metaferry("convert", CAFE, "real.ssd")
        self.metaferry("convert", CAFE, "real.sit")
        plugin = self.plugin("mine.so", "mine", "ssd sit", takes_all=True)
        for extension in "ssd", "sit":
            self.assertEqual(self.json("convert", *plugin, CAFE, f"out.{extension}")["output"]["format"], "mine")
            self.assertEqual(self.json("identify", *plugin, f"real.{extension}")["format"], "mine")
        self.assertEqual(self.json("identify", *plugin, CAFE)["format"], "macbinary")

    def test_a_closed_pipe_is_an_error_and_no_signal(self):
        self.build(EXAMPLES / "convert.c")
        reader, writer = os.pipe()
        os.close(reader)
        with open(writer, "wb") as pipe:
            self.assertIn(b"cannot write", self.run_program("macbinary", CAFE, "-", stdout=pipe, status=1).stderr)

    def test_a_program_built_for_the_first_release(self):
        self.build(FIRST_RELEASE / "program.c", EXAMPLES / "plugin.c", headers=FIRST_RELEASE)
        entry, = self.entries(CAFE)
        sizes = entry["data"]["size"], entry["resource"]["size"]
        confidence = self.json("identify", CAFE)["confidence"]
        printed = set(self.run_program(CAFE, "a.crate").stdout.decode().splitlines())
        self.assertLessEqual({"wrapper macbinary", "wrapper binhex", f"identity macbinary 3 {confidence} {{",
                              f"entry Café Menu {sizes[1]}", "lost 0 modified", f"progress {sum(sizes)}"}, printed)
        self.assertEqual((self.dir / "a.crate").read_bytes()[:5], b"CRATE")
        self.assertIn(b"error io-error a.crate\n", self.run_program(CAFE, "a.crate", status=3).stdout)

    def test_a_plugin_built_for_the_first_release(self):
        self.tool("cc", "-shared", "-fPIC", "-I", FIRST_RELEASE, "-o", "crate.so", EXAMPLES / "plugin.c")
        self.metaferry("convert", "--plugin", "crate.so", CAFE, "a.crate")
        self.metaferry("convert", "--plugin", "crate.so", "a.crate", "back.bin")
        self.assertEqual((self.dir / "back.bin").read_bytes(), CAFE.read_bytes())
