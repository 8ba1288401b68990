"""TZX, against bytes laid out from its description."""
from harness import Case
from lay_tapes import BASIC, CODE, OTHER_BLOCKS, fork, framed, pure, standard, tap, tape_file, tape_header, turbo, tzx

LOADER = tape_file(0, b"loader", BASIC, 10, 6)
GAME = tape_file(3, b"game", CODE, 32768, 32768)
SCRAMBLED = b"no flag and no parity"


class Tzx(Case):
    def listed(self, *blocks, status=0):
        self.write("a.tzx", tzx(*blocks))
        return self.json("list", "a.tzx", status=status)

    def sizes(self, document):
        return [(*entry["path"], entry.get("data", {}).get("size")) for entry in document["entries"]]

    def messages(self, document, code):
        return " ".join(note["message"] for note in document.get("notes", ()) if note["code"] == code)

    def converted(self, *arguments):
        self.metaferry("convert", "--force", *arguments)
        return (self.dir / arguments[-1]).read_bytes()

    def assert_comes_back(self):
        self.metaferry("extract", "--force", "a.tzx", "files")
        self.assertEqual(self.converted("files", "b.tzx"), (self.dir / "a.tzx").read_bytes())

    def test_every_kind_of_block_is_stepped_over_and_reported(self):
        others = OTHER_BLOCKS.values()
        document = self.listed(*others, standard(LOADER[0]), *others, standard(LOADER[1]), *others)
        self.assertEqual(self.sizes(document), [("loader", 6)])
        self.assertRegex(self.messages(document, "not-a-file"), r"3 direct recording \(15\), .*\(18\), .*\(19\)")
        said = self.messages(document, "not-a-file") + self.messages(document, "other-blocks")
        self.assertEqual([kind for kind in OTHER_BLOCKS if f"({kind:02X})" not in said], [])
        self.assert_comes_back()
        self.assertEqual(self.converted("a.tzx", "a.tap"), tap(LOADER))

    def test_turbo_and_pure_blocks_make_files_and_their_timings_are_a_loss(self):
        document = self.listed(standard(LOADER[0], 0), standard(LOADER[1], 3000), turbo(GAME[0]), pure(GAME[1]),
                               turbo(framed(7, bytes(70000))))
        self.assertEqual(self.sizes(document), [("loader", 6), ("game", 273), ("block3", 70000)])
        self.assertIn("3 of 5", self.messages(document, "tape-timings"))
        self.assert_comes_back()
        losses = self.json("convert", "--only", "game", "--only", "loader", "a.tzx", "a.tap")["losses"]
        self.assertEqual([(loss["entry"], loss["field"]) for loss in losses],
                         [(1, "extra.tzx.data_timing"), (1, "extra.tzx.header_timing")])

    def test_a_loaders_own_blocks_are_taken_whole(self):
        document = self.listed(standard(GAME[0]), turbo(SCRAMBLED), pure(framed(255, b"bits"), bits=6), pure(b"\1"))
        self.assertEqual(self.sizes(document), [("game", None), ("block2", len(SCRAMBLED)), ("block3", 6)])
        self.assertEqual(document["entries"][1]["data"], fork(SCRAMBLED))
        self.assertIn("2 of 3", self.messages(document, "whole-block"))
        self.assert_comes_back()

    def test_standard_blocks_are_those_of_tap_however_odd(self):
        blocks = [b"", *LOADER, *LOADER, tape_header(3, b"LOADER", 9, 1, 2), *GAME, b"\1", framed(7, CODE, error=1),
                  tape_header(3, b"\x16\1\1\xef", 1, 2, 3), b"", framed(255, b"longer"), b"\2"]
        self.listed(*map(standard, blocks))
        self.assertEqual(self.converted("--sidecar", "never", "a.tzx", "a.tap"), tap(blocks))
        self.assertEqual(self.converted("--strict", "a.tap", "b.tzx"), tzx(*map(standard, blocks)))

    def test_wrong_parity_is_no_damage_and_is_kept(self):
        blocks = [tape_header(3, b"game", 273, 1, 2, error=5), framed(255, CODE, error=9)]
        document = self.listed(*map(standard, blocks))
        self.assertEqual(self.sizes(document), [("game", 273)])
        self.assertIn("offset 34", self.messages(document, "wrong-parity"))
        self.metaferry("verify", "a.tzx")
        self.assert_comes_back()
        self.assertEqual(self.converted("a.tzx", "a.tap"), tap(blocks))
        self.assertEqual(self.entries("a.tap"), document["entries"])
        self.assertEqual(self.converted("a.tap", "back.tzx"), tzx(*map(standard, blocks)))
        self.metaferry("verify", "a.tap")
        self.metaferry("list", "--ignore-sidecar", "a.tap", status=1)

    def test_a_sidecar_excuses_only_the_parity_that_it_foresaw(self):
        odd = [GAME[0], framed(255, CODE, error=9)]
        self.write("a.tzx", tzx(*map(standard, [*odd, *GAME])))
        self.converted("a.tzx", "a.tap")
        for blocks in ([*odd, *odd], [GAME[0], framed(255, CODE[::-1], error=9), *GAME]):
            self.metaferry("list", self.write("a.tap", tap(blocks)), status=1)

    def test_a_tape_with_no_file_is_no_success(self):
        self.assertIn("1 direct recording", self.listed(OTHER_BLOCKS[0x15], status=1)["notes"][0]["message"])

    def test_a_cut_costs_only_the_last_file(self):
        start = b"".join(map(standard, LOADER))
        rest = standard(GAME[0]) + turbo(GAME[1]) + OTHER_BLOCKS[0x30]
        for size in 2, 10, 24, 30, 100, len(rest) - 7, len(rest) - 1:
            document = self.listed(start, rest[:size], status=1)
            self.assertIn("cut short", self.messages(document, "damaged"), size)
            self.assertNotIn("damage", document["entries"][0])

    def test_the_largest_block(self):
        self.write("most", bytes(65533))
        self.assertEqual(self.converted("most", "a.tzx"),
                         tzx(*map(standard, tape_file(3, b"most", bytes(65533), 32768, 32768))))
        self.write("more", bytes(65534))
        self.assertIn(b"at most 65533 bytes", self.metaferry("convert", "more", "b.tzx", status=3).stderr)
        self.assertFalse((self.dir / "b.tzx").exists())
