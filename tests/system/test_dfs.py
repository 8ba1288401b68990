"""Acorn DFS, against discs that are laid out byte by byte."""
import zipfile

from acorn_discs import DiscCase, digest, noise
from lay_acorn_discs import L, File, dfs, interleaved, sides_of
from layouts import patched

BOOT = File(b"$.!BOOT", b"*RUN GAME\r", 0, 0xFFFFFFFF)
GAME = File(b"G.GAME", noise(70000), 0xFFFF1900, 0x00028023, L | 1)
NOTES = File(b"$.READ/ME", noise(3000), 0x12BD6, 0x20005)
TRACK = 2560


def many(count):
    return [File(b"$.F%d" % n, b"file %d" % n) for n in range(count)]


def two_sides(whole=False):
    return dfs([BOOT, GAME], b"FRONT", 3, whole=whole), dfs([NOTES], b"BACK", whole=whole)


BOTH = {"0/!BOOT": digest(BOOT.data), "0/G/GAME": digest(GAME.data), "2/READ.ME": digest(NOTES.data)}


class Reading(DiscCase):
    def test_values(self):
        listing = self.json("list", self.write("disc", dfs([BOOT, GAME, NOTES], b"\x84TWELVE CHAR", 3)))
        self.assertEqual([(e["path"], e["acorn"], e["data"]["sha256"], e["access"]) for e in listing["entries"]], [
            (["!BOOT"], {"load": "00000000", "exec": "FFFFFFFF"}, digest(BOOT.data),
             ["read", "write", "rename", "destroy"]),
            (["G", "GAME"], {"load": "FFFF1900", "exec": "00028023"}, digest(GAME.data), ["read", "locked"]),
            (["READ.ME"], {"load": "00012BD6", "exec": "00020005"}, digest(NOTES.data),
             ["read", "write", "rename", "destroy"])])
        self.assertEqual([listing["volume"][key] for key in ("name", "size", "boot")], ["TWELVE CHAR", 204800, 3])

    def test_addresses_are_never_a_date(self):
        entry, = self.entries(self.write("a.ssd", dfs([File(b"$.A", b"a", 0xFFFFFD50, 0x253A8)])))
        self.assertEqual((entry["acorn"], entry.get("modified")), ({"load": "FFFFFD50", "exec": "000253A8"}, None))

    def test_the_order_of_sides_goes_by_content(self):
        forty = dfs([BOOT, GAME], sectors=400, whole=True) + dfs([NOTES], sectors=400)
        for image in (interleaved(*two_sides(), TRACK), b"".join(two_sides(whole=True)), forty):
            for name in ("disc", "disc.dsd", "disc.ssd"):
                with self.subTest(name=name, size=len(image)):
                    self.assertEqual(self.contents(self.write(name, image)), BOTH)

    def test_a_second_side_without_a_catalogue(self):
        image = interleaved(dfs([GAME], whole=True), b"\xE5" * 204800, TRACK)
        for name in ("disc", "disc.dsd"):
            self.assertEqual(self.contents(self.write(name, image)), {"G/GAME": digest(GAME.data)})

    def test_a_second_side_of_another_system(self):
        sides = dfs([GAME], whole=True), noise(204800)
        for name, image in (("disc", b"".join(sides)), ("disc.dsd", interleaved(*sides, TRACK))):
            self.assertEqual(self.contents(self.write(name, image)), {"G/GAME": digest(GAME.data)})

    def test_a_file_that_keeps_dfs_off_a_side_proves_no_order(self):
        guard = File(b"$.CPMDISC", noise(798 * 256), access=L)
        image = interleaved(dfs([guard]), b"\xE5" * 204800, TRACK)
        image = image[:204800] + dfs([guard])[:512] + image[204800 + 512:]
        self.assertEqual(list(self.contents(self.write("a.dsd", image))), ["CPMDISC"])
        self.assertIn("name it .dsd", self.messages(self.write("disc", image)))

    def test_a_stored_image_is_no_second_side(self):
        files = [File(b"$.PAD", noise(2048)), File(b"$.INNER", dfs([BOOT]))]
        self.assertEqual(list(self.contents(self.write("disc", dfs(files, whole=True)))), ["PAD", "INNER"])

    def test_interleaved_sides_under_another_name(self):
        forty = dfs([BOOT, GAME], sectors=400, whole=True)
        irregular = dfs([NOTES, BOOT, File(b"$.\x81HI", b"x")], whole=True)
        for sides, key in (((forty, dfs([NOTES], sectors=400)), "0/G/GAME"), ((forty, b"\xE5" * 102400), "G/GAME"),
                           ((two_sides(whole=True)[0], irregular), "0/G/GAME")):
            for name in ("disc", "disc.ssd"):
                with self.subTest(name=name, key=key):
                    self.assertEqual(self.contents(self.write(name, interleaved(*sides, TRACK)))[key],
                                     digest(GAME.data))
                    self.assertNotIn("nothing shows", self.messages(name))

    def test_the_extension_counts_though_a_companion_states_another_name(self):
        self.write("in/v.dsd", interleaved(dfs([GAME], whole=True), noise(204800), TRACK))
        self.write("in/v.dsd.inf", b"$.V 0 0\n")
        self.metaferry("normalize", "in", "out")
        self.assertTrue((self.dir / "out/data/V.files/G/GAME").read_bytes() == GAME.data)

    def test_an_order_that_nothing_shows(self):
        image = interleaved(dfs([GAME], whole=True), noise(204800), TRACK)
        self.assertIn("name it .dsd", self.messages(self.write("disc", image)))
        self.assertRegex(self.messages(self.write("disc.dsd", image)), r"\A[^\n]*has no catalogue[^\n]*\n\Z")

    def test_deleted_files_do_not_make_a_second_side(self):
        image = patched(dfs([NOTES], sectors=400, whole=True).ljust(204800, b"\0"), (4000, noise(3000)))
        self.assertEqual(self.contents(self.write("a.ssd", image)), {"READ.ME": digest(NOTES.data)})
        self.assertEqual(self.messages("a.ssd"), "")

    def test_watford(self):
        listing = self.json("list", self.write("a.ssd", dfs(many(62), watford=True)))
        self.assertEqual((listing["source"]["variant"], len(listing["entries"])), ("watford", 62))
        mimic = File(b"$.A", dfs(many(40), watford=True)[512:])
        self.assertEqual(self.contents(self.write("b.ssd", dfs([mimic]))), {"A": digest(mimic.data)})

    def test_odd_counts(self):
        for sectors in (0, 131):
            self.assertEqual(len(self.entries(self.write("disc", dfs([BOOT, NOTES], sectors=sectors)))), 2)
        ragged = self.write("a.ssd", patched(dfs(many(7)), (0x105, b"\x35")))
        self.assertEqual(len(self.entries(ragged)), 7)
        self.assertIn("rounded up", self.messages(ragged))

    def test_a_cut_costs_only_the_files_beyond_it(self):
        for name, image in (("a.ssd", dfs([BOOT, GAME])), ("disc", interleaved(*two_sides(), TRACK))):
            cut = self.write(name, image[:20000])
            self.assertRegex(self.messages(cut, 1), r"\A[^\n]*GAME: cut short[^\n]*\n\Z")
            self.assertIn(digest(BOOT.data), self.contents(cut, 1).values())
        self.metaferry("convert", "a.ssd", "filled.dsd", status=1)

    def test_a_cut_that_takes_the_second_catalogue(self):
        image = interleaved(dfs([BOOT]), dfs([NOTES]), TRACK)
        self.assertIn("may have been cut short", self.messages(self.write("a.dsd", image[:TRACK])))
        self.assertRegex(self.messages(self.write("a.dsd", image[:3000]), 1), "cut short.*catalogue of side 2")
        self.assertEqual(self.contents("a.dsd", 1), {"!BOOT": digest(BOOT.data)})

    def test_files_that_share_sectors(self):
        image = dfs([GAME, *many(30)], whole=True)
        for at in range(0x108, 0x1F8, 8):
            image = patched(image, (at, image[0x1F8:0x200]))
        self.assertIn("shares sectors", self.messages(self.write("a.ssd", image)))
        self.assertIn(b"--max-size", self.metaferry("list", "--max-size", "1M", "a.ssd", status=1).stderr)

    def test_other_things_are_no_discs(self):
        text = b"x" * 0x104 + b"x # " + b"of a heading, which is a catalogue's size. " * 5000
        double_density = dfs([BOOT], sectors=720, whole=True) * 2
        for name, content in (("a.ssd", text), ("b.ssd", bytes(204800)), ("c.dsd", noise(409600)),
                              ("d.ddd", dfs([BOOT])), ("e", double_density), ("f", dfs() + b"an odd size")):
            self.assertIsNone(self.json("identify", self.write(name, content))["format"], name)


class Writing(DiscCase):
    def test_bytes(self):
        files = [BOOT, File(b"$.EMPTY"), GAME, NOTES]
        self.loose("in", files)
        image = self.build("--set", "volume.name=TWELVE CHARS", "--set", "volume.boot=2", "in", "a.ssd")
        self.assertEqual(image, dfs(files, b"TWELVE CHARS", 2, 400, whole=True))
        self.assertEqual(self.build("--volume-size", "200K", "in", "a.ssd"), dfs(files, whole=True))
        self.assertEqual(self.build("in", "a.dsd"),
                         interleaved(dfs(files, sectors=400, whole=True), dfs(sectors=400), TRACK))

    def test_watford(self):
        self.assertIn("dfs:watford", self.refusal(self.loose("in", many(32)), "a.ssd"))
        self.assertEqual(self.build("--to", "dfs:watford", "in", "a.ssd"),
                         dfs(many(32), sectors=400, watford=True, whole=True))
        self.assertEqual(self.build(self.write("blank.ssd", dfs(watford=True)), "in", "a.ssd"),
                         dfs(many(32), watford=True, whole=True))

    def test_limits(self):
        full = File(b"$.FULL", noise(798 * 256))
        self.assertEqual(self.build(self.loose("full", [full]), "a.ssd"), dfs([full]))
        self.assertRegex(self.refusal(self.loose("over", [full, BOOT]), "b.ssd"), "need 201K.*adfs")
        self.assertIn("--volume-size 200K", self.refusal(self.write("small.ssd", dfs(sectors=400)), "full", "b.ssd"))
        self.assertIn("cannot have a size", self.refusal("--volume-size", "140K", self.loose("in", [BOOT]), "b.ssd"))

    def test_names(self):
        for name in ("Long folder/A long name", "Long folder/A long name too", "d/x", "D/X", "a#b.c", "Game/L/ONE"):
            self.write(f"in/{name}", name.encode())
        self.build("in", "a.ssd")
        self.assertEqual(sorted(self.contents("a.ssd")), ["A_lon_2", "A_long_", "D/X", "D/x_2", "L/ONE", "a?b.c"])

    def test_a_file_and_a_directory_of_one_name(self):
        files = [File(b"$.D", b"1"), File(b"D.X", b"2"), File(b"E.X", b"3"), File(b"$.E", b"4")]
        self.assertEqual(self.build(self.loose("in", files), "a.ssd"), dfs(files, sectors=400, whole=True))

    def test_odd_names_and_titles_stay_as_they_were(self):
        files = [File(name, name) for name in (b"$.Arc3.0", b"$.TWIN", b"$.TWIN", b"a.A B", b"A.#", b"0.X", b"$.a")]
        self.assertEqual(self.build(self.write("a.ssd", dfs(files, b"\x9D\x84RED")), self.loose("in", [BOOT]), "b.ssd"),
                         dfs(files + [BOOT], b"\x9D\x84RED", whole=True))


class Sides(DiscCase):
    def test_a_file_is_added_to_the_first_side(self):
        self.write("a.dsd", interleaved(*two_sides(), TRACK))
        new = File(b"$.NEW", b"new")
        self.assertEqual(sides_of(self.build("a.dsd", self.loose("in", [new]), "b.dsd"), TRACK),
                         [dfs([BOOT, GAME, new], b"FRONT", 3, whole=True), two_sides(whole=True)[1]])

    def test_files_stay_on_the_second_side(self):
        image = interleaved(dfs(whole=True), dfs([NOTES], b"BACK"), TRACK)
        self.metaferry("extract", self.write("a.dsd", image), "loose")
        self.assertEqual(self.build("loose", "b.dsd"), image)

    def test_folders_are_sides_only_when_nothing_else_is_at_the_top(self):
        self.write("in/0/A", b"a")
        self.write("in/2/B", b"b")
        self.assertEqual(self.build("--to", "dfs", "in", "out"),
                         b"".join(dfs([File(name, data)], sectors=400, whole=True)
                                  for name, data in ((b"$.A", b"a"), (b"$.B", b"b"))))
        self.assertIn(".dsd", self.refusal("in", "a.ssd"))
        self.write("in/C", b"c")
        files = [File(b"0.A", b"a"), File(b"2.B", b"b"), File(b"$.C", b"c")]
        self.assertEqual(self.build("in", "a.ssd"), dfs(files, sectors=400, whole=True))

    def test_directories_of_a_disc_never_become_sides(self):
        image = dfs([File(b"0.A", b"a"), File(b"2.B", b"b")], whole=True)
        self.metaferry("extract", self.write("a.ssd", image), "loose")
        self.assertEqual(self.build("loose", "b.ssd"), image)

    def test_one_side_is_picked(self):
        self.write("a.dsd", interleaved(*two_sides(), TRACK))
        self.assertEqual(self.build("--only", "2/*", "a.dsd", "b.ssd"), two_sides(whole=True)[1])

    def test_sector_copies_keep_what_no_file_owns(self):
        side = patched(dfs([BOOT], whole=True), (100000, b"deleted"))
        both = self.build(self.write("a.ssd", side), "a.dsd")
        self.assertEqual(sides_of(both, TRACK), [side, dfs(whole=True)])
        self.assertEqual(self.build("a.dsd", "b.ssd"), side)
        self.assertEqual(self.build("--to", "dfs", "a.dsd", "sequence"), side + dfs(whole=True))
        self.assertEqual(self.build("sequence", "b.dsd"), both)


class Access(DiscCase):
    def test_a_file_stays_readable_locked_or_not(self):
        self.write("a.ssd", dfs([BOOT, GAME]))
        self.build("--to", "adfs", "a.ssd", "a.adl")
        self.build("--unwrap", "a.ssd", "a.zip")
        self.assertTrue(zipfile.is_zipfile(self.dir / "a.zip"))
        self.metaferry("extract", "--to", "inf", "--sidecar", "never", "a.ssd", "inf")
        self.build("--to", "adfs", "inf", "b.adl")
        self.build("inf", "b.zip")
        for output in ("a.adl", "a.zip", "inf", "b.adl", "b.zip"):
            self.assertEqual({e["path"][-1]: e["acorn"]["access"] for e in self.entries(output) if e["kind"] == "file"},
                             {"!BOOT": "33", "GAME": "19"}, output)

    def test_so_does_one_that_another_tool_took_off_the_disc(self):
        self.build(self.loose("in", [File(b"$.A", access=0), File(b"$.B", access=L)]), "a.ads")
        self.assertEqual([e["acorn"]["access"] for e in self.entries("a.ads")], ["33", "19"])
