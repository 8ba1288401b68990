"""Apple II containers, laid out from their specifications."""
import struct
import zlib

import layouts as lay
from laid import NOISE, TEXT, WHEN, Laid, last_byte_changed


class BinaryII(Laid):
    def test_storage_types_and_block_counts(self):
        # A sapling has one index block, and a tree a master index as well.
        for size, storage, blocks in (0, 1, 1), (512, 1, 1), (513, 2, 3), (131072, 2, 257), (131073, 3, 260):
            with self.subTest(size):
                self.write("F", bytes(size))
                header = self.written("binary2", "F")
                self.assertEqual(struct.unpack_from("<BH", header, 7), (storage, blocks))
                self.assertEqual(struct.unpack_from("<I", header, 117), (blocks,))

    def test_the_fourth_byte_of_the_length(self):
        self.write("F", bytes(0x1000002))
        self.assertEqual(self.written("binary2", "F")[20:117:96], b"\2\1")
        self.assertEqual(self.entries("out")[0]["data"]["size"], 0x1000002)

    def test_directories_come_first_and_are_counted(self):
        self.write("in/HELP/GS/READ.ME#040000", b"x")
        archive = self.written("binary2", "in")
        headers = [archive[at:at + 128] for at in (0, 128, 256)]
        self.assertEqual([(h[24:24 + h[23]], h[4], h[7], h[20], h[127]) for h in headers],
                         [(b"HELP", 0x0F, 0x0D, 0, 2), (b"HELP/GS", 0x0F, 0x0D, 0, 1),
                          (b"HELP/GS/READ.ME", 4, 1, 1, 0)])
        self.assertEqual(len(archive), 512)

    def test_a_forked_file_travels_as_applesingle(self):
        self.write("in/PAINT#b3db07", b"data")
        self.write("in/PAINT#b3db07r", NOISE)
        archive = self.written("binary2", "in")
        self.assertEqual(archive[4:8], b"\xe0\1\0\1")
        inner = archive[128:]
        magic, version, system, count = struct.unpack_from(">II16sH", inner)
        self.assertEqual((magic, version, system), (0x51600, 0x10000, b"ProDOS".ljust(16)))
        parts = {number: inner[at:at + size]
                 for number, at, size in struct.iter_unpack(">III", inner[26:26 + 12 * count])}
        self.assertEqual((parts[1], parts[2], parts[3], parts[7][10:]), (b"data", NOISE, b"PAINT", b"\0\xb3\0\0\xdb\7"))

    def test_256_entries_at_most(self):
        for number in range(256):
            self.write(f"in/F{number}", b"")
        self.assertEqual(self.written("binary2", "in")[127::128], bytes(range(255, -1, -1)))
        self.write("in/MORE", b"")
        self.assertIn(b"256", self.metaferry("convert", "in", "A.BNY", status=3).stderr)
        self.assertEqual(list(self.dir.glob("A.BNY*")), [])

    def test_squeezed_members(self):
        packed = lay.squeeze(b"TABLE", TEXT)
        archive = (lay.binary2(b"NAMED.QQ", packed, follow=2) +
                   lay.binary2(b"FLAGGED", packed, follow=1, changes=[(125, b"\x80")]) +
                   lay.binary2(b"NEITHER", packed))
        self.assert_holds(self.read(archive), {"path": "NAMED", "data": TEXT},
                          {"path": "FLAGGED", "data": TEXT, "prodos.data_flags": None},
                          {"path": "NEITHER", "data": packed})


class Squeeze(Laid):
    def test_text_noise_and_a_spare_byte(self):
        for content, tail in (TEXT, b""), (NOISE, b"\xff"):
            self.assert_holds(self.read(lay.squeeze(b"A.TXT", content) + tail), {"path": "A.TXT", "data": content})

    def test_no_nodes_is_an_empty_file(self):
        self.assert_holds(self.read(b"\x76\xff\0\0NONE\0\0\0"), {"path": "NONE", "data": b""})

    def test_a_wrong_sum(self):
        self.assert_refused(lay.patched(lay.squeeze(b"A", TEXT), (2, b"\0\0")), "damaged")


class NuFX(Laid):
    @staticmethod
    def record(name=b"F", content=TEXT, method=0, packed=None, **options):
        return lay.nufx_record(name, [(2, method, 0, content, content if packed is None else packed)], **options)

    def test_each_method(self):
        content = TEXT + NOISE
        for method, packed in [(0, content), (1, lay.huffman(content)), (2, lay.shrinkit1(content)),
                               (4, b"\x1f\x9d\x8c" + lay.compress(content, 12)),
                               (5, b"\x1f\x9d\x90" + lay.compress(content, 16)),
                               (6, zlib.compress(content)), (6, zlib.compress(content)[2:-4]),
                               (6, zlib.compress(content, 0)[2:-4])]:
            with self.subTest(method=method, start=packed[:2]):
                self.assert_holds(self.read(lay.nufx(self.record(b"F", content, method, packed))), {"data": content})

    def test_lzw2_with_runs_alone(self):
        runs = b"A\xdb\xdb\0\xdbB\xfd" + b"\xdb\0\xff" * 15
        archive = lay.nufx(self.record(b"F", b"A\xdb" + b"B" * 254, 3,
                                       b"\xfe\xdb" + struct.pack("<H", len(runs)) + runs))
        self.assert_holds(self.read(archive), {"data": b"A\xdb" + b"B" * 254})

    def test_an_unknown_method_costs_only_its_member(self):
        listing = self.listing(lay.nufx(self.record(b"ODD", method=8), self.record(b"NEXT")), status=1)
        self.assert_holds(listing["entries"], {"path": "NEXT", "data": TEXT})
        self.assertRegex(str(listing["notes"]), "ODD.*ZX0|ZX0.*ODD")

    def test_names_dates_and_comments(self):
        threads = [(0, 0, 1, b"Side two", lay.padded(b"Side two", 200)), (2, 0, 2, b"rs", b"rs")]
        (entry,) = self.read(lay.nufx(lay.nufx_record(b"Caf\x8e:A/B", threads, 0xB3, 0xDB07, 5, WHEN)))
        self.assertEqual(entry["path"], ["Café", "A/B"])
        self.assert_holds([entry], {"comment": "Side two", "modified": WHEN, "data": b"", "resource": b"rs",
                                    "prodos.aux": "DB07"})

    def test_hfs_codes_in_an_option_list_or_the_header(self):
        archive = lay.nufx(self.record(b"A", options=lay.finder(b"TEXTMPS ", 0x2000) + bytes(4)),
                           self.record(b"B", kind=0x50494354, aux=0x74747874))
        self.assert_holds(self.read(archive),
                          {"mac.type": "TEXT", "mac.creator": "MPS ", "mac.flags": "2000", "prodos.type": "04"},
                          {"mac.type": "PICT", "mac.creator": "ttxt", "prodos": {"access": "E3"}})

    def test_a_disk_image_is_as_long_as_its_blocks(self):
        record = lay.nufx_record(b"DISK", [(2, 0, 1, b"", NOISE[:1024])], kind=0, aux=2, storage=512, version=1)
        self.assert_holds(self.read(lay.nufx(record)),
                          {"data": NOISE[:1024], "prodos.block_size": 512, "prodos.aux": None})

    def test_every_crc(self):
        archive = lay.nufx(self.record())
        self.assert_refused(lay.patched(archive, (12, b"\1")), "master header")
        self.assert_refused(lay.patched(archive, (48 + 22, b"\6")), "record header")
        self.assert_refused(last_byte_changed(archive), "checksum")
        packed = lay.patched(lay.shrinkit1(TEXT), (0, b"\0\0"))
        self.assert_refused(lay.nufx(self.record(method=2, packed=packed, version=1)), "CRC|checksum")

    def test_old_records_have_no_thread_crc(self):
        self.assert_holds(self.read(last_byte_changed(lay.nufx(self.record(version=1)))),
                          {"data": last_byte_changed(TEXT)})

    def test_after_a_self_extractor(self):
        archive = b"\x60" * 12005 + lay.nufx(self.record())
        self.assert_holds(self.read(archive), {"data": TEXT})
        self.assertEqual(self.listing(archive)["entries"][0]["extra"], {"nufx": {"prefix": "text:" + "`" * 12005}})

    def test_what_is_written(self):
        self.write("F#b3db07", NOISE)
        archive = self.written("nufx", "--set", f"modified={WHEN}", "F#b3db07")
        self.assertEqual(struct.unpack_from("<6sHI", archive), (b"N\xf5F\xe9l\xe5", lay.crc16(archive[8:48]), 1))
        self.assertEqual(struct.unpack_from("<I", archive, 38), (len(archive),))
        record = archive[48:]
        crc, size, version, count = struct.unpack_from("<HHHI", record, 4)
        self.assertEqual((crc, version), (lay.crc16(record[6:size + 16 * count]), 3))
        self.assertEqual(struct.unpack_from("<II", record, 22), (0xB3, 0xDB07))
        self.assertEqual(record[40:48], bytes([36, 43, 18, 103, 20, 1, 0, 6]))  # a Friday
        threads = list(struct.iter_unpack("<HHHHII", record[size:size + 16 * count]))
        self.assertEqual((threads[0][0], threads[-1]), (3, (2, 0, 0, lay.crc16(NOISE, 0xFFFF), 3000, 3000)))
        self.assertEqual(record[-3000:], NOISE)
