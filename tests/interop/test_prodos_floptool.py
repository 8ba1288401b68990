"""ProDOS volumes against MAME's floptool, which reads files and formats disks, but adds no file."""
import lay_apple2_disks as lay
from apple2_volume import Volume, fork, noise
from harness import needs


@needs("floptool")
class Floptool(Volume):
    def read(self, path):
        self.tool("floptool", "hdread", "prodos", "out.po", path, "got")
        return (self.dir / "got").read_bytes()

    def test_it_reads_each_storage_type_at_each_size_of_volume(self):
        small = {f"L{size}": noise(size) for size in (0, 1, 512, 513)}
        small["DIR/HOLES"] = b"a" + bytes(5000) + b"z"
        small.update({f"DIR/SUB/F{n}": noise(n) for n in range(14)})
        large = {f"DIR/L{size}": noise(size) for size in (131072, 131073, 300000)}
        for size, files in ("140K", small), ("800K", large), ("32M", large):
            for path, data in files.items():
                self.write(f"{size}/{path}", data)
            self.built("--volume-size", size, "--set", "volume.name=FERRY", size)
            self.assertIn(b"name=FERRY", self.tool("floptool", "hddir", "prodos", "out.po").stdout)
            for path, data in files.items():
                self.assertEqual(fork(self.read(path)), fork(data), path)

    def test_it_reads_both_forks(self):
        self.write("in/Pilot#b3db07", noise(700))
        self.write("in/Pilot#b3db07r", noise(1500))
        self.built("in")
        self.assertEqual(self.read("PILOT"), noise(700))
        self.assertEqual((self.dir / "._got").read_bytes()[-1500:], noise(1500))

    def test_a_disk_that_it_formats_is_read_and_filled(self):
        for name, blocks in ("prodos_400k", 800), ("prodos_800k", 1600):
            self.tool("floptool", "flopcreate", "apple_gcr", name, "blank.img")
            blank = (self.dir / "blank.img").read_bytes()
            self.assertEqual(self.listed(blank), {})
            volume = self.document["volume"]
            self.assertEqual((volume["name"].upper(), volume["size"]), ("UNTITLED", 512 * blocks))
            audit = lay.ProDOSAudit(self.built("in.po", self.write("NEW", noise(2000))))
            self.assertEqual((audit.total, self.image[:1024], self.read("NEW")), (blocks, blank[:1024], noise(2000)))
