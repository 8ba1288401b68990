"""StuffIt against The Unarchiver's unar and macutils' macunpack."""
import json
import os
import random

import lay_stuffit as lay
from harness import Case, needs, tree
from lay_stuffit import File, Folder, classic, fork, stuffit5

# unar 1.10.1 reads fresh memory before it starts on LZW, and may crash. This has glibc clear that memory.
CLEARED = {**os.environ, "MALLOC_PERTURB_": "255"}
LARGE, SMALL, NOISE = lay.content(140_000), lay.content(700, 2), random.Random(1).randbytes(500)


class StuffIt(Case):
    def write_each_variant(self):
        inner = Folder(b"Inner", [File(b"App", fork(LARGE), fork(SMALL), b"APPLFERY\x20\x00")])
        outer = Folder(b"Outer", [inner, File(b"Noise", fork(NOISE))])
        self.write("in.sit", stuffit5(outer, File(b"Top", fork(SMALL))))
        for variant in "lzw", "stored":
            self.metaferry("convert", "--to", f"stuffit:{variant}", "in.sit", f"{variant}.sit")
            yield variant

    @needs("unar")
    def test_unar_reads_what_the_tests_pack(self):
        for name, (content, packed) in lay.every_way().items():
            with self.subTest(name):
                self.write("a.sit", (stuffit5 if packed.method == 15 else classic)(File(name.encode(), packed)))
                self.tool("unar", "a.sit", env=CLEARED)
                self.assertEqual((self.dir / name).read_bytes(), content)

    @needs("unar", "lsar")
    def test_unar_reads_what_is_written(self):
        for variant in self.write_each_variant():
            self.tool("unar", "-D", "-k", "visible", "-o", variant, f"{variant}.sit", env=CLEARED)
            files = tree(self.dir / variant)
            self.assertEqual([files[name] for name in ("Outer/Inner/App", "Outer/Noise", "Top")], [LARGE, NOISE, SMALL])
            self.assertTrue(files["Outer/Inner/App.rsrc"].endswith(SMALL))
            listed = json.loads(self.tool("lsar", "-j", f"{variant}.sit").stdout)["lsarContents"]
            app = next(entry for entry in listed if entry["XADFileName"].endswith("App"))
            self.assertEqual([app[key] for key in ("XADFileType", "XADFileCreator", "XADFinderFlags")],
                             [int.from_bytes(b"APPL", "big"), int.from_bytes(b"FERY", "big"), 0x2000])

    @needs("macunpack")
    def test_macunpack_reads_what_is_written(self):
        for variant in self.write_each_variant():
            (self.dir / variant).mkdir()
            self.assertEqual(self.tool("macunpack", "-3", f"../{variant}.sit", cwd=self.dir / variant).stderr, b"")
            files = tree(self.dir / variant)
            self.assertEqual([files[name] for name in ("Outer/Inner/App.data", "Outer/Inner/App.rsrc",
                                                       "Outer/Noise.data", "Top.data")], [LARGE, SMALL, NOISE, SMALL])
            self.assertEqual(files["Outer/Inner/App.info"][65:73], b"APPLFERY")
