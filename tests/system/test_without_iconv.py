"""No character set that metaferry picks by itself comes from the C library."""
import os

import layouts as lay
from harness import CORPUS, Case, needs, tree

REACHED = 99
TRAP = f"#include <unistd.h>\nvoid *iconv_open(const char *to, const char *from) {{ _exit({REACHED}); }}\n"
SCRIPT_AT = 106
STORED = CORPUS / "stored" / "1"


@needs("cc")
class WithoutIconv(Case):
    def setUp(self):
        super().setUp()
        self.tool("cc", "-shared", "-fPIC", "-o", "trap.so", self.write("trap.c", TRAP.encode()))

    def metaferry(self, *arguments, **options):
        sanitiser = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        environment = {**os.environ, "LD_PRELOAD": str(self.dir / "trap.so"), "ASAN_OPTIONS": sanitiser}
        return super().metaferry(*arguments, env=environment, **options)

    def test_a_set_that_the_user_names_does_reach_it(self):
        self.metaferry("list", "--charset", "KOI8-R", self.write("a.bin", lay.macbinary(b"\xe1")), status=REACHED)

    def test_the_corpus(self):
        self.metaferry("normalize", "--unwrap", CORPUS / "samples", "out")
        self.metaferry("verify", "out")

    def test_every_script_code(self):
        for script in range(64):
            self.write(f"in/{script}.bin", lay.macbinary(b"\xb1\xc5\xd0\xa4", b"x", comment=b"\xb0\xa1",
                                                         changes=[(SCRIPT_AT, bytes([0x80 | script]))]))
        self.metaferry("normalize", "--to", "binhex", "in", "out")
        self.assertEqual(len(tree(self.dir / "out" / "data")), 2 * 64)

    def test_what_version_1_stored(self):
        outputs = [*STORED.glob("converted/*/*"), *STORED.glob("revised/*/output*"), STORED / "normalized"]
        self.assertGreater(len(outputs), 9)
        for output in outputs:
            if not output.name.endswith(".mf.json"):
                self.metaferry("verify", output)

    def test_a_name_that_version_1_could_not_read_keeps_its_bytes(self):
        output = STORED / "revised" / "mac-japanese" / "output.bin"
        self.metaferry("convert", output, "back.bin")
        self.assertEqual((self.dir / "back.bin").read_bytes()[1:8], b"\6\x93\xfa\x96\x7b\xfd\xfe")

    def test_the_sets_that_its_sidecars_name(self):
        """Each name is one that Apple's own table reads otherwise, where there is such a name."""
        for charset, raw, name in (("SHIFT_JIS", b"\x93\xfa\x81\x5c", "日\u2015"), ("BIG5", b"\xf9\xd6", "碁"),
                                   ("EUC-KR", b"\xa2\xe6", "€"), ("GB2312", b"\xa1\xad", "…"),
                                   ("MAC-CYRILLIC", b"\x80\xff", "А¤"), ("MAC-CENTRALEUROPE", b"\xfc", "Ł")):
            with self.subTest(charset):
                original = lay.macbinary(raw, b"x")
                self.metaferry("extract", "--charset", charset, self.write("a.bin", original), charset)
                entry, = self.entries(charset)
                self.assertEqual((entry["path"], entry["stored_name"]["charset"]), ([name], charset))
                self.metaferry("convert", "--force", charset, "b.bin")
                self.assertEqual((self.dir / "b.bin").read_bytes(), original)
