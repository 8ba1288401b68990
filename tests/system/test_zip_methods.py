"""The methods of PKZIP before Deflate, and Deflate64."""
import random

from archive_case import TEXT, ArchiveCase, described, flipped
from lay_archives import ZIP_WAYS, old_zip
from lay_stuffit import content


class OldMethods(ArchiveCase):
    def assert_read(self, data, ways=ZIP_WAYS):
        self.assertEqual({entry["path"][0]: entry["data"] for entry in self.read(old_zip(data, ways))},
                         dict.fromkeys(ways, described(data)))

    def test_every_method_with_zeros_before_the_start(self):
        self.assert_read(bytes(40) + content(12_000))

    def test_shrink_frees_leaves(self):
        self.assert_read(bytes(random.Random(1).choices(b"abcdefgh", k=90_000)), ["shrink"])

    def test_deflate64_reaches_far_and_long(self):
        self.assert_read(random.Random(2).randbytes(60_000) * 4, ["deflate64"])

    def test_damage_is_found(self):
        for change in lambda packed: packed[:-40], lambda packed: flipped(packed, -40):
            document = self.json("list", self.write("a.zip", old_zip(TEXT, change=change)), status=1)
            self.assertEqual({note["path"] for note in document["notes"] if "is damaged" in note["message"]},
                             set(ZIP_WAYS))
