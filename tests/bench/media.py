"""The benchmark's row for the media of disks."""
import hashlib

import lay_media
import workloads


def woz(folder):
    """Twelve files of a block each, and every other block in use too. Returns the sectors and the files."""
    files = {b"FILE%d" % n: (7 + 20 * n, workloads.pool()[512 * n:][:512]) for n in range(12)}
    volume = lay_media.prodos(files)
    image = volume[:3584] + b"".join(block if any(block) else lay_media.noise(512, n)
                                     for n, block in enumerate(lay_media.pieces(volume[3584:], 512)))
    (folder / "a.woz").write_bytes(lay_media.woz(lay_media.tracks_525(lay_media.other_order(image))))
    return image, [data for _, data in files.values()]


def was_decoded(folder, contents):
    image, files = contents
    found = (folder / "out").read_bytes()
    return found == image or all(hashlib.sha256(data).hexdigest().encode() in found for data in files)


ROWS = {
    "woz": ("`list --json` a 140K WOZ image", woz, "$METAFERRY list --json ../in/a.woz >out",
            ["floptool flopconvert woz a2_16sect_prodos ../in/a.woz out"], 0.5, was_decoded),
}
