"""What the tests of archives that are only read share."""
import hashlib

from harness import Case
from lay_stuffit import content

TEXT = content(3000)


def described(data):
    return {"size": len(data), "sha256": hashlib.sha256(data).hexdigest()}


def flipped(data, at):
    changed = bytearray(data)
    changed[at] ^= 1
    return bytes(changed)


class ArchiveCase(Case):
    name = "archive"

    def read(self, archive):
        return self.entries(self.write(self.name, archive))

    def paths(self, archive):
        return ["/".join(entry["path"]) for entry in self.read(archive)]

    def assert_named(self, archive, cause, survivors=("Good",), status=1):
        """The cause is reported, and just the survivors still have TEXT as their data."""
        document = self.json("list", self.write(self.name, archive), status=status)
        self.assertIn(cause, " ".join(note["message"] for note in document["notes"]))
        self.assertEqual([entry["path"][-1] for entry in document["entries"] if entry.get("data") == described(TEXT)],
                         list(survivors))
