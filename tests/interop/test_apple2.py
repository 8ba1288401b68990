"""Binary II, NuFX and NAME#ttaaaa against NuLib2."""
import calendar
import os
import random
import struct

from harness import Case, needs, tree

UTC = {**os.environ, "TZ": "UTC0"}
MODIFIED = calendar.timegm((1989, 7, 23, 10, 30, 0))


def prose(seed, size):
    """Text that compresses, with enough different words to fill an LZW table many times."""
    chance = random.Random(seed)
    words = [bytes(chance.choices(b"etaoinshrdlu", k=chance.randint(1, 9))) for _ in range(900)]
    return b" ".join(chance.choices(words, k=size // 2 + 1))[:size]


def varied():
    """Content that meets the edges of ShrinkIt's 4096-byte chunks, run-length stage and table."""
    chance = random.Random(1)
    samples = {
        "EMPTY": b"",
        "ONE": b"x",
        "ZEROS": bytes(70000),
        "ESCAPES": b"\xdb" * 5000 + b"a\xdb" * 3000 + b"\xdb\xdbb" * 1000,  # DB introduces a run
        "RUNS": b"".join(bytes([length % 251]) * length for length in range(1, 520)),
        "NOISE": chance.randbytes(20000),
        "PROSE": prose(2, 400000),
        # A chunk that does not shrink is stored, and the table starts afresh.
        "MIXED": b"".join(prose(n, 9000) + chance.randbytes(9000) for n in range(4)),
        "TWO.LETTERS": bytes(chance.choices(b"ab", k=150000)),
    }
    samples.update({f"SIZE{size}": prose(size, size) for size in (4095, 4096, 4097, 8191, 8192, 8193)})
    # Each length of noise moves the point at which the table fills, relative to a chunk's end.
    samples.update({f"FILL{size}": chance.randbytes(size) + bytes(4096 - size) + prose(size, 12000)
                    for size in range(1500, 2500, 25)})
    return {f"{name}#060000": content for name, content in samples.items()}


class NuLib(Case):
    def lay_out(self, files):
        for name, content in files.items():
            os.utime(self.write(f"in/{name}", content), (MODIFIED, MODIFIED))

    def nulib2(self, *arguments, folder=".", **options):
        (self.dir / folder).mkdir(exist_ok=True)
        return self.tool("nulib2", *arguments, cwd=self.dir / folder, env=UTC, **options).stdout.decode("latin-1")

    def unpacked(self, archive, flags="-xe"):
        self.nulib2(flags, f"../{archive}", folder=f"{archive}.out")
        return tree(self.dir / f"{archive}.out")

    def converted(self, archive, *options):
        self.metaferry("convert", "--to", "prodos-names", "--sidecar", "never", *options, archive, f"{archive}.got")
        return tree(self.dir / f"{archive}.got")

    def assert_files(self, actual, expected):
        """Names the files that differ, without printing them."""
        self.assertEqual(sorted(actual), sorted(expected))
        self.assertEqual([name for name in expected if actual[name] != expected[name]], [])


@needs("nulib2")
class BinaryII(NuLib):
    FILES = {
        "READ.ME#040000": b"HELLO\r",
        "EMPTY#060300": b"",
        "GAMES/LANDER#062000": random.Random(1).randbytes(128),
        "GAMES/DEEP/START#fc0801": random.Random(2).randbytes(70001),
    }

    def check_variant(self, variant):
        self.lay_out(self.FILES)
        self.metaferry("convert", "--to", f"binary2:{variant}", "in", "A.BNY")
        self.assert_files(self.unpacked("A.BNY"), self.FILES)
        listing = self.nulib2("-v", "A.BNY")
        self.assertRegex(listing, r"GAMES +DIR ")
        self.assertRegex(listing, r"GAMES/DEEP +DIR ")
        self.assertRegex(listing, r"GAMES/LANDER +BIN +\$2000 +23-Jul-89 10:30 +unc +128\n")

    def test_version_1(self):
        self.check_variant("v1")

    def test_version_0(self):
        self.check_variant("v0")

    def test_appbinary(self):
        self.check_variant("appbinary")

    def test_locked_and_a_date_after_1999(self):
        self.write("prog", b"\x60")
        self.metaferry("convert", "--set", "prodos.type=SYS", "--set", "prodos.aux=2000", "--set", "locked=yes",
                       "--set", "modified=2021-12-31T23:59", "prog", "A.BNY")
        self.assertRegex(self.nulib2("-v", "A.BNY"), r"\+PROG +SYS +\$2000 +31-Dec-21 23:59")

    def test_the_most_entries_that_fit(self):
        files = {f"F{n}#06{n:04x}": bytes([n]) * n for n in range(256)}
        self.lay_out(files)
        self.metaferry("convert", "in", "A.BNY")
        self.assert_files(self.unpacked("A.BNY"), files)


@needs("nulib2")
class WritingNuFX(NuLib):
    def test_lzw2_on_varied_data(self):
        files = varied()
        self.lay_out(files)
        self.metaferry("convert", "in", "A.SHK")
        self.nulib2("-i", "A.SHK")
        self.assert_files(self.unpacked("A.SHK"), files)
        listing = self.nulib2("-v", "A.SHK")
        for name in "ZEROS", "ESCAPES", "RUNS", "PROSE", "MIXED", "SIZE4096", "FILL2000":
            self.assertRegex(listing, rf"{name} .* lz2 ")
        self.assertRegex(listing, r"NOISE .* unc ")

    def test_forks_folders_types_and_dates(self):
        files = {"Apps/Paint#b3db07": prose(1, 5000), "Apps/Paint#b3db07r": prose(2, 7000), "Notes#040000": b"a\r"}
        self.lay_out(files)
        self.metaferry("convert", "in", "A.SHK")
        self.assert_files(self.unpacked("A.SHK"), files)
        self.assertEqual((self.dir / "A.SHK.out/Notes#040000").stat().st_mtime, MODIFIED)

    def test_comment_and_lock(self):
        self.lay_out({"NOTES#040000": b"a\r"})
        self.metaferry("convert", "--set", "comment=Side two is blank", "--set", "locked=yes", "in", "A.SHK")
        self.assertRegex(self.nulib2("-v", "A.SHK"), r"\+NOTES +TXT ")
        self.assertIn("Side two is blank", self.nulib2("-xc", "../A.SHK", folder="out"))

    def test_bxy_is_nufx_inside_binary2(self):
        files = {"PROG#062000": prose(1, 9000)}
        self.lay_out(files)
        self.metaferry("convert", "in", "A.BXY")
        self.assert_files(self.unpacked("A.BXY"), files)
        inner = self.unpacked("A.BXY", "-xbe")
        self.assertEqual(inner["A.SHK#e08002"][:6], b"N\xf5F\xe9l\xe5")

    def test_nulib2_can_add_to_it(self):
        self.lay_out({"FIRST#062000": prose(1, 5000)})
        self.metaferry("convert", "--sidecar", "never", "in", "A.BXY")
        self.write("SECOND#040000", prose(2, 5000))
        self.nulib2("-ae", "A.BXY", "SECOND#040000")
        self.assert_files(self.converted("A.BXY", "--unwrap"),
                          {"FIRST#062000": prose(1, 5000), "SECOND#040000": prose(2, 5000)})


@needs("nulib2")
class ReadingNuFX(NuLib):
    def pack(self, archive, flags="", **options):
        self.nulib2(f"-are{flags}", f"../{archive}", *sorted(os.listdir(self.dir / "in")), folder="in", **options)

    def check_method(self, flags, label):
        files = varied()
        self.lay_out(files)
        self.pack("A.SHK", flags)
        self.assertRegex(self.nulib2("-v", "A.SHK"), rf"PROSE .* {label} ")
        self.assert_files(self.converted("A.SHK"), files)

    def test_lzw2(self):
        self.check_method("", "lz2")

    def test_stored(self):
        self.check_method("0", "unc")

    def test_deflate(self):
        self.check_method("z", "dfl")

    def test_a_bzip2_member_is_named_and_the_others_come_out(self):
        others = {"FIRST#040000": prose(1, 5000), "LAST#040000": prose(2, 5000)}
        self.lay_out({**others, "PACKED#040000": prose(3, 9000)})
        for flags, name in ("-ae", "FIRST"), ("-aezz", "PACKED"), ("-ae", "LAST"):
            self.nulib2(flags, "../A.SHK", f"{name}#040000", folder="in")
        self.assertRegex(self.nulib2("-v", "A.SHK"), r"PACKED .* bzp ")
        done = self.metaferry("convert", "--to", "prodos-names", "--sidecar", "never", "A.SHK", "got", status=1)
        self.assertRegex(done.stderr.decode(), r"PACKED.*bzip2.*not supported")
        self.assert_files(tree(self.dir / "got"), others)

    def test_forks_folders_types_and_dates(self):
        files = {"Apps/Paint#b3db07": prose(1, 5000), "Apps/Paint#b3db07r": prose(2, 7000)}
        self.lay_out(files)
        self.pack("A.SHK")
        (entry,) = self.entries("A.SHK")
        self.assertEqual(entry["path"], ["Apps", "Paint"])
        self.assertEqual((entry["prodos"]["type"], entry["prodos"]["aux"]), ("B3", "DB07"))
        self.assertEqual((entry["data"]["size"], entry["resource"]["size"]), (5000, 7000))
        self.assertEqual(entry["modified"], "1989-07-23T10:30:00")
        self.assert_files(self.converted("A.SHK"), files)

    def test_comment(self):
        self.lay_out({"NOTES#040000": b"a\r"})
        self.pack("A.SHK", "c", input=b"Side two is blank\n")
        self.assertEqual(self.entries("A.SHK")[0]["comment"], "Side two is blank")

    def test_a_disk_image_stays_one(self):
        disk = prose(1, 100 * 512) + bytes(180 * 512)
        self.write("DISK", disk)
        self.nulib2("-ak", "A.SDK", "DISK")
        self.assertEqual(self.metaferry("convert", "--to", "files", "A.SDK", "-").stdout, disk)
        self.metaferry("convert", "--sidecar", "never", "A.SDK", "B.SDK")
        self.assertRegex(self.nulib2("-v", "B.SDK"), r"DISK +Disk +140k ")
        self.assert_files(self.unpacked("B.SDK"), {"DISK#000118i": disk})

    def test_inside_binary2(self):
        files = {"PROG#062000": prose(1, 9000)}
        self.lay_out(files)
        self.pack("A.SHK")
        inner = (self.dir / "A.SHK").read_bytes()
        header = struct.pack("<3sBBHBH8xBxHx65p40x", b"\nGL", 0xE3, 0xE0, 0x8002, 2, 12, 2, len(inner), b"A.SHK")
        self.write("A.BXY", header + inner + bytes(-len(inner) % 128))
        self.assert_files(self.unpacked("A.BXY"), files)
        self.assert_files(self.converted("A.BXY", "--unwrap"), files)
