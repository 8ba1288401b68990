"""What the tests of DFS and ADFS share."""
import hashlib
import os
import random

from harness import Case, tree


def noise(size):
    return random.Random(size).randbytes(size)


def digest(data):
    return hashlib.sha256(data).hexdigest()


class DiscCase(Case):
    def setUp(self):
        super().setUp()
        self.addTypeEqualityFunc(bytes, self.same_bytes)

    def same_bytes(self, found, wanted, msg=None):
        at = 0 if found == wanted else len(os.path.commonprefix([found, wanted]))
        self.assertTrue(found == wanted, f"{msg or 'they differ'} at {at:X}: {found[at:][:24]}, not {wanted[at:][:24]}")

    def loose(self, folder, files):
        """Writes lay_acorn_discs.File values as a folder of INF files."""
        for index, file in enumerate(files):
            self.write(f"{folder}/{index:03}", file.data)
            self.write(f"{folder}/{index:03}.inf", b"%s %08X %08X %08X %02X\n" % (
                file.name, file.load, file.exec, len(file.data), file.access))
        return folder

    def build(self, *arguments):
        """Converts without a sidecar, and returns the output."""
        self.metaferry("convert", "--force", "--sidecar", "never", *arguments)
        return (self.dir / arguments[-1]).read_bytes()

    def contents(self, image, status=0):
        """The digest of each file, by its path."""
        entries = self.json("list", "--ignore-sidecar", image, status=status)["entries"]
        return {"/".join(e["path"]): e["data"]["sha256"] for e in entries if e["kind"] == "file"}

    def messages(self, image, status=0):
        return self.metaferry("list", image, status=status).stderr.decode()

    def refusal(self, *arguments):
        before = tree(self.dir)
        said = self.metaferry("convert", *arguments, status=3).stderr.decode()
        self.assertEqual(tree(self.dir), before)
        return said
