"""The media of Apple disks: each gives the right sectors, keeps or reports its facts, and names its damage."""
import functools
import hashlib
import struct

import lay_media as lay
import layouts
from harness import Case
from lay_media import FLOPPY, noise, other_order
from layouts import patched

FILES = {b"NEAR": (7, noise(512, 2)), b"FAR": (201, noise(500, 3))}
EXPECTED = {name.decode(): data for name, (_, data) in FILES.items()}


@functools.cache
def volume(blocks=280):
    """The free blocks are full of noise, so that a misplaced sector shows."""
    return patched(noise(512 * blocks), (0, lay.prodos(FILES, blocks)[:4096]), (201 * 512, FILES[b"FAR"][1]))


@functools.cache
def tracks_525():
    return lay.tracks_525(other_order(volume()))


@functools.cache
def tracks_35():
    return lay.tracks_35(volume(1600), tags=noise(19200, 4))


def digest(data):
    return hashlib.sha256(data).hexdigest()


def with_field(tracks, track, index, change):
    changed = list(tracks[track])
    changed[index] = change(changed[index])
    return [*tracks[:track], changed, *tracks[track + 1:]]


def one_wrong_nibble(field):
    return patched(field, (50, b"\x97" if field[50] == 0x96 else b"\x96"))


class MediaCase(Case):
    def copied(self, name, image, output="out.po", *options):
        self.write(name, image)
        self.metaferry("convert", "--force", *options, name, output)
        return (self.dir / output).read_bytes()

    def assert_holds(self, name, image, files, *options):
        document = self.json("list", *options, self.write(name, image))
        self.assertEqual({"/".join(entry["path"]): entry["data"]["sha256"] for entry in document["entries"]
                          if entry["kind"] == "file"},
                         {path: digest(data) for path, data in files.items()})
        return document

    def assert_opens(self, name, image, medium, sectors, *options):
        with self.subTest(name):
            self.assertEqual(self.assert_holds(name, image, EXPECTED, *options)["source"]["medium"], medium)
            self.assertTrue(self.copied(name, image, "out.po", *options) == sectors, "the copy has other sectors")

    def complaint(self, *arguments, status=1):
        return self.metaferry(*arguments, status=status).stderr.decode()

    def losses(self, name, image, output):
        self.write(name, image)
        return " ".join(loss["field"] for loss in self.json("convert", "--force", name, output)["losses"])


class Reading(MediaCase):
    def test_the_order_is_found_from_the_file_system(self):
        for name in ("a.po", "a.do", "a.dsk", "a"):
            self.assert_opens(name, volume(), "raw", volume())
            self.assert_opens(name, other_order(volume()), "dos-order", volume())
        self.assert_opens("a.img", lay.physical_order(volume()), "physical-order", volume())

    def test_the_order_of_a_dos_disk_is_found_too(self):
        for tracks in (35, 40):
            image = lay.dos(b"EBB", b"low", tracks)
            for name, content, medium in (("a.po", image, "dos-order"), ("a.do", other_order(image), "raw")):
                self.assertEqual(self.assert_holds(name, content, {"EBB": b"low"})["source"]["medium"], medium)

    def test_neither_a_tail_nor_a_header_hides_the_order(self):
        image = lay.dos(b"EBB", b"low", 35)
        for name in ("a.po", "a.img", "a"):
            for tail in (bytes(128), noise(512)):
                self.assertEqual(self.assert_holds(name, image + tail, {"EBB": b"low"})["source"]["medium"],
                                 "dos-order")
        for stored in (lay.two_img(image, 1), lay.two_img(other_order(image), 0)):
            notes = self.assert_holds("a.2mg", stored, {"EBB": b"low"})["notes"]
            self.assertEqual([note["code"] for note in notes], ["sector-order"])

    def test_2img_with_each_content(self):
        self.assert_opens("dos.2mg", lay.two_img(other_order(volume()), 0), "2img", volume())
        self.assert_opens("blocks.2mg", lay.two_img(volume()), "2img", volume())
        self.assert_opens("nibbles.2mg", lay.two_img(lay.nib(tracks_525()), 2), "2img", volume())
        self.assert_opens("no-size.2mg", patched(lay.two_img(volume()), (28, bytes(4))), "2img", volume())
        self.assert_opens("mislabelled.2mg", lay.two_img(volume(1600), 0), "2img", volume(1600))

    def test_disk_copy_under_any_name(self):
        self.assert_opens("a.dsk", lay.disk_copy(volume(1600), tags=noise(19200)), "diskcopy42", volume(1600))

    def test_shrinkit_disks_alone_and_in_binary2(self):
        image = lay.shrinkit(volume())
        self.assert_opens("a.sdk", image, "nufx", volume(), "--from", "prodos")
        self.assert_opens("a.bxy", layouts.binary2(b"A.SDK", image, 0xE0, 0x8002), "nufx", volume(), "--from", "prodos")
        self.assertEqual([entry["path"] for entry in self.entries("a.sdk")], [["DISK"]])

    def test_dart_by_each_method(self):
        sparse = lay.prodos(FILES, 800)
        self.assert_opens("runs", lay.dart(sparse, 0), "dart", sparse)
        self.assert_opens("lzhuf", lay.dart(sparse, 1), "dart", sparse)
        self.assert_opens("stored", lay.dart(volume(1600), 2), "dart", volume(1600))
        large = patched(lay.prodos(FILES, 2880), (71 * 20480, noise(20480)))
        self.assert_opens("large", lay.dart(large, 0, noise(34560)), "dart", large)

    def test_nibbles_and_bits_of_16_sectors(self):
        self.assert_opens("nib", lay.nib(tracks_525()), "nib", volume())
        self.assert_opens("nb2", lay.nib(tracks_525(), 6384), "nib", volume())
        self.assert_opens("woz1", lay.woz(tracks_525(), b"WOZ1"), "woz", volume())
        self.assert_opens("woz2", lay.woz(tracks_525()), "woz", volume())
        self.assert_opens("flux", lay.woz(tracks_525(), flux=[0, 25]), "woz", volume())
        self.assert_opens("out of line", lay.woz(tracks_525(), offset=1), "woz", volume())
        self.assert_opens("forty", lay.woz(lay.tracks_525(other_order(volume(320)))), "woz", volume(320))

    def test_13_sectors(self):
        image = patched(lay.dos(b"EBB", noise(200), sectors=13), (0, noise(3328)))
        tracks = lay.tracks_525(image, 13)
        for name, content in (("a.d13", image), ("a.nib", lay.nib(tracks)), ("a.woz", lay.woz(tracks))):
            self.assert_holds(name, content, {"EBB": noise(200)})
            self.assertTrue(self.copied(name, content, "out.d13") == image)

    def test_3_5_inch_disks(self):
        self.assert_opens("a.woz", lay.woz(tracks_35(), kind=2), "woz", volume(1600))
        self.assert_opens("a.moof", lay.woz(tracks_35(), b"MOOF", 2, flux=[0, 16]), "moof", volume(1600))

    def test_a_disk_of_one_side_ignores_an_older_second(self):
        tracks = [new or old for new, old in zip(lay.tracks_35(volume(800), 1), tracks_35())]
        self.assert_opens("a.moof", lay.woz(tracks, b"MOOF", 2), "moof", volume(800))

    def test_look_alikes_are_not_disks(self):
        for name, content in (("a.nib", b"bplist00" + noise(7000)), ("erased", b"\xff" * 232960),
                              ("a.txt", b"2IMG is a format of disk images. " * 9), ("de.po", b'msgid "x"\n' * 99),
                              ("other.dsk", b"EXTENDED CPC DSK File".ljust(194816, b"\xe5")),
                              ("lengths", b"\0\1\3\x20" + b"\0\2" * 40 + noise(9000))):
            found = self.json("identify", self.write(name, content))
            self.assertIsNone(found["format"], name)
            self.assertNotIn("file system", found.get("looks_like") or "", name)

    def test_samples_are_sound(self):
        for name, (format_id, image) in lay.samples().items():
            self.assertTrue(self.entries("--from", format_id, self.write(name, image)), name)


class Dividing(MediaCase):
    def assert_volumes_hold(self, image, *contents):
        """Each volume has one file, in a directory of its own."""
        entries = [entry for entry in self.entries(self.write("a.po", image)) if entry["kind"] == "file"]
        self.assertEqual([entry["data"]["sha256"] for entry in entries], list(map(digest, contents)))
        self.assertEqual(len({entry["path"][0] for entry in entries}), len(entries))

    def partitioned(self, **options):
        return lay.partitioned((b"Apple_PRODOS", lay.prodos({b"A": (7, b"one")}, 8, b"ONE")),
                               (b"Apple_Free", lay.prodos({b"A": (7, b"stale")}, 8, b"OLD")),
                               (b"APPLE_prodos", lay.prodos({b"A": (7, b"two")}, 8, b"TWO")), **options)

    def test_every_partition_is_read(self):
        for unit in (512, 2048):
            self.assert_holds("a", self.partitioned(unit=unit), {"ONE/A": b"one", "TWO/A": b"two"})
        self.assert_holds("a", lay.two_img(self.partitioned()), {"ONE/A": b"one", "TWO/A": b"two"})

    def test_a_partition_that_is_lost_is_named(self):
        self.assertIn("partition 3", self.complaint("list", self.write("a", self.partitioned()[:-4096])))
        self.assertIn("offset 1536", self.complaint("list", self.write("a", patched(self.partitioned(), (1536, b"X")))))

    def test_unidos_and_ozdos(self):
        halves = lay.dos(b"EBB", b"low", 50, 32), lay.dos(b"FLOOD", b"high", 50, 32)
        woven = b"".join(map(bytes.__add__, *(lay.pieces(half, 256) for half in halves)))
        for image in (b"".join(halves), woven):
            self.assert_holds("a.po", image, {"1/EBB": b"low", "2/FLOOD": b"high"})

    def test_old_catalogs_do_not_hide_a_later_file_system(self):
        image = patched(lay.dos(b"EBB", b"low", 50, 32) * 2, (0, lay.prodos({b"A": (7, b"new")}, 1600)[:4096]))
        self.assert_holds("a.po", image, {"A": b"new"})

    def dos_master(self, volumes, files=None, is_reserved=True):
        start = 1600 - len(volumes) // 512
        host = lay.prodos(files or {b"A": (7, b"host")}, 1600, reserved=range(start, 1600) if is_reserved else ())
        return host[:4096] + (host[:start * 512] + volumes)[4096:]

    def test_dos_master_volumes_of_each_size(self):
        for shape in ((35, 16), (40, 16), (50, 16), (50, 32)):
            image = self.dos_master(lay.dos(b"EBB", b"low", *shape) + lay.dos(b"FLOOD", b"high", *shape))
            self.assert_volumes_hold(image, b"host", b"low", b"high")

    def test_dos_master_volumes_that_fill_the_disk(self):
        for count, shape in ((5, (40, 16)), (2, (50, 32))):
            contents = [b"tide %d" % number for number in range(count)]
            image = self.dos_master(b"".join(lay.dos(b"EBB", data, *shape) for data in contents))
            self.assert_volumes_hold(image, b"host", *contents)

    def test_a_dos_image_in_free_blocks_or_in_a_file_is_no_volume(self):
        image = lay.dos(b"EBB", b"low")
        self.assert_holds("a.po", self.dos_master(image, is_reserved=False), {"A": b"host"})
        self.assert_holds("a.po", self.dos_master(image, {b"A": (1500, bytes(9))}), {"A": bytes(9)})


class Writing(MediaCase):
    def test_raw_images_by_extension(self):
        for output, expected in (("a.do", other_order(volume())), ("a.dsk", other_order(volume())),
                                 ("a.hdv", volume()), ("a.2mg", lay.two_img(volume()))):
            self.assertTrue(self.copied("in.po", volume(), output) == expected, output)
        self.assertTrue(self.copied("in.po", volume(1600), "a.dsk") == volume(1600))

    def test_disk_copy_of_each_size(self):
        for blocks, kind in ((800, b"\0\2"), (1600, b"\1\x24"), (1440, b"\2\x22"), (2880, b"\3\x22")):
            image = lay.prodos(FILES, blocks)
            self.assertTrue(self.copied("in.po", image, "a.dc42") == lay.disk_copy(image, kind=kind), blocks)

    def test_a_medium_keeps_its_own_facts_and_reports_them_elsewhere(self):
        for name, image, facts in (
                ("a.2mg", lay.two_img(other_order(volume()), 0, 0x80000111, b"Caf\x8e\r", b"\1\2", b"XGS!"),
                 ["comment", "locked", "volume_number", "creator_data"]),
                ("a.dc42", lay.disk_copy(volume(800), b"Harbour", noise(9600), b"\0\0") + b"more",
                 ["name", "tags", "trailing"])):
            self.assertTrue(self.copied(name, image, "same" + name, "--strict") == image, name)
            lost = self.losses(name, image, "out.po")
            self.assertEqual([fact for fact in facts if fact not in lost], [])
            self.metaferry("convert", "--strict", name, "strict.po", status=3)

    def test_tags_pass_from_other_media_to_disk_copy(self):
        expected = lay.disk_copy(volume(1600), tags=noise(19200, 4), kind=b"\1\x24")
        for name, image in (("a.moof", lay.woz(tracks_35(), b"MOOF", 2)),
                            ("a.dart", lay.dart(volume(1600), 2, noise(19200, 4)))):
            self.assertTrue(self.copied(name, image, "a.dc42", "--strict") == expected, name)

    def test_tags_are_not_put_on_other_blocks(self):
        self.write("a.dc42", lay.disk_copy(volume(800), tags=noise(9600)))
        self.assertIn("tags", self.complaint("convert", "a.dc42", self.write("NEW", b"new"), "b.dc42", status=0))
        self.assertFalse(any((self.dir / "b.dc42").read_bytes()[84 + 409600:]))

    def test_what_nibbles_say_of_a_disk_is_reported(self):
        image = lay.woz(lay.tracks_525(other_order(volume()), volume=7), meta=b"title\tTides\n", locked=True)
        lost = self.losses("a.woz", image, "a.do")
        self.assertEqual([fact for fact in ("meta", "locked", "volume_number") if fact not in lost], [])

    def test_a_shrinkit_disk_keeps_its_record(self):
        image = lay.shrinkit(volume(), b"Harbour", b"Side A", "1990-03-04T05:06:07")
        self.assertLess(len(self.copied("a.sdk", image, "b.sdk", "--strict")), FLOPPY + 1000)
        self.assertEqual(self.entries("b.sdk"), self.entries("a.sdk"))
        self.assertIn(b"Side A", self.copied("a.sdk", image, "a.2mg"))

    def test_a_self_extractor_is_reported_as_lost(self):
        self.assertIn("prefix", self.losses("a.sea", noise(12005) + lay.shrinkit(volume()), "a.sdk"))

    def test_sectors_are_copied_with_no_known_file_system(self):
        sectors = noise(FLOPPY, 5)
        image = self.copied("a.woz", lay.woz(lay.tracks_525(sectors)), "a.do")
        self.assertTrue(image == sectors)
        for name, output in (("a.do", "a.sdk"), ("a.sdk", "a.2mg"), ("a.2mg", "a.po")):
            image = self.copied(name, image, output)
        self.assertTrue(image == other_order(sectors))

    def test_a_tail_is_left_out_of_a_copy_and_kept_in_its_sidecar(self):
        tail = noise(256, 6)
        for sectors in (volume(), noise(FLOPPY, 5)):
            for name, image in (("a.dsk", other_order(sectors)), ("a.do", other_order(sectors)), ("a.po", sectors)):
                self.assertTrue(self.copied(name, image + tail) == sectors, name)
                sidecar = self.dir / "out.po.mf.json"
                self.assertIn("volume.extra.image.trailing", sidecar.read_text())
                sidecar.unlink()

    def test_a_disk_that_the_medium_cannot_hold_is_refused(self):
        for output in ("a.do", "a.dc42"):
            self.metaferry("convert", self.write("a.2mg", lay.two_img(noise(512 * 1000))), output, status=3)
            self.assertFalse((self.dir / output).exists())


class Damage(MediaCase):
    def assert_costs_only_far(self, name, image, cause):
        said = self.complaint("verify", self.write(name, image))
        self.assertRegex(said, f"FAR.*{cause}")
        self.assertNotIn("NEAR", said)

    def test_a_bad_sector_is_reported_against_its_file(self):
        """Block 201 starts in track 25 at physical sector 4, which DOS calls 13."""
        self.assert_costs_only_far("a.woz", lay.woz(with_field(tracks_525(), 25, 9, one_wrong_nibble)),
                                   "track 25, sector 13 cannot be read")
        self.assert_costs_only_far("a.nib", lay.nib(with_field(tracks_525(), 25, 8, lambda _: b"\xff")),
                                   "track 25, sector 13 cannot be found")
        self.assert_costs_only_far("a.moof", lay.woz(with_field(tracks_35(), 16, 19, one_wrong_nibble), b"MOOF", 2),
                                   r"block 201 \(track 8, side 0, sector 9\)")

    def test_a_sector_without_data_does_not_take_the_next_one(self):
        self.assert_costs_only_far("a.nib", lay.nib(with_field(tracks_525(), 25, 9, lambda _: b"\xff")), "sector 13")

    def test_a_bad_sector_that_no_file_needs_costs_nothing(self):
        image = lay.woz(with_field(tracks_525(), 30, 1, one_wrong_nibble))
        self.assert_holds("a.woz", image, EXPECTED)
        self.assertIn("track 30, sector 0", self.complaint("convert", "a.woz", "a.po", status=0))
        self.assertTrue((self.dir / "a.po").read_bytes() == patched(volume(), (30 * 4096, bytes(256))))

    def test_a_damaged_chunk_of_dart(self):
        image = lay.dart(lay.prodos(FILES, 800))
        sixth = 84 + 2 * sum(struct.unpack_from(">5H", image, 4))
        self.assert_costs_only_far("a", patched(image, (sixth, b"\xff\xf0")), f"chunk at offset {sixth}")

    def test_a_wrong_checksum_only_warns_but_fails_verify(self):
        whole = lay.disk_copy(volume(800), tags=noise(9600))
        for name, image in (("data.dc42", patched(whole, (72, b"1234"))), ("tags.dc42", patched(whole, (76, b"1234"))),
                            ("a.woz", patched(lay.woz(tracks_525()), (8, b"1234")))):
            notes = self.assert_holds(name, image, EXPECTED)["notes"]
            self.assertIn("wrong-checksum", [note["code"] for note in notes])
            self.metaferry("verify", name, status=1)
        self.metaferry("verify", self.write("sound.dc42", whole))

    def test_an_image_that_is_cut_short_is_not_copied(self):
        for name, image in (("a.2mg", lay.two_img(volume())), ("a.dc42", lay.disk_copy(volume(800))),
                            ("a.woz", lay.woz(tracks_525())), ("a.dart", lay.dart(volume(800), 2)),
                            ("a.sdk", lay.shrinkit(volume()))):
            self.assertIn("cut short", self.complaint("convert", self.write(name, image[:-5000]), "out.po"), name)
            self.assertFalse((self.dir / "out.po").exists())

    def test_a_cut_in_dos_order_takes_the_sectors_that_were_stored_last(self):
        """Block 201 is in the slots 13 and 12 of its track."""
        self.assert_holds("a.do", other_order(volume())[:25 * 4096 + 14 * 256], EXPECTED)
        self.assert_costs_only_far("a.do", other_order(volume())[:25 * 4096 + 13 * 256], "cut short")

    def test_a_stated_size_meets_the_limit(self):
        for name, image in (("a.sdk", lay.shrinkit(volume())), ("a.dart", lay.dart(lay.prodos(FILES, 800)))):
            self.write(name, image)
            self.assertIn("--max-size", self.complaint("convert", "--max-size", "100K", name, "a.po"))
