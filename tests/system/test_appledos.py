"""DOS 3.3 disks, and those of earlier versions."""
import lay_apple2_disks as lay
import lay_media
from apple2_volume import Volume, fork, noise
from lay_apple2_disks import DOS, SECTOR, DOSAudit, basic, binary, high

BOOT = noise(3 * 4096)
LINE = high(b"MIND THE GAP\r")
RECORDS = (LINE + bytes(70000) + LINE).ljust(274 * SECTOR, b"\0")


def padded(content):
    return content + bytes(-len(content) % SECTOR)


def one_file(kind, content, **options):
    disk = DOS()
    return disk.finish([disk.file(b"A", kind, content, **options)])


class Disk(Volume):
    ending = ".do"


class Reading(Disk):
    def test_types(self):
        data = noise(300)
        kinds = {0x00: (LINE, LINE, "04", "0000"), 0x01: (basic(data), data, "FA", "0C00"),
                 0x02: (basic(data), data, "FC", "0801"), 0x04: (binary(0x1234, data), data, "06", "1234"),
                 0x10: (data, padded(data), "FE", "0000")}
        kinds.update({kind: (data, padded(data), "06", "0000") for kind in (0x08, 0x20, 0x40, 0x03)})
        for lock, access in (0, "E3"), (0x80, "21"):
            disk = DOS()
            found = self.listed(disk.finish([disk.file(b"K%d" % k, k | lock, v[0]) for k, v in kinds.items()]))
            self.assertEqual([(entry["data"], entry["prodos"]) for entry in found.values()],
                             [(fork(data), {"type": kind, "aux": aux, "access": access, "os_type": "01",
                                            "native_type": f"{native | lock:04X}"})
                              for native, (_, data, kind, aux) in kinds.items()])

    def test_where_text_ends(self):
        full = b"\xc1" * 2 * SECTOR
        for content, data in ((b"", b""), (full, full), (full + bytes(5), full), (LINE + b"\0old", LINE),
                              (b"\0" + full, padded(b"\0" + full))):
            self.assertEqual(self.listed(one_file(0, content))["A"]["data"], fork(data))
        self.assertEqual(self.listed(one_file(0, RECORDS + bytes(999), holes=True))["A"]["data"], fork(RECORDS))

    def test_geometries(self):
        for tracks, sectors in (35, 13), (40, 16), (50, 16), (50, 32):
            disk = DOS(tracks, sectors)
            found = self.listed(disk.finish([disk.file(b"A", 4, binary(0, noise(40000)))]), name="in.dsk")
            self.assertEqual(found["A"]["data"], fork(noise(40000)))
            self.assertEqual([self.document["volume"][key] for key in ("size", "free")],
                             [tracks * sectors * SECTOR, len(disk.free) * SECTOR])

    def test_the_catalog_decides_the_order(self):
        image = one_file(4, binary(0, noise(5000)))
        for name in "a.po", "a.do", "a.dsk", "a":
            for content in image, lay.other_order(image):
                self.assertEqual(self.listed(content, name=name)["A"]["data"], fork(noise(5000)))

    def test_names_and_the_end_of_the_catalog(self):
        disk = DOS()
        names = [b"\x08\x05\x0c\x4c\x0f\x31".ljust(30, b"\xa0"), b"A/B", b"a/b", b"A/B", b"C\x08D", b""]
        entries = [disk.file(name, 0, b"") for name in names + [b"DELETED", b"HIDDEN"]]
        entries[6:] = [b"\xff" + entries[6][1:], bytes(35), entries[7]]
        self.listed(disk.finish(entries))
        self.assertEqual([entry["path"] for entry in self.document["entries"]],
                         [["HELLO1"], ["A/B"], ["a/b"], ["A/B"], ["C\bD"], [""]])
        self.built("--volume-size", "140K", "in.do")
        self.assertEqual([entry[3:33] for entry in lay.pieces(self.image[disk.at(17, 15) + 11:][:210], 35)],
                         [entry[3:33] for entry in entries[:6]])

    def test_a_disk_shared_with_prodos(self):
        prodos = lay.ProDOS(136, boot=b"\1")
        disk = DOS(boot=lay.other_order(prodos.finish([prodos.file(b"NEW", b"new")])))
        found = self.listed(disk.finish([disk.file(b"OLD", 0, LINE)]))
        self.assertEqual([(entry["path"][-1], entry["data"]) for entry in found.values()],
                         [("NEW", fork(b"new")), ("OLD", fork(LINE))])
        self.assertNotIn("extra", self.document["volume"]["others"][0])


class Damage(Disk):
    def test_only_the_entry_is_lost(self):
        cases = {"track 60, sector 1, which is off the disk": (12, (60, 1)), "sector 16, which is off": (1, (3, 16)),
                 "past the end of the image": (12, (40, 0)), "loops back": (1, None)}
        for cause, (offset, link) in cases.items():
            with self.subTest(cause):
                disk = DOS()
                bad = disk.file(b"BAD", 0, LINE * 30)
                image = disk.finish([bad, disk.file(b"GOOD", 0, LINE)])
                at = disk.at(*bad[:2]) + offset
                image[at:at + 2] = link or bad[:2]
                found = self.listed(image, status=1)
                self.assertEqual((found["GOOD"]["data"], "damage" in found["BAD"]), (fork(LINE), True))
                self.assertIn(cause, self.said)

    def test_a_bad_sector_is_never_taken_for_the_end_of_a_file(self):
        for kind, content in (0, LINE * 30), (4, binary(0, noise(300))):
            for sector in 0, 1, 2:  # of track 20: the list, the last of the data and the first
                disk = DOS()
                good = disk.file(b"GOOD", 0, LINE)
                disk.free = [(20, 0), (20, 1), (20, 2)]
                tracks = lay_media.tracks_525(bytes(disk.finish([disk.file(b"BAD", kind, content), good])))
                tracks[20][2 * (0, 13, 11)[sector] + 1] = b""
                found = self.listed(lay_media.nib(tracks), name="in.nib", status=1)
                self.assertEqual(found["GOOD"]["data"], fork(LINE))
                self.assertEqual({note["path"] for note in self.document["notes"]}, {"BAD"})
                self.assertIn("track 20", self.said)

    def test_a_length_beyond_the_sectors(self):
        self.listed(one_file(4, binary(0, noise(900))[:300]), status=1)
        self.assertIn("512 of 904", self.said)

    def test_a_fault_after_the_data_is_a_warning(self):
        disk = DOS()
        entry = disk.file(b"A", 2, basic(b"abc"))
        disk.image[disk.at(*entry[:2]) + 20] = 99
        self.assertEqual(self.listed(disk.finish([entry]))["A"]["data"], fork(b"abc"))
        self.assertEqual(self.codes, {"bad-list"})

    def test_a_list_without_the_sectors_that_the_entry_counts(self):
        disk = DOS()
        entry = disk.file(b"A", 2, basic(b"abc"))
        disk.image[disk.at(*entry[:2]) + 12] = 0
        self.listed(disk.finish([entry]))
        self.assertIn("counts 2 sectors, but its list has none", self.said)

    def test_a_catalog_that_loops(self):
        disk = DOS()
        image = disk.finish([disk.file(b"F%d" % n, 0, LINE) for n in range(14)])
        image[disk.at(17, 14) + 2] = 15
        self.assertEqual(len(self.listed(image, status=1)), 14)
        self.assertIn("the catalog loops back to track 17, sector 15", self.said)


class Building(Disk):
    def build(self, *arguments, boot_tracks=1):
        return DOSAudit(self.built(*arguments), boot_tracks)

    def lost(self):
        return {loss["field"] for loss in self.document.get("losses", ())}

    def test_every_structure(self):
        files = {"a#061234": (4, binary(0x1234, noise(40000)), noise(40000)), "b#fc0801": (2, basic(b"b"), b"b"),
                 "c#fa0c00": (1, basic(b""), b""), "d#040000": (0, LINE, LINE), "e#040000": (0, b"", b""),
                 "f#fe0000": (0x10, noise(512), noise(512)), "g#040000": (0, RECORDS, RECORDS),
                 "h#060000": (4, binary(0, bytes(2000)), bytes(2000))}
        for name, (_, _, data) in files.items():
            self.write("in/" + name, data)
        audit = self.build("in")
        self.assertEqual(audit.files, {high(name[0].upper().encode()): (kind, padded(content))
                                       for name, (kind, content, _) in files.items()})
        self.assertEqual((audit.holes, self.image[17 * 4096 + 6], self.image[:4096]), (272, 254, bytes(4096)))
        self.assertEqual(self.image[17 * 4096 + 15 * SECTOR + 11:][:2], bytes([18, 15]))
        self.assertIn("data-disk", self.codes)

    def test_a_type_gives_way_to_the_content(self):
        for suffix, data, kind in (("040000", b"a\0b", 4), ("040000", b"a" * 255 + b"\0", 4), ("fe0000", b"odd", 4),
                                   ("fc0801", noise(65536), 8), ("062000", b"a" * 65537, 0)):
            (found, _), = self.build(self.write("A#" + suffix, data)).files.values()
            self.assertEqual(found, kind)
            self.assertIn("prodos.type", self.lost())
            self.assertEqual(self.listed(self.image)["A"]["data"], fork(data))
        self.assertIn("no DOS 3.3 type", self.refused(self.write("B", noise(65537))))

    def test_what_is_not_data_comes_back(self):
        disk = DOS(40, number=7)
        files = {b"LOADER": (0x84, binary(0x800, b"go") + noise(3000)), b"NOTE": (0, LINE + b"\0record"),
                 b"ODD": (0x03, noise(256)), b"WIDE": (0x40, noise(256) + bytes(256 * 700) + noise(256))}
        self.write("in.do", disk.finish([disk.file(name, *file, holes=True) for name, file in files.items()]))
        self.metaferry("extract", "in.do", "files")
        self.assertEqual(self.build("files").files,
                         {high(name): (kind, padded(content)) for name, (kind, content) in files.items()})
        self.assertEqual((len(self.image), self.image[17 * 4096 + 6], self.lost()), (163840, 7, set()))
        self.assertEqual(self.build("--only", "ODD", "--set", "prodos.aux=300", "in.do").files,
                         {high(b"ODD"): (4, padded(binary(0x300, noise(256))))})

    def test_text_gets_its_high_bits_only_on_request(self):
        self.write("A.TXT", b"MIND THE GAP\n")
        self.assertEqual(self.build("A.TXT").files, {high(b"A.TXT"): (0, padded(b"MIND THE GAP\n"))})
        self.assertEqual(self.build("--text", "A.TXT").files, {high(b"A.TXT"): (0, padded(LINE))})

    def test_limits(self):
        self.write("in/A#040000", b"a" * 523 * SECTOR)
        self.assertEqual(len(self.build("in").used), 560)
        self.assertIn("cannot have a size", self.refused("--volume-size", "160K", "in"))
        self.write("in/B", b"")
        self.assertIn("the entries need 141K", self.refused("in"))
        for n in range(105):
            self.write(f"many/F{n}", b"")
        self.assertEqual(len(self.build("many").files), 105)
        self.assertIn("at most 105 files", self.refused("many", "in/B"))

    def test_a_bootable_disk_still_boots(self):
        for boot in BOOT, BOOT[:8192]:
            disk = DOS(boot=boot, last_track=len(boot) // 4096)
            self.write("boot.do", disk.finish([disk.file(b"HELLO", 2, basic(b"hi"))]))
            audit = self.build("boot.do", self.write("NEW#040000", b"n" * 480 * SECTOR), boot_tracks=len(boot) // 4096)
            self.assertEqual((list(audit.files), self.image[:len(boot)]), ([high(b"HELLO"), high(b"NEW")], boot))
            self.assertFalse(self.codes & {"data-disk", "unowned-sectors"})

    def test_the_dos_of_13_sectors_is_not_carried(self):
        disk = DOS(sectors=13, boot=BOOT[:39 * SECTOR])
        self.write("old.d13", disk.finish([disk.file(b"HELLO", 1, basic(b"hi"))]))
        self.assertEqual((list(self.build("old.d13").files), self.image[:4096]), ([high(b"HELLO")], bytes(4096)))
        self.assertIn("data-disk", self.codes)
        self.assertIn("volume.extra.appledos.boot_13_sectors", self.lost())
