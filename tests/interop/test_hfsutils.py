"""HFS against hfsutils, in both directions."""
import os
import random

import lay_hfs
import layouts
from harness import Case, needs, tree

MODIFIED = "1991-05-13T10:30:02"


@needs("hformat", "hmount", "hcopy", "hdel", "hmkdir", "humount")
class Hfsutils(Case):
    def hfs(self, *command):
        """The tools keep their state in HOME."""
        return self.tool(*command, env={**os.environ, "HOME": str(self.dir), "TZ": "UTC0"}).stdout

    def put(self, path, data):
        self.hfs("hcopy", "-r", self.write("new", data), path)

    def contents(self, image):
        """{path: data}, as metaferry reads it. Names are unique."""
        self.metaferry("extract", "--sidecar", "never", image, "out")
        return tree(self.dir / "out")

    def test_it_finds_every_name_and_can_then_change_the_volume(self):
        # It takes the signs that are left out for patterns.
        names = [b"n" + group[-1:] + b"%d" % n for n, group in enumerate(lay_hfs.GROUPS)
                 if group[0] >= 0x20 and group[0] not in b":*?[]{},\\"]
        for folder in ("Top", "Top/Été"):
            for n, name in enumerate(names):
                self.write(f"in/{folder}/{n}.bin",
                           layouts.macbinary(name, folder.encode() + name, name * 99, version=2, modified=MODIFIED))
        self.metaferry("convert", "--from", "macbinary", "--sidecar", "never", "in", "a.hfs")
        self.assertEqual(lay_hfs.check((self.dir / "a.hfs").read_bytes()).depth, 3)

        self.hfs("hmount", "a.hfs")
        for folder in ("Top", "Top/Été"):
            for name in names:
                got = self.hfs("hcopy", "-m", b":%s:%s" % (folder.replace("/", ":").encode("mac_roman"), name), "-")
                wanted = layouts.macbinary(name, folder.encode() + name, name * 99, version=2, modified=MODIFIED)
                self.assertEqual((got[:73], got[83:99], got[128:]), (wanted[:73], wanted[83:99], wanted[128:]))

        self.hfs("hdel", *(b":Top:" + name for name in names))
        self.hfs("hmkdir", ":Added")
        added = {f"Added/File {n}": b"%d" % n * 300 for n in range(250)}
        for path, data in added.items():
            self.put(":" + path.replace("/", ":"), data)
        self.hfs("humount")
        found = self.contents("a.hfs")
        self.assertEqual({path: data for path, data in found.items() if path.startswith("Added/")}, added)
        self.assertEqual(sorted(data for path, data in found.items() if path.startswith("Top/")),
                         sorted(fork for name in names for fork in ("Top/Été".encode() + name, name * 99)))

    def test_it_adds_to_a_volume_with_map_nodes(self):
        self.write("First", b"first")
        self.metaferry("convert", "--sidecar", "never", "--volume-size", "160M", "First", "a.hfs")
        self.hfs("hmount", "a.hfs")
        self.put(":Second", b"second")
        self.hfs("humount")
        self.assertEqual(self.contents("a.hfs"), {"First": b"first", "Second": b"second"})

    def test_its_fragmented_files_are_read(self):
        self.write("a.hfs", bytes(819200))
        self.hfs("hformat", "-l", "Pieces", "a.hfs")
        dice = random.Random(1)
        files = {f"F{n}": dice.randbytes(8192) for n in range(88)}
        for name, data in files.items():
            self.put(":" + name, data)
        for name in list(files)[::2]:
            self.hfs("hdel", ":" + name)
            del files[name]
        files |= {"Café": dice.randbytes(200_001), "Café.rsrc": dice.randbytes(150_001)}
        self.write("big.bin", layouts.macbinary(b"Caf\x8e", files["Café"], files["Café.rsrc"], version=2,
                                                modified=MODIFIED))
        self.hfs("hcopy", "-m", "big.bin", ":")
        self.hfs("humount")

        image = (self.dir / "a.hfs").read_bytes()
        self.assertGreater(lay_hfs.number(image, lay_hfs.OVERFLOW + 20), 5, "records in the extents file")
        self.assertEqual(self.contents("a.hfs"), files)
        self.assertEqual(self.entries("--only", "Café", "a.hfs")[0]["modified"], MODIFIED)
