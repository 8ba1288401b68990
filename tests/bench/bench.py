"""Times metaferry against other tools, and measures its memory. docs/performance.md has the method.

    bench.py METAFERRY [ROW...]    the rows are named below and in MODULES; "memory" is one more

BENCH_DIR is the memory file system to use, and BENCH_RUNS the number of runs.
"""
import collections
import hashlib
import importlib
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
import workloads  # noqa: E402

# Each of these modules has ROWS of its own, as {name: the fields of a Row}.
MODULES = [
    "archives",
    "collecting",
    "compact_pro",
    "conventions",
    "discs",
    "hfs",
    "media",
]
RUNS = int(os.environ.get("BENCH_RUNS", 5))
UNZIPPERS = ["bsdtar -xf ../in/a.zip", "unzip -q ../in/a.zip", "7zz x ../in/a.zip"]


def digests(contents):
    return collections.Counter(hashlib.sha256(content).digest() for content in contents)


def files_in(folder):
    return (path for path in folder.rglob("*") if path.is_file())


def has_forks(folder, contents):
    return not digests(contents) - digests(path.read_bytes() for path in files_in(folder))


def zip_has_forks(folder, contents):
    with zipfile.ZipFile(folder / "a.zip") as archive:
        return not digests(contents) - digests(map(archive.read, archive.namelist()))


def names_each(folder, contents):
    return (folder / "list").read_text().lower().count("macbinary") >= len(contents) // 2


def ends_with_huge_fork(folder, _):
    with next(files_in(folder)).open("rb") as file:
        file.seek(-workloads.GIB, os.SEEK_END)
        return all(file.read(len(block)) == block for block in workloads.huge_fork())


# Commands run in an empty folder, beside the folder "in".
Row = collections.namedtuple("Row", "title make ours peers goal check", defaults=[has_forks])
NORMALIZE = "$METAFERRY normalize ../in out"
ROWS = {
    "macbinary": Row("`normalize` 5,000 MacBinary files", workloads.macbinary, NORMALIZE,
                     ["cat ../in/* | macsave -3"], 1.0),
    "binhex": Row("`normalize` 1,500 BinHex files", workloads.binhex, NORMALIZE, ["hexbin -3 ../in/*"], 0.5),
    "binary2": Row("`normalize` 200 Binary II files of 25", workloads.binary2, NORMALIZE,
                   ["ls ../in/* | xargs -n1 -P2 nulib2 -xbe"], 1.0),
    "nufx": Row("`normalize` 200 NuFX files of 25", workloads.nufx, NORMALIZE,
                ["ls ../in/* | xargs -n1 -P2 nulib2 -xe"], 0.7),
    "unzip": Row("`extract` a ZIP of 10,000", workloads.acorn_zip, "$METAFERRY extract ../in/a.zip out",
                 UNZIPPERS, 0.7),
    "unzip-bare": Row("the same, `--sidecar never`", workloads.acorn_zip,
                      "$METAFERRY extract --sidecar never ../in/a.zip out", UNZIPPERS, 0.4),
    "zip": Row("`convert --sidecar never` that tree to ZIP", workloads.tree,
               "$METAFERRY convert --sidecar never ../in a.zip", ["cd ../in && zip -qr ../run/a.zip ."], 0.3,
               zip_has_forks),
    "identify": Row("`identify` 5,000 files", workloads.macbinary, "$METAFERRY identify ../in/* >list",
                    ["file ../in/* >list"], 0.05, names_each),
    "huge": Row("1 GiB MacBinary to AppleSingle, `--sidecar never`", workloads.huge_macbinary,
                "$METAFERRY convert --sidecar never ../in/huge.bin huge.as", ["cp ../in/huge.bin ."], 1.2,
                ends_with_huge_fork),
}
ROWS |= {name: Row(*row) for module in MODULES for name, row in importlib.import_module(module).ROWS.items()}
# A title, the format that the entries are first put in, and the command to measure.
OTHER_INPUTS = [
    ("`normalize` a ZIP", "zip", "normalize ../other out"),
    ("`convert` NuFX with its sidecar to ZIP", "nufx", "convert ../other/a a.zip"),
    ("`convert` a folder of files and sidecars to ZIP", "files", "convert ../other/a a.zip"),
    ("`convert` a folder of files, INF files and sidecars to ZIP", "inf", "convert ../other/a a.zip"),
]


def emptied(folder):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    return folder


def timed(command, folder):
    emptied(folder)
    start = time.perf_counter()
    done = subprocess.run(command, shell=True, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"{command} failed: {done.stderr.decode(errors='replace')}")
    return seconds


def measure(row, work):
    contents = row.make(emptied(work / "in"))
    times, sizes = collections.defaultdict(list), {}
    for run in range(RUNS):
        for command in [*row.peers, row.ours]:
            times[command].append(timed(command, work / "run"))
            if run == 0 and not row.check(work / "run", contents):
                sys.exit(f"{command} gave the wrong bytes")
            sizes[command] = sizes.get(command) or sum(path.stat().st_size for path in files_in(work / "run"))
        times["floor"].append(timed("cp -r ../run out", work / "copy"))
        emptied(work / "copy")

    def ratio(other):
        return statistics.median(ours / theirs for ours, theirs in zip(times[row.ours], times[other]))

    peer = min(row.peers, key=lambda command: statistics.median(times[command]))
    size = f", {sizes[row.ours] / sizes[peer]:.3f} of its size" if row.check is zip_has_forks else ""
    name = next((word for word in peer.split() if word not in ("cat", "cd", "ls", "xargs") and shutil.which(word)),
                "a whole run")
    print(f"| {row.title} | {statistics.median(times[row.ours]):.3f} s | {name}, {statistics.median(times[peer]):.3f} s "
          f"| {ratio(peer):.3f}{size} | {row.goal}{'' if ratio(peer) <= row.goal else ', missed'} "
          f"| {ratio('floor'):.2f} |", flush=True)


Footprint = collections.namedtuple("Footprint", "elapsed processor mebibytes")


def footprint(work, *arguments):
    """None if the target cannot hold the input."""
    done = subprocess.run(["time", "-f", "%e %U %S %M", "-o", "../peak", os.environ["METAFERRY"], *arguments],
                          cwd=emptied(work / "run"), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    if done.returncode not in (0, 3):
        sys.exit(f"{arguments} failed: {done.stderr.decode(errors='replace')}")
    elapsed, user, system, peak = map(float, (work / "peak").read_text().split()[-4:])
    return None if done.returncode else Footprint(elapsed, user + system, peak / 1024)


def growth(work, target):
    """Median footprints for 10,000 and 100,000 entries. They run in turn, so that both meet the same noise."""
    runs = collections.defaultdict(list)
    for count in [10_000, 100_000, 10_000] * 3:
        runs[count].append(footprint(work, "convert", "--to", target, f"../in/{count}.zip", "out"))
    return [all(each) and Footprint(*map(statistics.median, zip(*each))) for each in runs.values()]


def has_attributes(folder):
    try:
        os.setxattr(folder, "user.probe", b"")
    except OSError:
        return False
    return True


def measure_other_inputs(work):
    """The same 100,000 entries, held in other ways."""
    print("\n| Work on 100,000 entries | Memory |\n|---|---|")
    for title, form, arguments in OTHER_INPUTS:
        source = emptied(work / "other")
        subprocess.run([os.environ["METAFERRY"], "convert", "-q", "--to", form, work / "in" / "100000.zip", source / "a"],
                       check=True, stderr=subprocess.DEVNULL)
        print(f"| {title} | {footprint(work, *arguments.split()).mebibytes:.0f} MiB |", flush=True)


def measure_memory(work):
    formats = json.loads(subprocess.check_output([os.environ["METAFERRY"], "formats", "--json"]))["formats"]
    targets = [each["id"] for each in formats if each["writable"]]
    if not has_attributes(work):
        print("\nskipped: acorn-xattr and mac-xattr, since BENCH_DIR has no extended attributes")
        targets = [each for each in targets if not each.endswith("-xattr")]
    workloads.huge_macbinary(emptied(work / "in"))
    for count in (10_000, 100_000):
        workloads.write_zip(work / "in" / f"{count}.zip", (b"%d " % n * 20 for n in range(count)))

    print("\n| Target | 1 GiB fork | 100,000 entries | Time over that for 10,000 (processor time) |\n|---|---|---|---|")
    for target in targets:
        huge = footprint(work, "convert", "--to", target, "../in/huge.bin", "out")
        few, many = growth(work, target)
        cells = [huge and f"{huge.mebibytes:.0f} MiB", many and f"{many.mebibytes:.0f} MiB",
                 many and f"{many.elapsed / few.elapsed:.1f} ({many.processor / few.processor:.1f})"]
        print(f"| {target} |", *(f"{cell or 'cannot hold it'} |" for cell in cells), flush=True)
    measure_other_inputs(work)


def main():
    os.environ["METAFERRY"] = str(Path(sys.argv[1]).resolve())
    chosen = sys.argv[2:] or [*ROWS, "memory"]
    with tempfile.TemporaryDirectory(prefix="metaferry-bench-", dir=os.environ.get("BENCH_DIR", "/dev/shm")) as work:
        print("| Work | metaferry | Peer | Ratio | Goal | Over `cp -r` |\n|---|---|---|---|---|---|")
        for name in chosen:
            measure_memory(Path(work)) if name == "memory" else measure(ROWS[name], Path(work))


if __name__ == "__main__":
    main()
