"""normalize, on source files that are parts of one container."""
import layouts
from collection import Collection, zipped
from harness import tree
from lay_archives import binscii

DATA = bytes(range(100))
TEXT = DATA * 7
PARTS = {f"p.{number}": part for number, part in enumerate(binscii("POST", TEXT, 240), 1)}


def volumes(cut):
    return (layouts.getback(b"$.A", 100) + DATA[:cut] + b"\1\1",
            layouts.getback(b"$.A", 100, disc=2) + DATA[cut:] + layouts.getback(b"$.B", 3, disc=2) + b"bbb")


class Postings(Collection):
    def test_parts_with_companions_are_joined(self):
        for name, part in PARTS.items():
            self.add(name, part)
            self.add("._" + name, layouts.apple_file([(2, b"fork")], double=True))
        self.normalize()
        self.assertEqual(self.data()["p.1.files/POST"], TEXT)

    def test_parts_from_an_archive_are_whole_in_a_second_pass(self):
        self.add("box.zip", zipped(**PARTS))
        self.normalize()
        self.metaferry("normalize", "out/data", "again")
        self.assertEqual(set(tree(self.dir / "again/data")), set(self.data()))


class Volumes(Collection):
    def test_described_ones_are_joined_and_kept(self):
        for cut in 50, 98:
            for name, volume in zip(("ARC", "ARC.2"), volumes(cut)):
                self.add(f"typed{cut}/{name},ffd", volume)
                self.add(f"inf{cut}/{name}", volume)
                self.add(f"inf{cut}/{name}.inf", name.encode().replace(b".", b"/") + b" 00001900 00008023\n")
        for share in "21":
            self.normalize("--shard", share + "/2")
        self.normalize()
        self.assert_as_if_fresh()
        self.assert_accounted_for()
        data = self.data()
        for cut in 50, 98:
            for folder in f"typed{cut}/", f"inf{cut}/":
                self.assertEqual([data[folder + name] for name in ("ARC", "ARC.files/A", "ARC.files/B")],
                                 [volumes(cut)[0], DATA, b"bbb"])

    def test_one_that_may_lack_the_next_is_kept(self):
        first, second = volumes(98)
        self.add("ARC", first)
        self.add("typed/ARC,ffd", first)
        self.normalize()
        self.assertEqual([self.data()[name] for name in ("ARC", "typed/ARC")], [first, first])
        self.assertEqual(self.codes("ARC"), ["next-volume"])
        self.add("ARC.2", second)
        self.add("typed/ARC.2,ffd", second)
        self.normalize()
        self.assertEqual([self.data()[name] for name in ("ARC/A", "typed/ARC.files/A")], [DATA, DATA])
        self.assert_as_if_fresh()

    def test_so_is_an_archive_around_one(self):
        box = zipped(ARC=volumes(98)[0], other=b"1")
        self.add("box.zip", box)
        self.normalize(status=1)
        self.assertEqual([self.data()[name] for name in ("box.zip", "box.zip.salvaged/other")], [box, b"1"])
        self.assertIn("next-volume", self.codes("box.zip"))
