"""Macintosh names in every script, against the copies of Apple's tables in Python and Perl."""
import re

import layouts as lay
from harness import Case, needs

SCRIPT_AT = 106
HINTS = re.compile("[\uf860-\uf87f]")
PERL_TABLE = """use Encode; binmode STDOUT, ':utf8';
    sub show { my $text = eval { decode($ARGV[0], my $copy = $_[0], 1) };
               print unpack('H*', $_[0]), " $text\\n" if length $text; length $text }
    for $lead (128 .. 255) { show(chr $lead) or $ARGV[1] and map show(chr($lead) . chr), 0x40 .. 0xFE }"""


class Scripts(Case):
    def comment(self, raw, script, *options):
        changes = [(SCRIPT_AT, bytes([0x80 | script]))]
        self.write("a.bin", lay.macbinary(b"A", comment=raw, changes=changes))
        return self.entries(*options, "a.bin")[0]["comment"]

    def name(self, raw, script=0):
        """Also checks that the name goes back to its bytes."""
        original = lay.macbinary(raw, b"x", changes=[(SCRIPT_AT, bytes([script and 0x80 | script]))])
        self.metaferry("extract", "--force", self.write("a.bin", original), raw.hex())
        self.metaferry("convert", "--force", "--to", "macbinary", raw.hex(), "b.bin")
        self.assertEqual((self.dir / "b.bin").read_bytes(), original)
        return self.entries("a.bin")[0]["path"][0]

    def test_python_s_tables_by_code_and_by_name(self):
        upper = bytes(range(128, 256))
        for codec, script, name in (("arabic", 4, "mac-arabic"), ("greek", 6, "mac-greek"), ("cyrillic", 7, "cyrillic"),
                                    ("latin2", 29, "central-european"), ("turkish", 35, "turkish"),
                                    ("croatian", 36, "MacCroatian"), ("iceland", 37, "icelandic"),
                                    ("romanian", 38, "x-mac-romanian"), ("farsi", None, "farsi")):
            with self.subTest(name):
                self.assertEqual(self.comment(upper, 0, "--charset", name), upper.decode(f"mac_{codec}"))
                if script:
                    self.assertEqual(self.comment(upper, script), upper.decode(f"mac_{codec}"))

    @needs("perl")
    def test_perl_s_tables(self):
        for table, script, is_double in (("Hebrew", 5, 0), ("Thai", 21, 0), ("Japanese", 1, 1), ("ChineseTrad", 2, 1),
                                         ("Korean", 3, 1), ("ChineseSimp", 25, 1)):
            with self.subTest(table):
                lines = self.tool("perl", "-e", PERL_TABLE, f"Mac{table}", str(is_double)).stdout.decode().split("\n")
                codes = dict(line.split(" ", 1) for line in lines if line)
                if table == "Korean":
                    codes = {code: text for code, text in codes.items() if len(text) == 1 or len(code) == 2}
                self.assertGreater(len(codes), 7000 if is_double else 100)
                self.assertTrue(self.comment(bytes.fromhex("".join(codes)), script) ==
                                HINTS.sub("", "".join(codes.values())))

    def test_indic_and_inuit(self):
        self.assertEqual(self.name(b"\xd8\xdb\xc6\xe8\xc4\xdc \xa1\xe9", 9), "हिन्दी ॐ")
        self.assertEqual(self.name(b"\xc8\xa2\xba\xda\xca\xdc", 10), "ਪਂਜਾਬੀ")
        self.assertEqual(self.name(b"\xb5\xdd\xba\xcf\xda\xc2\xdc", 11), "ગુજરાતી")
        self.assertEqual(self.name(b"\x80\xb1\x8c", 28), "ᐃᓄᑉ")

    def test_japanese_yen_backslash_and_stray_bytes(self):
        self.assertEqual(self.name(b"\\100", 1), "¥100")
        self.assertEqual(self.name(b"\x95\x5c\x80\xff", 1), "表\\…")
        self.assertEqual(self.name(b"\x93\xfa\x96", 1), "日\ufffd")

    def test_a_new_name_is_written_in_the_script(self):
        for name, script, raw in (("Ελλάς", "86", "Ελλάς".encode("mac_greek")),
                                  ("日本¥\\…", "81", b"\x93\xfa\x96{\\\x80\x81c")):
            self.metaferry("convert", "--force", "--to", "macbinary", "--set", f"mac.script={script}",
                           self.write(name, b"x"), "a.bin")
            self.assertEqual((self.dir / "a.bin").read_bytes()[1:2 + len(raw)], bytes([len(raw)]) + raw)

    def test_utf8_in_macbinary(self):
        for name in "Fixer™", "Cafe\u0301", "Game.π", "Мир", "é" * 20, "日本語" * 6:
            self.assertEqual(self.name(name.encode()), name)
        self.assertEqual(self.name("日本語".encode(), 1), "日本語")

    def test_what_is_utf8_by_chance(self):
        self.assertEqual(self.name("l’école".encode("mac_roman")), "l’école")
        self.assertEqual(self.name("模".encode("gb2312"), 25), "模")

    def test_utf8_keeps_its_bytes_in_other_formats(self):
        raw = "日本™".encode()
        self.write("a.info", lay.macbinary(raw, version=1))
        self.write("a.hqx", lay.binhex(raw, b"x"))
        self.write("a.as", lay.apple_file([(3, raw), (1, b"x")], version=1, filler=b"Macintosh".ljust(16)))
        self.write("a.shk", lay.nufx(lay.nufx_record(raw, [])))
        for source in "a.info", "a.hqx", "a.as", "a.shk":
            self.assertEqual(self.entries(source)[0]["path"], ["日本™"])
            for target in "macbinary", "binhex":
                self.metaferry("convert", "--force", "--sidecar", "never", "--to", target, source, "out")
                self.assertEqual(self.entries("out")[0]["stored_name"]["bytes"], raw.hex().upper())

    def test_a_named_set_is_not_second_guessed(self):
        self.write("a.bin", lay.macbinary("é".encode()))
        self.assertEqual(self.entries("--charset", "macroman", "a.bin")[0]["path"], ["√©"])

    def test_iconv_gives_up_its_last_letter(self):
        self.assertEqual(self.comment(b"\xf9\xec\xff\xe5\xe1", 0, "--charset", "CP1255"), "של\ufffdוב")
