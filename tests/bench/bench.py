"""Times metaferry against other tools, and measures its memory. docs/performance.md has the method.

    bench.py METAFERRY [ROW...]

The rows are named below and in MODULES; "speed" stands for all of them. "memory" stands for "memory-TARGET" for each
format that can be written, "memory-inputs" and "memory-hfs-files". BENCH_DIR is the memory file system to use, and
BENCH_RUNS the number of runs. BENCH_ARCHIVES is a folder of real StuffIt archives, and BENCH_EARLIER the command of an
earlier release.
"""
import collections
import functools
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
import hfs  # noqa: E402
import workloads  # noqa: E402

# Each of these modules has ROWS of its own, as {name: the fields of a Row}.
MODULES = [
    "archives",
    "collecting",
    "conventions",
    "discs",
    "hfs",
    "media",
]
# What these rows need is no part of the project, so a variable must name it.
NEEDS = {"real-13": "BENCH_ARCHIVES", "real-15": "BENCH_ARCHIVES", "identify-earlier": "BENCH_EARLIER",
         "conventions-earlier": "BENCH_EARLIER"}
RUNS = int(os.environ.get("BENCH_RUNS", 5))
MOST_FOR_A_FORK, MOST_FOR_ENTRIES, MOST_GROWTH = 32, 200, 12  # MiB, MiB, and times as long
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
                     ["cat ../in/* | macsave -3"], 0.5),
    "binhex": Row("`normalize` 1,500 BinHex files", workloads.binhex, NORMALIZE, ["hexbin -3 ../in/*"], 0.5),
    "binary2": Row("`normalize` 200 Binary II files of 25", workloads.binary2, NORMALIZE,
                   ["ls ../in/* | xargs -n1 -P2 nulib2 -xbe"], 0.5),
    "nufx": Row("`normalize` 200 NuFX files of 25", workloads.nufx, NORMALIZE,
                ["ls ../in/* | xargs -n1 -P2 nulib2 -xe"], 0.5),
    "unzip": Row("`extract` a ZIP of 10,000", workloads.acorn_zip, "$METAFERRY extract ../in/a.zip out",
                 UNZIPPERS, 0.5),
    "unzip-bare": Row("the same, `--sidecar never`", workloads.acorn_zip,
                      "$METAFERRY extract --sidecar never ../in/a.zip out", UNZIPPERS, 0.35),
    "zip": Row("`convert --sidecar never` that tree to ZIP", workloads.tree,
               "$METAFERRY convert --sidecar never ../in a.zip", ["cd ../in && zip -qr ../run/a.zip ."], 0.3,
               zip_has_forks),
    "identify": Row("`identify` 5,000 files", workloads.macbinary, "$METAFERRY identify ../in/* >list",
                    ["file ../in/* >list"], 0.05, names_each),
    "identify-earlier": Row("`identify` a folder of 5,000 files of many kinds", workloads.mixed,
                            "$METAFERRY identify ../in >list", ["$BENCH_EARLIER identify ../in >list"], 1.1,
                            names_each),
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
    ("`convert` a folder of files, AppleDouble headers and sidecars to ZIP", "appledouble", "convert ../other/a a.zip"),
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


@functools.lru_cache(maxsize=1)
def made(make, work):
    """Fills the folder "in", unless it has this workload already."""
    return make(emptied(work / "in"))


def measure(row, work):
    contents = made(row.make, work)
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
                "the earlier release" if "BENCH_EARLIER" in peer else "metaferry")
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
    for count in [10_000, 100_000, 10_000] * ((RUNS + 1) // 2):
        runs[count].append(footprint(work, "convert", "--to", target, f"../in/{count}.zip", "out"))
    return [all(each) and Footprint(*map(statistics.median, zip(*each))) for each in runs.values()]


def has_attributes(folder):
    try:
        os.setxattr(folder, "user.probe", b"")
    except OSError:
        return False
    return True


def judged(value, most, text):
    return text.format(value) + ", missed" * (value > most)


def many_entries(folder):
    workloads.huge_macbinary(folder)
    for count in (10_000, 100_000):
        workloads.write_zip(folder / f"{count}.zip", (b"%d " % n * 20 for n in range(count)))


def measure_other_inputs(work):
    """The same 100,000 entries, held in other ways."""
    made(many_entries, work)
    print("\n| Work on 100,000 entries | Memory |\n|---|---|")
    for title, form, arguments in OTHER_INPUTS:
        source = emptied(work / "other")
        subprocess.run([os.environ["METAFERRY"], "convert", "-q", "--to", form, work / "in/100000.zip", source / "a"],
                       check=True, stderr=subprocess.DEVNULL)
        peak = footprint(work, *arguments.split()).mebibytes
        print(f"| {title} | {judged(peak, MOST_FOR_ENTRIES, '{:.0f} MiB')} |", flush=True)
    shutil.rmtree(work / "other")


def measure_targets(work, targets):
    made(many_entries, work)
    print("\n| Target | 1 GiB fork | 100,000 entries | Time over that for 10,000 (processor time) |\n|---|---|---|---|")
    for target in targets:
        if target.endswith("-xattr") and not has_attributes(work):
            print(f"| {target} | skipped, since BENCH_DIR has no extended attributes | | |")
            continue
        huge = footprint(work, "convert", "--to", target, "../in/huge.bin", "out")
        few, many = growth(work, target)
        cells = [huge and judged(huge.mebibytes, MOST_FOR_A_FORK, "{:.0f} MiB"),
                 many and judged(many.mebibytes, MOST_FOR_ENTRIES, "{:.0f} MiB"),
                 many and judged(many.elapsed / few.elapsed, MOST_GROWTH, "{:.1f}")
                 + f" ({many.processor / few.processor:.1f})"]
        print(f"| {target} |", *(f"{cell or 'cannot hold it'} |" for cell in cells), flush=True)


def main():
    os.environ["METAFERRY"] = str(Path(sys.argv[1]).resolve())
    formats = json.loads(subprocess.check_output([os.environ["METAFERRY"], "formats", "--json"]))["formats"]
    targets = {f"memory-{each['id']}": each["id"] for each in formats if each["writable"]}
    groups = {"speed": [*ROWS], "memory": [*targets, "memory-inputs", "memory-hfs-files"]}
    chosen = [name for word in sys.argv[2:] or groups for name in groups.get(word, [word])]
    if unknown := set(chosen) - {*groups["speed"], *groups["memory"]}:
        sys.exit(f"no such row: {' '.join(sorted(unknown))}")
    for name in [name for name in chosen if name in NEEDS and NEEDS[name] not in os.environ]:
        print(f"skipped {name}: {NEEDS[name]} is not set")
        chosen.remove(name)
    # Rows that share a workload run together.
    rows = [ROWS[name] for name in chosen if name in ROWS]
    makers = [row.make for row in rows]
    with tempfile.TemporaryDirectory(prefix="metaferry-bench-", dir=os.environ.get("BENCH_DIR", "/dev/shm")) as folder:
        work = Path(folder)
        if rows:
            print("| Work | metaferry | Peer | Ratio | Goal | Over `cp -r` |\n|---|---|---|---|---|---|")
        for row in sorted(rows, key=lambda row: makers.index(row.make)):
            measure(row, work)
        if targets.keys() & chosen:
            measure_targets(work, [targets[name] for name in chosen if name in targets])
        if "memory-inputs" in chosen:
            measure_other_inputs(work)
        if "memory-hfs-files" in chosen:
            hfs.measure_memory(emptied(work / "hfs"), RUNS)


if __name__ == "__main__":
    main()
