"""The order and the division of images that are trimmed, padded, misnamed or unusually laid out."""
import lay_media
from acorn_discs import DiscCase, digest
from lay_acorn_discs import K, Directory, File, dfs, interleaved, old_map_disc
from lay_apple2_disks import DOS, binary, high, other_order
from lay_media import noise
from layouts import patched

DATA = noise(20000)
BIG = {"Big": digest(DATA)}
TRACK_17 = 17 * 4096


class Orders(DiscCase):
    def check(self, name, image, contents, *warnings):
        with self.subTest(name=name, size=len(image)):
            self.assertEqual(self.contents(self.write(name, image)), contents)
            notes = self.json("list", name)["notes"]
            self.assertEqual([note["code"] for note in notes if note["level"] == "warning"], list(warnings))


class Adfs(Orders):
    def sides(self, entries, sectors=2560):
        disc = bytes(old_map_disc(entries, size=256 * sectors)).ljust(640 * K, b"\0")
        return disc[:320 * K], disc[320 * K:]

    def test_a_tail_changes_no_order(self):
        sides = self.sides([File(b"Big", DATA)])
        for tail in b"\x1a", bytes(8192), noise(8192):
            for name in "a.adl", "a":
                self.check(name, interleaved(*sides, 4096) + tail, BIG)
                self.check(name, b"".join(sides) + tail, BIG)

    def test_a_trimmed_image_whose_map_states_an_odd_size(self):
        for sectors in 1024, 2720:
            sides = self.sides([Directory(b"A"), File(b"Big", DATA)], sectors)
            for name in "a.adl", "a":
                self.check(name, interleaved(*sides, 4096)[:200 * K], BIG)
                self.check(name, sides[0][:200 * K], BIG)

    def test_an_odd_size_with_nothing_to_show_the_order(self):
        side = patched(self.sides([File(b"Big", DATA)], 1024)[0], (100000, b"junk"))
        self.check("a", side[:256 * K], BIG, "side-order")


class Dfs(Orders):
    side = patched(dfs([File(b"$.Big", DATA)], whole=True), (30000, b"junk"))

    def test_leftovers_are_no_second_side(self):
        side = patched(self.side, (102400, dfs([File(b"$.\1", b"a")])))
        self.check("a.dsd", interleaved(side, bytes(204800), 2560), BIG)
        self.check("a.dsd", interleaved(side, b"\xff" * 512 + noise(204288), 2560), BIG, "side-order", "unread-part")

    def test_two_sides_cut_to_the_size_of_one(self):
        image = interleaved(self.side, dfs([File(b"$.B", b"b")]), 2560)[:204800]
        self.check("a", image, {"0/Big": digest(DATA), "2/B": digest(b"b")}, "side-order")

    def test_a_short_image_with_a_blank_second_side(self):
        self.check("a.ssd", interleaved(dfs([File(b"$.Big", DATA)]), b"", 2560), BIG)
        self.check("a.ssd", interleaved(self.side, b"", 2560)[:100000], BIG, "side-order")
        self.check("a", interleaved(self.side, b"", 2560)[:204800], BIG)


class Dos(Orders):
    def disk(self, kind, content, chain, **shape):
        """The file's list is in sector 15, which lies alike in every order, and its data is not."""
        disk = DOS(**shape)
        track = disk.free[-1][0]
        disk.free[-3:] = [(track, 15), (track, 13), (track, 14)]
        image = patched(bytes(disk.finish([disk.file(b"A", kind, content)])), (TRACK_17 + 256, bytes(14 * 256)))
        links = [bytes([17, sector]) for sector in chain[1:]] + [bytes(2)]
        return patched(image, *((TRACK_17 + 256 * sector + 1, link) for sector, link in zip(chain, links)))

    text = high(b"TEXT" * 100)

    def test_a_catalog_in_another_sequence(self):
        image = self.disk(0, self.text, [*range(15, 0, -2), *range(14, 0, -2)], tracks=40)
        for name in "a.dsk", "a.po", "a.do":
            self.check(name, image, {"A": digest(self.text)})
            self.check(name, other_order(image), {"A": digest(self.text)})

    def test_the_length_of_a_file_shows_the_order(self):
        image = self.disk(4, binary(0x300, DATA[:400]), [15])
        self.check("a.po", image, {"A": digest(DATA[:400])})
        self.check("a.do", other_order(image), {"A": digest(DATA[:400])})

    def test_a_tie_goes_by_the_extension_or_is_told(self):
        image = self.disk(0, self.text, [15], tracks=40, last_track=20)
        self.check("a.do", image, {"A": digest(self.text)})
        self.check("a.po", other_order(image), {"A": digest(self.text)})
        for name in "a.dsk", "a":
            for size in len(image), 21 * 4096 + 100:
                self.check(name, image[:size], {"A": digest(self.text)}, "sector-order")

    def test_a_trimmed_image_with_no_extension(self):
        dos = DOS(last_track=24)
        image = bytes(dos.finish([dos.file(b"Big", 4, binary(0x300, DATA))]))
        for size in 25 * 4096, 25 * 4096 + 77:
            self.check("a", image[:size], BIG)
        self.check("a", other_order(lay_media.prodos({b"A": (7, b"a")}))[:30 * 4096], {"A": digest(b"a")})

    def test_a_tail_on_a_disk_with_no_file_system(self):
        for name in "a.do", "a.dsk":
            self.assertEqual(self.build(self.write(name, noise(143360) + b"tail"), "b.do"), noise(143360))
        self.write("words.po", b"msgid\n" * 23900)
        self.assertNotIn(b"disk", self.metaferry("identify", "words.po").stdout)


class Divisions(Orders):
    def test_unidos_with_a_tail(self):
        image = lay_media.dos(b"A", b"a", 50, 32) + lay_media.dos(b"B", b"b", 50, 32)
        both = {"1/A": digest(b"a"), "2/B": digest(b"b")}
        for tail in b"\0", b"\x1a" * 128, bytes(512):
            self.check("a.dsk", image + tail, both)
        self.check("a.dsk", image + noise(512), both, "unread-part")

    def test_partitions_beyond_the_stated_count(self):
        image = lay_media.partitioned(*((b"Apple_PRODOS", lay_media.prodos({name: (7, name)}, name=name))
                                        for name in (b"A", b"B")))
        understated = patched(image, (516, b"\0\0\0\1"))
        self.check("a.hdv", understated, {"A/A": digest(b"A"), "B/B": digest(b"B")})
        self.check("a.hdv", patched(understated, (1024, image[512:1024])), {"A": digest(b"A")})
