"""The options of convert, its limits, its round trips, and diff and verify."""
import json
import shutil
import zipfile

import layouts
from harness import CORPUS, Case, tree

GAMES = CORPUS / "samples/from-spec/GAMES.BNY"
CAFE = CORPUS / "samples/from-spec/Cafe.bin"
BXY = CORPUS / "samples/from-spec/FERRY.BXY"


def binary2_of(count):
    return b"".join(layouts.binary2(b"F%d" % i, b"x", follow=count - 1 - i) for i in range(count))


class ConversionCase(Case):
    def read(self, name):
        return (self.dir / name).read_bytes()

    def names(self):
        return sorted(path.name for path in self.dir.iterdir())

    def paths(self, *arguments):
        return ["/".join(entry["path"]) for entry in self.entries(*arguments)]

    def alone(self, name, *options):
        """The entries that an output holds by itself."""
        return self.entries("--ignore-sidecar", *options, name)

    def replace(self, name, old, new):
        self.assertIn(old, self.read(name))
        self.write(name, self.read(name).replace(old, new))


class Reporting(ConversionCase):
    def test_strict_refuses_a_loss_and_allows_the_rest(self):
        self.assertIn("would be lost: Café Menu: comment", self.metaferry("convert", "--strict", CAFE, "a.hqx", status=3).stderr.decode())
        self.assertEqual(self.names(), [])
        self.metaferry("convert", "--strict", CAFE, "a.as")
        self.assertEqual(self.alone("a.as")[0]["comment"], "On deck two")

    def test_a_dry_run_reports_the_same_and_writes_nothing(self):
        for target in "zip", "inf", "macbinary":
            before = self.names()
            rehearsed = self.json("convert", "--dry-run", "--to", target, GAMES, target)
            self.assertIn(b"would write 3 entries", self.metaferry("convert", "-n", "--to", target, GAMES, target).stdout)
            self.assertEqual(self.names(), before)
            self.assertEqual(self.json("convert", "--to", target, GAMES, target), rehearsed)

    def test_when_a_sidecar_is_written(self):
        for policy, name, has_sidecar in (("auto", "lossy.hqx", True), ("auto", "whole.bin", False),
                                          ("always", "always.bin", True), ("never", "never.hqx", False)):
            said = self.metaferry("convert", "--sidecar", policy, CAFE, name).stderr
            self.assertEqual(f"{name}.mf.json" in self.names(), has_sidecar, name)
            self.assertEqual(b"warning: lost" in said, policy == "never")
        self.assertEqual(self.entries("lossy.hqx"), self.entries(CAFE))
        self.assertNotIn("comment", self.alone("lossy.hqx")[0])

    def test_a_thousand_entries_take_a_few_lines(self):
        self.write("many.shk", layouts.nufx(*(layouts.nufx_record(b"A.LONG.NAME%d" % i, [(2, 0, 0, b"x", b"x")],
                                                                 modified="1990-01-02T03:04:05") for i in range(1000))))
        said = self.metaferry("convert", "many.shk", "many.tap").stderr.decode()
        self.assertLessEqual(len(said.splitlines()), 8, said)
        self.assertRegex(said, r"modified: .* \(and 999 more\)")
        self.assertEqual(self.metaferry("convert", "-nv", "many.shk", "more.tap").stderr.count(b": modified: "), 1000)
        quiet = self.metaferry("convert", "-nq", "many.shk", "more.tap")
        self.assertEqual(quiet.stdout + quiet.stderr, b"")

    def test_a_hard_limit_is_named_with_a_remedy(self):
        self.write("full.bny", binary2_of(256))
        self.write("large", b"\xff" * (1 << 24))
        self.write("block", b"\xff" * 65536)
        before = self.names()
        for *arguments, limit in (("full.bny", CAFE, "out.bny", "256"), ("large", "out.black", "16"), ("block", "out.tap", "6553")):
            self.assertRegex(self.metaferry("convert", *arguments, status=3).stderr.decode(), f"error: .*{limit}.*; .+")
            self.assertEqual(self.names(), before)
        self.metaferry("convert", "full.bny", "out.bny")

    def test_force_replaces_the_output_and_its_stale_sidecar(self):
        self.metaferry("convert", GAMES, "out.bny")
        self.metaferry("convert", CAFE, "out.bny", status=1)
        self.assertEqual(self.read("out.bny"), GAMES.read_bytes())
        self.metaferry("convert", "--force", CAFE, "out.bny")
        self.assertEqual(self.names(), ["out.bny", "out.bny.mf.json"])
        self.metaferry("convert", "--force", GAMES, "out.bny")
        self.assertEqual(self.entries("out.bny"), self.entries(GAMES))


class Options(ConversionCase):
    def test_set(self):
        self.write("PROG", b"\xa9\x00\x60")
        self.metaferry("convert", "--set", "prodos.type=BIN", "--set", "prodos.aux=2000", "--set", "locked=yes", "PROG", "p.bny")
        access, kind, aux = self.read("p.bny")[3], self.read("p.bny")[4], self.read("p.bny")[5:7]
        self.assertEqual((access & 0xC2, kind, aux), (0, 6, b"\x00\x20"))
        self.metaferry("convert", "--set", "acorn.load=1900", "--set", "acorn.exec=&8023", "--set", "name=Game", "--to", "inf", "PROG", "inf")
        self.assertEqual(self.read("inf/Game.inf").split()[:3], [b"Game", b"00001900", b"00008023"])
        self.assertNotIn("comment", self.entries("--set", "comment=", CAFE)[0])
        self.metaferry("convert", "--set", "prodos.type=nonsense", "PROG", "q.bny", status=2)

    def test_only(self):
        self.assertEqual(self.paths("--only", "*.ME", GAMES), ["READ.ME"])
        self.assertEqual(self.paths("--only", "GAMES", GAMES), ["GAMES", "GAMES/LANDER"])
        self.assertEqual(self.paths("--only", "LANDER", "--only", "READ*", GAMES), ["GAMES/LANDER", "READ.ME"])
        self.metaferry("convert", "--only", "READ.ME", GAMES, "one.bny")
        self.assertEqual(self.paths("one.bny"), ["READ.ME"])

    def test_zone(self):
        self.write("in.bin", layouts.macbinary(b"Note", b"x", modified="1991-07-01T12:00:00"))
        for number, (options, expected) in enumerate([((), "12:00"), (("--zone", "+02:00"), "10:00"), (("--zone", "Europe/London"), "11:00")]):
            self.metaferry("convert", *options, "in.bin", f"{number}.as", env={"TZ": "Asia/Tokyo"})
            self.assertEqual(self.alone(f"{number}.as")[0]["modified"], f"1991-07-01T{expected}:00Z")

    def test_japanese_names(self):
        original = self.write("in.bin", layouts.macbinary("読んで表".encode("shift_jis"), b"x")).read_bytes()
        self.assertNotEqual(self.paths("in.bin"), ["読んで表"])
        self.metaferry("extract", "--charset", "japanese", "in.bin", "out")
        self.assertEqual(self.read("out/読んで表"), b"x")
        self.metaferry("convert", "out", "back.bin")
        self.assertEqual(self.read("back.bin"), original)

    def test_bytes_that_a_character_set_cannot_map_survive(self):
        original = self.write("in.bin", layouts.macbinary(b"\x93\xfa\xfc\xfc\x81", b"x")).read_bytes()
        self.metaferry("convert", "--charset", "japanese", "in.bin", "out.zip")
        self.assertTrue(self.paths("out.zip")[0].startswith("日"))
        self.metaferry("convert", "out.zip", "back.bin")
        self.assertEqual(self.read("back.bin"), original)

    def test_text_changes_only_text_and_only_on_request(self):
        content = b"one\rtwo\r\x1a\0\0"
        self.write("in.bny", layouts.binary2(b"TEXT", content, kind=4, follow=1) + layouts.binary2(b"CODE", content))
        for option, expected in ("-q", content), ("--text", b"one\ntwo\n"), ("--text=crlf", b"one\r\ntwo\r\n"):
            self.metaferry("extract", option, "in.bny", f"out{option}")
            self.assertEqual((self.read(f"out{option}/TEXT"), self.read(f"out{option}/CODE")), (expected, content))
        self.write("unix.txt", b"one\ntwo\r\n")
        self.metaferry("convert", "--text", "unix.txt", "mac.bin")
        self.assertEqual((self.read("mac.bin")[65:69], self.read("mac.bin")[128:137]), (b"TEXT", b"one\rtwo\r\0"))

    def test_unwrap_records_each_layer_and_has_a_depth(self):
        with zipfile.ZipFile(self.dir / "outer.zip", "w") as archive:
            archive.writestr("INNER", BXY.read_bytes())
        self.assertIn(b"--unwrap opens it", self.metaferry("list", "outer.zip").stderr)
        opened = self.json("extract", "--unwrap", "outer.zip", "out")
        self.assertEqual([(layer["depth"], layer["format"]) for layer in opened["containers"]], [(0, "zip"), (1, "binary2"), (2, "nufx")])
        inner = self.entries(CORPUS / "samples/nulib2/FERRY.SHK")
        self.assertEqual([entry.get("data") for entry in opened["entries"]], [entry.get("data") for entry in inner])
        shallow = self.metaferry("list", "--json", "--unwrap", "--max-depth", "1", "outer.zip", status=None)
        self.assertIn(b"--max-depth", shallow.stderr)
        self.assertNotIn("nufx", [layer["format"] for layer in json.loads(shallow.stdout).get("containers", [])])


class RoundTrips(ConversionCase):
    def hop(self, source, *targets):
        for target in targets:
            output = self.dir / str(len(self.names())) / "out"
            self.metaferry("convert", "--to", target, source, output)
            source = output
        return source

    def test_binary2_through_zip_and_inf(self):
        odd = layouts.patched(layouts.binary2(b"ODD", b"abc", modified="1989-07-23T10:30"), (100, b"\x55"), (140, b"junk"))
        for source in GAMES, GAMES.with_name("EXTRAS.BNY"), self.write("odd.bny", odd + b"\x1a" * 128):
            self.assertEqual(self.hop(source, "zip", "inf", "binary2").read_bytes(), source.read_bytes(), source.name)

    def test_other_containers_through_every_platform(self):
        for name, home in (("Cafe.bin", "macbinary"), ("Chart.as", "applesingle"), ("Club.black", "black"),
                           ("Server.getback", "getback"), ("Tide.tap", "tap")):
            source = GAMES.with_name(name)
            back = self.hop(source, "nufx", "appledouble", "tap", "acorn-names", "files", home)
            self.assertEqual(back.read_bytes(), source.read_bytes(), name)

    def test_inf_keeps_its_spelling(self):
        source = GAMES.with_name("inf")
        self.assertEqual({name: content for name, content in tree(self.hop(source, "binary2", "zip", "inf")).items()
                          if not name.endswith(".mf.json")}, tree(source))


class Edits(ConversionCase):
    def test_a_sidecar_s_type_and_date(self):
        self.metaferry("extract", GAMES, "out")
        self.replace("out/GAMES/LANDER.mf.json", b'"type":"06"', b'"type":"FF"')
        self.replace("out/GAMES/LANDER.mf.json", b'"modified": "1991-05-13T10:30"', b'"modified": "1985-02-03T04:05"')
        self.metaferry("convert", "out", "back.bny")
        lander = self.alone("back.bny")[1]
        self.assertEqual((lander["prodos"]["type"], lander["modified"]), ("FF", "1985-02-03T04:05"))

    def test_content_wins_with_a_warning_and_the_metadata_still_applies(self):
        self.metaferry("extract", GAMES, "out")
        self.write("out/GAMES/LANDER", b"patched")
        result = self.json("convert", "out", "back.bny")
        self.assertIn(("warning", "content-changed"), [(note["level"], note["code"]) for note in result["notes"]])
        lander = self.alone("back.bny")[1]
        self.assertEqual((lander["data"]["size"], lander["prodos"]["aux"]), (7, "2000"))
        self.assertIn(b"patched", self.read("back.bny"))


class DiffAndVerify(ConversionCase):
    def test_diff_is_silent_across_formats_until_a_field_differs(self):
        self.metaferry("convert", CAFE, "out.hqx")
        self.assertEqual(self.metaferry("diff", CAFE, "out.hqx").stdout, b"")
        self.assertEqual({change["field"] for change in self.json("diff", "--ignore-sidecar", CAFE, "out.hqx", status=1)["differences"]},
                         {"created", "modified", "comment"})
        self.metaferry("convert", "--set", "mac.creator=MSWD", CAFE, "word.bin")
        self.assertRegex(self.metaferry("diff", CAFE, "word.bin", status=1).stdout.decode(), r"\ACafé Menu: mac.creator: ttxt .* MSWD\n\Z")

    def test_diff_shows_content_and_missing_entries(self):
        self.metaferry("extract", "--only", "GAMES", GAMES, "out")
        self.write("out/GAMES/LANDER", b"patched")
        self.assertRegex(self.metaferry("diff", GAMES, "out", status=1).stdout.decode(), r"\AGAMES/LANDER: data: 173 bytes.*\nREAD.ME: .*\n\Z")

    def test_verify_finds_a_wrong_checksum(self):
        shutil.copy(CORPUS / "samples/from-spec/METHODS.SHK", self.dir / "in.shk")
        self.assertIn(b"in.shk: OK", self.metaferry("verify", "in.shk").stdout)
        self.write("in.shk", layouts.nufx(layouts.nufx_record(b"NOTE", [(2, 0, 0, b"right", b"wrong")])))
        done = self.metaferry("verify", "in.shk", status=1)
        self.assertIn(b"in.shk: FAILED", done.stdout)
        self.assertIn(b"in.shk: NOTE: ", done.stderr)

    def test_verify_finds_content_that_a_sidecar_does_not_describe(self):
        self.metaferry("extract", GAMES, "out")
        self.metaferry("verify", "out")
        self.write("out/READ.ME", b"?" * 12)
        self.assertIn(b"READ.ME", self.metaferry("verify", "out", status=1).stderr)
