"""Macintosh containers, laid out from their specifications."""
import struct

import layouts as lay
from harness import tree
from laid import NOISE, TEXT, Laid


class Macintosh(Laid):
    def test_binhex_in_mail_with_any_line_ends(self):
        mail = (b"Subject: tables\n\nIt began (This file must be converted with BinHex 4.0)\n: or so I recall :\n\n" +
                lay.binhex(b"Tabl\x8e", TEXT, NOISE, banner=b"(This file must be converted with BinHex 5.2 or later)") +
                b"\n-- \nYours: me\n")
        for end in b"\n", b"\r", b"\r\n":
            with self.subTest(end):
                self.assert_holds(self.read(mail.replace(b"\n", end)),
                                  {"path": "Tablé", "data": TEXT, "resource": NOISE, "mac.type": "TEXT",
                                   "modified": None})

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
        for content, magic, data in [(self.written("applesingle", "a.bin"), 0x51600, b"data"),
                                     (files["._Café"], 0x51607, None)]:
            *start, count = struct.unpack_from(">II16xH", content)
            parts = {number: content[at:at + size]
                     for number, at, size in struct.iter_unpack(">III", content[26:26 + 12 * count])}
            self.assertEqual(start, [magic, 0x20000])
            self.assertEqual((parts.get(1), parts[2], parts[4], parts[9][:32]),
                             (data, b"rs", b"Hi", lay.finder(b"TEXTttxt")))
            self.assertEqual(struct.unpack(">iiII", parts[8]), (-86400, -86400, 1 << 31, 1 << 31))
