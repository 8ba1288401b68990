"""A BBC Micro with Acorn's own ROMs, on the emulator jsbeeb.

jsbeeb and the ROMs are not ours to ship: the first test that needs them fetches them into the build folder.
"""
import fcntl
import functools
import json
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import ROOT

PACKAGE = "jsbeeb@1.13.1"
HOME = ROOT / "build" / PACKAGE

MODEL_B = "B-DFS1.2"  # DFS 1.20 and OS 1.20; files can be loaded from 1900 to 7BFF
MASTER = "Master"  # DFS 2.24, and ADFS 1.50 after "*ADFS"
BOOT = {"boot": True}  # a step that presses Shift and Break
NO_PROMPT = "[no prompt]"  # ends the text of a step that was still running when its time was up


def memory(address, size):
    """A step that gives these bytes of memory."""
    return {"memory": [address, size]}


def fetch():
    """The machines need none of the package's dependencies, so it is only unpacked."""
    with tempfile.TemporaryDirectory(dir=HOME.parent) as work:
        subprocess.run(["npm", "pack", "--ignore-scripts", "--prefer-offline", "--fetch-retries=1", PACKAGE],
                       cwd=work, capture_output=True, check=True, timeout=240)
        shutil.unpack_archive(next(Path(work).glob("*.tgz")), work)
        Path(work, "package").rename(HOME)


@functools.cache
def obstacle():
    """Why jsbeeb cannot be had, or None once it is there."""
    if not shutil.which("node"):
        return "needs node"
    HOME.parent.mkdir(exist_ok=True)
    with open(f"{HOME}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            if not HOME.is_dir():
                fetch()
        except (FileNotFoundError, subprocess.SubprocessError):
            return f"needs {PACKAGE}, and npm could not fetch it"
    return None


def run(model, image, *steps, seconds=30):
    """Switches a machine on with a disc or a UEF tape in it, and returns what each step gives.

    A string is typed, and gives the lines that are printed until the next prompt, stripped and without blank ones.
    Errors are only more lines. An underscore cannot be typed, and letters may come out as capitals.
    Each step may take `seconds` of the machine's time.
    The image's extension says what it is (.ssd, .dsd, .adf for ADFS M, .adl, .uef). The file is never changed.
    """
    if obstacle():
        raise unittest.SkipTest(obstacle())
    order = {"jsbeeb": str(HOME), "model": model, "image": str(image), "steps": steps, "seconds": seconds}
    done = subprocess.run(["node", Path(__file__).with_suffix(".mjs")], input=json.dumps(order), text=True,
                          stdout=subprocess.PIPE, check=True, timeout=240)
    return [outcome(step, text) for step, text in zip(steps, json.loads(done.stdout))]


def outcome(step, text):
    if isinstance(step, dict) and "memory" in step:
        return bytes.fromhex(text)
    lines = [line.strip() for line in text.removesuffix(">").splitlines() if line.strip()]
    return lines[1:] if lines and lines[0].upper() == str(step).upper() else lines
