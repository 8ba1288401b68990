"""The benchmark's rows for StuffIt and Compact Pro."""
import functools
import json
import os
import subprocess
from pathlib import Path

import lay_archives
import lay_stuffit
import workloads

# The tests' encoders are slow, so a few forks are packed and then repeated.
SIZES = [600_000, 200_000, 60_000, 20_000, 8_000, 8_000]
FOLDERS = 50
LARGE = f"`extract` {sum(SIZES) * FOLDERS / 1e6:.0f} MB in {len(SIZES) * FOLDERS} files from "


def forks():
    return [workloads.pool()[n * 400_000:][:size] for n, size in enumerate(SIZES)]


def stuffit(method, lay_out, folder):
    files = [lay_stuffit.File(b"File%d" % n, lay_stuffit.fork(data, method)) for n, data in enumerate(forks())]
    folders = [lay_stuffit.Folder(b"Folder%02d" % n, [file._replace(name=b"%02d" % n + file.name) for file in files])
               for n in range(FOLDERS)]
    (folder / "a.sit").write_bytes(lay_out(*folders))
    return forks() * FOLDERS


def compact_pro(folder):
    files = [lay_archives.File(b"File%d" % n, data) for n, data in enumerate(forks())]
    folders = [lay_archives.Folder(b"Folder%02d" % n, files) for n in range(FOLDERS)]
    (folder / "a.cpt").write_bytes(lay_archives.compact_pro(*folders))
    return forks() * FOLDERS


def real_archives(method, folder):
    """Those in BENCH_ARCHIVES in which lsar finds that method and no password. Returns the data that unar gives."""
    (folder / ".data").mkdir()
    for path in sorted(Path(os.environ["BENCH_ARCHIVES"]).resolve().glob("*")):
        listing = subprocess.run(["lsar", "-j", path], capture_output=True).stdout
        members = json.loads(listing or "{}").get("lsarContents", [])
        if (any(member.get("XADCompressionName") == method for member in members)
                and not any(member.get("XADIsEncrypted") for member in members)):
            bare = folder / f"{path.name}.sit"
            is_wrapped = path.suffix in (".bin", ".hqx")
            bare.write_bytes(subprocess.check_output([os.environ["METAFERRY"], "cat", path]) if is_wrapped
                             else path.read_bytes())
            subprocess.run(["unar", "-q", "-d", "-r", bare], cwd=folder / ".data", check=True)
    return [data for path in (folder / ".data").rglob("*")
            if path.is_file() and path.suffix != ".rsrc" and (data := path.read_bytes())]


def large(name, method, lay_out, peer, goal):
    return (LARGE + f"StuffIt, {name}", functools.partial(stuffit, method, lay_out),
            "$METAFERRY extract ../in/a.sit out", [peer], goal)


def real(number, method, goal):
    each = 'for path in ../in/*; do {} || exit; done'
    return (f"`extract` real archives of method {number}, one process each",
            functools.partial(real_archives, method), each.format('$METAFERRY extract "$path" "${path##*/}"'),
            [each.format('unar -q -d -r "$path"')], goal)


ROWS = {
    "stuffit-lzw": large("LZW", 2, lay_stuffit.classic, "macunpack -d ../in/a.sit", 1.0),
    "stuffit-13": large("method 13", 13, lay_stuffit.classic, "unar -q ../in/a.sit", 0.5),
    "stuffit-15": large("method 15", 15, lay_stuffit.stuffit5, "unar -q ../in/a.sit", 0.5),
    "compact-pro": (LARGE + "Compact Pro", compact_pro, "$METAFERRY extract ../in/a.cpt out",
                    ["unar -q ../in/a.cpt"], 0.5),
    "real-13": real(13, "LZ+Huffman", 0.2),
    "real-15": real(15, "Arsenic", 0.4),
}
