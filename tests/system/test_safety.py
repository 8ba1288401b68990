"""Whatever a name says, nothing is written outside the output, and nothing is read from outside the input."""
import json
import os
import re
import struct
import zipfile

import layouts
from harness import Case, tree

DEVICE = re.compile(r"(con|prn|aux|nul|com[1-9]|lpt[1-9])(\..*)?$", re.I)
CONTENT = b"the content"

# Every name is short enough for a tape header. The output lies deep enough in the test's own folder
# that even an obeyed name would stay inside that.
NAMES = [b"..", b".", b"../up", b"../../up", b"a/../../up", b"..\\up", b"C:\\up", b"::up", b"//", b"//.up", b"^.^.up",
         b"a\0b", b"..\0", b"\x1b[2Jup", b"CON", b"nul.txt", b"COM1", b"aux/txt", b"up.", b"up "]
OUTPUT = "a/b/c/out"


def each_entry(build):
    return lambda names: [build(names)]


def each_file(build):
    return lambda names: [build(name) for name in names]


def printable(names):
    return [name for name in names if min(name) > 32]


CONTAINERS = {
    "binary2": each_entry(lambda names: b"".join(
        layouts.binary2(name, CONTENT, follow=len(names) - 1 - index) for index, name in enumerate(names))),
    "nufx": each_entry(lambda names: layouts.nufx(*(
        layouts.nufx_record(name, [(2, 0, 0, CONTENT, CONTENT)]) for name in names + [b"..:..:up"]))),
    "zip": each_entry(lambda names: layouts.zip_archive(*(
        {"name": name, "data": CONTENT} for name in names if not name.endswith(b"/")))),
    "black": each_entry(lambda names: layouts.black2(*((name, CONTENT, 0, 0, 3) for name in names))),
    "cjr": each_entry(lambda names: layouts.cjr(*((name, CONTENT, 0, 0, 3) for name in names))),
    "getback": each_entry(lambda names: b"".join(
        layouts.getback(b"$." + name, len(CONTENT)) + CONTENT for name in printable(names))),
    "spark": each_entry(lambda names: b"".join(layouts.spark(name, CONTENT) for name in printable(names)) + b"\x1a\x80"),
    "arcfs": each_entry(lambda names: layouts.arcfs(*((name, CONTENT, 2) for name in printable(names)))),
    "tap": each_entry(lambda names: b"".join(layouts.tape_file(name, CONTENT) for name in names)),
    "macbinary": each_file(lambda name: layouts.macbinary(name, CONTENT)),
    "applesingle": each_file(lambda name: layouts.apple_file([(3, name), (1, CONTENT)])),
    "binhex": each_file(lambda name: layouts.binhex(name, CONTENT)),
    "squeeze": lambda names: [layouts.squeeze(name, CONTENT) for name in printable(names)],
}
CONVENTIONS = ["files", "inf", "softmdfs", "macterminal", "appledouble", "prodos-names", "acorn-names"]


class Careful(Case):
    def convert_safely(self, *arguments):
        """Converts into OUTPUT, and checks the names made and that every entry's content is there."""
        before = set(self.dir.rglob("*"))
        output = self.dir / OUTPUT
        result = self.json("convert", *arguments, OUTPUT + "/")
        made = set(self.dir.rglob("*")) - before - {output, *output.parents}
        for path in made:
            self.assertIn(output, path.parents)
            self.assertFalse(path.is_symlink())
            self.assertNotRegex(path.name, r'[\x00-\x1f<>:"\\|?*]|[. ]$')
            self.assertIsNone(DEVICE.match(path.name), path)
        files = [entry for entry in result["entries"] if entry["kind"] == "file"]
        self.assertTrue(files)
        self.assertEqual(list(tree(output).values()).count(CONTENT), len(files))
        return result

    def assert_reported(self, result):
        """Each entry is where its path says, or the result tells of the change."""
        told = {change["entry"] for change in result.get("renamed", []) + result["losses"]}
        stored = set(tree(self.dir / OUTPUT))
        for index, entry in enumerate(result["entries"]):
            if entry["kind"] == "file" and "/".join(entry["path"]) not in stored:
                self.assertIn(index, told, entry["path"])

    def discard_output(self):
        self.tool("rm", "-rf", "a")


class Names(Careful):
    def inputs(self, format):
        return [self.write(f"in/{format}{index}", content) for index, content in enumerate(CONTAINERS[format](NAMES))]

    def test_names_in_every_container_are_made_safe_reported_and_extracted(self):
        for format in CONTAINERS:
            with self.subTest(format):
                self.discard_output()
                result = self.convert_safely("--from", format, "--to", "files", *self.inputs(format))
                self.assertGreaterEqual(len(result["entries"]), len(printable(NAMES)))
                self.assert_reported(result)
                self.assertEqual([entry["path"] for entry in self.entries(OUTPUT)],
                                 [entry["path"] for entry in result["entries"]])

    def test_every_convention_takes_the_same_care(self):
        for source in "zip", "black", "macbinary":
            for target in CONVENTIONS:
                with self.subTest(source=source, target=target):
                    self.discard_output()
                    self.convert_safely("--from", source, "--to", target, *self.inputs(source))

    def test_an_absolute_path_lands_inside(self):
        name = os.fsencode(self.dir / "absolute")
        self.write("in.zip", layouts.zip_archive({"name": name, "data": CONTENT}))
        self.assert_reported(self.convert_safely("in.zip"))

    def test_a_name_in_an_inf_file(self):
        for index, name in enumerate(printable(NAMES) + [b'"%2E%2E%2Fup"', b'"a%00b"']):
            self.write(f"in/{index}", CONTENT)
            self.write(f"in/{index}.inf", name + b" 00001900 00008023\n")
        self.assert_reported(self.convert_safely("in"))

    def test_a_zip_that_is_written_has_no_name_that_leads_out(self):
        for source in "macbinary", "black", "tap":
            with self.subTest(source):
                self.metaferry("convert", "--force", "--from", source, *self.inputs(source), "out.zip")
                with zipfile.ZipFile(self.dir / "out.zip") as archive:
                    names = archive.namelist()
                self.assertGreaterEqual(len(names), len(NAMES))
                for name in names:
                    self.assertFalse(name.startswith("/") or ".." in re.split(r"[/\\]", name), name)

    def test_a_link_in_a_zip_is_not_made(self):
        archive = layouts.zip_archive({"name": b"link", "data": b"..", "host": 3}, {"name": b"link/up", "data": CONTENT})
        attributes = archive.index(b"PK\1\2") + 38
        self.write("in.zip", layouts.patched(archive, (attributes, struct.pack("<I", 0o120777 << 16))))
        self.metaferry("extract", "in.zip", "a/out")
        self.assertEqual(os.listdir(self.dir / "a"), ["out"])
        self.assertFalse([path for path in self.dir.rglob("*") if path.is_symlink()])
        self.assertIn(CONTENT, tree(self.dir / "a/out").values())

    def test_control_characters_never_reach_the_terminal(self):
        self.write("in.tap", layouts.tape_file(b"\x1b[2J\x07", CONTENT))
        self.write("in.zip", layouts.zip_archive({"name": b"\x1b[2J\x07", "data": CONTENT}))
        for name in "in.tap", "in.zip":
            for arguments in ("list", "-v", name), ("extract", "-v", name, name + ".out"):
                done = self.metaferry(*arguments)
                self.assertNotRegex(done.stdout + done.stderr, rb"[\x1b\x07]")


class Sidecars(Careful):
    def edit_sidecar(self, name, edit):
        sidecar = json.loads((self.dir / name).read_bytes())
        edit(sidecar)
        self.write(name, json.dumps(sidecar).encode())

    def setUp(self):
        super().setUp()
        self.write("one.bin", layouts.macbinary(b"one", CONTENT))
        self.metaferry("extract", "one.bin", "in")

    def test_a_path_in_a_sidecar_is_made_safe(self):
        for path in [".."], ["..", "..", "up"], ["../up"], [str(self.dir / "up")], ["."], ["a\0b"], ["CON"], ["..\\up"]:
            with self.subTest(path):
                self.discard_output()
                self.edit_sidecar("in/one.mf.json", lambda sidecar: sidecar["entries"][0].update(path=path))
                self.assert_reported(self.convert_safely("in"))

    def test_a_nul_in_a_sidecar_does_not_end_the_name(self):
        self.edit_sidecar("in/one.mf.json", lambda sidecar: sidecar["entries"][0].update(path=["a\0b\\u0000"]))
        self.assertEqual(self.entries("in")[0]["path"], ["a\N{SYMBOL FOR NULL}b\\u0000"])

    def test_a_sidecar_cannot_draw_in_a_file_from_outside(self):
        private = self.write("private", b"not part of the input")
        for name in "../private", str(private):
            for input in "in", "in/one":
                with self.subTest(name=name, input=input):
                    self.discard_output()
                    self.edit_sidecar("in/one.mf.json", lambda sidecar: sidecar.update(
                        stored=[{"entry": 0, "file": name}, {"entry": 0, "fork": "resource", "file": name}], order=[name]))
                    self.metaferry("convert", "--to", "files", input, OUTPUT)
                    contents = tree(self.dir / OUTPUT).values()
                    self.assertIn(CONTENT, contents)
                    self.assertNotIn(private.read_bytes(), contents)


class Links(Case):
    def setUp(self):
        super().setUp()
        self.write("in.zip", layouts.zip_archive({"name": b"last", "data": b""}, {"name": b"folder/file", "data": CONTENT}))
        self.write("elsewhere/file", b"precious")

    def test_a_link_in_the_output_is_refused_or_replaced_but_never_followed(self):
        for link, target in [("folder", "elsewhere"), ("folder/file", "elsewhere/file"), ("folder/file", "elsewhere/new"),
                             ("folder/file.mf.json", "elsewhere/file"), (".mf.json", "elsewhere/file")]:
            with self.subTest(link=link, target=target):
                self.tool("rm", "-rf", "out")
                path = self.dir / "out" / link
                path.parent.mkdir(parents=True)
                path.symlink_to(self.dir / target)
                self.assertIn(b"symbolic link", self.metaferry("extract", "in.zip", "out", status=1).stderr)
                self.metaferry("extract", "--force", "in.zip", "out")
                self.assertFalse(path.is_symlink())
                self.assertEqual(tree(self.dir / "out")["folder/file"], CONTENT)
                self.assertEqual(tree(self.dir / "elsewhere"), {"file": b"precious"})

    def test_an_output_file_that_is_a_link_is_replaced_not_followed(self):
        (self.dir / "out.shk").symlink_to("elsewhere/file")
        self.metaferry("convert", "in.zip", "out.shk", status=1)
        self.metaferry("convert", "--force", "in.zip", "out.shk")
        self.assertFalse((self.dir / "out.shk").is_symlink())
        self.assertEqual(tree(self.dir / "elsewhere"), {"file": b"precious"})

    def test_a_link_in_an_input_folder_is_left_out_and_reported(self):
        self.write("in/real", CONTENT)
        (self.dir / "in/link").symlink_to("../elsewhere")
        result = self.json("convert", "in", "out.zip")
        self.assertEqual([entry["path"] for entry in result["entries"]], [["real"]])
        self.assertIn("not-followed", [note["code"] for note in result["notes"]])

    def test_normalize_follows_no_link_in_its_destination(self):
        self.write("in/folder/file", CONTENT)
        (self.dir / "out").mkdir()
        (self.dir / "out/folder").symlink_to("../elsewhere")
        for options in (), ("--force",):
            self.assertIn(self.metaferry("normalize", *options, "in", "out", status=None).returncode, (0, 1, 2))
            self.assertEqual(tree(self.dir / "elsewhere"), {"file": b"precious"})
