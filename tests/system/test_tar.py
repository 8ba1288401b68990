"""tar, read from archives that are laid out here."""
import base64
import gzip

import layouts
from archive_case import TEXT, ArchiveCase, described, flipped
from lay_archives import TAR_MODIFIED, pax, tar, tar_member

GOOD = tar_member(b"Good", TEXT)
GNU = b"ustar  \0"


class Headers(ArchiveCase):
    def test_every_form(self):
        for magic in b"ustar\x0000", GNU, b"":
            folder, file = self.read(tar(tar_member(b"./", kind=b"5"), tar_member(b"./A/", kind=b"\0", magic=magic),
                                         tar_member(b"./A/B", TEXT, b"\0", magic, mode=b"   444 \0")))
            self.assertEqual((folder["path"], folder["kind"]), (["A"], "directory"))
            self.assertEqual((file["path"], file["data"], file["modified"]),
                             (["A", "B"], described(TEXT), TAR_MODIFIED))
            self.assertIn("locked", file["access"])

    def test_the_oldest_form_with_a_signed_checksum(self):
        member = tar_member(b"Caf\xE9", magic=b"", add=lambda header: sum(header) - 256)
        self.assertEqual(self.paths(tar(member)), ["Café"])

    def test_long_names(self):
        long = "é" * 90
        self.assertEqual(self.paths(tar(tar_member(b"N" * 100, prefix=b"A/B"),
                                        tar_member(b"Name", prefix=b"07346545000", magic=GNU),
                                        tar_member(b"././@LongLink", long.encode() + b"\0", b"L", GNU), GOOD,
                                        pax({b"path": b"A/" + long.encode()}), GOOD, GOOD)),
                         ["A/B/" + "N" * 100, "Name", long, "A/" + long, "Good"])

    def test_pax_sizes_and_times(self):
        first, second, third = self.read(tar(
            pax({b"mtime": b"60"}, b"g"),
            pax({b"size": b"3000", b"mtime": b"1000000000.256", b"LIBARCHIVE.creationtime": b"-86400"}),
            tar_member(b"A", TEXT, size=b"0"), GOOD, pax({b"comment": b"a=b\nc"}), tar_member(b"C")))
        self.assertEqual((first["data"], first["modified"], first["created"]),
                         (described(TEXT), "2001-09-09T01:46:40.25Z", "1969-12-31T00:00:00Z"))
        self.assertEqual((second["modified"], third["comment"]), ("1970-01-01T00:01:00Z", "a=b\nc"))

    def test_base_256_and_no_date(self):
        first, second = self.read(tar(tar_member(b"A", TEXT, size=b"\x80" + (3000).to_bytes(11, "big"),
                                                 time=(-60).to_bytes(12, "big", signed=True)),
                                      tar_member(b"B", time=b"0")))
        self.assertEqual((first["data"], first["modified"]), (described(TEXT), "1969-12-31T23:59:00Z"))
        self.assertNotIn("modified", second)

    def test_links_and_special_files(self):
        archive = tar(GOOD, tar_member(b"Hard", kind=b"1", link=b"./Good", size=b"5670"),
                      tar_member(b"Soft", kind=b"2", link=b"Good"), tar_member(b"Pipe", kind=b"6"))
        for cause in "is a hard link to Good", "is a symbolic link to Good", "is a named pipe":
            self.assert_named(archive, cause, ["Good", "Hard"], status=0)
        self.assertEqual(self.paths(archive), ["Good", "Hard"])

    def test_joined_archives_and_what_follows(self):
        self.assertEqual(self.paths(tar(GOOD) + tar(tar_member(b"B"))), ["Good", "B"])
        self.assert_named(tar(GOOD) + b"junk", "4 bytes follow", status=0)
        self.assert_named(GOOD, "no end mark", status=0)

    def test_damage_costs_one_member(self):
        bad = tar_member(b"Bad", b"a" * 600)
        self.assert_named(tar(flipped(bad, 1), GOOD), "the header at offset 0 is damaged")
        self.assert_named(tar(GOOD, flipped(bad, 1)), "the header at offset 3584 is damaged")
        self.assert_named(GOOD + bad[:700], "cut short")
        self.assert_named(GOOD + bad[:100], "cut short")
        self.assert_named(GOOD + pax({b"path": b"A"}), "cut short")
        self.assert_named(tar(tar_member(b"H", b"99 path=A\n", b"x"), GOOD), "is malformed")
        self.assert_named(tar(tar_member(b"Bad", b"a", b"M", GNU), GOOD), "split archive")

    def test_nothing_is_written_outside_the_folder(self):
        self.write("a.tar", tar(tar_member(b"../Up", b"a"), tar_member(b"/Top", b"b")))
        self.metaferry("extract", "a.tar", "in/out")
        self.assertEqual([path.name for path in (self.dir / "in").iterdir()], ["out"])
        self.assertEqual((self.dir / "in/out/Top").read_bytes(), b"b")


class Sparse(ArchiveCase):
    WHOLE = bytes(5) + b"ab" + bytes(3) + b"c" + bytes(9)

    @staticmethod
    def newest(lines=b"2\n5\n2\n10\n1\n", size=b"20"):
        return (pax({b"GNU.sparse.major": b"1", b"GNU.sparse.name": b"A", b"GNU.sparse.realsize": size,
                     b"path": b"GNUSparseFile.0/A"}) + tar_member(b"B", layouts.padded(lines, 512) + b"abc"))

    def test_the_map_in_the_data_or_in_a_record(self):
        listed = pax({b"GNU.sparse.size": b"20", b"GNU.sparse.map": b"5,2,10,1,20,0"}) + tar_member(b"A", b"abc")
        for member in self.newest(), listed:
            entry, _ = self.read(tar(member, GOOD))
            self.assertEqual((entry["path"], entry["data"]), (["A"], described(self.WHOLE)))

    def test_a_wrong_map_costs_one_member(self):
        for lines in b"2\n10\n1\n5\n2\n", b"1\n18\n3\n", b"1\n5\n2\n", b"9\n5\n3\n", b"x":
            self.assert_named(tar(self.newest(lines), GOOD), "its map does not fit")
        self.assert_named(tar(tar_member(b"Bad", b"a", b"S", GNU), GOOD), "its map does not fit")

    def test_holes_count_against_the_limit(self):
        self.write("a.tar", tar(self.newest(size=b"3000000")))
        self.assertIn(b"--max-size", self.metaferry("list", "--max-size", "2M", "a.tar", status=1).stderr)
        self.assertEqual(self.entries("--max-size", "4M", "a.tar")[0]["data"]["size"], 3000000)


def apple_header(name, kind, fork):
    return tar_member(b"._" + name, layouts.apple_file([(9, layouts.finder(kind + b"FERY")), (2, fork)], double=True))


class Conventions(ArchiveCase):
    def forks(self, *members):
        return [(entry["path"], entry["data"], entry.get("resource"), entry.get("mac", {}).get("type"))
                for entry in self.read(tar(*members))]

    def test_a_hard_link_has_what_the_file_s_header_says(self):
        self.assertEqual(self.forks(apple_header(b"Good", b"APPL", b"fork"), GOOD,
                                    tar_member(b"Link", kind=b"1", link=b"Good")),
                         [([name], described(TEXT), described(b"fork"), "APPL") for name in ("Good", "Link")])

    def test_a_file_that_was_added_again_has_its_own_header(self):
        again = apple_header(b"Good", b"TEXT", b"new"), tar_member(b"Good", b"two")
        second = ["Good"], described(b"two"), described(b"new"), "TEXT"
        self.assertEqual(self.forks(apple_header(b"Good", b"APPL", b"old"), GOOD, *again),
                         [(["Good"], described(TEXT), described(b"old"), "APPL"), second])
        self.assertEqual(self.forks(GOOD, *again), [(["Good"], described(TEXT), None, None), second])

    def test_attributes_beside_a_header_are_kept_and_those_of_a_header_are_named(self):
        note, header = pax({b"SCHILY.xattr.user.note": b"abc"}), apple_header(b"Good", b"APPL", b"fork")
        (entry,) = self.read(tar(header, note, GOOD))
        self.assertEqual(entry["extra"]["tar"]["attributes"], "text:user.note 3:abc")
        self.assert_named(tar(note, header, GOOD), "its attribute user.note is left out", status=0)

    def test_apple_s_members_give_forks_also_inside_gzip(self):
        header = layouts.apple_file([(9, layouts.finder(b"APPLFERY")), (2, b"fork")], double=True)
        archive = tar(tar_member(b"./Games/._Game", header), tar_member(b"./Games/Game", TEXT))
        for self.name in "a.tar", "a.tgz", "a.tar.gz":
            (entry,) = self.read(gzip.compress(archive) if self.name.endswith("gz") else archive)
            self.assertEqual((entry["path"], entry["data"], entry["resource"], entry["mac"]["type"], entry["modified"]),
                             (["Games", "Game"], described(TEXT), described(b"fork"), "APPL", TAR_MODIFIED))

    def test_attributes_in_either_spelling(self):
        (entry,) = self.read(tar(pax({b"LIBARCHIVE.xattr.user.acorn%2Eload": base64.b64encode(b"1900").rstrip(b"="),
                                      b"SCHILY.xattr.user.acorn.exec": b"8023"}), GOOD))
        self.assertEqual((entry["acorn"]["load"], entry["acorn"]["exec"]), ("00001900", "00008023"))

    def test_attributes_beside_those_of_a_convention_are_kept(self):
        for name, value in (b"user.acorn.load", b"1900"), (b"com.apple.ResourceFork", b"fork"):
            (entry,) = self.read(tar(pax({b"SCHILY.xattr." + name: value, b"SCHILY.xattr.user.note": b"abc"}), GOOD))
            self.assertEqual(entry["extra"]["tar"]["attributes"], "text:user.note 3:abc")

    def test_other_attributes_are_kept(self):
        (entry,) = self.read(tar(pax({b"SCHILY.xattr.user.note": b"abc"}), GOOD))
        self.assertEqual(entry["extra"]["tar"]["attributes"], "text:user.note 3:abc")
