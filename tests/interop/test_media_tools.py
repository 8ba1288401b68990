"""The media of Apple disks against MAME's floptool and NuLib2."""
import lay_media as lay
from harness import Case, needs
from lay_media import FLOPPY, noise


class Converting(Case):
    def assert_file(self, name, expected):
        self.assertTrue((self.dir / name).read_bytes() == expected, f"{name} has other bytes")


@needs("floptool")
class Floptool(Converting):
    def floptool(self, source_format, source, target_format, target):
        self.tool("floptool", "flopconvert", source_format, target_format, source, target)

    def test_we_decode_its_5_25_inch_tracks(self):
        self.floptool("a2_16sect_dos", self.write("in.do", noise(FLOPPY)), "woz", "a.woz")
        self.floptool("woz", "a.woz", "a2_16sect_prodos", "theirs.po")
        self.metaferry("convert", "a.woz", "a.do")
        self.metaferry("convert", "a.woz", "a.po")
        self.assert_file("a.do", noise(FLOPPY))
        self.assert_file("a.po", (self.dir / "theirs.po").read_bytes())

    def test_we_agree_on_nibbles_and_bits(self):
        tracks = lay.tracks_525(noise(FLOPPY))
        for kind, name, image in (("a2_nib", "a.nib", lay.nib(tracks)), ("woz", "a.woz", lay.woz(tracks))):
            self.floptool(kind, self.write(name, image), "a2_16sect_prodos", "theirs.po")
            self.metaferry("convert", "--force", name, "a.po")
            self.assert_file("a.po", (self.dir / "theirs.po").read_bytes())

    def test_we_read_its_3_5_inch_images(self):
        for size, kinds in ((409600, ["moof", "dc42"]), (819200, ["moof", "dc42", "woz", "apple_2mg"])):
            self.write("in.img", noise(size))
            for kind in kinds:
                with self.subTest(size=size, kind=kind):
                    self.floptool("apple_gcr", "in.img", kind, kind)
                    self.metaferry("convert", "--force", kind, "a.img")
                    self.assert_file("a.img", noise(size))

    def test_tags_come_through_its_moof(self):
        image = lay.disk_copy(noise(819200), tags=noise(19200, 2))
        self.floptool("dc42", self.write("in.dc42", image), "moof", "a.moof")
        self.metaferry("convert", "a.moof", "a.dc42")
        self.assert_file("a.dc42", image)

    def test_it_reads_our_disk_copy_and_2img(self):
        self.write("in.po", noise(819200))
        for kind, name in (("dc42", "a.dc42"), ("apple_2mg", "a.2mg")):
            self.metaferry("convert", "in.po", name)
            self.assertIn(kind, self.tool("floptool", "identify", name).stdout.decode())
            self.floptool(kind, name, "dc42", "theirs")
            self.assertTrue((self.dir / "theirs").read_bytes()[84:][:819200] == noise(819200), name)


@needs("nulib2")
class NuLib2(Converting):
    def test_it_reads_our_disks(self):
        for blocks in (280, 1600):
            image = lay.prodos({b"A": (99, noise(512))}, blocks)
            self.metaferry("convert", "--force", self.write("a.po", image), "a.sdk")
            self.tool("nulib2", "-i", "a.sdk")
            self.assertRegex(self.tool("nulib2", "-v", "a.sdk").stdout.decode(), rf"A +Disk +{blocks // 2}k .*lz2")
            self.assertTrue(self.tool("nulib2", "-p", "a.sdk").stdout == image)

    def test_we_read_its_disks(self):
        image = lay.prodos({b"A": (99, noise(512))})
        self.write("a.po", image)
        self.tool("nulib2", "-ak", "a.sdk", "a.po")
        self.metaferry("convert", "a.sdk", "a.do")
        self.assert_file("a.do", lay.other_order(image))
