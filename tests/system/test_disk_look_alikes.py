"""A disk that was written reads back right, even if its files look like parts of another disk."""
import lay_apple2_disks as apple
import lay_hfs
import lay_tapes
from acorn_discs import DiscCase, digest, noise
from lay_acorn_discs import K, File, dfs, old_map_disc
from layouts import patched


def look_alikes(size):
    """Whole images, each with some structure where its own file system has it."""
    prodos = apple.ProDOS()
    second_side = dfs([File(b"$.INNER", b"abc")])
    filler = noise(size)
    return {
        "an empty side 2": patched(filler, (0xB04, b"\x8d\x00\x03\x20")),
        "side 2 in both orders": patched(filler, *((at, second_side) for at in (0xA00, 102400, 204800) if at < size)),
        "side 2 amid zeros": patched(bytes(size), (0xA00, second_side)),
        "ADFS": old_map_disc([File(b"Inner", b"abc")], whole=True),
        "ADFS D": old_map_disc([File(b"Inner", b"abc")], 800 * K, kind="new", whole=True),
        "ProDOS": prodos.finish([prodos.file(b"INNER", b"abc")]),
        "DOS 3.3": apple.other_order(apple.DOS().finish([])),
        "HFS": lay_hfs.hfs(lay_hfs.File(b"Inner", b"abc"), blocks=1600),
        "TR-DOS": lay_tapes.trd(lay_tapes.trdos_code(b"inner", 1, b"abc"))}


class LookAlikes(DiscCase):
    def check(self, output, size, *options):
        """A first disk shows where the file's bytes go. They then become those that the look-alike has there."""
        marked = b"".join(b"%015X " % at * 16 for at in range(0, size, 256))
        trial = self.build(*options, self.write("FILE", marked), output)
        places = [trial.index(marked[at:at + 256]) for at in range(0, size, 256)]
        for name, image in look_alikes(len(trial)).items():
            with self.subTest(output=output, like=name):
                data = b"".join(bytes(image[at:at + 256]).ljust(256, b"\1") for at in places)
                self.build(*options, self.write("FILE", data), output)
                self.assertEqual(list(self.contents(output).values()), [digest(data)])

    def test_dfs(self):
        for output in ("a.ssd", "a.dsd", "disc"):
            for size in (9 * K, 90 * K, 190 * K):
                self.check(output, size, "--to", "dfs")

    def test_adfs(self):
        for output in ("a.ads", "a.adl"):
            self.check(output, 120 * K)

    def test_prodos(self):
        for output in ("a.po", "a.dsk", "a.2mg"):
            self.check(output, 120 * K, "--to", "prodos")

    def test_trdos(self):
        self.check("a.trd", 60 * K)
