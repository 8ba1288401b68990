"""Runs the unit tests, and those that drive the built command: tests/system and tests/interop.

Each suite or class is a job with a process of its own, and as many run at once as there are cores.
"""
import argparse
import io
import multiprocessing
import os
import re
import subprocess
import sys
import time
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
FOLDERS = [HERE / "system", HERE / "interop"]
UNIT = "unit."  # starts the name of a suite of the unit tests
sys.path[:0] = map(str, [HERE / "support", *FOLDERS])


def cases(suite):
    for item in suite:
        yield from cases(item) if isinstance(item, unittest.TestSuite) else [item]


def classes(names):
    for name in names:
        __import__(name.split(".")[0])  # so that a module that cannot load stops the run
    return {test.id().rsplit(".", 1)[0] for test in cases(unittest.defaultTestLoader.loadTestsFromNames(names))}


def suites(program):
    listing = subprocess.run([program, "--list"], capture_output=True, check=True, text=True).stdout
    return {UNIT + name for name in re.findall(r"^(\w+): \d+ test", listing, re.M)}


def run_class(name):
    log = io.StringIO()
    result = unittest.TextTestRunner(log).run(unittest.defaultTestLoader.loadTestsFromName(name))
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    for test, reason in result.skipped:
        print(f"skipped {test.id()}: {reason}", flush=True)
    if failed:
        print(log.getvalue(), flush=True)
    return max(result.testsRun - len(failed) - len(result.skipped), 0), len(failed), len(result.skipped)


def run_suite(name, program):
    done = subprocess.run([program, "-j1", "--color=never", "--filter", name.removeprefix(UNIT) + "/*"],
                          cwd=HERE.parent, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    counts = re.search(r"Passing: (\d+) \| Failing: (\d+)", done.stdout)
    passed, failed = map(int, counts.groups()) if counts else (0, 0)
    if done.returncode or not passed:
        failed = max(failed, 1)
    if failed or len(done.stdout.splitlines()) > 1:
        print(done.stdout, flush=True)
    return passed, failed, 0


def run_job(name, options):
    start = time.monotonic()
    counts = run_suite(name, options.unit) if name.startswith(UNIT) else run_class(name)
    if options.times:
        print(f"{time.monotonic() - start:6.1f} s {name}", flush=True)
    return counts


def is_among(job, names):
    return any(f"{job}.".startswith(f"{name}.") for name in names)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="such as test_normalize, test_normalize.Output, unit or unit.law")
    parser.add_argument("--unit", type=os.path.abspath, help="the program of the unit tests, which need this to run")
    parser.add_argument("--except", dest="excepted", nargs="+", default=[], help="names to leave out")
    parser.add_argument("--quick", action="store_true", help="leave out the jobs of tests/long.txt")
    parser.add_argument("--times", action="store_true", help="print how long each job takes")
    options = parser.parse_args()

    long = re.findall(r"^[\w.]+", (HERE / "long.txt").read_text(), re.M)
    modules = sorted(path.stem for folder in FOLDERS for path in folder.glob("test_*.py"))
    names = options.names or ["unit", *modules]
    jobs = classes([name for name in names if not is_among(name, ["unit", *options.excepted])])
    jobs |= {suite for suite in (suites(options.unit) if options.unit else ()) if is_among(suite, names)}
    jobs = [job for job in [*long, *sorted(jobs - set(long))]
            if job in jobs and not is_among(job, options.excepted + long * options.quick)]
    with multiprocessing.Pool() as pool:
        counts = pool.starmap(run_job, [(job, options) for job in jobs], chunksize=1)
    passed, failed, skipped = map(sum, zip((0, 0, 0), *counts))
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
