"""What the tests of the Apple II file systems share."""
import hashlib
import random

from harness import Case


def noise(size):
    return random.Random(size).randbytes(size)


def fork(data):
    return {"size": len(data), "sha256": hashlib.sha256(data).hexdigest()}


class Volume(Case):
    ending = ".po"

    def report(self, *arguments, **options):
        self.document = self.json(*arguments, **options)
        notes = self.document.get("notes", ())
        self.said = "\n".join(note["message"] for note in notes)
        self.codes = {note["code"] for note in notes}

    def listed(self, image, *options, name=None, status=0):
        """The entries of an image, by path."""
        self.report("list", *options, self.write(name or "in" + self.ending, image), status=status)
        return {"/".join(entry["path"]): entry for entry in self.document["entries"]}

    def built(self, *arguments):
        self.report("convert", "--force", "--sidecar", "never", *arguments, "out" + self.ending)
        self.image = (self.dir / ("out" + self.ending)).read_bytes()
        return self.image

    def refused(self, *arguments):
        """What is said of a conversion that must write nothing."""
        said = self.metaferry("convert", *arguments, "no" + self.ending, status=3).stderr.decode()
        self.assertEqual(list(self.dir.glob("no.*")), [])
        return said
