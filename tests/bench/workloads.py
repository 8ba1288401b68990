"""Seeded inputs for the benchmark. Each maker fills a folder and returns the forks that it holds."""
import functools
import gzip
import math
import random
import shutil
import subprocess
import zipfile

import layouts

DATE = "1991-05-13T10:30:00"
GIB = 1 << 30


@functools.cache
def pool():
    """Words with noise between them, mixed so that deflate halves the size."""
    dice = random.Random(1)
    words = [bytes(dice.choices(b"etaoinshrdlucmfwyp", k=dice.randint(2, 9))) + b" " for _ in range(120)]
    return b"".join(dice.randbytes(6) if dice.random() < 0.23 else dice.choice(words) for _ in range(700_000))


def forks(count, seed):
    """Sizes are log-normal, with a median of 8 KB."""
    dice = random.Random(seed)
    sizes = [max(16, min(int(dice.lognormvariate(math.log(8000), 0.8)), 400_000)) for _ in range(count)]
    return [pool()[at:at + size] for size in sizes for at in [dice.randrange(len(pool()) - size)]]


def macbinary(folder, count=5000):
    contents = forks(2 * count, 2)
    for n in range(count):
        (folder / f"file{n:05}.bin").write_bytes(
            layouts.macbinary(b"File%05d" % n, *contents[2 * n:2 * n + 2], version=2, modified=DATE))
    return contents


def mixed(folder):
    """MacBinary files, and as many that are no containers: text, noise, the same at a floppy's size, and gzip."""
    contents = macbinary(folder, 2500)
    for n, data in enumerate(forks(2500, 7)):
        text = bytes(byte for byte in data[:2000] if byte in b" abcdefghijklmnopqrstuvwxyz")
        kinds = [("txt", text), ("dat", data)] * 9 + [("raw", pool()[n:][:143_360]), ("gz", gzip.compress(text))]
        extension, content = kinds[n % len(kinds)]
        (folder / f"plain{n:05}.{extension}").write_bytes(content)
    return contents


def binhex(folder):
    contents = macbinary(folder, 1500)
    for path in list(folder.iterdir()):
        with path.open("rb") as source, path.with_suffix(".hqx").open("wb") as text:
            subprocess.run(["binhex"], stdin=source, stdout=text, check=True)
        path.unlink()
    return contents


def binary2(folder):
    contents = forks(200 * 25, 3)
    for n in range(200):
        (folder / f"a{n:03}.bny").write_bytes(b"".join(
            layouts.binary2(b"A%03d.F%02d" % (n, i), contents[25 * n + i], modified=DATE[:-3], follow=24 - i)
            for i in range(25)))
    return contents


def nufx(folder):
    contents = forks(200 * 25, 4)
    loose = folder / "loose"
    for n in range(200):
        loose.mkdir()
        names = [f"A{n:03}.F{i:02}#062000" for i in range(25)]
        for i, name in enumerate(names):
            (loose / name).write_bytes(contents[25 * n + i])
        subprocess.run(["nulib2", "-ae", f"../a{n:03}.shk", *names], cwd=loose, stdout=subprocess.DEVNULL, check=True)
        shutil.rmtree(loose)
    return contents


def write_zip(path, contents):
    with zipfile.ZipFile(path, "w") as archive:
        for n, data in enumerate(contents):
            member = zipfile.ZipInfo(f"Dir{n // 100:03}/File{n:05}", (1995, 6, 1, 12, 0, 0))
            member.extra = layouts.arc0(0xFFFFFF46, 0x26533150 + n)
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)


def acorn_zip(folder):
    contents = forks(10_000, 5)
    write_zip(folder / "a.zip", contents)
    return contents


def tree(folder):
    """What acorn_zip holds, as plain files."""
    contents = acorn_zip(folder)
    shutil.unpack_archive(folder / "a.zip", folder)
    (folder / "a.zip").unlink()
    return contents


def huge_fork():
    """The blocks of a 1 GiB fork."""
    return (pool()[n:n + (1 << 20)] for n in range(1024))


def huge_macbinary(folder):
    header = layouts.patched(layouts.macbinary(b"Huge", version=2, modified=DATE), (83, GIB.to_bytes(4, "big")))
    with (folder / "huge.bin").open("wb") as file:
        file.write(layouts.patched(header, (124, layouts.crc16(header[:124]).to_bytes(2, "big"))))
        file.writelines(huge_fork())
