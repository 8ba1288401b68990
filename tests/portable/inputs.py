"""What compare.py gives to each build: the corpus, and what is likeliest to differ among systems."""
import calendar
import os
import shutil
import sys
import tarfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests" / "support"))

import layouts as lay  # noqa: E402

SCRIPT_AT = 106
SCRIPTS = [*range(12), 21, 25, 28, 29, *range(35, 41)]
LATE = calendar.timegm((2039, 6, 15, 12, 0, 0))
HUGE = (1 << 32) + 5
HERE = "../inputs"

FOR_VARIANTS = [f"{HERE}/{name}" for name in ("samples/from-spec/Cafe.bin", "samples/from-spec/App.zip",
                                              "samples/from-spec/GAMES.BNY", "made/late.bin", "made/host")]
COMMANDS = {"identify": ["identify", "--json", f"{HERE}/samples"],
            "normalize": ["normalize", "-j2", "--unwrap", "--bag", "--json", f"{HERE}/samples", "bag"],
            "verify": ["verify", "--json", "bag"],
            "late": ["extract", "--json", f"{HERE}/made/late.bin", "late"],
            "zone": ["convert", "--json", "--zone", "Europe/London", f"{HERE}/made/host", "zone.bny"],
            "stored": ["convert", "--json", f"{HERE}/stored/revised/mac-japanese/output.bin", "stored.hqx"],
            "beyond": ["convert", "--from", "tar", "--to", "files", "--sidecar", "never", "--only", "last",
                       f"{HERE}/huge.tar", "beyond"]}


def make_samples(folder):
    (folder / "host").mkdir(parents=True)
    for name, date in ("early", "1904-01-02T03:04:05"), ("late", "2039-06-15T12:00:00"):
        (folder / f"{name}.bin").write_bytes(lay.macbinary(name.encode(), b"x", modified=date))
    (folder / "late.bny").write_bytes(lay.binary2(b"LATE", b"x", modified="2039-06-15T12:00"))
    for year in 1950, 2039, 2099, 2107:
        (folder / "host" / f"Y{year}").write_bytes(b"x")
        os.utime(folder / "host" / f"Y{year}", (0, calendar.timegm((year, 6, 15, 12, 0, 0))))
    for script in SCRIPTS:
        (folder / f"script{script}.bin").write_bytes(lay.macbinary(
            b"\xb1\xc5\xd0\xa4", b"x", comment=bytes(range(128, 256)), changes=[(SCRIPT_AT, bytes([0x80 | script]))]))


def make_huge_archive(path):
    """Its first member is a hole, which takes no room and is never read."""
    with open(path, "wb") as archive:
        for name, size, content in ("hole", HUGE, b""), ("last", 3, b"end"):
            member = tarfile.TarInfo(name)
            member.size, member.mtime = size, LATE
            archive.write(member.tobuf() + content)
            archive.seek(size + -size % tarfile.BLOCKSIZE - len(content), os.SEEK_CUR)
        archive.write(bytes(2 * tarfile.BLOCKSIZE))


def lay_out(folder):
    """Gives the inputs that go to every format, as paths from a folder beside this one."""
    shutil.copytree(ROOT / "corpus" / "samples", folder / "samples")
    shutil.copytree(ROOT / "corpus" / "stored" / "1", folder / "stored")
    make_samples(folder / "made")
    make_huge_archive(folder / "huge.tar")
    found = sorted([*folder.glob("samples/*/*"), *folder.glob("made/*")])
    assert len({path.name for path in found}) == len(found), "outputs are named after their inputs"
    return [f"{HERE}/{path.relative_to(folder)}" for path in found]


def wrong_answers(folder):
    """Agreeing with the native build is not enough where the right answer is known."""
    late = folder / "late" / "late"
    if not late.exists() or late.stat().st_mtime != LATE:
        yield "a date in 2039 is not the extracted file's"
    last = folder / "beyond" / "last"
    if not last.exists() or last.read_bytes() != b"end":
        yield "a file that lies beyond 4 GiB is not extracted"
    for name in "zip/Cafe.bin/out", "prodos/late.bin/out", "files/script1.bin/out":
        if not (folder / name).exists():
            yield f"{name} was not written"
