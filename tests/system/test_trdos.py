"""TR-DOS discs, SCL, Hobeta and +3DOS, against bytes laid out from their descriptions."""
from harness import Case
from lay_tapes import BASIC, CODE, fork, hobeta, plus3dos, scl, tap, tape_file, trd, trdos_basic, trdos_code, trdos_file

BOOT = trdos_basic(b"boot", BASIC + b"vars", 10, len(BASIC))
GAME = trdos_code(b"game", 32768, CODE)
LOADER = trdos_file(b"loader", b"B", 6, 6, BASIC + b"\x80\xaa\x01\x00" + CODE)

# Each file, with its path, size and Spectrum header.
KINDS = [
    (BOOT, "boot.B", 10, (0, 10, 6)),
    (trdos_basic(b"no line", BASIC, None), "no line.B", 6, (0, 32768, 6)),
    (trdos_basic(b"unused", BASIC, 32768), "unused.B", 6, (0, 32768, 6)),
    (trdos_basic(b"brim", CODE[:254], 5), "brim.B", 254, (0, 5, 254)),
    (LOADER, "loader.B", 512, (0, 1, 6)),
    (GAME, "game.C", 273, (3, 32768, 32768)),
    (GAME, "game.C", 273, (3, 32768, 32768)),
    (trdos_code(b"GAME", 0, b""), "GAME.C", 0, (3, 0, 32768)),
    (trdos_file(b"a.b:*#/", b"C", 1, 2, b"ab and junk"), "a.b:*#/.C", 2, (3, 1, 32768)),
    (trdos_file(b"too long", b"C", 1, 9000, b"ab"), "too long.C", 256, (3, 1, 32768)),
    (trdos_file(b"words", b"D", 0x5D40, 2, b"ab\x80\xaa\0\xc1"), "words.D", 2, (2, 0xC100, 32768)),
    (trdos_file(b"tune", b"M", 49152, 0, CODE), "tune.M", 512, (49152,)),
    (trdos_file(b"read_me", b"t", 0x7478, 4, b"text"), "read_me.txt", 4, ()),
]
FILES = [kind[0] for kind in KINDS]


class Converting(Case):
    def converted(self, *arguments):
        self.metaferry("convert", "--force", *arguments)
        return (self.dir / arguments[-1]).read_bytes()

    def refusal(self, *arguments):
        said = self.metaferry("convert", *arguments, status=3).stderr.decode()
        self.assertFalse((self.dir / arguments[-1]).exists())
        return said

    def through_files(self, name, image):
        self.write(name, image)
        self.metaferry("extract", name, f"{name}.d")
        return self.converted(f"{name}.d", f"back{name}")


class Entries(Converting):
    def test_each_format_reads_them_alike(self):
        self.write("a.scl", scl(*FILES))
        self.write("a.trd", trd(*FILES))
        alone = [self.entries(self.write("a", hobeta(*file)))[0] for file in FILES]
        for entries in self.entries("a.scl"), self.entries("a.trd"), alone:
            self.assertEqual([(*entry["path"], entry["data"]["size"], tuple(entry.get("spectrum", {}).values()))
                              for entry in entries], [kind[1:] for kind in KINDS])

    def test_scl_to_a_disc_and_back_with_no_loss(self):
        self.write("a.scl", scl(*FILES))
        self.assertEqual(self.converted("--strict", "--sidecar", "never", "a.scl", "a.trd"), trd(*FILES))
        self.assertEqual(self.converted("--sidecar", "never", "a.trd", "b.scl"), scl(*FILES))

    def test_the_same_bytes_come_back(self):
        images = [("scl", scl(*FILES)), ("scl", scl(GAME) + b"tail"), ("trd", trd(*FILES, label=b"DISC")),
                  ("hob", hobeta(*GAME)[:17 + len(CODE)]), ("hob", hobeta(*LOADER)[:-9]),
                  ("hob", hobeta(*BOOT) + b"tail"), *(("hob", hobeta(*file)) for file in FILES)]
        for number, (extension, image) in enumerate(images):
            self.assertEqual(self.through_files(f"{number}.{extension}", image), image, number)

    def test_a_tape_goes_to_a_disc_and_its_types_keep_names_apart(self):
        self.write("a.tap", tap(tape_file(0, b"game", BASIC, 10, 6) + tape_file(3, b"game", CODE, 32768, 32768)
                                + tape_file(3, b"level one1", b"1", 1, 0) + tape_file(3, b"level one2", b"2", 2, 0)
                                + tape_file(1, b"numbers", b"abc", 0x8100, 32768)))
        self.assertEqual(self.converted("a.tap", "a.trd"),
                         trd(trdos_basic(b"game", BASIC, 10), GAME, trdos_code(b"level on", 1, b"1"),
                             trdos_code(b"level _2", 2, b"2"),
                             trdos_file(b"numbers", b"D", 0, 3, b"abc\x80\xaa\0\x81")))
        self.assertEqual(self.entries("a.trd"), self.entries("a.tap"))

    def test_a_plain_files_extension_is_its_type(self):
        for name in "a.txt", "b.C", "c", "d.jpeg":
            self.write(f"in/{name}", b"data")
        self.assertEqual(self.converted("in", "a.scl"),
                         scl(trdos_file(b"a", b"t", 0x7478, 4, b"data"), trdos_code(b"b", 32768, b"data"),
                             trdos_code(b"c", 32768, b"data"), trdos_code(b"d.jpeg", 32768, b"data")))

    def test_edits(self):
        self.write("a.hob", hobeta(*BOOT))
        self.assertEqual(self.converted("--set", "spectrum.param1=20", "--set", "name=new.B", "a.hob", "b.hob"),
                         hobeta(*trdos_basic(b"new", BASIC + b"vars", 20, len(BASIC))))

    def test_the_largest_file(self):
        self.write("most", bytes(65280))
        self.assertEqual(self.converted("most", "a.hob"), hobeta(*trdos_code(b"most", 32768, bytes(65280))))
        self.write("more", bytes(65281))
        for output in "b.hob", "b.scl", "b.trd":
            self.assertIn("at most 65280 bytes", self.refusal("more", output))

    def test_damage_is_named(self):
        whole = scl(BOOT, GAME)
        for name, image, cause, sound in [
                ("a.scl", whole[:-1] + b"\1", "its checksum at offset 805", 2),
                ("a.scl", whole[:-4], "the checksum", 2),
                ("a.scl", whole[:400], "cut short", 1), ("a.scl", whole[:20], "the catalogue", 0),
                ("a.$C", hobeta(*GAME)[:100], "cut short", 0), ("a.$C", b"G" + hobeta(*GAME)[1:], "check word", 0),
                ("a.trd", trd(BOOT, GAME)[:4400], "cut short", 1),
                ("a.trd", trd(BOOT, GAME)[:31] + b"\0" + trd(BOOT, GAME)[32:], "track 0, sector 1", 1)]:
            document = self.json("list", self.write(name, image), status=1)
            self.assertIn(cause, document["notes"][0]["message"])
            self.assertEqual(sum("damage" not in entry for entry in document["entries"]), sound, cause)

    def test_ordinary_files_are_not_taken_for_them(self):
        for content in b"SINCLAIR RESEARCH LTD\n" * 20, bytes(17), bytes(655360), b"\x10" * 8192:
            self.assertIsNone(self.json("identify", self.write("a", content))["format"])


class Discs(Converting):
    def test_the_volume(self):
        for shape, tracks in (0x16, 160), (0x16, 168), (0x17, 80), (0x18, 80), (0x19, 40):
            image = trd(GAME, label=b"MY DISC", shape=shape, tracks=tracks)
            self.assertEqual(self.through_files(f"{shape}-{tracks}.trd", image), image)
            volume = self.json("list", f"{shape}-{tracks}.trd")["volume"]
            self.assertEqual((volume["name"], volume["size"]), ("MY DISC", tracks * 4096))

    def test_a_short_image_and_an_empty_one(self):
        self.assertEqual(self.entries(self.write("a", trd(GAME, short=True)))[0]["data"], fork(CODE))
        self.assertEqual(self.entries(self.write("a", trd())), [])

    def test_a_deleted_file_is_not_listed_but_is_warned_of(self):
        self.write("a.trd", trd(trdos_code(b"\1ld", 0, CODE), GAME))
        done = self.metaferry("convert", "a.trd", "a.scl")
        self.assertEqual((self.dir / "a.scl").read_bytes(), scl(GAME))
        self.assertIn(b"warning", done.stderr)

    def test_a_name_that_would_mean_deleted(self):
        self.write("a.scl", scl(trdos_code(b"\1ld", 0, CODE)))
        self.assertEqual(self.converted("a.scl", "a.trd"), trd(trdos_code(b"_ld", 0, CODE)))

    def test_adding_a_file_keeps_the_label_and_track_0(self):
        def with_boot_code(image):
            return image[:0xF00] + b"boot" + image[0xF04:]
        self.write("a.trd", with_boot_code(trd(BOOT, label=b"DISC")))
        self.write("game.hob", hobeta(*GAME))
        self.assertEqual(self.converted("a.trd", "game.hob", "b.trd"), with_boot_code(trd(BOOT, GAME, label=b"DISC")))

    def test_limits(self):
        self.write("many.scl", scl(*(trdos_code(b"%d" % number, 0, b"") for number in range(129))))
        self.assertIn("at most 128 files, not 129", self.refusal("many.scl", "a.trd"))
        self.assertIn("at most 255 files, not 258", self.refusal("many.scl", "many.scl", "a.scl"))
        self.write("large.scl", scl(*(trdos_code(b"%d" % number, 0, bytes(65280)) for number in range(10))))
        self.assertIn("need 642K", self.refusal("large.scl", "a.trd"))


class Plus3dos(Converting):
    def test_reading_and_writing(self):
        self.write("loader.bas", plus3dos(0, BASIC, 10, 6))
        [entry] = self.entries("loader.bas")
        self.assertEqual((entry["path"], entry["spectrum"]), (["loader.bas"], {"type": 0, "param1": 10, "param2": 6}))
        self.write("a.tap", tap(tape_file(3, b"game", CODE, 24576, 32768)))
        self.assertEqual(self.converted("--to", "plus3dos", "a.tap", "game.bin"), plus3dos(3, CODE, 24576, 32768))

    def test_the_same_bytes_come_back(self):
        images = [plus3dos(0, BASIC, 0x8032, 6), plus3dos(4, CODE, 1, 2).ljust(512, b"\xe5"),
                  plus3dos(3, bytes(70000), 0, 0), plus3dos(0, CODE, 0, 0, b"TAPEFILE"),
                  plus3dos(0, CODE, 0, 0, b"\3\1\0\2\0\3\0 and junk")]
        for number, image in enumerate(images):
            self.assertEqual(self.through_files(f"{number}.p3d", image), image, number)
        self.assertEqual([self.entries(f"{number}.p3d")[0]["data"]["size"] for number in range(5)],
                         [6, 273, 70000, 273, 273])
        self.assertNotIn("spectrum", self.entries("3.p3d")[0])

    def test_damage_is_named(self):
        image = plus3dos(3, CODE, 1, 2)
        for damaged, cause in (image[:-1], b"cut short"), (image[:20] + b"\1" + image[21:], b"checksum"):
            self.assertIn(cause, self.metaferry("list", self.write("a", damaged), status=1).stderr)
