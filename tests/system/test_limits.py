"""Each limit refuses quickly and clearly, and can be moved. Below the limits, work grows with the job."""
import json
import resource
import struct

import layouts
from harness import Case, tree

MEGABYTE = 1 << 20


def caps(megabytes=256, seconds=10):
    def apply():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes * MEGABYTE,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (seconds,) * 2)
        resource.setrlimit(resource.RLIMIT_FSIZE, (64 * MEGABYTE,) * 2)
    return apply


def zip_of(name, data):
    return layouts.zip_archive({"name": name, "data": data, "method": 8})


def claiming(archive, size):
    """A ZIP of one member, with another expanded size in both its headers."""
    stated = struct.pack("<I", size)
    return layouts.patched(archive, (22, stated), (archive.rindex(b"PK\1\2") + 24, stated))


def nested(depth):
    content = b"the middle"
    for _ in range(depth):
        content = layouts.macbinary(b"inner", content)
    return content


class Capped(Case):
    def capped(self, command, *arguments, cap=caps(), **options):
        return self.metaferry(command, "-j1", *arguments, preexec_fn=cap, **options)

    def assert_refused(self, option, *arguments, **options):
        before = tree(self.dir)
        done = self.capped("extract", *arguments, "out", status=1, **options)
        self.assertIn(option.encode(), done.stderr)
        self.assertEqual(done.stderr.count(b"error:"), 1, done.stderr)
        self.assertEqual(tree(self.dir), before)

    def assert_limit(self, option, needed, *arguments):
        """The input passes with the limit at just what it needs, and not with one less."""
        self.assert_refused(option, option, str(needed - 1), *arguments)
        self.capped("extract", option, str(needed), *arguments, "out")


class Size(Capped):
    def test_is_adjustable(self):
        self.write("in.zip", zip_of(b"zeros", bytes(MEGABYTE)))
        self.assert_limit("--max-size", MEGABYTE, "in.zip")

    def test_default(self):
        member = layouts.nufx_record(b"BIG", [(2, 0, 0, b"", b"")])
        header = layouts.patched(member, (len(member) - 32 - 14, b"\2\0"), (len(member) - 32 - 8, b"\0\0\0\xf0"))
        self.write("in.shk", layouts.nufx(*[layouts.patched(header, (4, struct.pack("<H", layouts.crc16(header[6:-32]))))] * 5))
        self.assert_refused("--max-size", "in.shk")

    def test_a_member_that_understates_its_size_is_stopped_there(self):
        self.write("in.zip", claiming(zip_of(b"zeros", bytes(100 * MEGABYTE)), 1000))
        self.assert_refused("expands beyond its stated 1000 bytes", "in.zip", cap=caps(megabytes=64))

    def test_a_member_that_overstates_its_size_costs_no_memory(self):
        self.write("in.zip", claiming(zip_of(b"zeros", bytes(1000)), 4000 * MEGABYTE))
        self.assert_refused("gives only 1000", "in.zip", cap=caps(megabytes=64))

    def test_formats_that_state_no_size_are_counted_as_they_expand(self):
        self.write("in.qq", layouts.squeeze(b"ZEROS", bytes(200000)))
        self.write("in.hqx", layouts.binhex(b"zeros", bytes(200000)))
        for name in "in.qq", "in.hqx":
            with self.subTest(name):
                self.assert_refused("--max-size", "--max-size", "100K", name)

    def test_nested_archives_share_one_allowance(self):
        inner = zip_of(b"zeros", bytes(MEGABYTE))
        self.write("in.zip", layouts.zip_archive(*({"name": b"%d.zip" % n, "data": inner} for n in range(200))))
        self.assert_refused("--max-size", "--max-size", "10M", "--unwrap", "in.zip")

    def test_normalize_refuses_the_one_file_and_goes_on(self):
        self.write("in/large.zip", zip_of(b"zeros", bytes(MEGABYTE)))
        self.write("in/small.zip", zip_of(b"note", b"a few words"))
        done = self.capped("normalize", "--max-size", "100K", "in", "out", status=1)
        self.assertIn(b"--max-size", done.stderr)
        self.assertIn(b"a few words", tree(self.dir / "out").values())


class Counts(Capped):
    def test_entries_are_adjustable(self):
        self.write("in.tap", layouts.tape_file(b"same", b"x") * 50)
        self.assert_limit("--max-entries", 50, "in.tap")

    def test_entries_default(self):
        self.write("in.black", layouts.black1((b"A", b"", 0, 0)) * 1000001)
        self.assert_refused("--max-entries", "in.black", cap=caps(megabytes=1024, seconds=30))

    def test_entries_in_a_folder(self):
        for number in range(10):
            self.write(f"in/{number}", b"x")
        self.assert_refused("--max-entries", "--max-entries", "5", "in")

    def test_depth_is_adjustable(self):
        self.write("in.bin", nested(21))
        self.assert_limit("--max-depth", 20, "--unwrap", "in.bin")

    def test_depth_default(self):
        self.write("in.bin", nested(2000))
        self.assert_refused("--max-depth", "--unwrap", "in.bin")

    def test_path_depth_is_adjustable(self):
        self.write("in.zip", zip_of(b"a/" * 149 + b"a", b"x"))
        self.assert_limit("--max-path-depth", 150, "in.zip")

    def test_path_depth_default(self):
        self.write("in.zip", zip_of(b"a/" * 30000 + b"a", b"x"))
        self.assert_refused("--max-path-depth", "in.zip")

    def test_path_depth_of_directories_within_directories(self):
        self.write("in.arcfs", layouts.arcfs(*[(b"D", None, 2)] * 5000))
        self.assert_refused("--max-path-depth", "in.arcfs")


class Sidecars(Capped):
    def setUp(self):
        super().setUp()
        self.write("in.bin", layouts.macbinary(b"one", b"x"))

    def test_size_is_adjustable(self):
        self.metaferry("convert", "in.bin", "in.tap")
        self.assert_limit("--max-sidecar-size", (self.dir / "in.tap.mf.json").stat().st_size, "in.tap")

    def test_size_default(self):
        with open(self.dir / "in.bin.mf.json", "wb") as sparse:
            sparse.truncate((1 << 30) + 1)
        self.assertIn(b"--max-sidecar-size", self.capped("list", "in.bin", status=1).stderr)

    def test_path_depth(self):
        self.write("in.bin.mf.json", json.dumps({"metaferry": 1, "entries": [{"path": ["a"] * 10000, "kind": "file"}]}).encode())
        self.assert_refused("--max-path-depth", "in.bin")

    def test_entries(self):
        self.write("in.bin.mf.json", json.dumps({"metaferry": 1, "entries": [{"path": ["a"], "kind": "file"}] * 100}).encode())
        self.assert_refused("--max-entries", "--max-entries", "99", "in.bin")

    def test_endless_nesting(self):
        self.write("in.bin.mf.json", b'{"metaferry": 1, "entries": ' + b"[" * MEGABYTE)
        self.assert_refused("not valid JSON", "in.bin")

    def test_one_huge_value_costs_little_memory(self):
        self.write("in.bin.mf.json", b'{"metaferry": 1, "entries": [[' + b"0," * (10 * MEGABYTE) + b"0]]}")
        self.assert_refused("too many parts", "in.bin")


class Growth(Capped):
    def test_thousands_of_inputs_from_one_folder(self):
        inputs = [self.write(f"in/{number}", b"x").relative_to(self.dir) for number in range(4000)]
        self.capped("convert", "-q", *inputs, "out.zip")
        self.assertEqual(len(self.entries("out.zip")), len(inputs))

    def test_100000_names_that_all_collide(self):
        """Trying each name against all before it would take far more than the time allowed."""
        count = 100000
        self.write("in.tap", layouts.tape_file(b"same", b"x") * count)
        self.capped("convert", "-q", "--sidecar", "never", "in.tap", "out.black", cap=caps(megabytes=1024, seconds=30))
        names = {entry["path"][0].upper() for entry in self.entries("out.black")}
        self.assertEqual(len(names), count)
