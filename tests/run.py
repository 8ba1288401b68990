"""Runs the tests that drive the built command: tests/system and tests/interop.

    run.py [NAME...]    such as test_normalize, or test_normalize.Output

Each class runs in a process of its own, as many at once as there are cores.
"""
import io
import multiprocessing
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
FOLDERS = [HERE / "system", HERE / "interop"]
sys.path[:0] = map(str, [HERE / "support", *FOLDERS])


def cases(suite):
    for item in suite:
        yield from cases(item) if isinstance(item, unittest.TestSuite) else [item]


def run_class(name):
    log = io.StringIO()
    result = unittest.TextTestRunner(log).run(unittest.defaultTestLoader.loadTestsFromName(name))
    failed = {getattr(test, "test_case", test).id() for test, _ in result.failures + result.errors}
    for test, reason in result.skipped:
        print(f"skipped {test.id()}: {reason}", flush=True)
    if failed:
        print(log.getvalue(), flush=True)
    return max(result.testsRun - len(failed) - len(result.skipped), 0), len(failed), len(result.skipped)


def main():
    names = sys.argv[1:] or sorted(path.stem for folder in FOLDERS for path in folder.glob("test_*.py"))
    for name in names:
        __import__(name.split(".")[0])  # so that a module that cannot load stops the run
    suite = unittest.defaultTestLoader.loadTestsFromNames(names)
    classes = sorted({test.id().rsplit(".", 1)[0] for test in cases(suite)})
    with multiprocessing.Pool() as pool:
        passed, failed, skipped = map(sum, zip(*pool.map(run_class, classes, chunksize=1)))
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main())
