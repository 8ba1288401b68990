"""The benchmark's rows for StuffIt. The tests' encoders are slow, so a few forks are packed and then repeated."""
import functools

import lay_stuffit
import workloads

SIZES = [600_000, 200_000, 60_000, 20_000, 8_000, 8_000]
FOLDERS = 50


def stuffit(method, lay_out, folder):
    contents = [workloads.pool()[n * 400_000:][:size] for n, size in enumerate(SIZES)]
    files = [lay_stuffit.File(b"File%d" % n, lay_stuffit.fork(data, method)) for n, data in enumerate(contents)]
    folders = [lay_stuffit.Folder(b"Folder%02d" % n, [file._replace(name=b"%02d" % n + file.name) for file in files])
               for n in range(FOLDERS)]
    (folder / "a.sit").write_bytes(lay_out(*folders))
    return contents * FOLDERS


def row(name, method, lay_out, peer, goal):
    title = f"`extract` {sum(SIZES) * FOLDERS / 1e6:.0f} MB in {len(SIZES) * FOLDERS} files from StuffIt, {name}"
    return title, functools.partial(stuffit, method, lay_out), "$METAFERRY extract ../in/a.sit out", [peer], goal


ROWS = {
    "stuffit-lzw": row("LZW", 2, lay_stuffit.classic, "macunpack -d ../in/a.sit", 1.0),
    "stuffit-13": row("method 13", 13, lay_stuffit.classic, "unar -q ../in/a.sit", 0.5),
    "stuffit-15": row("method 15", 15, lay_stuffit.stuffit5, "unar -q ../in/a.sit", 0.5),
}
