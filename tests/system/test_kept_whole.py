"""Disks, tapes and the archives of their time travel as one file unless they are asked to be opened."""
import gzip
import hashlib

import lay_tapes
import layouts
import mac_hosts
from harness import CORPUS, Case

SAMPLES = lay_tapes.samples()
DISC, TAPE = SAMPLES["game.trd"][1], SAMPLES["game.tzx"][1]
ON_DISC = [["boot.B"], ["game.C"]]
BINHEX = (CORPUS / "samples/macutils/Timetable.hqx").read_bytes()


class Whole(Case):
    def paths(self, *arguments):
        return [entry["path"] for entry in self.entries(*arguments)]

    def assert_travels(self, result, content):
        self.assertEqual([entry["data"]["sha256"] for entry in result["entries"]],
                         [hashlib.sha256(content).hexdigest()])
        notes = [note["message"] for note in result["notes"] if note["code"] == "kept-whole"]
        self.assertEqual(len(notes), 1)
        self.assertIn("--unwrap", notes[0])


class Opening(Whole):
    def setUp(self):
        super().setUp()
        self.write("a.trd", DISC)

    def test_commands_that_look_open_it(self):
        self.assertEqual(self.paths("a.trd"), ON_DISC)
        self.assertEqual(self.json("verify", "a.trd")["summary"]["checked"], 2)
        self.metaferry("extract", "a.trd", "x")
        self.metaferry("diff", "a.trd", "x")
        self.assertEqual((self.dir / "x/game.C").read_bytes(), lay_tapes.CODE)

    def test_it_travels_to_any_format_of_the_first_release(self):
        for target in "macbinary", "zip", "files", "binary2", "inf":
            with self.subTest(target):
                result = self.json("convert", "--to", target, "a.trd", target)
                self.assert_travels(result, DISC)
                self.assertIsNone(result["source"]["format"])
                self.assertNotIn("volume", result)

    def test_it_is_opened_on_request_or_for_a_target_like_itself(self):
        for arguments in (("--unwrap", "a.trd", "b.zip"), ("--from", "trdos", "a.trd", "c.zip"), ("a.trd", "d.tap"),
                          ("a.trd", "e.scl"), ("a.trd", "f.sit"), ("a.trd", "g.po"), ("a.trd", "h.sdk")):
            with self.subTest(arguments):
                self.assertEqual([entry["path"] for entry in self.json("convert", *arguments)["entries"]], ON_DISC)

    def test_in_a_folder_it_is_an_ordinary_entry(self):
        self.write("in/a.trd", DISC)
        self.assertEqual(self.paths("in"), [["a.trd"]])
        self.assertEqual(self.paths("--unwrap", "in"), ON_DISC)


class Described(Whole):
    def described(self):
        self.write("inf/a.trd", DISC)
        self.write("inf/a.trd.inf", b"IMAGE 1900 8023\n")
        self.write("named/a.trd,ffd", DISC)
        self.write("own/a.trd", DISC)
        self.write("own/a.trd.mf.json", b'{"metaferry":1,"entries":[{"path":["a.trd"],"comment":"mine"}]}')
        self.metaferry("convert", "--to", "files", "own/a.trd", "written")
        return "inf/a.trd", "named/a.trd,ffd", "own/a.trd", "written/a.trd"

    def test_it_is_one_entry(self):
        for number, path in enumerate(self.described()):
            with self.subTest(path):
                self.assert_travels(self.json("list", path), DISC)
                self.assert_travels(self.json("convert", path, f"{number}.sit"), DISC)

    def test_unless_it_is_asked_for_or_goes_to_a_disk_or_tape(self):
        for number, path in enumerate(self.described()):
            with self.subTest(path):
                self.assertEqual(self.paths("--unwrap", path), ON_DISC)
                self.assertEqual(self.paths("--from", "trdos", path), ON_DISC)
                for extension in "tap", "po":
                    self.assertEqual(len(self.json("convert", path, f"{number}.{extension}")["entries"]), 2)

    def test_a_sidecar_of_its_entries_does_not_describe_it(self):
        source = CORPUS / "samples/from-spec/Cafe.bin"
        self.metaferry("convert", source, "a.trd")
        self.assertEqual(self.entries("a.trd"), self.entries(source))

    def test_nor_does_the_header_of_a_download(self):
        self.write("a.trd", DISC)
        self.write("._a.trd", mac_hosts.download())
        self.assertEqual(self.paths("a.trd"), ON_DISC)


class Gzipped(Whole):
    def test_any_container_is_read_through_it(self):
        for name, content in ("a.trd", DISC), ("a.tzx", TAPE), ("a.hqx", BINHEX):
            with self.subTest(name):
                self.write(name, content)
                packed = self.write(name + ".gz", gzip.compress(content))
                listing = self.json("list", packed)
                self.assertEqual(listing["entries"], self.entries(name))
                self.assertEqual((listing["source"]["compression"], listing["source"]["size"]),
                                 ("gzip", packed.stat().st_size))
                self.assertEqual(self.json("identify", packed)["format"], listing["source"]["format"])
                self.assertEqual(self.entries("--from", listing["source"]["format"], packed), listing["entries"])
                self.assert_travels(self.json("convert", packed, name + ".zip"), packed.read_bytes())

    def test_any_other_gzip_file_is_plain(self):
        self.write("notes.gz", gzip.compress(b"Some text\n" * 5000))
        self.assertIsNone(self.json("identify", "notes.gz")["format"])
        self.metaferry("list", "notes.gz", status=1)

    def test_a_damaged_stream_is_an_error(self):
        packed = gzip.compress(DISC)
        self.write("a.trd.gz", packed[:-8] + bytes(4) + packed[-4:])
        self.assertIn(b"gzip stream is damaged", self.metaferry("list", "a.trd.gz", status=1).stderr)

    def test_it_counts_against_the_limit_on_size(self):
        self.write("a.trd.gz", gzip.compress(DISC + bytes(600000)))
        self.assertIn(b"--max-size", self.metaferry("list", "--max-size", "100K", "a.trd.gz", status=1).stderr)

    def test_a_disk_is_copied_out_of_it(self):
        self.write("a.trd.gz", gzip.compress(DISC))
        self.metaferry("convert", "a.trd.gz", "b.trd")
        self.assertEqual((self.dir / "b.trd").read_bytes(), DISC)


class Wrapped(Whole):
    def test_the_name_puts_an_archive_inside_a_wrapper(self):
        source = CORPUS / "samples/from-spec/GAMES.BNY"
        for name, wrapper in ("Games.sit.bin", "macbinary"), ("Games.sit.hqx", "binhex"):
            with self.subTest(name):
                self.metaferry("convert", source, name)
                alone = self.json("list", "--ignore-sidecar", name)
                self.assertEqual((alone["source"]["format"], alone["entries"][0]["path"],
                                  alone["entries"][0]["mac"]["type"]), (wrapper, ["Games.sit"], "SIT!"))
                self.assertEqual(self.entries(name), self.entries(source))
                self.metaferry("verify", name)

    def test_an_archive_is_not_packed_again(self):
        self.metaferry("convert", self.write("a.bin", layouts.macbinary(b"Letter", b"dear")), "a.sit")
        self.assert_travels(self.json("convert", "a.sit", "a.sit.bin"), (self.dir / "a.sit").read_bytes())
        self.assertEqual(self.paths("--unwrap", "a.sit.bin"), [["Letter"]])
