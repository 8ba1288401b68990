"""--text beyond line ends, and the types that a conversion derives."""
import layouts as lay
from harness import Case

ACCESS_AT, TYPE_AT, NATIVE_TYPE_AT = 3, 4, 122


def high(text):
    return bytes(byte | 0x80 for byte in text)


class Text(Case):
    def converted(self, content, *options, name="in"):
        self.write(name, content)
        return self.metaferry("convert", "--text", *(options or ("--to", "files")), name, "-").stdout

    def test_bit_7_is_cleared_in_apple_ii_text(self):
        merlin = high(b"LDA #0 ;a") + b" " + high(b"note\r")
        for source, wanted in ((lay.binary2(b"T", high(b"A\rB\r") + bytes(9), kind=4), b"A\nB\n"),
                               (lay.binary2(b"T", merlin, kind=4), b"LDA #0 ;a note\n"),
                               (lay.binary2(b"T", high(b"NO END"), kind=4), b"NO END"),
                               (lay.binary2(b"T", high(b"ONE") + b"\r" + high(b"TWO"), kind=4), b"ONE\nTWO"),
                               (lay.macbinary(b"T", high(b"A\rB\r"), codes=b"TEXTpdos"), b"A\nB\n"),
                               (high(b"NO TYPE\r"), b"NO TYPE\n")):
            with self.subTest(wanted=wanted):
                self.assertEqual(self.converted(source), wanted)

    def test_other_scripts_keep_it(self):
        for source, wanted in ((lay.binary2(b"T", "эх".encode(), kind=4), "эх".encode()),
                               (lay.binary2(b"T", "эх\rэх\r".encode(), kind=4), "эх\nэх\n".encode()),
                               (lay.macbinary(b"T", b"\x8d\xe0\xe1"), b"\x8d\xe0\xe1"), ("不".encode(), "不".encode())):
            with self.subTest(wanted=wanted):
                self.assertEqual(self.converted(source), wanted)

    def test_bit_7_is_set_for_dos_33(self):
        self.assertEqual(self.converted(b"A\r\nB\n", "--to", "dos33"), high(b"A\rB\r"))
        self.assertEqual(self.converted(high(b"A\r"), "--from", "dos33:t", "--to", "binary2")[128:130], high(b"A\r"))
        self.write("accents", "é\n".encode())
        self.assertIn(b"beyond ASCII", self.metaferry("convert", "--text", "accents", "a.dos33").stderr)

    def test_a_byte_order_mark_is_dropped(self):
        for encoding in "utf-8", "utf-16-le", "utf-16-be":
            with self.subTest(encoding=encoding):
                self.assertEqual(self.converted("\ufeffé𝄞\r\nb\r\n".encode(encoding)), "é𝄞\nb\n".encode())

    def test_data_that_only_starts_like_utf_16_is_left_alone(self):
        for data in (b"\xff\xfea\0\x1a\0b\0", b"\xff\xfe\x00\xd8a\0", b"\xff\xfea\0b", b"\xff\xfe\1\0a\0",
                     "\ufeffA\r\nB\r\n".encode("utf-32-le")):
            with self.subTest(data=data):
                self.assertEqual(self.converted(data), data)


class Types(Case):
    def test_archives_get_their_mac_type(self):
        for name, code in (("a.sit", b"SIT!"), ("a.CPT", b"PACT"), ("a.hqx", b"TEXT"), ("a.sea", b"APPL"),
                           ("a.shk", b"p\xe0\x80\x02")):
            with self.subTest(name=name):
                self.write(name, b"content")
                self.assertEqual(self.metaferry("convert", "--to", "macbinary", name, "-").stdout[65:69], code)

    def dos_header(self, *options):
        header = self.metaferry("convert", "--to", "binary2", *options, "-").stdout
        return header[NATIVE_TYPE_AT], header[TYPE_AT], header[ACCESS_AT]

    def test_a_dos_33_native_type_follows_edits(self):
        self.write("B", b"\0\3\1\0x")
        self.write("locked", lay.binary2(b"B", b"x", access=0x21, changes=[(121, b"\1\x84")]))
        for edit, wanted in (("locked=yes", (0x84, 0x06, 0x21)), ("prodos.access=21", (0x84, 0x06, 0x21)),
                             ("prodos.type=FE", (0x10, 0xFE, 0xE3)), ("prodos.native_type=90", (0x90, 0xFE, 0x21)),
                             ("prodos.native_type=08", (0x08, 0x06, 0xE3))):
            with self.subTest(edit=edit):
                self.assertEqual(self.dos_header("--from", "dos33:b", "--set", edit, "B"), wanted)
        self.assertEqual(self.dos_header("--set", "locked=no", "locked"), (0x04, 0x06, 0xE3))

    def test_it_is_derived_from_a_derived_type(self):
        self.write("P", b"x")
        self.write("P.inf", b"P 1900 1900 L")
        self.assertEqual(self.dos_header("--set", "prodos.os_type=01", "P"), (0x84, 0x06, 0x21))
