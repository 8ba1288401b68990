"""The benchmark's rows for Acorn discs."""
import hashlib
import os
import subprocess

import lay_acorn_discs as lay
import workloads

MOST_MEBIBYTES = 32


def collection(folder):
    """DFS, ADFS L and ADFS E discs of 16 files, and a normalised copy of them for `cp` to work on."""
    contents = [data[:12_000] for data in workloads.forks(500 * 16, 13)]
    (folder / "discs").mkdir()
    for n in range(500):
        files = [lay.File(b"F%02d" % i, data, 0xFFFF1900, 0xFFFF8023) for i, data in enumerate(contents[16 * n:][:16])]
        if n % 5 == 3:
            image = lay.old_map_disc(files, 640 * lay.K, whole=True)
            name, image = f"{n:03}.adl", lay.interleaved(image[:320 * lay.K], image[320 * lay.K:], 4096)
        elif n % 5 == 4:
            name, image = f"{n:03}.adf", lay.NewMapDisc(lay.E).image(files, whole=True)
        else:
            name, image = f"{n:03}.ssd", lay.dfs([file._replace(name=b"$." + file.name) for file in files], whole=True)
        (folder / "discs" / name).write_bytes(image)
    subprocess.run([os.environ["METAFERRY"], "normalize", "-q", "discs", "normalized"], cwd=folder, check=True)
    return contents


def hard_disc(folder):
    """10,000 files in 200 directories. Returns the digests of the image, and of the files."""
    contents = workloads.forks(10_000, 14)
    files = [lay.File(b"File%02d" % (n % 50), data, 0xFFFFFD46, 0x26533150 + n) for n, data in enumerate(contents)]
    inner = [lay.Directory(b"Dir%03d" % n, files[50 * n:][:50]) for n in range(200)]
    outer = [lay.Directory(b"Top%02d" % n, inner[10 * n:][:10]) for n in range(20)]
    with (folder / "a.hdf").open("w+b") as image:
        image.truncate(lay.HARD_DISC.size)
        for offset, data in lay.NewMapDisc(lay.HARD_DISC).lay_out(outer).items():
            os.pwrite(image.fileno(), data, offset)
        whole = hashlib.file_digest(image, "sha256").hexdigest()
    return whole, {hashlib.sha256(data).hexdigest() for data in contents}


def was_listed(folder, digests):
    """Also prints the memory that this took, as a row of its own."""
    whole, files = digests
    found = (folder / "out").read_text()
    if not (folder / "peak").exists():
        return whole in found
    peak = int((folder / "peak").read_text()) / 1024
    print(f"| memory to `list --json` a 512 MB hard disc | {peak:.0f} MiB | | "
          f"| {MOST_MEBIBYTES} MiB{'' if peak <= MOST_MEBIBYTES else ', missed'} | |")
    return whole in found and files <= set(found.split('"'))


ROWS = {
    "discs": ("`normalize` 500 Acorn discs of 16 files", collection, "$METAFERRY normalize ../in/discs out",
              ["cp -r ../in/normalized out"], 1.3),
    "hard-disc": ("`list --json` a 512 MB ADFS hard disc of 10,000 files", hard_disc,
                  "env time -f %M -o peak $METAFERRY list --json ../in/a.hdf >out", ["sha256sum ../in/a.hdf >out"], 1.5,
                  was_listed),
}
