"""Things that people have found other converters to get wrong."""
import hashlib
import json
import os
import struct
import zipfile

import layouts as lay
from harness import Case, tree

WHEN = "1991-05-13T10:30:44"


class Inf(Case):
    def entry(self, line, name="PROG"):
        self.write(name, b"abc")
        self.write(f"{name}.inf", line)
        listing = self.json("list", name)
        self.warnings = [note["code"] for note in listing.get("notes", [])]
        (entry,) = listing["entries"]
        return entry

    def test_six_digit_addresses_and_a_short_spaced_crc(self):
        self.assertEqual(self.entry(b"$.PROG    FF1900 FF8023 CRC= C52")["acorn"],
                         {"load": "FFFF1900", "exec": "FFFF8023", "crc": "0C52"})

    def test_18_bit_addresses_are_left_alone(self):
        self.assertEqual(self.entry(b"$.PROG 31900 38023")["acorn"], {"load": "00031900", "exec": "00038023"})

    def test_a_lock_is_not_a_length(self):
        entry = self.entry(b"$.A FFFF1900 FFFF8023 L", "A")
        self.assertIn("locked", entry["access"])
        self.assertEqual((entry["data"]["size"], self.warnings), (3, []))

    def test_the_econet_bridge_states_no_name(self):
        entry = self.entry(b"0 ffffdd00 ffffdd00 15")
        self.assertEqual((entry["path"], entry["acorn"]["load"], entry["acorn"]["access"]), (["PROG"], "FFFFDD00", "19"))

    def test_zero_is_not_absence(self):
        self.assertEqual(self.entry(b"X 0 0", "X")["acorn"], {"load": "00000000", "exec": "00000000"})
        self.assertNotIn("acorn", self.entry(b"X", "X"))


class Acorn(Case):
    def test_one_name_in_two_dfs_directories(self):
        self.write("a.black", lay.black1((b"O.TERP", b"object", 1, 2), (b"$.TERP", b"source", 3, 4)))
        self.metaferry("convert", "--to", "inf", "a.black", "out")
        files = tree(self.dir / "out")
        self.assertEqual({line.split()[0]: files[name[:-4]] for name, line in files.items() if name.endswith(".inf")},
                         {b"O.TERP": b"object", b"$.TERP": b"source"})

    def test_suffixed_names_in_a_zip_become_arc0_fields_and_come_back(self):
        files = {"!App/!Run,feb": b"run", "Code,8000-8000": b"code"}
        when = (11 << 9 | 5 << 5 | 13) << 16
        self.write("a.zip", lay.zip_archive(*({"name": name.encode(), "data": data, "dos": when} for name, data in files.items())))
        self.metaferry("convert", "--sidecar", "never", "a.zip", "b.zip")
        with zipfile.ZipFile(self.dir / "b.zip") as archive:
            fields = {member.filename: struct.unpack_from("<2s2x4sII", member.extra) for member in archive.infolist()}
        self.assertEqual(sorted(fields), ["!App/!Run", "Code"])
        self.assertEqual(fields["Code"], (b"AC", b"ARC0", 0x8000, 0x8000))
        self.assertEqual(fields["!App/!Run"][2] >> 8, 0xFFFFEB)
        self.metaferry("convert", "--to", "acorn-names", "--sidecar", "never", "b.zip", "back")
        self.assertEqual(tree(self.dir / "back"), files)

    def test_a_stamp_gives_exact_seconds(self):
        self.write("F,fffaf14b-c85e7860", b"")
        self.assertEqual(self.entries("F,fffaf14b-c85e7860")[0]["modified"], "2003-02-21T18:43:36.00Z")
        self.metaferry("convert", "F,fffaf14b-c85e7860", "a.zip")
        self.assertEqual(struct.unpack_from("<H", (self.dir / "a.zip").read_bytes(), 10), (18 << 11 | 43 << 5 | 18,))

    def test_locking_a_plain_file_and_giving_it_an_address(self):
        self.write("PROG", b"abc")
        self.metaferry("convert", "--to", "inf", "--set", "locked=yes", "--set", "acorn.load=1900", "PROG", "out")
        name, load, _, _, access = (self.dir / "out/PROG.inf").read_text().split()[:5]
        self.assertEqual((name, load, int(access, 16) & 8), ("PROG", "00001900", 8))


class AppleII(Case):
    def test_a_host_file_becomes_binary2_in_one_step(self):
        self.write("PROG#062000", b"abc")
        self.metaferry("convert", "PROG#062000", "PROG.BNY")
        archive = (self.dir / "PROG.BNY").read_bytes()
        self.assertEqual((archive[:3], archive[4:7], archive[23:28]), (b"\nGL", b"\6\0\x20", b"\4PROG"))
        self.assertEqual(archive[128:], b"abc" + bytes(125))

    def test_an_empty_resource_fork_is_still_a_fork(self):
        data = (2, 0, 0, b"a", b"a")
        self.write("a.shk", lay.nufx(lay.nufx_record(b"THREAD", [data, (2, 0, 2, b"", b"")], storage=5),
                                     lay.nufx_record(b"IMPLIED", [data], storage=5), lay.nufx_record(b"NONE", [data])))
        self.metaferry("convert", "--sidecar", "never", "a.shk", "b.shk")
        for archive in "a.shk", "b.shk":
            self.assertEqual([entry.get("resource", {}).get("size") for entry in self.entries(archive)], [0, 0, None])
        self.metaferry("extract", "--sidecar", "never", "a.shk", "out")
        self.assertEqual(sorted(tree(self.dir / "out")), ["IMPLIED", "IMPLIED.rsrc", "NONE", "THREAD", "THREAD.rsrc"])

    def test_a_disk_image_gives_one_file(self):
        image = bytes(range(256)) * 560
        self.write("a.sdk", lay.nufx(lay.nufx_record(b"DISK", [(2, 0, 1, b"", image)], kind=0, aux=280, storage=512, version=1)))
        self.metaferry("extract", "--sidecar", "never", "a.sdk", "out")
        self.assertEqual(tree(self.dir / "out"), {"DISK": image})

    def test_prodos_types_inside_mac_codes(self):
        for code, expected in (b"PSYS", (0xFF, 0)), (b"p\xb3\xdb\x07", (0xB3, 0xDB07)):
            self.write("a.bin", lay.macbinary(b"A", b"a", codes=code + b"pdos"))
            self.metaferry("convert", "--force", "a.bin", "a.bny")
            self.assertEqual(struct.unpack_from("<BH", (self.dir / "a.bny").read_bytes(), 4), expected)

    def test_layers_are_known_by_content(self):
        shrunk = lay.nufx(lay.nufx_record(b"INNER", [(2, 0, 0, b"abc", b"abc")]))
        for name, content, outer in (("a.bin", lay.macbinary(b"A", shrunk), "macbinary"),
                                     ("A.SHK", lay.binary2(b"A.TXT", shrunk), "binary2")):
            self.write(name, content)
            self.assertEqual(self.json("identify", name)["format"], outer)
            (entry,) = self.entries("--unwrap", name)
            self.assertEqual((entry["path"][-1], entry["data"]["size"]), ("INNER", 3))


class Macintosh(Case):
    def test_binhex_to_macbinary_invents_no_date(self):
        self.write("a.hqx", lay.binhex(b"Memo", b"data", b"rs", b"WORDMSWD"))
        self.metaferry("convert", "a.hqx", "a.bin")
        self.assertEqual((self.dir / "a.bin").read_bytes(), lay.macbinary(b"Memo", b"data", b"rs", b"WORDMSWD"))

    def test_applesingle_with_no_data_keeps_case_and_dates(self):
        dates = struct.pack(">iiII", -86400, 60, 1 << 31, 1 << 31)
        self.write("a.as", lay.apple_file([(3, b"MixedCase"), (8, dates), (2, b"rs"), (1, b"")]))
        (entry,) = self.entries("a.as")
        self.assertEqual((entry["path"], entry["data"]["size"], entry["created"], entry["modified"]),
                         (["MixedCase"], 0, "1999-12-31T00:00:00Z", "2000-01-01T00:01:00Z"))

    def test_an_rsrc_file_that_is_appledouble(self):
        self.write("Memo", b"data")
        self.write("Memo.rsrc", lay.apple_file([(9, lay.finder(b"WORDMSWD")), (2, b"bare")], double=True))
        self.assertEqual(self.json("identify", "Memo.rsrc")["format"], "appledouble")
        self.metaferry("extract", "Memo.rsrc", "out")
        files = tree(self.dir / "out")
        self.assertEqual((files["Memo"], files["Memo.rsrc"]), (b"data", b"bare"))

    def test_macbinary_outranks_the_attributes_beside_it(self):
        self.write("in/a.bin", lay.macbinary(b"Memo", b"data", b"rs", b"WORDMSWD"))
        attributes = bytes(34) + b"ATTR" + struct.pack(">4xIII16x", 120, 120, 0)
        self.write("in/._a.bin", lay.apple_file([(9, attributes), (2, b"")], double=True))
        for arguments in ["in/a.bin"], ["--unwrap", "in"]:
            (entry,) = self.entries(*arguments)
            self.assertEqual((entry["mac"]["type"], entry["data"]["size"], entry["resource"]["size"]), ("WORD", 4, 2))

    def test_the_time_zone_changes_nothing(self):
        self.write("a.bin", lay.macbinary(b"Memo", b"data", b"rs", modified=WHEN))
        for folder, zone in ("east", "JST-9"), ("west", "PST8PDT,M3.2.0,M11.1.0"):
            (self.dir / folder).mkdir()
            for target in "zip", "applesingle", "binary2", "files":
                self.metaferry("convert", "--to", target, "a.bin", f"{folder}/{target}", env={**os.environ, "TZ": zone})
            self.assertEqual((self.dir / folder / "files/Memo").stat().st_mtime, lay.mac_time(WHEN) - 2082844800)
        self.assertEqual(tree(self.dir / "east"), tree(self.dir / "west"))

    def test_a_folder_icon_in_a_bag(self):
        self.write("in/icon.bin", lay.macbinary(b"Icon\r", b"", b"picture", b"iconMACS"))
        self.metaferry("normalize", "--bag", "in", "bag")
        self.metaferry("verify", "bag")
        payload = {name: content for name, content in tree(self.dir / "bag").items() if name.startswith("data/")}
        lines = (self.dir / "bag/manifest-sha256.txt").read_bytes().splitlines()
        listed = {name.decode().replace("%25", "%"): digest.decode() for digest, name in (line.split(None, 1) for line in lines)}
        self.assertEqual(listed, {name: hashlib.sha256(content).hexdigest() for name, content in payload.items()})
        self.assertIn(b"picture", payload.values())
        self.assertIn("Icon\r", [entry["path"][-1] for name, content in payload.items() if name.endswith(".mf.json")
                                 for entry in json.loads(content).get("entries", [])])
