"""The benchmark's rows for a 200 MB HFS volume of 20,000 files, each with both forks."""
import os
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

import lay_hfs
import layouts
import workloads

COUNT = 20_000
MOST_MEBIBYTES, MOST_GROWTH = 64, 12


def metaferry(*arguments):
    subprocess.run([os.environ["METAFERRY"], *arguments], check=True, capture_output=True)


def volume(folder, count=COUNT):
    """The volume a.hfs, with a hundred files to a folder; and what extracting it gives, in `files`."""
    contents = [fork[:len(fork) // 4] for fork in workloads.forks(2 * count, 6)]
    loose = folder / "loose"
    for n in range(count):
        path = loose / f"Folder {n // 100:03}" / f"{n:05}.bin"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            layouts.macbinary(b"File %05d" % n, *contents[2 * n:2 * n + 2], version=2, modified=workloads.DATE))
    metaferry("convert", "--from", "macbinary", "--sidecar", "never", "--volume-size", f"{count // 100}M",
              loose, folder / "a.hfs")
    shutil.rmtree(loose)
    metaferry("extract", folder / "a.hfs", folder / "files")
    return contents


def has_forks(folder, contents):
    """Of the volume that was built, or else of the peer's copy."""
    built = folder / "a.hfs"
    found = ({fork for item in lay_hfs.check(built.read_bytes()).items.values() for fork in item.forks}
             if built.exists() else {path.read_bytes() for path in folder.rglob("*") if path.is_file()})
    return found >= set(contents)


EXTRACT = "$METAFERRY extract ../in/a.hfs out"
BUILD = "$METAFERRY convert ../in/files a.hfs"
COPY = "cp -r ../in/files ."
ROWS = {
    "hfs-extract": ("`extract` a 200 MB HFS volume of 20,000 files", volume, EXTRACT, [COPY], 1.3),
    "hfs-build": ("`convert` those files to HFS", volume, BUILD, [COPY], 1.5, has_forks),
}


def footprint(command, work):
    """Seconds on the clock, seconds of the processor, and MiB."""
    with tempfile.TemporaryDirectory(dir=work) as run:
        subprocess.run(f"exec time -f '%e %U %S %M' -o peak {command}", shell=True, cwd=run, check=True,
                       capture_output=True)
        elapsed, user, system, peak = map(float, Path(run, "peak").read_text().split())
    return elapsed, user + system, peak / 1024


def measure_memory(work, repeats):
    """The memory for those rows, and their time against that for a tenth of the files."""
    sizes = {work / str(count): count for count in (COUNT // 10, COUNT)}
    for folder, count in sizes.items():
        volume(folder / "in", count)
    print("\n| Work | Memory | Time over that for 2,000 files (processor time) |\n|---|---|---|")
    for title, _, command, *_ in ROWS.values():
        runs = [[footprint(command, folder) for folder in sizes] for _ in range(repeats)]
        few, many = ([*map(statistics.median, zip(*each))] for each in zip(*runs))
        growth = many[0] / few[0]
        print(f"| {title} | {many[2]:.0f} MiB{', missed' * (many[2] > MOST_MEBIBYTES)} "
              f"| {growth:.1f}{', missed' * (growth > MOST_GROWTH)} ({many[1] / few[1]:.1f}) |", flush=True)
