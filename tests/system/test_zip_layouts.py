"""ZIP archives, laid out from the specification."""
import io
import struct
import zipfile
import zlib

import layouts as lay
from laid import DOS_WHEN, NOISE, TEXT, WHEN, Laid


class Zip(Laid):
    ACORN = {"acorn.load": "FFFF1900", "acorn.exec": "FFFF8023", "acorn.access": "19"}

    @staticmethod
    def one(name=b"F", **member):
        return lay.zip_archive({"name": name, "data": b"data", **member})

    def test_arc0_of_20_and_28_bytes(self):
        self.assert_holds(self.read(self.one(extra=lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19))),
                          {**self.ACORN, "created": None})
        extra = lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19, struct.pack("<4xIHH", DOS_WHEN, 0x102, 0x40))
        self.assert_holds(self.read(self.one(extra=extra)),
                          {**self.ACORN, "created": WHEN, "acorn.account": "0102", "acorn.aux_account": "0040"})

    def test_arc0_of_a_wrong_length(self):
        for extra in lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19, size=24), lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19, b"",
                                                                               size=20):
            listing = self.listing(self.one(extra=extra))
            self.assert_holds(listing["entries"], self.ACORN)
            self.assertEqual([note["code"] for note in listing["notes"]], ["malformed-field"])

    def test_a_field_after_an_arc0_that_counts_its_own_header(self):
        extra = lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19, size=24) + lay.field(0x5455, struct.pack("<BI", 1, 86400))
        self.assert_holds(self.listing(self.one(extra=extra))["entries"],
                          {**self.ACORN, "modified": "1970-01-02T00:00:00Z"})

    def test_a_malformed_field_costs_nothing_else(self):
        archive = lay.zip_archive({"name": b"A", "data": b"a", "extra": lay.field(0x9999, b"ab", size=500)},
                                  {"name": b"B", "data": TEXT, "method": 8})
        self.assert_holds(self.listing(archive)["entries"], {"data": b"a"}, {"data": TEXT})

    def test_the_central_arc0_wins(self):
        listing = self.listing(self.one(extra=lay.arc0(0xFFFF1900, 0xFFFF8023, 0x19), local=lay.arc0(1, 2)))
        self.assert_holds(listing["entries"], self.ACORN)
        self.assertEqual([note["code"] for note in listing["notes"]], ["copies-differ"])

    def test_character_sets_and_swaps(self):
        for member, path in [({"name": b"\x91#$^@&%+", "extra": lay.arc0(0, 0)}, "’?<>=+;+"),
                             ({"name": b"\x91#"}, "æ#"),
                             ({"name": "é".encode(), "flags": 0x800}, "é")]:
            self.assert_holds(self.read(self.one(**member)), {"path": path})

    def test_arc0_as_written(self):
        self.write("in/F", b"data")
        for line, rest in (b"", bytes(4)), (b" 0000 000000 6235 242B12 0102 0040",
                                            struct.pack("<4xIHH", DOS_WHEN, 0x102, 0x40)):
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
            return lay.field(0x07C8, b"JLEE" + lay.finder(b"TEXTttxt")[:16] +
                             struct.pack(">IIII", *[lay.mac_time(WHEN)] * 2, flags, 0))

        archive = lay.zip_archive({"name": b"Memod", "data": b"data", "extra": extra(1)},
                                  {"name": b"Memor", "data": b"rs", "extra": extra(0)})
        self.assert_holds(self.read(archive),
                          {"path": "Memo", "data": b"data", "resource": b"rs", "mac.type": "TEXT", "created": WHEN})

    def test_new_info_zip_forks(self):
        attributes = struct.pack("<H6x16x2xIII12xH", 0x2000, *[lay.mac_time(WHEN)] * 2, 0, 0) + b"HD:Memo\0Hi\0"

        def member(name, data, flags):
            start = struct.pack("<IH", len(attributes), flags) + b"TEXTttxt"
            rest = attributes if flags & 4 else struct.pack("<HI", 8,
                                                            zlib.crc32(attributes)) + zlib.compress(attributes)[2:-4]
            return {"name": name, "data": data, "extra": lay.field(0x334D, start),
                    "local": lay.field(0x334D, start + rest)}

        for stored in 0, 4:
            archive = lay.zip_archive(member(b"Memo", b"data", stored | 1), member(b"XtraStuf.mac/Memo", b"rs", stored))
            self.assert_holds(self.read(archive),
                              {"path": "Memo", "data": b"data", "resource": b"rs", "mac.creator": "ttxt",
                              "mac.flags": "2000", "created": WHEN, "comment": "Hi"})

    def test_zipit_and_smartzip(self):
        archive = lay.zip_archive(
            {"name": b"A", "data": lay.macbinary(b"A", b"data", b"rs"), "extra": lay.field(0x2605, b"ZPIT\1ATEXTttxt")},
            {"name": b"B", "data": b"b", "extra": lay.field(0x2705, b"ZPITPICTttxt\x20\0")},
            {"name": b"C/", "extra": lay.field(0x2805, b"ZPIT\4\0")},
            {"name": b"D", "extra": lay.field(0x4D63, lay.padded(b"dZipGIFfogle" + bytes(8) +
                                                                 struct.pack(">I", lay.mac_time(WHEN)), 64))})
        self.assert_holds(self.read(archive), {"path": "A", "data": b"data", "resource": b"rs"},
                          {"mac.type": "PICT", "mac.flags": "2000"}, {"kind": "directory", "mac.flags": "0400"},
                          {"mac.type": "GIFf", "created": WHEN})

    def test_the_macosx_folder_both_ways(self):
        header = lay.apple_file([(9, lay.finder(b"TEXTttxt")), (2, b"rs")], double=True)
        archive = lay.zip_archive({"name": b"D/F", "data": b"data"}, {"name": b"__MACOSX/"},
                                  {"name": b"__MACOSX/D/._F", "data": header})
        self.assert_holds(self.read(archive), {"path": "D/F", "data": b"data", "resource": b"rs", "mac.type": "TEXT"})
        self.write("a.bin", lay.macbinary(b"F", b"data", b"rs"))
        written = zipfile.ZipFile(io.BytesIO(self.written("zip", "a.bin")))
        self.assertEqual(written.read("F"), b"data")
        self.assertRegex(written.read("__MACOSX/._F"), rb"(?s)^\x00\x05\x16\x07\x00\x02.*TEXTttxt.*rs$")

    def test_an_encrypted_member(self):
        listing = self.listing(lay.zip_archive({"name": b"SECRET", "data": NOISE, "flags": 1},
                                               {"name": b"OPEN", "data": b"a"}), status=1)
        self.assert_holds(listing["entries"], {"path": "OPEN", "data": b"a"})
        self.assertRegex(str(listing["notes"]), "SECRET.*encrypted|encrypted.*SECRET")

    def test_bytes_after_the_end_are_reported(self):
        listing = self.listing(lay.zip_archive({"name": b"F"}, comment=b"Side two") + b"junk")
        self.assertEqual([note["code"] for note in listing["notes"]], ["trailing-bytes"])

    def test_a_wrong_crc(self):
        self.assert_refused(self.one().replace(b"data", b"date"), "checksum")
