"""INF lines that can be read two ways, and the folder that stands for a disc's root."""
import layouts as lay
from harness import Case

DATA = b"thirteen byte"


class Lines(Case):
    def read(self, line, host="PROG"):
        self.write(host, DATA)
        self.write(host + ".inf", line + b"\r\n")
        return self.entries(host)[0]

    def test_a_line_may_have_no_name(self):
        for line in (b"1900 8023", b"1900 8023 L", b"1900 8023 D", b"1900\t8023 NEXT $.B",
                     b"001900 008023 00000D Locked", b"00001900 00008023 0000000D 33"):
            with self.subTest(line=line):
                entry = self.read(line)
                self.assertEqual((entry["path"], entry["acorn"]["load"], entry["acorn"]["exec"]),
                                 (["PROG"], "00001900", "00008023"))

    def test_a_name_may_be_all_hex_digits(self):
        for host, line in (("1942", b"1942 1900"), ("$.1942", b"1942 1900"), ("1942.bin", b"1942 1900"),
                           ("a", b"FACE 1900"), ("b", b"1942 1900 8023"), ("c", b"194200 001900 008023 00000D"),
                           ("d", b"1942 00001900 0000000D 0000000D 33")):
            with self.subTest(line=line, host=host):
                entry = self.read(line, host)
                self.assertEqual((entry["path"], entry["acorn"]["load"]), ([line.split()[0].decode()], "00001900"))

    def test_a_start_sector_is_no_access_or_date(self):
        locked = ["read", "locked"]
        for rest, access in (b"008", None), (b"0001A8", None), (b"105 L", locked), (b"L 105", locked):
            with self.subTest(rest=rest):
                entry = self.read(b"$.PROG FF1900 FF8023 00000D " + rest)
                self.assertEqual((entry.get("access"), entry.get("modified")), (access, None))

    def test_a_start_sector_is_kept(self):
        self.read(b"$.PROG FF1900 FF8023 00000D 008")
        self.metaferry("convert", "--to", "inf:full", "PROG", "out")
        self.assertEqual((self.dir / "out/PROG.inf").read_bytes().split()[4:], [b"33", b"X_START_SECTOR=008"])

    def test_a_wide_access_byte_before_a_date_is_still_access(self):
        self.assertEqual(self.read(b"PROG 1900 8023 D 119 A557 042D16")["acorn"]["access"], "19")


class RootFolder(Case):
    def paths(self, files):
        for name, content in files.items():
            self.write("in/" + name, content)
        members = [{"name": name.encode(), "data": content} for name, content in files.items()]
        self.write("in.zip", lay.zip_archive(*members))
        folder, archive = (sorted("/".join(entry["path"]) for entry in self.entries(name)) for name in ("in", "in.zip"))
        self.assertEqual(folder, archive)
        return folder

    def test_inf_files_and_their_plain_neighbours(self):
        files = {"$/A": DATA, "$/A.inf": b"$.A 0 0", "$/D/B": DATA, "$/D/B.inf": b"$.D.B 0 0", "$/C": DATA}
        self.assertEqual(self.paths(files), ["A", "C", "D/B"])

    def test_typed_names_on_several_discs(self):
        self.assertEqual(self.paths({"one/$/A,ffb": DATA, "two/$/A,ffb": DATA}), ["one/A", "two/A"])

    def test_a_root_with_metadata_keeps_it(self):
        self.assertEqual(self.paths({"$/A": DATA, "$/A.inf": b"$.A 0 0", "$.inf": b"$ 0 0 OPT=3"})[-1], "A")
        self.assertEqual(self.entries("in")[0]["acorn"]["boot"], 3)

    def test_an_archive_needs_no_member_for_a_described_folder(self):
        self.paths({"$/D/A": DATA, "$/D/A.inf": b"A 0 0", "$/D.inf": b"D 0 0", "$.inf": b"$ 0 0 OPT=3"})
        listing = self.json("list", "in.zip")
        self.assertEqual([entry["path"] for entry in listing["entries"] if entry["kind"] == "file"], [["D", "A"]])
        self.assertEqual(listing.get("notes", []), [])

    def test_with_nothing_of_acorns_it_is_a_folder(self):
        self.assertEqual(self.paths({"$/A": DATA}), ["$/A"])

    def test_members_with_their_own_addresses(self):
        member = {"name": b"$/A", "data": DATA, "extra": lay.arc0(0x1900, 0x8023)}
        self.write("a.zip", lay.zip_archive({"name": b"$/"}, member))
        self.assertEqual([entry["path"] for entry in self.entries("a.zip")], [["A"]])

    def test_a_real_folder_of_that_name_comes_back(self):
        self.write("in/$/D/A", DATA)
        for target in "inf", "zip:acorn", "softmdfs", "acorn-names":
            with self.subTest(target=target):
                self.metaferry("convert", "--to", target, "--set", "acorn.load=1900", "in", target)
                self.assertEqual([entry["path"] for entry in self.entries(target)], [["$", "D", "A"]])
