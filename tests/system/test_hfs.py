"""MFS and HFS, against volumes that are laid out from their description."""
import hashlib
import random
import struct

import layouts
from harness import Case, tree
from lay_hfs import (BLOCK, CATALOG, CREATED, DATES, GROUPS, MASTER, MODIFIED, OVERFLOW, TEXT, File, Folder, check, hfs,
                     mfs, number)
from lay_media import disk_copy, partitioned
from layouts import patched

DATA, RESOURCE = random.Random(1).randbytes(5000), random.Random(2).randbytes(2100)
FINDER = b"WORDMSWD" + bytes(range(1, 11)) + bytes(6) + bytes(range(11, 19))
BOOT = b"LK" + random.Random(3).randbytes(1022)
LETTER = File(b"Caf\x8e 1/2", DATA, RESOURCE, FINDER, locked=True, pieces=10)


def word(value):
    return struct.pack(">I", value)


def node(index):
    return CATALOG + index * BLOCK


def fork(content):
    return {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}


class Disks(Case):
    def paths(self, *arguments):
        return [":".join(entry["path"]) for entry in self.entries(*arguments)]

    def damaged(self, image, cause, *options):
        """The paths of the entries that are still listed whole."""
        self.write("bad.dsk", image)
        listing = self.json("list", *options, "bad.dsk", status=1)
        self.assertIn(cause, " ".join(note["message"] for note in listing["notes"]))
        return sorted(":".join(entry["path"]) for entry in listing["entries"] if "damage" not in entry)

    def built(self, *arguments):
        self.metaferry("convert", "--force", *arguments, "out.hfs")
        return check((self.dir / "out.hfs").read_bytes())


class Mfs(Disks):
    FILES = [LETTER, File(b"N" * 255, b"long"), File(b"M" * 200, b"in the second block")]

    def test_values(self):
        self.write("a.dsk", mfs(*self.FILES, boot=BOOT))
        listing = self.json("list", "a.dsk")
        self.assertEqual((listing["source"]["format"], listing["volume"]["name"]), ("mfs", "Old Disk"))
        self.assertEqual(listing["volume"]["extra"]["mfs"]["boot_blocks"], BOOT.hex().upper())
        letter, long, last = listing["entries"]
        self.assertEqual([letter[key] for key in ("path", "data", "resource", "created", "modified")],
                         [["Café 1/2"], fork(DATA), fork(RESOURCE), CREATED, MODIFIED])
        self.assertEqual(letter["mac"], {"type": "WORD", "creator": "MSWD", "flags": "0102", "vertical": "0304",
                                         "horizontal": "0506", "folder": "0708"})
        self.assertIn("locked", letter["access"])
        self.assertEqual((long["path"], "resource" in long), (["N" * 255], False))
        self.assertEqual(last["data"], fork(b"in the second block"))

    def test_damage_costs_only_its_file(self):
        image, others = mfs(*self.FILES), ["M" * 200, "N" * 255]
        # The map's third entry is that of block 4, in the middle of the first fork.
        self.assertEqual(self.damaged(patched(image, (MASTER + 67, b"\0\x50")), "is in use already"), others)
        self.assertEqual(self.damaged(patched(image, (MASTER + 67, b"\0\0")), "end at offset 3072 of 5000"), others)
        self.assertEqual(self.damaged(image[:-3072], "past the end of the image"), ["Café 1/2", "N" * 255])
        self.assertEqual(self.damaged(patched(image, (5 * BLOCK, b"\0")), "has 2 files"), ["Café 1/2", "N" * 255])


class Reading(Disks):
    def test_values(self):
        self.write("a.hfs", hfs(LETTER._replace(parent=16), Folder(b"Inner", 16, FINDER, 17), Folder(b"Outer", 17),
                                File(b"Icon\r"), boot=BOOT, blessed=16, name=b"D\x8ej\x88"))
        listing = self.json("list", "a.hfs")
        self.assertEqual([entry["path"] for entry in listing["entries"]],
                         [["Icon\r"], ["Outer"], ["Outer", "Inner"], ["Outer", "Inner", "Café 1/2"]])
        icon, _, inner, letter = listing["entries"]
        self.assertEqual((icon["data"], "resource" in icon, "access" in icon), (fork(b""), False, False))
        self.assertEqual([letter[key] for key in ("data", "resource", "created", "modified")],
                         [fork(DATA), fork(RESOURCE), CREATED, MODIFIED])
        self.assertIn("locked", letter["access"])
        shared = {"flags": "0102", "vertical": "0304", "horizontal": "0506", "folder": "0708", "icon": "090A",
                  "script": "0B", "extended_flags": "0C", "comment_id": "0D0E", "put_away": "0F101112"}
        self.assertEqual(letter["mac"], {"type": "WORD", "creator": "MSWD", **shared})
        self.assertEqual((inner["mac"], inner["extra"]), (shared, {"hfs": {"window": "text:WORDMSWD"}}))
        volume = listing["volume"]
        self.assertEqual((volume["name"], volume["created"], volume["modified"]), ("Déjà", CREATED, MODIFIED))
        self.assertEqual(volume["extra"]["hfs"],
                         {"boot_blocks": BOOT.hex().upper(), "blessed_folder": "text::Outer:Inner"})

    def test_each_name_has_its_own_script(self):
        japanese, junk = TEXT + bytes(16) + b"\x81", TEXT + bytes(10) + b"junk..\x81"
        name = "書類".encode("shift_jis")
        self.write("a.hfs", hfs(Folder(b"\x8et\x8e", 16), File(name, finder=japanese, parent=16),
                                File(b"\xa5", finder=junk)))
        self.assertEqual(self.paths("a.hfs"), ["été", "été:書類", "•"])
        self.write("b.hfs", hfs(Folder(name, 16), File(b"A", parent=16), name=name))
        self.assertEqual(self.paths("--charset", "japanese", "b.hfs"), ["書類", "書類:A"])

    def test_catalog_in_more_than_three_extents(self):
        image = hfs(File(b"A", bytes(5 * BLOCK), pieces=5), *(File(b"F%d" % n) for n in range(9)))
        nodes = number(image, MASTER + 146) // BLOCK
        # The one record of the extents file becomes the catalog's, and the file that had it is emptied.
        image = patched(image, (MASTER + 150, struct.pack(">6H", 4, 1, 5, 1, 6, 1)),
                        (OVERFLOW + BLOCK + 16, struct.pack(">IH6H", 4, 3, 7, nodes - 3, 0, 0, 0, 0)),
                        (image.index(struct.pack(">I2xI", 100, 5 * BLOCK)) + 6, bytes(8)))
        self.assertEqual(self.paths(self.write("a.hfs", image)), ["A", *(f"F{n}" for n in range(9))])

    def test_what_only_looks_like_hfs_is_named(self):
        image = hfs(LETTER, blocks=1600)
        packed = image[:OVERFLOW] + random.Random(4).randbytes(30001)
        for name, content in [("HFS Plus", patched(image, (MASTER, b"H+\0\4"))), ("Disk Copy 6", packed),
                              ("HFS Plus", patched(image, (MASTER, b"HX\0\5"))),
                              ("HFS Plus", patched(image, (MASTER + 124, b"H+")))]:
            with self.subTest(name):
                self.assertEqual(self.damaged(content, name, "--from", "hfs"), [])
                identity = self.json("identify", "bad.dsk")
                self.assertIsNone(identity["format"])
                self.assertIn(name, identity["looks_like"])

    def test_hfs_plus_is_named_on_any_medium_and_beside_hfs(self):
        plain = hfs(File(b"A"), blocks=1600)
        plus = patched(plain, (MASTER, b"H+\0\4"))
        for image in (partitioned((b"Apple_HFS", plus)), disk_copy(plus)):
            self.assertIn("HFS Plus", self.json("identify", self.write("a.img", image))["looks_like"])
        self.assertEqual(self.damaged(partitioned((b"Apple_HFS", plain), (b"Apple_HFS", plus)), "HFS Plus"), ["A"])


class Damage(Disks):
    """The leaves hold: the root, its thread and A; B, C and D; E, F and F's thread; F's G, H and I."""
    IMAGE = hfs(*(File(name, name * 600) for name in (b"A", b"B", b"C", b"D")), LETTER._replace(name=b"E"),
                Folder(b"F", 16), *(File(name, name, parent=16) for name in (b"G", b"H", b"I")))
    ALL = ["A", "B", "C", "D", "E", "F", "F:G", "F:H", "F:I"]

    def lost(self, cause, *changes, options=()):
        return sorted(set(self.ALL) - set(self.damaged(patched(self.IMAGE, *changes), cause, *options)))

    def test_a_leaf_costs_only_its_entries(self):
        self.assertEqual(self.lost("node 2 of the catalog", (node(2), bytes(BLOCK))), ["B", "C", "D"])
        self.assertEqual(self.lost("has a damaged record", (node(2) + 22, b"\x09")), ["B"])
        self.assertEqual(self.lost("gives 8 of the 9", (node(2) + 10, b"\0\2")), ["D"])

    def test_broken_links_cost_nothing(self):
        self.assertEqual(self.lost("leads back", (node(2), word(1))), [])
        self.assertEqual(self.lost("past the end", (node(2), word(9999))), [])
        self.assertEqual(self.lost("missing from the chain", (node(2), word(0))), [])
        self.assertEqual(self.lost("missing from the chain", (node(1), word(3))), [])
        self.assertEqual(self.lost("should be its header", (node(0), bytes(BLOCK))), [])
        self.assertEqual(self.lost("its copy is read", (MASTER, bytes(BLOCK)), options=("--from", "hfs")), [])

    def test_a_free_node_is_not_taken_for_a_leaf(self):
        stale = patched(self.IMAGE, (node(6), self.IMAGE[node(2):node(3)]), (node(2), word(0)))
        self.assertEqual(self.damaged(stale, "missing from the chain"), self.ALL)

    def test_a_stale_count_alone_is_no_damage(self):
        for at in (node(0) + 20, MASTER + 84):
            self.assertEqual(self.paths(self.write("a.hfs", patched(self.IMAGE, (at, word(99))))), self.ALL)

    def test_a_lost_folder_leaves_its_files(self):
        record = self.IMAGE.index(b"\0\0\0\2\1F\1") + 6
        self.assertEqual(self.lost("are missing from the catalog", (record, b"\x09")), ["F"])
        self.assertEqual(self.damaged(patched(self.IMAGE, (node(3), bytes(BLOCK))), "no way from the root"),
                         [*"ABCD", *(f"Lost folder 16:{name}" for name in "GHI")])

    def test_folders_inside_each_other(self):
        image = hfs(Folder(b"P", 16, parent=17), Folder(b"Q", 17, parent=16), File(b"In", parent=16), File(b"Out"))
        self.assertEqual(self.damaged(image, "no way from the root"),
                         ["Lost folder 16:In", "Lost folder 16:Q", "Out"])
        self.assertEqual(self.damaged(hfs(Folder(b"Root again", 2), File(b"Z")), "listed already"), ["Z"])

    def test_extents(self):
        self.assertEqual(self.lost("node 1 of the extents file", (OVERFLOW + BLOCK, bytes(BLOCK))), ["E"])
        self.assertEqual(self.lost("end at offset 0 of 600", (node(2) + 22 + 74, b"\xff\0")), ["B"])
        self.assertEqual(self.damaged(self.IMAGE[:-4 * BLOCK], "past the end of the image"), self.ALL[:-1])

    def test_depth_is_limited(self):
        self.write("a.hfs", hfs(*(Folder(b"D", 16 + n, parent=15 + n if n else 2) for n in range(12))))
        self.assertEqual(self.paths("a.hfs")[-1], ":".join("D" * 12))
        self.assertIn(b"deeper than", self.metaferry("list", "--max-path-depth", "11", "a.hfs", status=1).stderr)


class Writing(Disks):
    def test_macbinary_files_to_a_floppy(self):
        self.write("a.bin", layouts.macbinary(b"Caf\x8e", DATA, RESOURCE, version=2, modified=MODIFIED))
        self.write("b.bin", layouts.macbinary(b"Empty", version=2, modified=MODIFIED))
        done = self.metaferry("convert", "--set", "volume.name=Été", "a.bin", "b.bin", "out.hfs")
        self.assertIn(b"data disk", done.stderr)
        image = (self.dir / "out.hfs").read_bytes()
        volume = check(image)
        self.assertEqual((len(image), image[:MASTER], number(volume.master, 18, 2)), (819200, bytes(MASTER), 1594))
        self.assertEqual(volume.master[36:40], b"\3\x83t\x8e")
        self.assertEqual({path: item.forks for path, item in volume.items.items()},
                         {(): (), (b"Caf\x8e",): (DATA, RESOURCE), (b"Empty",): (b"", b"")})

    def test_all_of_a_bootable_disk_is_carried(self):
        odd = bytes(range(1, 33))
        self.write("a.hfs", hfs(Folder(b"Outer", 50), Folder(b"Syst\x8fme", 40, odd, 50), File(b"Junk", finder=odd),
                                LETTER._replace(parent=40), boot=BOOT, blessed=40, root_finder=odd, blocks=2880))
        self.metaferry("extract", "a.hfs", "files")
        self.write("New", b"new")
        for inputs in (["a.hfs", "New"], ["files"]):
            with self.subTest(inputs):
                done = self.metaferry("convert", "--force", "--sidecar", "never", *inputs, "out.hfs")
                self.assertNotIn(b"data disk", done.stderr)
                image = (self.dir / "out.hfs").read_bytes()
                master, items, _ = check(image)
                system, letter = items[b"Outer", b"Syst\x8fme"], items[b"Outer", b"Syst\x8fme", LETTER.name]
                self.assertEqual((len(image), image[:MASTER], number(master, 92)), (1474560, BOOT, system.id))
                self.assertEqual((master[2:10], master[36:46]), (DATES, b"\tTest Disk"))
                for folder in (system, items[()]):
                    self.assertEqual((folder.data[10:18], folder.data[22:54]), (DATES, odd))
                for file, finder in ((letter, FINDER), (items[b"Junk", ], odd)):
                    self.assertEqual((file.data[4:20] + file.data[56:72], file.data[44:52]), (finder, DATES))
                self.assertEqual((letter.data[2], letter.forks), (1, (DATA, RESOURCE)))

    def test_the_root_can_be_blessed_and_a_blessed_folder_left_out(self):
        self.write("New", b"")
        self.write("a.hfs", hfs(File(b"System"), boot=BOOT, blessed=2, blocks=800))
        self.assertEqual(number(self.built("a.hfs", "New").master, 92), 2)
        self.write("b.hfs", hfs(Folder(b"System", 16), File(b"Other"), boot=BOOT, blessed=16, blocks=1600))
        done = self.metaferry("convert", "--only", "Other", "b.hfs", "c.hfs")
        self.assertIn(b"no blessed System Folder", done.stderr)

    def test_every_byte_sorts_and_no_name_from_hfs_changes(self):
        names = [b"x" + group[-1:] for group in GROUPS]
        for at in range(0, len(names), 28):
            self.write(f"{at}.hfs", hfs(*map(File, names[at:at + 28]), blocks=1600))
        together = self.built(*(f"{at}.hfs" for at in range(0, len(names), 28)))
        self.assertEqual(len(together.items), 1 + len(names))
        kept = [b"\x87", b"\xe7", b"a:b", b"\0", b".", b"end ", b"x" * 31]
        self.write("a.hfs", hfs(*map(File, kept), blocks=1600))
        self.metaferry("extract", "a.hfs", "files")
        self.assertEqual(set(self.built("--sidecar", "never", "files").items), {(), *((name,) for name in kept)})

    def test_names_that_collide_are_told_apart(self):
        # The second bytes of the Japanese names are A and a.
        for options, names in [((), ["a b", "a\u00a0b", "a\u00a0b_2", "A B"]),
                               (("--charset", "japanese"), ["ア", "ヂ"])]:
            with self.subTest(names):
                folder = f"in{len(names)}"
                for name in names:
                    self.write(f"{folder}/{name}", name.encode())
                items = self.built(*options, folder).items
                self.assertEqual({item.forks[0] for path, item in items.items() if path}, set(map(str.encode, names)))
                self.assertEqual(self.entries("out.hfs"), self.entries(folder))

    def test_names_in_a_script_that_the_volume_does_not_state(self):
        name = "書類".encode("shift_jis")
        self.write("a.hfs", hfs(Folder(name, 16), File(name, b"data", parent=16), File(b"A", parent=16), name=name,
                                blocks=1600))
        self.metaferry("extract", "--charset", "japanese", "a.hfs", "files")
        volume = self.built("files")
        self.assertEqual((set(volume.items), volume.master[37:41]), ({(), (name,), (name, name), (name, b"A")}, name))

    def test_a_large_volume_has_map_nodes(self):
        self.write("a.bin", b"".join(layouts.macbinary(b"%031d" % n, b"%d" % n) for n in range(6300)))
        self.assertGreaterEqual(self.built("a.bin").depth, 5)
        self.write("b", DATA)
        self.assertEqual(self.built("--volume-size", "160M", "b").items[b"b", ].forks, (DATA, b""))

    def test_sizes(self):
        """The trees take three blocks at least."""
        self.write("full", bytes(1591 * BLOCK))
        self.assertEqual(struct.unpack_from(">H14xH", self.built("full").master, 18), (1594, 0))
        self.write("over", bytes(1591 * BLOCK + 1))
        self.assertEqual(number(self.built("over").master, 18, 2), 2874)
        before = tree(self.dir)
        for size, cause in [("800K", "--volume-size 1440K would"), ("400K", "cannot have"), ("2049M", "cannot have")]:
            done = self.metaferry("convert", "--volume-size", size, "over", "refused.hfs", status=3)
            self.assertIn(cause.encode(), done.stderr)
        self.assertEqual(tree(self.dir), before)
