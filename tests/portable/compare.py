"""Compares what the builds of `make portable` write with what the native one does, byte for byte.

    compare.py BUILD SYSTEM...

Each works in BUILD/portable/outputs/SYSTEM, which is left there to be looked at.
"""
import hashlib
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import inputs

MOST_SHOWN = 20
ENVIRONMENT = {**os.environ, "SOURCE_DATE_EPOCH": "4102444800"}


def launcher(build, system):
    """The words that come before a system's program, and the folder that it is in."""
    if system == "native":
        return [], build
    folder = build / "portable" / system
    root = folder / "root"
    libraries = f"{root}/lib/{system}-linux-gnu:{root}/usr/lib/{system}-linux-gnu"
    return {"i386": [root / "lib" / "ld-linux.so.2", "--library-path", libraries],
            "s390x": ["qemu-s390x", "-L", root, "-E", f"LD_LIBRARY_PATH={libraries}"],
            "musl": []}[system], folder


def targets(build):
    """Every writable format, and apart from them the variants that are not the default."""
    listed = json.loads(subprocess.check_output([build / "metaferry", "formats", "--json"]))["formats"]
    writable = [each for each in listed if each["writable"]]
    return ([each["id"] for each in writable],
            [f"{each['id']}:{variant}" for each in writable for variant in each["variants"][1:]])


def run(folder, log, command):
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, stdin=subprocess.DEVNULL, capture_output=True)
    (folder / f"{log}.log").write_bytes(done.stdout + done.stderr)
    return [f"{log} ends with status {done.returncode}"] if done.returncode else []


def facts(path, is_dated):
    """What is compared of a file or a folder."""
    status = path.stat()
    content = hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
    return {"content": content, "mode": status.st_mode, "date": status.st_mtime_ns if is_dated(status) else None,
            "attributes": {name: os.getxattr(path, name) for name in os.listxattr(path)}}


def produce(build, system, samples):
    """Gives the commands that failed, and the facts of everything that was written."""
    folder = build / "portable" / "outputs" / system
    folder.mkdir()
    started = folder.stat().st_mtime
    before, programs = launcher(build, system)
    formats, variants = targets(build)
    every_output = [*before, programs / "every-output"]
    failures = run(folder, "formats", [*every_output, *samples, "--", *formats])
    failures += run(folder, "variants", [*every_output, *inputs.FOR_VARIANTS, "--", *variants])
    for log, arguments in inputs.COMMANDS.items():
        failures += run(folder, log, [*before, programs / "metaferry", *arguments])
    (folder / "ended").touch()
    ended = (folder / "ended").stat().st_mtime
    # A date that metaferry did not set is the time of the run, and a journal holds such times.
    return failures, {path.relative_to(folder): facts(path, lambda status: not started <= status.st_mtime <= ended)
                      for path in folder.rglob("*") if ".metaferry" not in path.parts}


def differences(native, other, native_folder, other_folder):
    for path in sorted(native.keys() | other.keys()):
        if path not in native or path not in other:
            yield f"{path} is {'missing' if path in native else 'extra'}"
        elif native[path] != other[path]:
            yield f"{path} differs in {', '.join(key for key in native[path] if native[path][key] != other[path][key])}"
            if path.suffix == ".log":
                texts = [(top / path).read_text(errors="replace").splitlines() for top in (native_folder, other_folder)]
                yield from first_difference(*texts)


def first_difference(native, other):
    at = next((at for at, pair in enumerate(zip(native, other)) if pair[0] != pair[1]), min(len(native), len(other)))
    return [f"  line {at + 1}: {sign} {line}"
            for sign, lines in (("-", native), ("+", other)) for line in lines[at:at + 1]]


def main():
    build, systems = Path(sys.argv[1]).resolve(), ["native", *sys.argv[2:]]
    outputs = build / "portable" / "outputs"
    shutil.rmtree(outputs, ignore_errors=True)
    samples = inputs.lay_out(outputs / "inputs")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = dict(zip(systems, pool.map(lambda system: produce(build, system, samples), systems)))
    native = results["native"][1]
    is_same = True
    for system, (failures, written) in results.items():
        faults = [*failures, *inputs.wrong_answers(outputs / system),
                  *differences(native, written, outputs / "native", outputs / system)]
        print(f"{system}: {len(written)} files and folders from {len(samples)} inputs, {len(faults)} faults")
        for fault in faults[:MOST_SHOWN]:
            print(f"  {fault}")
        is_same &= not faults
    return 0 if is_same else 1


if __name__ == "__main__":
    sys.exit(main())
