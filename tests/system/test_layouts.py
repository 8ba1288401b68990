"""Containers that need checksums, compression or bulk, laid out from their specifications."""
import errno
import hashlib
import io
import os
import random
import struct
import subprocess
import zipfile
import zlib

import layouts as lay
from harness import Case, tree

TEXT = b"".join(b"%d times %d is %d\r" % (a, a % 13, a * (a % 13)) for a in range(600)) + b"\x90" * 5 + bytes(300)
NOISE = random.Random(1).randbytes(3000)
WHEN = "2003-02-21T18:43:36"
DOS_WHEN = (23 << 9 | 2 << 5 | 21) << 16 | 18 << 11 | 43 << 5 | 18


def fork(content):
    return {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}


def last_byte_changed(content):
    return content[:-1] + bytes([content[-1] ^ 1])


class Laid(Case):
    def listing(self, content, *options, status=0):
        self.write("sample", content)
        return self.json("list", *options, "sample", status=status)

    def read(self, content, *options):
        """The entries, which must come with no warning."""
        listing = self.listing(content, *options)
        self.assertEqual([note for note in listing.get("notes", []) if note["level"] != "info"], [])
        return listing["entries"]

    def assert_holds(self, entries, *expected):
        """Each is {dotted key: value}; None is absence, and a fork is given as its bytes."""
        def value(entry, key):
            for part in key.split("."):
                entry = (entry or {}).get(part)
            return "/".join(entry) if key == "path" else entry

        self.assertEqual(len(entries), len(expected), entries)
        for entry, fields in zip(entries, expected):
            self.assertEqual({key: value(entry, key) for key in fields},
                             {key: fork(item) if isinstance(item, bytes) else item for key, item in fields.items()})

    def assert_refused(self, content, pattern):
        self.write("sample", content)
        self.assertRegex(self.metaferry("verify", "sample", status=1, stderr=subprocess.STDOUT).stdout.decode(), pattern)

    def written(self, target, *arguments):
        self.metaferry("convert", "--force", "--to", target, *arguments, "out")
        return (self.dir / "out").read_bytes()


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
                         [(b"HELP", 0x0F, 0x0D, 0, 2), (b"HELP/GS", 0x0F, 0x0D, 0, 1), (b"HELP/GS/READ.ME", 4, 1, 1, 0)])
        self.assertEqual(len(archive), 512)

    def test_a_forked_file_travels_as_applesingle(self):
        self.write("in/PAINT#b3db07", b"data")
        self.write("in/PAINT#b3db07r", NOISE)
        archive = self.written("binary2", "in")
        self.assertEqual(archive[4:8], b"\xe0\1\0\1")
        inner = archive[128:]
        magic, version, system, count = struct.unpack_from(">II16sH", inner)
        self.assertEqual((magic, version, system), (0x51600, 0x10000, b"ProDOS".ljust(16)))
        parts = {number: inner[at:at + size] for number, at, size in struct.iter_unpack(">III", inner[26:26 + 12 * count])}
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
                   lay.binary2(b"FLAGGED", packed, follow=1, changes=[(125, b"\x80")]) + lay.binary2(b"NEITHER", packed))
        self.assert_holds(self.read(archive), {"path": "NAMED", "data": TEXT},
                          {"path": "FLAGGED", "data": TEXT, "prodos.data_flags": None}, {"path": "NEITHER", "data": packed})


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
                               (4, b"\x1f\x9d\x8c" + lay.compress(content, 12)), (5, b"\x1f\x9d\x90" + lay.compress(content, 16)),
                               (6, zlib.compress(content)), (6, zlib.compress(content)[2:-4]), (6, zlib.compress(content, 0)[2:-4])]:
            with self.subTest(method=method, start=packed[:2]):
                self.assert_holds(self.read(lay.nufx(self.record(b"F", content, method, packed))), {"data": content})

    def test_lzw2_with_runs_alone(self):
        runs = b"A\xdb\xdb\0\xdbB\xfd" + b"\xdb\0\xff" * 15
        archive = lay.nufx(self.record(b"F", b"A\xdb" + b"B" * 254, 3, b"\xfe\xdb" + struct.pack("<H", len(runs)) + runs))
        self.assert_holds(self.read(archive), {"data": b"A\xdb" + b"B" * 254})

    def test_an_unknown_method_costs_only_its_member(self):
        listing = self.listing(lay.nufx(self.record(b"ODD", method=8), self.record(b"NEXT")), status=1)
        self.assert_holds(listing["entries"], {"path": "NEXT", "data": TEXT})
        self.assertRegex(str(listing["notes"]), "ODD.*ZX0|ZX0.*ODD")

    def test_names_dates_and_comments(self):
        threads = [(0, 0, 1, b"Side two", lay.padded(b"Side two", 200)), (2, 0, 2, b"rs", b"rs")]
        (entry,) = self.read(lay.nufx(lay.nufx_record(b"Caf\x8e:A/B", threads, 0xB3, 0xDB07, 5, WHEN)))
        self.assertEqual(entry["path"], ["Café", "A/B"])
        self.assert_holds([entry], {"comment": "Side two", "modified": WHEN, "data": b"", "resource": b"rs", "prodos.aux": "DB07"})

    def test_hfs_codes_in_an_option_list_or_the_header(self):
        archive = lay.nufx(self.record(b"A", options=lay.finder(b"TEXTMPS ", 0x2000) + bytes(4)),
                           self.record(b"B", kind=0x50494354, aux=0x74747874))
        self.assert_holds(self.read(archive), {"mac.type": "TEXT", "mac.creator": "MPS ", "mac.flags": "2000", "prodos.type": "04"},
                          {"mac.type": "PICT", "mac.creator": "ttxt", "prodos": {"access": "E3"}})

    def test_a_disk_image_is_as_long_as_its_blocks(self):
        record = lay.nufx_record(b"DISK", [(2, 0, 1, b"", NOISE[:1024])], kind=0, aux=2, storage=512, version=1)
        self.assert_holds(self.read(lay.nufx(record)), {"data": NOISE[:1024], "prodos.block_size": 512, "prodos.aux": None})

    def test_every_crc(self):
        archive = lay.nufx(self.record())
        self.assert_refused(lay.patched(archive, (12, b"\1")), "master header")
        self.assert_refused(lay.patched(archive, (48 + 22, b"\6")), "record header")
        self.assert_refused(last_byte_changed(archive), "checksum")
        packed = lay.patched(lay.shrinkit1(TEXT), (0, b"\0\0"))
        self.assert_refused(lay.nufx(self.record(method=2, packed=packed, version=1)), "CRC|checksum")

    def test_old_records_have_no_thread_crc(self):
        self.assert_holds(self.read(last_byte_changed(lay.nufx(self.record(version=1)))), {"data": last_byte_changed(TEXT)})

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


class Macintosh(Laid):
    def test_binhex_in_mail_with_any_line_ends(self):
        mail = (b"Subject: tables\n\nIt began (This file must be converted with BinHex 4.0)\n: or so I recall :\n\n" +
                lay.binhex(b"Tabl\x8e", TEXT, NOISE, banner=b"(This file must be converted with BinHex 5.2 or later)") +
                b"\n-- \nYours: me\n")
        for end in b"\n", b"\r", b"\r\n":
            with self.subTest(end):
                self.assert_holds(self.read(mail.replace(b"\n", end)),
                                  {"path": "Tablé", "data": TEXT, "resource": NOISE, "mac.type": "TEXT", "modified": None})

    def test_binhex_keeps_the_message_around_each_file(self):
        first, second = (lay.binhex(name, TEXT) for name in (b"A", b"B"))
        opening = first[:first.index(b":")].decode()
        entries = self.read(b"From: me\n" + first.rstrip() + b"\nAnd B\n" + second.rstrip() + b"\nBye\n")
        self.assertEqual([entry["extra"]["binhex"] for entry in entries],
                         [{"text_before": "text:From: me\n" + opening},
                          {"text_before": "text:\nAnd B\n" + opening, "text_after": "text:\nBye\n"}])

    def test_binhex_takes_no_banner_or_fill_for_a_message(self):
        self.assertNotIn("extra", self.read(b"\r\n" + lay.binhex(b"A", TEXT) + b"\r\n\x1a\x1a\0\0")[0])

    def test_binhex_with_a_changed_character(self):
        text = lay.binhex(b"A", NOISE)
        at = text.index(b"B", 1000)
        self.assert_refused(lay.patched(text, (at, b"C")), "data fork")

    def test_binhex_with_a_changed_header_after_another_banner(self):
        text = lay.binhex(b"A", NOISE, banner=b"(This file must be converted; use any decoder)")
        self.assert_refused(lay.patched(text, (text.index(b":") + 7, b"r")), "CRC of the header")

    def test_several_binhex_files_in_one_text(self):
        gaps = range(3400, 4200, 50)  # around the size of the pieces that are searched
        text = b"".join(lay.binhex(b"F%d" % gap, NOISE[:gap // 9]) + b"-" * gap + b"\n" for gap in gaps)
        self.assert_holds(self.read(text), *({"path": f"F{gap}", "data": NOISE[:gap // 9]} for gap in gaps))

    def test_binhex_is_written_in_lines_of_64(self):
        data = bytes(range(140))
        self.write("a.bin", lay.macbinary(b"A", data, b"rs"))
        banner, *lines = self.written("binhex", "a.bin").split(b"\n")
        self.assertEqual(banner, b"(This file must be converted with BinHex 4.0)")
        lines = [line for line in lines if line]
        self.assertEqual({len(line) for line in lines[:-1]}, {64})
        self.assertEqual(lines[0][:17], lay.binhex(b"A", data, b"rs").split(b"\n")[1][:17])  # up to the first run
        self.assert_holds(self.entries("out"), {"data": data, "resource": b"rs"})

    def test_a_long_stream_of_first_version_files(self):
        stream = lay.macbinary(b"A", b"a", version=1) + lay.macbinary(b"B", TEXT + NOISE, version=1)
        self.assert_holds(self.read(stream), {"path": "A"}, {"path": "B", "data": TEXT + NOISE})

    def test_junk_padding_of_a_part_is_kept_in_the_layout(self):
        self.write("in/A.info", lay.macbinary(b"A", bytes(124))[:128])
        self.write("in/A.data", bytes(124) + b"junk")
        self.assert_holds(self.entries("in"), {"data": bytes(124), "layout.macterminal.data_padding": "text:junk"})

    def test_a_part_that_was_edited_to_a_whole_block_is_not_cut(self):
        self.write("a.bin", lay.macbinary(b"A", b"short"))
        self.metaferry("convert", "--to", "macterminal", "--sidecar", "always", "a.bin", "parts")
        self.write("parts/A.data", b"long" * 32)
        self.assert_holds(self.entries("parts"), {"data": b"long" * 32})

    def test_applesingle_and_appledouble_as_written(self):
        self.write("a.bin", lay.macbinary(b"Caf\x8e", b"data", b"rs", modified="1999-12-31T00:00:00", comment=b"Hi"))
        self.metaferry("convert", "--to", "appledouble:full", "a.bin", "pair")
        files = tree(self.dir / "pair")
        self.assertEqual(files["Café"], b"data")
        for content, magic, data in (self.written("applesingle", "a.bin"), 0x51600, b"data"), (files["._Café"], 0x51607, None):
            *start, count = struct.unpack_from(">II16xH", content)
            parts = {number: content[at:at + size] for number, at, size in struct.iter_unpack(">III", content[26:26 + 12 * count])}
            self.assertEqual(start, [magic, 0x20000])
            self.assertEqual((parts.get(1), parts[2], parts[4], parts[9][:32]), (data, b"rs", b"Hi", lay.finder(b"TEXTttxt")))
            self.assertEqual(struct.unpack(">iiII", parts[8]), (-86400, -86400, 1 << 31, 1 << 31))


class Zip(Laid):
    ACORN = {"acorn.load": "FFFF1900", "acorn.exec": "FFFF8023", "acorn.access": "19"}

    @staticmethod
    def one(name=b"F", **member):
        return lay.zip_archive({"name": name, "data": b"data", **member})

    def test_arc0_of_20_and_28_bytes(self):
        self.assert_holds(self.read(self.one(extra=lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19))), {**self.ACORN, "created": None})
        extra = lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19, struct.pack("<4xIHH", DOS_WHEN, 0x102, 0x40))
        self.assert_holds(self.read(self.one(extra=extra)),
                          {**self.ACORN, "created": WHEN, "acorn.account": "0102", "acorn.aux_account": "0040"})

    def test_arc0_of_a_wrong_length(self):
        for extra in lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19, size=24), lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19, b"", size=20):
            listing = self.listing(self.one(extra=extra))
            self.assert_holds(listing["entries"], self.ACORN)
            self.assertEqual([note["code"] for note in listing["notes"]], ["malformed-field"])

    def test_a_field_after_an_arc0_that_counts_its_own_header(self):
        extra = lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19, size=24) + lay.field(0x5455, struct.pack("<BI", 1, 86400))
        self.assert_holds(self.listing(self.one(extra=extra))["entries"], {**self.ACORN, "modified": "1970-01-02T00:00:00Z"})

    def test_a_malformed_field_costs_nothing_else(self):
        archive = lay.zip_archive({"name": b"A", "data": b"a", "extra": lay.field(0x9999, b"ab", size=500)},
                                  {"name": b"B", "data": TEXT, "method": 8})
        self.assert_holds(self.listing(archive)["entries"], {"data": b"a"}, {"data": TEXT})

    def test_the_central_arc0_wins(self):
        listing = self.listing(self.one(extra=lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19), local=lay.arc0(1, 2)))
        self.assert_holds(listing["entries"], self.ACORN)
        self.assertEqual([note["code"] for note in listing["notes"]], ["copies-differ"])

    def test_character_sets_and_swaps(self):
        for member, path in [({"name": b"\x91#$^@&%+", "extra": lay.arc0(0, 0)}, "’?<>=+;+"), ({"name": b"\x91#"}, "æ#"),
                             ({"name": "é".encode(), "flags": 0x800}, "é")]:
            self.assert_holds(self.read(self.one(**member)), {"path": path})

    def test_arc0_as_written(self):
        self.write("in/F", b"data")
        for line, rest in (b"", bytes(4)), (b" 0000 000000 6235 242B12 0102 0040", struct.pack("<4xIHH", DOS_WHEN, 0x102, 0x40)):
            self.write("in/F.inf", b"Why?/c FFFF1900 FFFF8023 4 19" + line)
            (member,) = zipfile.ZipFile(io.BytesIO(self.written("zip", "in"))).infolist()
            self.assertEqual((member.filename, member.create_system), ("Why#.c", 13))
            self.assertEqual(member.extra, lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19, rest))

    def test_zip64(self):
        archive = self.one(extra=lay.field(1, struct.pack("<QQQ", 4, 4, 0)), local=b"")
        start, end = archive.index(b"PK\1\2"), len(archive) - 22
        archive = (lay.patched(archive[:end], (start + 20, b"\xff" * 8), (start + 42, b"\xff" * 4)) +
                   struct.pack("<4sQHH8xQQQQ", b"PK\6\6", 44, 45, 45, 1, 1, end - start, start) +
                   struct.pack("<4sIQI", b"PK\6\7", 0, end, 1) + b"PK\5\6" + bytes(4) + b"\xff" * 12 + bytes(2))
        self.assertEqual(zipfile.ZipFile(io.BytesIO(archive)).read("F"), b"data")
        self.assert_holds(self.read(archive), {"path": "F", "data": b"data"})

    def test_extended_timestamps_outrank_the_dos_time(self):
        for extra in lay.field(0x5455, struct.pack("<BI", 1, 86401)), lay.field(0x5855, struct.pack("<II", 5, 86401)):
            self.assert_holds(self.read(self.one(extra=extra, dos=DOS_WHEN)), {"modified": "1970-01-02T00:00:01Z"})
        self.assert_holds(self.read(self.one(dos=DOS_WHEN)), {"modified": WHEN})

    def test_old_info_zip_forks(self):
        def extra(flags):
            return lay.field(0x07C8, b"JLEE" + lay.finder(b"TEXTttxt")[:16] + struct.pack(">IIII", *[lay.mac_time(WHEN)] * 2, flags, 0))

        archive = lay.zip_archive({"name": b"Memod", "data": b"data", "extra": extra(1)}, {"name": b"Memor", "data": b"rs", "extra": extra(0)})
        self.assert_holds(self.read(archive), {"path": "Memo", "data": b"data", "resource": b"rs", "mac.type": "TEXT", "created": WHEN})

    def test_new_info_zip_forks(self):
        attributes = struct.pack("<H6x16x2xIII12xH", 0x2000, *[lay.mac_time(WHEN)] * 2, 0, 0) + b"HD:Memo\0Hi\0"

        def member(name, data, flags):
            start = struct.pack("<IH", len(attributes), flags) + b"TEXTttxt"
            rest = attributes if flags & 4 else struct.pack("<HI", 8, zlib.crc32(attributes)) + zlib.compress(attributes)[2:-4]
            return {"name": name, "data": data, "extra": lay.field(0x334D, start), "local": lay.field(0x334D, start + rest)}

        for stored in 0, 4:
            archive = lay.zip_archive(member(b"Memo", b"data", stored | 1), member(b"XtraStuf.mac/Memo", b"rs", stored))
            self.assert_holds(self.read(archive), {"path": "Memo", "data": b"data", "resource": b"rs", "mac.creator": "ttxt",
                                                   "mac.flags": "2000", "created": WHEN, "comment": "Hi"})

    def test_zipit_and_smartzip(self):
        archive = lay.zip_archive(
            {"name": b"A", "data": lay.macbinary(b"A", b"data", b"rs"), "extra": lay.field(0x2605, b"ZPIT\1ATEXTttxt")},
            {"name": b"B", "data": b"b", "extra": lay.field(0x2705, b"ZPITPICTttxt\x20\0")},
            {"name": b"C/", "extra": lay.field(0x2805, b"ZPIT\4\0")},
            {"name": b"D", "extra": lay.field(0x4D63, lay.padded(b"dZipGIFfogle" + bytes(8) + struct.pack(">I", lay.mac_time(WHEN)), 64))})
        self.assert_holds(self.read(archive), {"path": "A", "data": b"data", "resource": b"rs"},
                          {"mac.type": "PICT", "mac.flags": "2000"}, {"kind": "directory", "mac.flags": "0400"},
                          {"mac.type": "GIFf", "created": WHEN})

    def test_the_macosx_folder_both_ways(self):
        header = lay.apple_file([(9, lay.finder(b"TEXTttxt")), (2, b"rs")], double=True)
        archive = lay.zip_archive({"name": b"D/F", "data": b"data"}, {"name": b"__MACOSX/"}, {"name": b"__MACOSX/D/._F", "data": header})
        self.assert_holds(self.read(archive), {"path": "D/F", "data": b"data", "resource": b"rs", "mac.type": "TEXT"})
        self.write("a.bin", lay.macbinary(b"F", b"data", b"rs"))
        written = zipfile.ZipFile(io.BytesIO(self.written("zip", "a.bin")))
        self.assertEqual(written.read("F"), b"data")
        self.assertRegex(written.read("__MACOSX/._F"), rb"(?s)^\x00\x05\x16\x07\x00\x02.*TEXTttxt.*rs$")

    def test_an_encrypted_member(self):
        listing = self.listing(lay.zip_archive({"name": b"SECRET", "data": NOISE, "flags": 1}, {"name": b"OPEN", "data": b"a"}), status=1)
        self.assert_holds(listing["entries"], {"path": "OPEN", "data": b"a"})
        self.assertRegex(str(listing["notes"]), "SECRET.*encrypted|encrypted.*SECRET")

    def test_bytes_after_the_end_are_reported(self):
        listing = self.listing(lay.zip_archive({"name": b"F"}, comment=b"Side two") + b"junk")
        self.assertEqual([note["code"] for note in listing["notes"]], ["trailing-bytes"])

    def test_a_wrong_crc(self):
        self.assert_refused(self.one().replace(b"data", b"date"), "checksum")


class Acorn(Laid):
    METHODS = 2, 3, 4, 8, 9, 0x7F
    STAMPED = {"acorn.filetype": "FFF", "modified": "2009-01-31T15:15:00.00Z", "acorn.access": "03"}

    def test_spark_methods(self):
        archive = b"".join(lay.spark(b"M%d" % method, TEXT + NOISE, method) for method in self.METHODS) + b"\x1a\x80"
        self.assert_holds(self.read(archive), *({"path": f"M{method}", "data": TEXT + NOISE, **self.STAMPED} for method in self.METHODS))

    def test_spark_directories_and_plain_arc_members(self):
        plain = struct.pack("<BB13sIHHHI", 0x1A, 2, b"PLAIN", 1, DOS_WHEN >> 16, DOS_WHEN & 0xFFFF, lay.crc16_arc(b"p"), 1) + b"p"
        archive = (lay.spark(b"D", lay.spark(b"a/c", b"c") + b"\x1a\x80", load=0xFFFDDC50) +
                   lay.spark(b"Zip", b"PK\3\4", load=0xFFFDDC50) + plain + b"\x1a\0")
        self.assert_holds(self.read(archive), {"path": "D", "kind": "directory"}, {"path": "D/a.c", "data": b"c"},
                          {"path": "Zip", "data": b"PK\3\4"}, {"path": "PLAIN", "modified": WHEN, "acorn": None})

    def test_arcfs_methods_directories_and_a_deleted_entry(self):
        methods = 2, 3, 8, 0x7F
        archive = lay.arcfs((b"Gone", b"x", 2), (b"D", None, 2), *((b"M%d" % method, TEXT, method) for method in methods),
                            None, (b"ElevenChars", b"", 2))
        self.assert_holds(self.read(lay.patched(archive, (96, b"\1"))), {"path": "D", "kind": "directory"},
                          *({"path": f"D/M{method}", "data": TEXT, **self.STAMPED} for method in methods),
                          {"path": "ElevenChars", "data": b""})

    def test_a_garbled_member_may_have_a_password(self):
        garbled = bytes(byte ^ 0x5A for byte in NOISE)
        for archive in lay.spark(b"Secret", NOISE) + b"\x1a\x80", lay.arcfs((b"Secret", NOISE, 2)):
            self.assert_refused(archive.replace(NOISE, garbled), "Secret.*checksum.*password")

    def test_cjr_with_several_files(self):
        archive = lay.cjr((b"$.A", TEXT, 0x1900, 0x8023, 0x19), (b"T.B", b"b", 0, 1, 3))
        self.assert_holds(self.read(archive), {"path": "A", "data": TEXT, "acorn.access": "19"}, {"path": "T/B", "acorn.exec": "00000001"})

    def test_black_members_are_under_16_mib(self):
        self.write("F", bytes(0xFFFFFF))
        self.assertEqual(self.written("black:1", "--sidecar", "never", "F")[:8], b"\0\1F\x40\0\xff\xff\xff")
        self.write("F", bytes(0x1000000))
        self.assertIn(b"16 MiB", self.metaferry("convert", "--to", "black", "F", "big", status=3).stderr)
        self.assertEqual(list(self.dir.glob("big*")), [])

    def test_tape_blocks_are_under_64_kib(self):
        self.write("F", bytes(65533))
        self.assertEqual(self.written("tap", "F")[21:24], b"\xff\xff\xff")
        self.write("F", bytes(65534))
        self.metaferry("convert", "F", "big.tap", status=3)
        self.assertEqual(list(self.dir.glob("big*")), [])

    def test_getback_is_written_across_volumes(self):
        def header(disc):
            return lay.getback(b"D.F", 2500, disc=disc, date=0x4A05, clock=(9, 41))

        directory = lay.getback(b"D", 0, kind=2, date=0x4A05, clock=(9, 41))
        self.write("whole", directory + header(1) + NOISE[:2500])
        self.metaferry("convert", "--to", "getback", "--volume-size", "1024", "whole", "out")
        first, second = 1024 - 21 - 23 - 2, 1024 - 23 - 2
        self.assertEqual([(self.dir / name).read_bytes() for name in ("out", "out.2", "out.3")],
                         [directory + header(1) + NOISE[:first] + b"\1\1", header(2) + NOISE[first:first + second] + b"\1\2",
                          header(3) + NOISE[first + second:2500]])
        self.assert_holds(self.entries("out"), {"path": "D"}, {"path": "D/F", "data": NOISE[:2500]})


class AcornAttributes(Laid):
    # The Econet bridge has the lock in bit 2, not bit 3.
    DIALECTS = {"acorn": {"user.acorn.load": b"FFFF1900", "user.acorn.exec": b"0000802B", "user.acorn.attr": b"19"},
                "econet": {"user.econet_load": b"FFFF1900", "user.econet_exec": b"0000802B", "user.econet_perm": b"15",
                           "user.econet_owner": b"0000"}}

    def setUp(self):
        super().setUp()
        if not hasattr(os, "setxattr"):
            self.skipTest("Python has no extended attributes here")
        try:
            os.setxattr(self.dir, "user.trial", b"")
        except OSError as error:
            if error.errno != errno.ENOTSUP:
                raise
            self.skipTest("the temporary folder has no extended attributes")

    def test_reading(self):
        for variant, attributes in self.DIALECTS.items():
            path = self.write(variant, b"data")
            for name, value in attributes.items():
                os.setxattr(path, name, value)
            self.assert_holds(self.entries(variant), {"acorn.load": "FFFF1900", "acorn.exec": "0000802B", "acorn.access": "19"})

    def test_writing(self):
        self.write("a", lay.black2((b"F", b"data", 0xFFFF1900, 0x802B, 0x19)))
        for variant, attributes in self.DIALECTS.items():
            self.metaferry("convert", "--to", f"acorn-xattr:{variant}", "a", variant)
            path = self.dir / variant / "F"
            self.assertEqual({name: os.getxattr(path, name) for name in os.listxattr(path) if name.startswith("user.")}, attributes)


class Neighbours(Case):
    def test_bytes_after_a_nufx_archive_are_named_and_kept(self):
        archive = lay.nufx(lay.nufx_record(b"A", [(2, 0, 0, b"text", b"text")]))
        self.write("a.shk", archive + b"a postscript")
        listing = self.json("list", "a.shk")
        self.assertEqual([note["code"] for note in listing["notes"]], ["trailing-bytes"])
        self.assertEqual(listing["entries"][0]["extra"], {"nufx": {"trailing": "text:a postscript"}})

    def test_a_macos_header_stays_with_a_file_whose_name_has_a_suffix(self):
        header = lay.apple_file([(2, b"fork")], double=True)
        for folder, name in ("a", "Game,ffb"), ("b", "GAME#062000"):
            self.write(f"{folder}/{name}", b"data")
            self.write(f"{folder}/._{name}", header)
            (entry,) = self.entries(folder)
            self.assertEqual((entry["path"], entry["resource"]["size"]), ([name[:4]], 4))

    def test_bbc_basic_does_not_become_a_spectrum_program(self):
        self.write("PROG", b"\r\xff")
        self.write("PROG.inf", b"$.PROG 00001900 00008023")
        self.metaferry("convert", "--sidecar", "never", "PROG", "p.tap")
        self.assertEqual(self.entries("p.tap")[0]["spectrum"], {"type": 3, "param1": 0x1900, "param2": 0x8023})

    def test_addresses_at_the_end_of_the_data(self):
        self.write("in/Code,lxa", b"data" + struct.pack("<II", 0x1900, 0x8023))
        (entry,) = self.entries("in")
        self.assertEqual((entry["path"], entry["data"]["size"], entry["acorn"]),
                         (["Code"], 4, {"load": "00001900", "exec": "00008023"}))

    def test_the_macos_header_of_a_sidecar_is_not_a_damaged_sidecar(self):
        self.write("in.bin", lay.macbinary(b"Note", b"data"))
        self.metaferry("extract", "in.bin", "out")
        for name in "._Note", "._Note.mf.json":
            self.write(f"out/{name}", lay.apple_file([(9, bytes(32))], double=True))
        self.assertEqual(self.entries("out")[-1], self.entries("in.bin")[0])
