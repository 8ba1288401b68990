"""The Macintosh formats against macutils and The Unarchiver's lsar and unar."""
import json
import os
import random
import struct
from datetime import datetime

from harness import Case, needs, tree

UTC = {**os.environ, "TZ": "UTC0"}
# 90 introduces a run in BinHex, and a run holds at most 255 bytes.
DATA = b"\x90" * 300 + b"a\x90\0\x90\x90b" + b"z" * 1000 + random.Random(1).randbytes(3001)
RESOURCE = random.Random(2).randbytes(517) + bytes(256)
# After 2000, since lsar takes AppleSingle's signed dates as unsigned.
CREATED, MODIFIED = "2001-02-03T04:05:06", "2002-03-04T05:06:08"
FLAGS = 0x2000  # has a bundle


def mac_time(text):
    return int((datetime.fromisoformat(text) - datetime(1904, 1, 1)).total_seconds())


def header(name=b"Letter", data=DATA, resource=RESOURCE):
    return struct.pack(">x64p4s4sB9x4I29x", name, b"WORD", b"MSWD", FLAGS >> 8,
                       len(data), len(resource), mac_time(CREATED), mac_time(MODIFIED))


class Mac(Case):
    def make(self, target, output, *options, name="Letter", data=DATA, resource=RESOURCE):
        self.write(f"{output}.in/{name}", data)
        if resource:
            self.write(f"{output}.in/{name}.rsrc", resource)
        fields = ["mac.type=WORD", "mac.creator=MSWD", f"mac.flags={FLAGS:04X}",
                  f"created={CREATED}", f"modified={MODIFIED}"]
        self.metaferry("convert", "--to", target, "--sidecar", "never",
                       *(word for field in fields for word in ("--set", field)), *options, f"{output}.in", output)
        return self.dir / output

    def run_in(self, folder, *command, **options):
        (self.dir / folder).mkdir()
        self.tool(*command, cwd=self.dir / folder, env=UTC, **options)
        return tree(self.dir / folder)

    def assert_read(self, source, dates=True):
        (entry,) = self.entries(source)
        self.assertEqual(entry["path"], ["Letter"])
        self.assertEqual([entry["mac"][key] for key in ("type", "creator", "flags")], ["WORD", "MSWD", "2000"])
        self.assertEqual((entry.get("created"), entry.get("modified")), (CREATED, MODIFIED) if dates else (None, None))
        self.metaferry("extract", source, "got")
        files = tree(self.dir / "got")
        self.assertEqual((files["Letter"], files["Letter.rsrc"]), (DATA, RESOURCE))


@needs("lsar", "unar")
class Unarchiver(Mac):
    def lsar(self, archive, *options):
        return json.loads(self.tool("lsar", "-j", *options, archive, env=UTC).stdout)

    def check(self, target, output, format_name, *dates):
        self.make(target, output)
        listing = self.lsar(output)
        self.assertEqual(listing["lsarFormatName"], format_name)
        data, resource = listing["lsarContents"]
        self.assertEqual((data["XADFileName"], data["XADFileSize"]), ("Letter", len(DATA)))
        self.assertEqual((resource["XADIsResourceFork"], resource["XADFileSize"]), (1, len(RESOURCE)))
        self.assertEqual(struct.pack(">2IH", resource["XADFileType"], resource["XADFileCreator"],
                                     resource["XADFinderFlags"]), b"WORDMSWD\x20\0")
        for key, date in zip(("XADLastModificationDate", "XADCreationDate"), dates):
            self.assertEqual(data[key], date.replace("T", " ") + " +0000")
        files = self.run_in("out", "unar", "-D", f"../{output}")
        self.assertEqual(sorted(files), ["Letter", "Letter.rsrc"])
        self.assertEqual(files["Letter"], DATA)
        self.assertEqual(files["Letter.rsrc"][-len(RESOURCE):], RESOURCE)  # after an AppleDouble header

    def test_macbinary_1(self):
        self.check("macbinary:1", "a.bin", "MacBinary", MODIFIED, CREATED)

    def test_macbinary_2(self):
        self.check("macbinary:2", "a.bin", "MacBinary", MODIFIED, CREATED)

    def test_macbinary_3(self):
        self.check("macbinary:3", "a.bin", "MacBinary", MODIFIED, CREATED)

    def test_binhex(self):
        self.check("binhex", "a.hqx", "BinHex")

    def test_applesingle(self):
        self.check("applesingle", "a.as", "AppleSingle", MODIFIED, CREATED)

    def test_zip_with_macosx_folder(self):
        self.check("zip", "a.zip", "Zip", MODIFIED)

    def test_applesingle_comment(self):
        self.make("applesingle", "a.as", "--set", "comment=Second draft")
        self.assertEqual(self.lsar("a.as")["lsarContents"][0]["XADComment"], "Second draft")

    def test_names_are_mac_os_roman(self):
        for target, output in ("macbinary", "a.bin"), ("binhex", "a.hqx"):
            with self.subTest(target):
                self.make(target, output, name="Price ƒ™")
                self.assertEqual(self.lsar(output, "-e", "macintosh")["lsarContents"][0]["XADFileName"], "Price ƒ™")

    def test_reading_the_appledouble_that_unar_writes(self):
        self.make("macbinary", "a.bin")
        for style, companion in ("visible", "Letter.rsrc"), ("hidden", "._Letter"):
            with self.subTest(style):
                self.assertIn(companion, self.run_in(style, "unar", "-D", "-k", style, "../a.bin"))
                (entry,) = self.entries(style)
                self.assertEqual((entry["mac"]["type"], entry["mac"]["creator"]), ("WORD", "MSWD"))
                self.metaferry("extract", style, f"{style}.got")
                files = tree(self.dir / f"{style}.got")
                self.assertEqual((files["Letter"], files["Letter.rsrc"]), (DATA, RESOURCE))


@needs("macsave", "macstream", "binhex", "hexbin")
class Macutils(Mac):
    def three_parts(self, stem, name=b"Letter", data=DATA, resource=RESOURCE):
        for extension, content in ("info", header(name, data, resource)), ("data", data), ("rsrc", resource):
            self.write(f"{stem}.{extension}", content)

    def assert_three_parts(self, files, data=DATA, resource=RESOURCE, upto=99):
        self.assertEqual(sorted(files), ["Letter.data", "Letter.info", "Letter.rsrc"])
        self.assertEqual((files["Letter.data"], files["Letter.rsrc"]), (data, resource))
        self.assertEqual(files["Letter.info"][:upto], header(b"Letter", data, resource)[:upto])

    def test_macsave_reads_each_macbinary(self):
        for version in "123":
            with self.subTest(version):
                content = self.make(f"macbinary:{version}", f"{version}.bin").read_bytes()
                self.assert_three_parts(self.run_in(version, "macsave", "-3", input=content))

    def test_hexbin_reads_binhex(self):
        for number, (data, resource) in enumerate([(DATA, RESOURCE), (b"", RESOURCE), (b"a", b""), (b"ab", b""),
                                                   (b"abc", b""), (b"", b"")]):
            with self.subTest(data=len(data), resource=len(resource)):
                path = self.make("binhex", f"{number}.hqx", data=data, resource=resource)
                files = self.run_in(str(number), "hexbin", "-3", path)
                self.assert_three_parts(files, data, resource, upto=91)  # BinHex has no dates

    def test_macstream_reads_macterminal(self):
        self.make("macterminal", "parts")
        stream = self.tool("macstream", "Letter.info", cwd=self.dir / "parts").stdout
        self.assert_three_parts(self.run_in("out", "macsave", "-3", input=stream))

    def test_reading_macstream(self):
        self.three_parts("Letter")
        self.write("a.bin", self.tool("macstream", "Letter.info").stdout)
        self.assert_read("a.bin")

    def test_reading_binhex(self):
        self.three_parts("Letter")
        self.write("a.hqx", self.tool("binhex", "Letter.info").stdout)
        self.assert_read("a.hqx", dates=False)

    def test_reading_what_macsave_splits(self):
        self.run_in("parts", "macsave", "-3", input=self.make("macbinary", "a.bin").read_bytes())
        self.assert_read("parts")

    def test_the_info_part_names_the_whole_file(self):
        for version in "123":
            with self.subTest(version):
                content = self.make(f"macbinary:{version}", f"{version}.bin").read_bytes()
                self.run_in(version, "macsave", "-3", input=content)
                self.assertEqual(self.entries(f"{version}/Letter.info"), self.entries(version))

    def test_reading_a_split_file_with_no_data_part(self):
        self.run_in("parts", "macsave", "-f", input=self.make("macbinary", "a.bin", data=b"").read_bytes())
        self.assertEqual(sorted(os.listdir(self.dir / "parts")), ["Letter.info", "Letter.rsrc"])
        (entry,) = self.entries("parts")
        self.assertEqual((entry["path"], entry["mac"]["type"]), (["Letter"], "WORD"))
        self.assertEqual(entry["resource"]["size"], len(RESOURCE))

    def test_reading_a_folder_stream(self):
        self.three_parts("Top/Letter")
        self.three_parts("Top/Inner/Memo", b"Memo", b"memo", b"")
        self.write("a.bin", self.tool("macstream", "Top").stdout)
        self.assertEqual({"/".join(entry["path"]): entry["kind"] for entry in self.entries("a.bin")},
                         {"Top": "directory", "Top/Inner": "directory",
                          "Top/Letter": "file", "Top/Inner/Memo": "file"})
        self.metaferry("extract", "--sidecar", "never", "a.bin", "got")
        self.assertEqual(tree(self.dir / "got"),
                         {"Top/Letter": DATA, "Top/Letter.rsrc": RESOURCE, "Top/Inner/Memo": b"memo"})

    def test_reading_a_file_after_a_folder(self):
        self.three_parts("Top/Letter")
        self.three_parts("Memo", b"Memo", b"memo", b"")
        self.write("a.bin", self.tool("macstream", "Top", "Memo.info").stdout)
        self.assertEqual([entry["path"] for entry in self.entries("a.bin")], [["Top"], ["Top", "Letter"], ["Memo"]])

    def test_reading_a_stream_of_several_files(self):
        self.three_parts("Letter")
        self.three_parts("Memo", b"Memo", b"memo", b"")
        self.write("a.bin", self.tool("macstream", "Letter.info", "Memo.info").stdout)
        self.assertEqual([(entry["path"], entry["data"]["size"]) for entry in self.entries("a.bin")],
                         [(["Letter"], len(DATA)), (["Memo"], 4)])
