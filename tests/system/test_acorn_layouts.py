"""Acorn containers and attributes, laid out from their specifications."""
import errno
import os
import struct

import layouts as lay
from laid import DOS_WHEN, NOISE, TEXT, WHEN, Laid


class Acorn(Laid):
    METHODS = 2, 3, 4, 8, 9, 0x7F
    STAMPED = {"acorn.filetype": "FFF", "modified": "2009-01-31T15:15:00.00Z", "acorn.access": "03"}

    def test_spark_methods(self):
        archive = b"".join(lay.spark(b"M%d" % method, TEXT + NOISE, method) for method in self.METHODS) + b"\x1a\x80"
        self.assert_holds(self.read(archive),
                          *({"path": f"M{method}", "data": TEXT + NOISE, **self.STAMPED} for method in self.METHODS))

    def test_spark_directories_and_plain_arc_members(self):
        plain = struct.pack("<BB13sIHHHI", 0x1A, 2, b"PLAIN", 1, DOS_WHEN >> 16, DOS_WHEN & 0xFFFF, lay.crc16_arc(b"p"),
                            1) + b"p"
        archive = (lay.spark(b"D", lay.spark(b"a/c", b"c") + b"\x1a\x80", load=0xFFFDDC50) +
                   lay.spark(b"Zip", b"PK\3\4", load=0xFFFDDC50) + plain + b"\x1a\0")
        self.assert_holds(self.read(archive), {"path": "D", "kind": "directory"}, {"path": "D/a.c", "data": b"c"},
                          {"path": "Zip", "data": b"PK\3\4"}, {"path": "PLAIN", "modified": WHEN, "acorn": None})

    def test_arcfs_methods_directories_and_a_deleted_entry(self):
        methods = 2, 3, 8, 0x7F
        archive = lay.arcfs((b"Gone", b"x", 2), (b"D", None, 2),
                            *((b"M%d" % method, TEXT, method) for method in methods),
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
        self.assert_holds(self.read(archive), {"path": "A", "data": TEXT, "acorn.access": "19"},
                          {"path": "T/B", "acorn.exec": "00000001"})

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
                         [directory + header(1) + NOISE[:first] + b"\1\1",
                          header(2) + NOISE[first:first + second] + b"\1\2",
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
            self.assert_holds(self.entries(variant),
                              {"acorn.load": "FFFF1900", "acorn.exec": "0000802B", "acorn.access": "19"})

    def test_writing(self):
        self.write("a", lay.black2((b"F", b"data", 0xFFFF1900, 0x802B, 0x19)))
        for variant, attributes in self.DIALECTS.items():
            self.metaferry("convert", "--to", f"acorn-xattr:{variant}", "a", variant)
            path = self.dir / variant / "F"
            self.assertEqual({name: os.getxattr(path, name) for name in os.listxattr(path) if name.startswith("user.")},
                             attributes)
