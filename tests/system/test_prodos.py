"""ProDOS and Apple Pascal volumes."""
import struct

import lay_apple2_disks as lay
from apple2_volume import Volume, fork, noise
from lay_apple2_disks import BLOCK, ProDOS, ProDOSAudit

BOOT = b"\1" + noise(1023)
FINDER = b"TEXTttxt\x01\0\0\5\0\6\0\0" + bytes(12) + b"\0\0\0\7"
SIZES = (0, 1, 512, 513, 131072, 131073, 300000)


class Reading(Volume):
    def test_fields(self):
        disk = ProDOS(boot=BOOT)
        found = self.listed(disk.finish([disk.file(b"LANDER", b"abc", kind=0xB3, aux=0xDB07, access=0x21)]))
        self.assertEqual(found, {"LANDER": {
            "path": ["LANDER"], "kind": "file", "data": fork(b"abc"), "created": "1989-07-23T10:30",
            "modified": "1989-07-23T10:30", "access": ["read", "backup", "locked"],
            "prodos": {"type": "B3", "aux": "DB07", "access": "21"}}})
        volume = self.document["volume"]
        self.assertEqual((volume["name"], volume["size"], volume["free"], volume["created"]),
                         ("FERRY", 143360, 272 * BLOCK, "1989-07-23T10:30"))

    def test_storage_types_and_holes(self):
        contents = {f"L{size}": noise(size) for size in SIZES}
        contents["HOLES"] = bytes(600) + b"a" + bytes(400000) + b"z" + bytes(2000)
        disk = ProDOS(1600)
        entries = [disk.file(name.encode(), data) for name, data in contents.items()]
        entries.append(disk.entry(b"STRETCHED", (1, disk.put(b"seed"), 1, 200000)))
        contents["STRETCHED"] = b"seed".ljust(200000, b"\0")
        self.assertEqual({name: entry["data"] for name, entry in self.listed(disk.finish(entries)).items()},
                         {name: fork(data) for name, data in contents.items()})

    def test_forks_and_finder_information(self):
        disk = ProDOS()
        found = self.listed(disk.finish([disk.forked(b"BOTH", noise(700), noise(9), FINDER),
                                         disk.forked(b"BARE", b"", b"")]))
        self.assertEqual((found["BOTH"]["data"], found["BOTH"]["resource"]), (fork(noise(700)), fork(noise(9))))
        self.assertEqual([found["BOTH"]["mac"][key] for key in ("type", "creator", "flags")], ["TEXT", "ttxt", "0100"])
        self.assertEqual((found["BARE"]["resource"], "mac" in found["BARE"]), (fork(b""), False))

    def test_case_flags(self):
        disk = ProDOS()
        found = self.listed(disk.finish([
            disk.file(b"READ.ME", b"", case=0xBD00), disk.file(b"VERSION", b"", case=0x7F24),
            disk.file(b"MATH.QUIZ", b"", kind=0x1B, aux=0x807B), disk.file(b"AUX", b"", aux=0xFFFF),
            disk.file(b"BOTH", b"", kind=0x1A, aux=0xFFFF, case=0x8000)]))
        self.assertEqual(list(found), ["Read.Me", "VERSION", "Math.Quiz", "AUX", "BOTH"])

    def test_folders_follow_their_links(self):
        disk = ProDOS()
        many = [disk.file(b"F%d" % n, b"") for n in range(30)]
        many[3] = b"\x02" + many[3][1:]
        found = self.listed(disk.finish([disk.folder(b"A", [disk.folder(b"B", many)]),
                                         disk.folder(b"Z", [], numbers=[1])], root_blocks=2))
        self.assertEqual(list(found), ["A", "A/B", *(f"A/B/F{n}" for n in range(30) if n != 3), "Z"])
        self.assertEqual(self.said, "")

    def test_either_order_whatever_the_name(self):
        disk = ProDOS()
        image = disk.finish([disk.file(b"A", noise(5000))])
        for name in "a.po", "a.do", "a.dsk", "a":
            for content in image, lay.other_order(image):
                self.assertEqual(self.listed(content, name=name)["A"]["data"], fork(noise(5000)))

    def test_a_pascal_area_is_reported_and_kept(self):
        disk = ProDOS()
        disk.put(b"second")
        found = self.listed(disk.finish([disk.entry(b"PASCAL.AREA", (4, disk.put(b"first"), 2, 0), kind=0xEF)]))
        self.assertEqual(found["PASCAL.AREA"]["data"], fork(b"first".ljust(512, b"\0") + b"second".ljust(512, b"\0")))
        self.assertIn("Pascal area", self.said)

    def test_a_sparse_file_counts_at_its_full_size(self):
        disk = ProDOS()
        self.write("in.po", disk.finish([disk.entry(b"BIG", (1, disk.put(b"x"), 1, 0xFFFFFF))]))
        self.assertIn(b"--max-size", self.metaferry("extract", "--max-size", "1M", "in.po", "out", status=1).stderr)
        self.assertFalse((self.dir / "out").exists())


class Damage(Volume):
    def test_only_the_entry_is_lost(self):
        causes = {"past the end of the image": (1, 300, 1, 5), "its index at offset 153600": (2, 300, 3, 600),
                  "no key block": (1, 0, 1, 5), "storage type, $7": (7, 100, 1, 5),
                  "its key block at offset 153600": (5, 300, 3, 512), "loops back to block 2": (0xD, 2, 1, 512),
                  "no folder's header at offset 51200": (0xD, 100, 1, 512)}
        for cause, place in causes.items():
            with self.subTest(cause):
                disk = ProDOS()
                self.write("in.po", disk.finish([disk.entry(b"BAD", place), disk.file(b"GOOD", b"fine")]))
                said = self.metaferry("extract", "--salvage", "--force", "in.po", "out", status=1).stderr.decode()
                self.assertRegex(said, "BAD: .*" + cause.replace("$", r"\$"))
                self.assertEqual((self.dir / "out/GOOD").read_bytes(), b"fine")
                self.tool("rm", "-r", "out")

    def test_a_directory_that_loops(self):
        disk = ProDOS()
        image = disk.finish([disk.file(b"A", b"a")])
        struct.pack_into("<H", image, 5 * BLOCK + 2, 3)
        self.assertEqual(list(self.listed(image, status=1)), ["A"])
        self.assertIn("loops back to block 3", self.said)

    def test_doubts_are_warnings(self):
        disk = ProDOS()
        place = disk.fork(b"shared")
        image = disk.finish([disk.entry(b"A", place), disk.entry(b"B", place, stamp=b"\xff\xff\0\0")])
        image[2 * BLOCK + 4 + 33] = 3
        self.assertNotIn("modified", self.listed(image)["B"])
        self.assertEqual({note["code"] for note in self.document["notes"]},
                         {"shared-sectors", "entry-count", "impossible-date"})

    def test_sharing_is_bounded(self):
        disk = ProDOS()
        key = disk.index([disk.index([disk.put(b"x")] * 256)] * 128)
        self.write("in.po", disk.finish([disk.entry(b"F%d" % n, (3, key, 3, 0xFFFFFF)) for n in range(12)]))
        self.assertIn(b"too many files that share", self.metaferry("list", "in.po", status=1).stderr)


class Building(Volume):
    def build(self, *arguments):
        return ProDOSAudit(self.built(*arguments))

    def test_every_structure(self):
        contents = {f"D/E/L{size}": noise(size) for size in SIZES}
        contents.update({f"D/F{n}/G": b"g" for n in range(27)})
        for path, data in contents.items():
            self.write("in/" + path, data)
        files = self.build("in").files
        self.assertEqual({path: data for path, (_, data, _) in files.items() if data is not None}, contents)
        self.assertEqual((len(self.image), self.image[:1024]), (819200, bytes(1024)))
        self.assertIn("data-disk", self.codes)

    def test_entries_come_back_byte_for_byte(self):
        disk = ProDOS(name=b"9 ODD")
        entries = [disk.file(b"READ.ME", b"text", kind=4, case=0xBD00, access=0x25),
                   disk.forked(b"APP", noise(600), noise(2000), FINDER, kind=0xB3, aux=0xDB07),
                   disk.file(b"VERSIONS", b"", case=0x0524),
                   disk.file(b"NO/GOOD", b"", stamp=b"\xff\xff\0\0"),
                   disk.file(b"CAPITALS", b"", kind=0x1A, aux=0xFFFF, case=0x8000)]
        before = self.listed(disk.finish(entries))
        after = [entry for entry, _, _ in self.build("--volume-size", "800K", "in.po").files.values()]
        self.assertEqual([entry[:17] + entry[19:37] for entry in after], [e[:17] + e[19:37] for e in entries])
        self.assertEqual(self.listed(self.image), before)
        self.assertEqual(self.document["volume"]["name"], "9 ODD")
        key = struct.unpack_from("<H", after[1], 17)[0] * BLOCK
        self.assertEqual(self.image[key + 8:key + 44], b"\x12\1" + FINDER[:16] + b"\x12\2" + FINDER[16:])

    def test_names(self):
        for name in "Read Me", "read.me", "1st", "a very long name indeed":
            self.write("in/" + name, b"")
        self.build("--set", "volume.name=My Disk", "in")
        self.assertEqual(sorted(self.listed(self.image)), ["Read.Me", "X1st", "a.very.long.nam", "read.me.2"])
        self.assertEqual(self.document["volume"]["name"], "My.Disk")

    def test_zeros_are_holes_but_never_the_first_block(self):
        contents = {"ZEROS": bytes(0xFFFFFF), "ENDS": bytes(1000) + b"a" + bytes(500000) + b"z", "SOME": bytes(2000)}
        for name, data in contents.items():
            self.write("in/" + name, data)
        files = self.build("in").files
        self.assertEqual({name: fork(data) for name, (_, data, _) in files.items()},
                         {name: fork(data) for name, data in contents.items()})
        self.assertEqual({name: entry[19] for name, (entry, _, _) in files.items()}, {"ZEROS": 3, "ENDS": 6, "SOME": 2})

    def test_sizes(self):
        self.write("FULL", noise(270 * BLOCK))
        self.assertEqual(len(self.build("FULL").used), 280)
        self.write("FULL", noise(270 * BLOCK + 1))
        self.assertEqual(self.build("FULL").total, 1600)
        self.assertIn("--volume-size 800K", self.refused("--volume-size", "140K", "FULL"))
        self.assertEqual((self.build("--volume-size", "32M", "FULL").total, len(self.image)), (65535, 32 << 20))
        self.assertIn("cannot have a size", self.refused("--volume-size", "33M", "FULL"))

    def test_limits(self):
        self.assertIn("16777215", self.refused(self.write("BIG", bytes(1 << 24))))
        for n in range(51):
            self.write(f"in/F{n}", b"")
        self.assertEqual(len(self.build("in").files), 51)
        self.write("in/MORE", b"")
        self.assertIn("at most 51 entries", self.refused("in"))

    def test_an_unusual_volume_directory_is_kept(self):
        disk = ProDOS()
        self.write("in.po", disk.finish([disk.file(b"F%d" % n, b"") for n in range(60)], root_blocks=5))
        self.assertEqual(len(self.build("in.po", self.write("NEW", b"")).files), 61)

    def test_a_bootable_disk_still_boots(self):
        disk = ProDOS(boot=BOOT)
        names = ["PRODOS", "Z.SYSTEM", "A.SYSTEM"]
        self.write("boot.po", disk.finish([disk.file(name.encode(), b"old", kind=0xFF) for name in names]))
        files = self.build("boot.po", self.write("NEW", b"new"), self.write("Z.SYSTEM#ff2000", b"newer")).files
        self.assertEqual((list(files), files["Z.SYSTEM"][1], self.image[:1024]), (names + ["NEW"], b"newer", BOOT))
        self.assertNotIn("data-disk", self.codes)
        self.metaferry("extract", "boot.po", "files")
        self.assertEqual((list(self.build("files").files), self.image[:1024]), (names, BOOT))
        self.build("--only", "*.SYSTEM", "boot.po")
        self.assertIn("data-disk", self.codes)
        foreseen = self.json("convert", "--dry-run", "--only", "*.SYSTEM", "boot.po", "dry.po")["notes"]
        self.assertEqual([note["code"] for note in foreseen].count("data-disk"), 1)


class Pascal(Volume):
    FILES = [(b"A.CODE", 2, noise(700), (83, 12, 1)), (b"B.TEXT", 0x8003, noise(2048), (3, 1, 31)),
             (b"C.FOTO", 7, noise(1), (80, 0, 0))]

    def test_files(self):
        for image in lay.pascal(self.FILES), lay.other_order(lay.pascal(self.FILES, first=10)):
            found = self.listed(image, name="in.dsk")
            self.assertEqual([(name, e["data"], e["prodos"].get("type"), e["prodos"]["native_type"], e.get("modified"))
                              for name, e in found.items()],
                             [("A.CODE", fork(noise(700)), "02", "0002", "1983-12-01"),
                              ("B.TEXT", fork(noise(2048)), "03", "0003", "2003-01-31"),
                              ("C.FOTO", fork(noise(1)), None, "0007", None)])
            self.assertEqual((self.document["source"]["format"], self.document["volume"]["name"]), ("pascal", "FERRY"))

    def test_only_the_entry_is_lost(self):
        for cause, blocks in ("past the end", (279, 281)), ("no file can lie", (9, 8)), ("no file can lie", (0, 1)):
            image = lay.pascal(self.FILES)
            struct.pack_into("<HH", image, 2 * BLOCK + 26, *blocks)
            self.assertEqual(self.listed(image, status=1)["B.TEXT"]["data"], fork(noise(2048)))
            self.assertIn(cause, self.said)

    def test_an_impossible_last_block_is_read_whole(self):
        image = lay.pascal(self.FILES)
        struct.pack_into("<H", image, 2 * BLOCK + 26 + 22, 0)
        self.assertEqual(self.listed(image)["A.CODE"]["data"]["size"], 1024)
        self.assertIn("0 bytes of its last block", self.said)
