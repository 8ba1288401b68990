"""What the makers of samples share: the content, and the table of what went in."""
import calendar
import os
import subprocess
import tempfile
import zlib
from pathlib import Path

import layouts

HERE = Path(__file__).resolve().parent
SAMPLES = HERE / "samples"
TEXT = b"".join(b"Crossing %d leaves the quay at %d o'clock.\r" % (n, n % 12 + 1) for n in range(1, 13)) + b"-" * 40
CODE = bytes((n * 37 + n // 7) % 256 for n in range(150)) + b"\x90\x90\x90" + bytes(20)
FORK = b"A stand-in for a resource fork." + bytes(30)
NOTE = b"All aboard.\r"
WHEN = "1991-05-13T10:30:44"
STAMP = "2009-01-31T15:15:00.00Z"
rows = []


def sample(name, format, content, *entries):
    """Each entry is (path, type as `list` shows it, data, resource, modified)."""
    if content is not None:
        (SAMPLES / name).parent.mkdir(parents=True, exist_ok=True)
        (SAMPLES / name).write_bytes(content)
    for path, kind, data, resource, modified in entries:
        forks = ["-" if fork is None else f"{len(fork)}:{zlib.crc32(fork):08X}" for fork in (data, resource)]
        rows.append("\t".join([name, format, path, kind or "-", *forks, modified or "-"]))


def kept(name):
    """A sample as it is, if it is there: for those whose tool records when it ran."""
    return (SAMPLES / name).read_bytes() if (SAMPLES / name).exists() else None


def made_by(command, files, output=None):
    """Runs another tool in a folder of the given files, and returns what it makes."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
            os.utime(Path(folder, name), (calendar.timegm(layouts.civil(WHEN)),) * 2)
        done = subprocess.run(command, cwd=folder, env={**os.environ, "TZ": "UTC0"}, check=True, capture_output=True)
        return Path(folder, output).read_bytes() if output else done.stdout
