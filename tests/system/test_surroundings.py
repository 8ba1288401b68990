"""Files whose reading turns on what lies around them."""
import struct

import layouts as lay
from harness import Case


class Surroundings(Case):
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
