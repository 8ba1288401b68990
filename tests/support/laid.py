"""What the tests of containers that are laid out from their specifications share."""
import hashlib
import random
import subprocess

from harness import Case

TEXT = b"".join(b"%d times %d is %d\r" % (a, a % 13, a * (a % 13)) for a in range(600)) + b"\x90" * 5 + bytes(300)
NOISE = random.Random(1).randbytes(3000)
WHEN = "2003-02-21T18:43:36"
DOS_WHEN = (23 << 9 | 2 << 5 | 21) << 16 | 18 << 11 | 43 << 5 | 18


def fork(content):
    return {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}


def last_byte_changed(content):
    return content[:-1] + bytes([content[-1] ^ 1])


class Laid(Case):
    def listing(self, content, *options, status=0):
        self.write("sample", content)
        return self.json("list", *options, "sample", status=status)

    def read(self, content, *options):
        """The entries, which must come with no warning."""
        listing = self.listing(content, *options)
        self.assertEqual([note for note in listing.get("notes", []) if note["level"] != "info"], [])
        return listing["entries"]

    def assert_holds(self, entries, *expected):
        """Each is {dotted key: value}; None is absence, and a fork is given as its bytes."""
        def value(entry, key):
            for part in key.split("."):
                entry = (entry or {}).get(part)
            return "/".join(entry) if key == "path" else entry

        self.assertEqual(len(entries), len(expected), entries)
        for entry, fields in zip(entries, expected):
            self.assertEqual({key: value(entry, key) for key in fields},
                             {key: fork(item) if isinstance(item, bytes) else item for key, item in fields.items()})

    def assert_refused(self, content, pattern):
        self.write("sample", content)
        self.assertRegex(self.metaferry("verify", "sample", status=1, stderr=subprocess.STDOUT).stdout.decode(),
                         pattern)

    def written(self, target, *arguments):
        self.metaferry("convert", "--force", "--to", target, *arguments, "out")
        return (self.dir / "out").read_bytes()
