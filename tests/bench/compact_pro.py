"""The benchmark's row for Compact Pro. The tests' encoder is slow, so a few forks are packed and then repeated."""
import lay_archives
import workloads
from archives import FOLDERS, SIZES


def compact_pro(folder):
    contents = [workloads.pool()[n * 400_000:][:size] for n, size in enumerate(SIZES)]
    files = [lay_archives.File(b"File%d" % n, data) for n, data in enumerate(contents)]
    folders = [lay_archives.Folder(b"Folder%02d" % n, files) for n in range(FOLDERS)]
    (folder / "a.cpt").write_bytes(lay_archives.compact_pro(*folders))
    return contents * FOLDERS


ROWS = {
    "compact-pro": (f"`extract` {sum(SIZES) * FOLDERS / 1e6:.0f} MB in {len(SIZES) * FOLDERS} files from Compact Pro",
                    compact_pro, "$METAFERRY extract ../in/a.cpt out", ["unar -q ../in/a.cpt"], 0.5),
}
