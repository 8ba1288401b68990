"""INF files, !!Metadata and sidecars mean the same however an editor or a tool has saved them."""
import codecs
import json
import os
import re

import layouts
from harness import CORPUS, Case

CONTENT = b"the content"


def ways_to_save(text):
    """Takes text with LF line ends."""
    windows = text.replace("\n", "\r\n")
    return {
        "byte-order mark": codecs.BOM_UTF8 + text.encode(),
        "UTF-16LE": codecs.BOM_UTF16_LE + windows.encode("utf-16-le"),
        "UTF-16BE": codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        "UTF-16LE without a mark": text.encode("utf-16-le"),
        "UTF-16BE without a mark": text.encode("utf-16-be"),
        "CR": text.replace("\n", "\r").encode(),
        "CR LF": windows.encode(),
        "no last line end": text.rstrip("\n").encode(),
        "blank lines first": ("\r\n \n\n" + text).encode(),
        "blank lines last": (text + "\n \n").encode(),
        "Ctrl-Z": windows.encode() + b"\x1a",
        "Ctrl-Z without a line end": text.rstrip("\n").encode() + b"\x1a",
        "Ctrl-Z to the end of a block": layouts.padded(windows.encode(), fill=b"\x1a"),
        "all at once": codecs.BOM_UTF16_LE + ("\r\n" + windows + "\x1a").encode("utf-16-le"),
    }


class Saved(Case):
    def meaning(self, input):
        """The entries without their spelling, which is kept apart so that it can be written again."""
        result = self.json("list", input)
        self.assertEqual([note for note in result["notes"] if note["level"] != "info"], [])
        return [{key: value for key, value in entry.items() if key != "layout"} for entry in result["entries"]]

    def assert_all_alike(self, name, ways, *inputs):
        expected = [self.meaning(input) for input in inputs]
        for way, content in ways.items():
            with self.subTest(way):
                self.write(name, content)
                self.assertEqual([self.meaning(input) for input in inputs], expected)

    def assert_any_case(self, name, others, *inputs):
        expected = [self.meaning(input) for input in inputs]
        for other in others:
            with self.subTest(other):
                (self.dir / name).rename(self.dir / other)
                name = other
                self.assertEqual([self.meaning(input) for input in inputs], expected)


class Inf(Saved):
    LINE = "$.TIDES FFFF1900 FFFF802B 0000000B 1B\n"

    def setUp(self):
        super().setUp()
        self.write("in/TIDES", CONTENT)
        self.write("in/TIDES.inf", self.LINE.encode())

    def test_the_plain_form(self):
        self.assertEqual(self.meaning("in")[0]["acorn"], {"load": "FFFF1900", "exec": "FFFF802B", "access": "1B"})

    def test_every_way_of_saving(self):
        ways = {**ways_to_save(self.LINE),
                "tabs": self.LINE.replace(" ", "\t").encode(),
                "spaces around": b"  $.TIDES   FFFF1900 FFFF802B 0000000B 1B  \n",
                "lower-case hex": b"$.TIDES ffff1900 ffff802b 0000000b 1b\n",
                "ampersands": b"$.TIDES &FFFF1900 &FFFF802B &B &1B\n"}
        self.assert_all_alike("in/TIDES.inf", ways, "in", "in/TIDES", "in/TIDES.inf")

    def test_any_case_of_the_extension(self):
        self.assert_any_case("in/TIDES.inf", ["in/TIDES.INF", "in/TIDES.Inf", "in/TIDES.iNf"], "in", "in/TIDES")

    def test_other_inf_files_are_ordinary_files(self):
        driver = '; Modem driver\r\n[Version]\r\nSignature="$Windows NT$"\r\nClass=Modem\r\n'
        for kind, content in {"driver": driver.encode(),
                              "driver in UTF-16": driver.encode("utf-16"),
                              "autorun": b"[autorun]\r\nopen=setup.exe\r\n",
                              "Inform": b'Constant Story "Tides";\nInclude "Parser";\n',
                              "Inform with a comment": b"! A bad day at sea, 1993\nRelease 10;\n",
                              "Inform with a release": b"Release 2;\nSerial \"930101\";\n"}.items():
            with self.subTest(kind):
                self.write("in/TIDES.inf", content)
                entries = self.entries("in")
                self.assertEqual([entry["path"] for entry in entries], [["TIDES"], ["TIDES.inf"]])
                self.assertEqual([entry for entry in entries if "acorn" in entry], [])
                self.assertEqual(entries[1]["data"]["size"], len(content))

    def test_a_line_that_cannot_be_read_is_mentioned(self):
        self.write("in/TIDES.inf", b"$.TIDES FFFF19OO FFFF8O2B\n")
        result = self.json("list", "in")
        self.assertIn("TIDES.inf", json.dumps(result["notes"]))
        self.assertEqual([entry["path"] for entry in result["entries"]], [["TIDES"], ["TIDES.inf"]])


class Metadata(Saved):
    TEXT = "".join(f"{name}\tFFFF0900FFFF091A0000000B00000033{'0' * 32}\n" for name in ("BELL", "HORN"))

    def setUp(self):
        super().setUp()
        self.write("in/BELL", CONTENT)
        self.write("in/HORN", CONTENT)
        self.write("in/!!Metadata", self.TEXT.encode())

    def test_the_plain_form(self):
        self.assertEqual([entry["acorn"]["exec"] for entry in self.meaning("in")], ["FFFF091A"] * 2)

    def test_every_way_of_saving(self):
        ways = {**ways_to_save(self.TEXT),
                "spaces for the tab": self.TEXT.replace("\t", "    ").encode(),
                "more tabs": self.TEXT.replace("\t", "\t\t").replace("\n", "\t\n").encode(),
                "lower-case hex": re.sub("\t.*", lambda found: found[0].lower(), self.TEXT).encode(),
                "ampersands": self.TEXT.replace("\t", "\t&").encode()}
        self.assert_all_alike("in/!!Metadata", ways, "in", "in/HORN")

    def test_the_catalogue_stands_for_its_folder(self):
        self.write("in/deep/plain", CONTENT)
        self.write("in/HORN", b"shorter")
        whole = self.json("list", "in")
        for folder, name in (self.dir, "in/!!Metadata"), (self.dir / "in", "!!Metadata"):
            listing = self.json("list", name, cwd=folder)
            self.assertEqual(listing["entries"], whole["entries"])
            self.assertEqual([note["code"] for note in listing["notes"]], ["wrong-length"])
        self.assertEqual(self.json("identify", "in/!!Metadata")["format"], "softmdfs")

    def test_any_case_of_the_name(self):
        self.assert_any_case("in/!!Metadata", ["in/!!METADATA", "in/!!metadata"], "in", "in/HORN")

    def test_a_line_that_cannot_be_read_is_mentioned(self):
        self.write("in/!!Metadata", self.TEXT.replace("HORN\tFFFF", "HORN\tFFZZ").encode())
        notes = self.json("list", "in", status=None)["notes"]
        self.assertRegex(json.dumps([note for note in notes if note["level"] != "info"]), "!!Metadata")


def reversed_keys(value):
    if isinstance(value, dict):
        return {key: reversed_keys(value[key]) for key in reversed(value)}
    return [reversed_keys(item) for item in value] if isinstance(value, list) else value


class Sidecar(Saved):
    """One sidecar beside a container, and one beside a plain file."""

    def setUp(self):
        super().setUp()
        self.write("source", layouts.macbinary(b"Caf\x8e", CONTENT, b"resource", modified="1991-05-13T10:30:44"))
        self.metaferry("convert", "--set", "acorn.load=FFFF1A00", "source", "in.tap")
        self.metaferry("extract", "--set", "acorn.load=FFFF1A00", "source", "in")
        self.sidecars = {"in.tap.mf.json": ["in.tap"], "in/Café.mf.json": ["in", "in/Café"]}

    def test_the_plain_form(self):
        for input in "in.tap", "in":
            entry, = self.meaning(input)
            self.assertEqual((entry["path"], entry["mac"]["type"], entry["acorn"]["load"]), (["Café"], "TEXT", "FFFF1A00"))

    def test_every_way_of_saving(self):
        for name, inputs in self.sidecars.items():
            text = (self.dir / name).read_text("utf-8")
            value = json.loads(text)
            self.assertIn('"FFFF1A00"', text)
            ways = {**ways_to_save(text),
                    "tabs": json.dumps(value, indent="\t").encode(),
                    "one line": json.dumps(value, separators=(",", ":"), ensure_ascii=False).encode(),
                    "sorted": json.dumps(value, sort_keys=True, indent=4).encode(),
                    "reversed": json.dumps(reversed_keys(value)).encode(),
                    "numbers as fractions": json.dumps(json.loads(text, parse_int=float)).encode(),
                    "a key of someone's own": json.dumps({"accession": [1, {"box": None}], **value}).encode(),
                    "upper-case digests": re.sub('"[0-9a-f]{64}"', lambda found: found[0].upper(), text).encode(),
                    "lower-case hex": text.replace("FFFF1A00", "ffff1a00").encode(),
                    "ampersands": text.replace("FFFF1A00", "&FFFF1A00").encode()}
            self.assert_all_alike(name, ways, *inputs)

    def test_any_case_of_the_extension(self):
        for name, inputs in self.sidecars.items():
            stem = name[:-len(".mf.json")]
            self.assert_any_case(name, [stem + suffix for suffix in (".MF.JSON", ".mf.JSON", ".MF.json", ".Mf.Json", ".mF.jSoN")], *inputs)

    def test_any_case_of_the_extension_beside_an_archive_in_a_folder(self):
        self.metaferry("convert", CORPUS / "samples/from-spec/Cafe.bin", "box/a.hqx")
        expected = self.entries("--unwrap", "box")
        self.assertIn("created", expected[0])
        (self.dir / "box/a.hqx.mf.json").rename(self.dir / "box/a.hqx.Mf.Json")
        self.assertEqual(self.entries("--unwrap", "box"), expected)

    def assert_refused(self, edit, cause):
        for name, inputs in self.sidecars.items():
            self.write(name, edit((self.dir / name).read_text("utf-8")))
            for input in inputs:
                message = self.metaferry("list", input, status=1).stderr.decode()
                self.assertIn(name.split("/")[-1], message)
                self.assertRegex(message, cause)
            self.metaferry("list", "--ignore-sidecar", inputs[0])

    def test_an_entry_that_has_gone_is_named(self):
        members = [{"name": name, "data": CONTENT} for name in (b"Kept", b"Gone")]
        self.metaferry("convert", "--sidecar", "always", self.write("both.zip", layouts.zip_archive(*members)), "a.zip")
        self.write("a.zip", layouts.zip_archive(members[0]))
        notes = self.json("list", "a.zip", env={**os.environ, "MALLOC_PERTURB_": "65"})["notes"]
        self.assertEqual([note["path"] for note in notes if note["code"] == "content-missing"], ["Gone"])

    def test_a_later_version_is_refused_by_name(self):
        later = {"entries": [{"path": {"new": "shape"}}], "metaferry": 2}
        self.assert_refused(lambda text: json.dumps(later).encode(), "version 2, and needs a later metaferry")

    def test_a_code_page_is_not_guessed(self):
        self.assert_refused(lambda text: text.encode("cp1252"), r"not UTF-8 or UTF-16 text, at or before offset \d+")

    def test_a_cut_sidecar_is_refused(self):
        self.assert_refused(lambda text: text[:len(text) // 2].encode(), r"not valid JSON, at or before offset \d+")

    def test_a_value_that_is_not_valid_is_named(self):
        self.assert_refused(lambda text: text.replace("1991-05-13", "13/05/91").encode(), "created|modified")
