"""Every JSON document that metaferry writes fits docs/metaferry.schema.json, and wrong ones do not."""
import copy
import json
import re

from jsonschema import Draft202012Validator

import layouts
from harness import CORPUS, ROOT, Case

SCHEMA = json.loads((ROOT / "docs/metaferry.schema.json").read_text())
SAMPLES = CORPUS / "samples"
INPUTS = sorted(SAMPLES.glob("*/*"))
GAMES = SAMPLES / "from-spec/GAMES.BNY"
CAFE = SAMPLES / "from-spec/Cafe.bin"


def faults(kind, document):
    validator = Draft202012Validator({"$ref": f"#/$defs/{kind}", "$defs": SCHEMA["$defs"]})
    return [f"{list(fault.absolute_path)}: {fault.message}" for fault in validator.iter_errors(document)]


class SchemaCase(Case):
    def check(self, kind, *documents):
        self.assertTrue(documents)
        for document in documents:
            self.assertEqual(faults(kind, document), [], document)

    def sidecars(self):
        return [json.loads(path.read_bytes()) for path in self.dir.rglob("*.mf.json")]


class Outputs(SchemaCase):
    def test_the_schema_is_one(self):
        Draft202012Validator.check_schema(SCHEMA)

    def test_it_names_every_field_of_the_record(self):
        fields = re.findall(r'^    \[MF_\w+\] = \{"([a-z0-9_.]+)",', (ROOT / "core/record/field.c").read_text(), re.M)
        self.assertIn("prodos.type", fields)
        for field in fields:
            group, _, key = field.rpartition(".")
            self.assertIn(key, SCHEMA["$defs"][group or "entry"]["properties"], field)

    def test_list_verify_and_diff(self):
        for sample in INPUTS:
            with self.subTest(sample.name):
                self.check("listing", self.json("list", sample, status=None), self.json("list", "--unwrap", sample, status=None))
                self.check("verification", self.json("verify", sample, status=None))
                self.check("comparison", self.json("diff", "--unwrap", sample, CAFE, status=None))

    def test_identify(self):
        foreign = self.write("new.sitx", b"StuffIt!" + bytes(20))
        lines = self.metaferry("identify", "--json", SAMPLES, foreign, self.write("plain", b"text")).stdout.splitlines()
        self.check("identity", *map(json.loads, lines))
        self.assertIn("looks_like", json.loads(lines[-2]))

    def test_formats(self):
        self.check("formats", self.json("formats"))

    def test_failures(self):
        self.write("cut.bny", GAMES.read_bytes()[:300])
        for bad in "cut.bny", "missing":
            self.check("listing", self.json("list", bad, status=1))
            self.check("conversion", self.json("convert", bad, "out.zip", status=1))
            self.check("verification", self.json("verify", bad, status=1))
            self.check("comparison", self.json("diff", GAMES, bad, status=1))
        self.check("normalization", self.json("normalize", "missing", "out", status=1))
        self.check("conversion", self.json("convert", "--strict", GAMES, "out.tap", status=3))
        self.check("conversion", self.json("convert", "--salvage", "cut.bny", "out.zip", status=1))
        self.check("sidecar", *self.sidecars())

    def test_normalize(self):
        self.tool("cp", "-R", SAMPLES, "source")
        self.write("source/cut.bny", GAMES.read_bytes()[:300])
        self.write("source/plain", b"text")
        self.write("source/odd.bin", layouts.macbinary(b"\x1b/\0\xff", codes=b"\0\1\2\3????"))
        (self.dir / "source/link").symlink_to("nowhere")
        for target in "files", "appledouble", "inf":
            self.check("normalization", self.json("normalize", "--to", target, "source", target, status=1))
            self.check("report_line", *map(json.loads, (self.dir / target / "report.jsonl").read_bytes().splitlines()))
            self.check("verification", self.json("verify", target))
        self.check("sidecar", *self.sidecars())


class Conversions(SchemaCase):
    def test_every_sample_to_several_targets(self):
        for number, sample in enumerate(INPUTS):
            with self.subTest(sample.name):
                self.check("conversion", self.json("extract", "--unwrap", sample, f"{number}-files", status=None))
                for target in "zip", "binary2", "macbinary", "inf", "tap":
                    self.check("conversion", self.json("convert", "--to", target, sample, f"{number}-{target}", status=None))
        sidecars = self.sidecars()
        self.assertGreater(len(sidecars), 3 * len(INPUTS))
        self.check("sidecar", *sidecars)

    def test_several_inputs_and_a_dry_run(self):
        self.check("conversion", self.json("convert", "--dry-run", GAMES, CAFE, "both.zip"))


class WrongDocuments(SchemaCase):
    def test_one_wrong_value_is_enough(self):
        whole = Draft202012Validator(SCHEMA)
        sound = self.json("convert", GAMES, "out.zip")
        self.assertTrue(whole.is_valid(sound))
        entry = ("entries", 1)
        for *place, key, value in [
                ("metaferry", 2), ("surprise", 1), ("entries", None), ("source", "size", -1), ("losses", 0, "entry", "0"),
                ("losses", 0, "reason", None), (*entry, "path", "GAMES/LANDER"), (*entry, "path", []), (*entry, "kind", "link"),
                (*entry, "kind", None), (*entry, "colour", "red"), (*entry, "modified", "1991-13-01"),
                (*entry, "modified", "1991-05-13 10:30"), (*entry, "access", ["read", "fly"]), (*entry, "data", "sha256", "AB" * 32),
                (*entry, "prodos", "type", "6"), (*entry, "prodos", "access", "e3"), (*entry, "prodos", "aux", 8192),
                (*entry, "mac", {"type": "TXT"}), (*entry, "acorn", {"load": "1900"}), (*entry, "spectrum", {"param1": 65536}),
                (*entry, "layout", {"binary2": {"padding": 0}}), ("notes", [{"level": "fatal", "code": "x", "message": ""}])]:
            with self.subTest(key=key, value=value):
                wrong = parent = copy.deepcopy(sound)
                for step in place:
                    parent = parent[step]
                if value is None:
                    del parent[key]
                else:
                    parent[key] = value
                self.assertFalse(whole.is_valid(wrong))

    def test_one_kind_is_not_another(self):
        documents = {"identity": self.json("identify", GAMES), "formats": self.json("formats"), "listing": self.json("list", GAMES),
                     "verification": self.json("verify", GAMES), "comparison": self.json("diff", GAMES, GAMES)}
        for kind in *documents, "sidecar", "report_line", "normalization":
            self.assertEqual([name for name, document in documents.items() if not faults(kind, document)],
                             [kind] if kind in documents else [])
