"""The names, times and comments of ZIP members, and the variant for a BBC Micro."""
import struct
import zipfile

from harness import CORPUS, Case
from layouts import binhex, black1, field, zip_archive


def dos(year, month=1, day=1):
    return (year - 1980) << 25 | month << 21 | day << 16


def unix_time(seconds):
    return field(0x5455, struct.pack("<BI", 1, seconds % 2**32))


def ntfs(*hundredths):
    """Modified, accessed and created, from 1970."""
    units = [0 if each is None else (each + 1164447360000) * 10**5 for each in hundredths]
    return field(0x000A, bytes(4) + field(1, struct.pack("<3Q", *units)))


class Members(Case):
    def read(self, *options, **member):
        self.write("a.zip", zip_archive({"name": b"a", "data": b"abc", **member}))
        entry, = self.entries(*options, "a.zip")
        return entry

    def written(self, *arguments):
        self.metaferry("convert", "--force", "--sidecar", "never", *arguments, "b.zip")
        with zipfile.ZipFile(self.dir / "b.zip") as archive:
            self.assertIsNone(archive.testzip())
            return archive.infolist()


class Names(Members):
    def test_a_name_like_a_directorys_does_not_lose_content(self):
        for name in b"a/", b"a\\":
            entry = self.read(name=name)
            self.assertEqual((entry["path"], entry["kind"], entry["data"]["size"]), (["a"], "file", 3))
            self.assertEqual([each.filename for each in self.written("a.zip")], ["a"])
            self.assertEqual(self.read(name=name, data=b"", method=8)["kind"], "directory")

    def test_the_second_byte_of_a_character_is_no_separator(self):
        for charset, path in (("shift-jis", ["\u30bd\u30d5\u30c8", "a\u8868"]), ("big5", ["\u529f", "\u8a31.txt"]),
                              ("gbk", ["\u4e57", "\u4e2d"]), ("cp850", ["\u00c9", "x"])):
            name = b"\\".join(part.encode(charset.replace("-", "_")) for part in path)
            entry = self.read("--charset", charset, name=name, data=b"")
            self.assertEqual((entry["path"], entry["kind"]), (path, "file"))

    def test_with_no_set_named_the_bytes_around_it_decide(self):
        self.assertEqual(len(self.read(name="\u4e88\u5b9a\u8868.txt".encode("shift_jis"))["path"]), 1)
        self.assertEqual(self.read(name=b"CAF\x90\\MENU")["path"], ["CAF\u00c9", "MENU"])
        self.assertEqual(self.read(name="\u8868\\a".encode())["path"], ["\u8868", "a"])


class Times(Members):
    def test_the_dos_date_says_whether_a_unix_time_has_a_sign(self):
        for year, modified in (2050, "2050-01-01T00:00:00Z"), (1980, "1913-11-25T17:31:44Z"):
            self.assertEqual(self.read(extra=unix_time(2524608000), dos=dos(year))["modified"], modified)
            self.assertIn(unix_time(2524608000), self.written("a.zip")[0].extra)
            self.assertEqual(self.entries("b.zip")[0]["modified"], modified)

    def test_ntfs_times_are_read_and_written_again(self):
        times = ntfs(100000000125, None, 94668480000)
        for place in "local", "extra":
            entry = self.read(**{place: times}, dos=dos(2001))
            self.assertEqual([entry.get(key) for key in ("modified", "accessed", "created")],
                             ["2001-09-09T01:46:41.25Z", None, "2000-01-01T00:00:00Z"])
        self.assertIn(times, self.written("--strict", "a.zip")[0].extra)

    def test_ntfs_times_give_way_to_an_edit(self):
        self.read(extra=ntfs(100000000125, None, None))
        self.written("--set", "modified=1999-02-03T04:05:06", "a.zip")
        self.assertEqual(self.entries("b.zip")[0]["modified"], "1999-02-03T04:05:06")

    def test_no_date_is_written_as_one_that_exists_and_read_as_none(self):
        self.write("a.hqx", binhex(b"a", b"abc", b"fork"))
        self.write("a.zip", zip_archive({"name": b"a"}))
        self.write("a.black", black1((b"a", b"abc", 0x1900, 0x8023)))
        for source in "a.hqx", "a.zip", "a.black":
            self.assertEqual({each.date_time for each in self.written(source)}, {(1980, 1, 1, 0, 0, 0)})
            self.assertNotIn("modified", self.entries("b.zip")[0])

    def test_the_first_day_of_1980_is_still_a_date(self):
        self.assertEqual(self.read(dos=dos(1980))["modified"], "1980-01-01T00:00:00")
        self.written("a.zip")
        self.assertEqual(self.entries("b.zip")[0]["modified"], "1980-01-01T00:00:00")


class Comments(Members):
    def test_a_comment_in_utf8_sets_the_flag(self):
        self.read()
        for comment, flag in ("plain", 0), ("d\u00e9j\u00e0", 0x800):
            member, = self.written("--set", f"comment={comment}", "a.zip")
            self.assertEqual((member.flag_bits, member.comment), (flag, comment.encode()))
            self.assertEqual(struct.unpack_from("<H", (self.dir / "b.zip").read_bytes(), 6), (flag,))

    def test_an_older_comment_is_encoded_as_its_name_is(self):
        for name, flag, stored in (b"\x82", 0x800, "\u00fc".encode()), (b"e", 0, b"\x81"):
            with zipfile.ZipFile(self.dir / "a.zip", "w") as archive:
                info = zipfile.ZipInfo("@")
                info.comment = b"\x81"
                archive.writestr(info, b"")
            self.write("a.zip", (self.dir / "a.zip").read_bytes().replace(b"@", name))
            member, = self.written("a.zip")
            self.assertEqual((member.flag_bits, member.comment), (flag, stored))
            self.assertEqual(self.entries("b.zip")[0]["comment"], "\u00fc")


class BbcMicro(Members):
    def test_every_member_is_stored(self):
        for source in CORPUS / "samples/from-spec/App.zip", CORPUS / "samples/macutils/Timetable.hqx":
            self.assertIn(8, [each.compress_type for each in self.written(source)])
            self.assertEqual({each.compress_type for each in self.written("--to", "zip:bbc", source)}, {0})

    def test_the_attributes_hold_the_date_unless_a_stamp_does(self):
        self.write("in/PROG", b"p")
        for variant, addresses, word in (("bbc", "FFFF1900 FFFF8023", "19212200"),
                                         ("acorn", "FFFF1900 FFFF8023", "19000000"),
                                         ("bbc", "FFFFFF49 12345678", "19000000")):
            self.write("in/PROG.inf", f"PROG {addresses} 00000001 19\n".encode())
            member, = self.written("--to", f"zip:{variant}", "--set", "modified=1999-02-01", "in")
            self.assertEqual(member.extra[16:20].hex(), word)
