"""Disks with more on them than one sound volume, and sector copies of them."""
import lay_hfs
import lay_media
import lay_tapes
from harness import Case
from lay_acorn_discs import K, Directory, File, dfs, interleaved, old_map_disc
from lay_apple2_disks import DOS, ProDOS, binary, high, other_order
from lay_media import noise
from layouts import macbinary, patched

TRACK_17 = slice(17 * 4096, 18 * 4096)


class OddDisks(Case):
    def notes(self, *arguments, **options):
        return {note["code"]: note for note in self.json(*arguments, **options)["notes"]}


class Parts(OddDisks):
    def test_a_partition_that_is_not_read_is_mentioned_unless_it_is_blank(self):
        volume = b"Apple_HFS", bytes(lay_hfs.hfs(lay_hfs.File(b"A", b"a"), blocks=1600))
        self.write("a.hdv", lay_media.partitioned(volume, (b"Apple_UNIX_SVR2", noise(4096))))
        self.assertIn("2 is not blank", self.notes("list", "a.hdv")["unread-part"]["message"])
        self.write("b.hdv", lay_media.partitioned(volume, (b"Apple_HFS", bytes(4096)), (b"Apple_Driver", noise(512))))
        self.assertEqual(self.notes("list", "b.hdv"), {})

    def test_it_is_damage_if_the_map_promises_a_volume(self):
        volume = bytes(lay_hfs.hfs(lay_hfs.File(b"A", b"a"), blocks=1600))
        self.write("a.hdv", lay_media.partitioned((b"Apple_HFS", volume),
                                                  (b"Apple_HFS", patched(volume, (1024, b"??")))))
        self.assertIn("partition 2", self.notes("verify", "a.hdv", status=1)["damaged"]["message"])

    def test_a_side_that_is_not_read_is_mentioned_unless_it_is_blank(self):
        first = dfs([File(b"$.A", b"a")], whole=True)
        self.write("a.dsd", interleaved(first, patched(first, (0x106, b"\x43")), 2560))
        self.assertIn("2 is not blank", self.notes("verify", "a.dsd")["unread-part"]["message"])
        self.write("b.dsd", interleaved(first, b"\xe5" * len(first), 2560))
        self.assertEqual(self.notes("verify", "b.dsd"), {})

    def prodos_over_dos(self):
        """The DOS catalog has a file whose list of sectors is off the disk."""
        dos, prodos = DOS(), ProDOS()
        old = dos.finish([b"\x7f" + bytes(dos.file(b"OLD", 4, binary(0x300, b"old")))[1:]])
        image = prodos.finish([prodos.file(b"NEW", b"new")])
        image[TRACK_17] = other_order(old)[TRACK_17]
        return image

    def test_what_is_left_of_dos_does_not_block_prodos(self):
        self.write("a.po", self.prodos_over_dos())
        self.assertEqual([entry["path"] for entry in self.entries("a.po")], [["NEW"]])
        self.assertIn("--from appledos", self.notes("list", "a.po")["unread-part"]["message"])
        self.assertIn("damaged", self.notes("list", "--from", "appledos", "a.po", status=1))

    def test_damage_to_the_dos_half_of_a_hybrid_is_still_damage(self):
        track_17_in_bitmap = 6 * 512 + 17
        self.write("a.po", patched(bytes(self.prodos_over_dos()), (track_17_in_bitmap, b"\0")))
        self.assertIn("damaged", self.notes("list", "a.po", status=1))


class Overlaps(OddDisks):
    def test_an_adfs_file_over_a_directory(self):
        disc = bytes(old_map_disc([Directory(b"A"), File(b"Z", b"zz")], whole=True))
        self.assertEqual(self.notes("list", self.write("a.ads", disc)), {})
        self.assertEqual(self.notes("list", self.write("b.ads", patched(disc, (0x205 + 26 + 22, b"\x08"))))["overlap"]
                         ["message"], "it shares sectors with A")

    def test_two_tr_dos_files(self):
        disc = lay_tapes.trd(lay_tapes.trdos_code(b"a", 1, noise(600)), lay_tapes.trdos_code(b"b", 1, b"b"))
        self.assertEqual(self.notes("list", self.write("a.trd", patched(disc, (30, b"\1"))))["overlap"]["message"],
                         "it shares sectors with a.C")


class Copies(OddDisks):
    def test_the_sidecar_of_a_disk_with_no_file_system_travels_as_a_file(self):
        self.write("a.do", noise(143360))
        (self.dir / "d").mkdir()
        self.metaferry("convert", "--sidecar", "always", "a.do", "d/b.po")
        self.assertEqual([entry["path"] for entry in self.entries("d")], [["b.po"], ["b.po.mf.json"]])
        self.metaferry("normalize", "d", "n")

    def test_unwrap_copies_the_sectors_unless_it_opens_an_entry(self):
        plain, nested = ProDOS(), ProDOS()
        for sectors in noise(143360), bytes(plain.finish([plain.file(b"A", b"a")])):
            self.metaferry("convert", "--force", "--unwrap", self.write("a.sdk", lay_media.shrinkit(sectors)), "b.po")
            self.assertEqual((self.dir / "b.po").read_bytes(), sectors)
        self.write("c.po", nested.finish([nested.file(b"A.BIN", macbinary(b"Inner", b"i"))]))
        self.metaferry("convert", "--unwrap", "c.po", "d.po")
        self.assertEqual([entry["path"] for entry in self.entries("d.po")], [["Inner"]])

    def test_an_unreadable_list_of_sectors_is_not_pardoned(self):
        disk = DOS()
        entry = disk.file(b"A", 4, binary(0x300, noise(900)))
        tracks = lay_media.tracks_525(bytes(disk.finish([entry])))
        track, field = tracks[entry[0]], 2 * list(lay_media.DOS_SECTOR_OF_PHYSICAL).index(entry[1]) + 1
        track[field] = patched(track[field], (50, b"\x97" if track[field][50] == 0x96 else b"\x96"))
        self.write("a.woz", lay_media.woz(tracks))
        self.assertIn("not-written", self.notes("convert", "a.woz", "b.do", status=1))
        self.metaferry("convert", "--salvage", "a.woz", "b.do", status=1)
        self.assertEqual((self.dir / "b.do").stat().st_size, 143360)

    def test_a_copy_whose_order_would_be_mistaken_is_built_afresh(self):
        disc = patched(bytes(old_map_disc([File(b"Big", noise(20000))], size=640 * K, whole=True)), (400000, b"junk"))
        self.write("a.adl", interleaved(disc[:320 * K], disc[320 * K:], 4096))
        self.assertIn("unowned-sectors", self.notes("convert", "a.adl", "b.dat"))
        self.assertEqual(self.metaferry("cat", "--ignore-sidecar", "b.dat", "Big").stdout, noise(20000))


class Text(OddDisks):
    def test_random_access_text_is_left_alone(self):
        disk = DOS()
        records = b"".join(high(text).ljust(256, b"\0") for text in (b"CAT\r", b"DOG\r"))
        self.write("a.do", disk.finish([disk.file(b"DATA", 0, records)]))
        for output in "b.do", "b.po", "b.hfs":
            self.assertIn("random-access", self.notes("convert", "--text", "a.do", output))
            self.assertEqual(self.metaferry("cat", "--ignore-sidecar", output, "DATA").stdout, records)
