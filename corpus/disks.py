"""Makes samples/disks. An image ends with its last file, or has a small volume, wherever its format allows."""
import gzip

import lay_acorn_discs as acorn
import lay_apple2_disks as apple2
import lay_hfs
import lay_media as media
import lay_tapes
from table import CODE, FORK, NOTE, STAMP, TEXT, WHEN, kept, made_by, sample

BOOT = b"*RUN TIDES\r"
PROGRAM = "FFFF1900 FFFF8023"
FILLER = b"These blocks stand in for boot code. " * 27


def dfs():
    files = [acorn.File(b"$.!BOOT", BOOT), acorn.File(b"$.TIDES", CODE, 0xFFFF1900, 0xFFFF8023, acorn.L),
             acorn.File(b"T.TIMES", TEXT)]
    entries = [("!BOOT", "00000000 00000000", BOOT, None, None), ("TIDES", PROGRAM + " locked", CODE, None, None),
               ("T/TIMES", "00000000 00000000", TEXT, None, None)]
    sample("disks/Harbour.ssd", "dfs", acorn.dfs(files, b"HARBOUR", boot=3), *entries)
    sides = acorn.dfs(files[:1], b"FRONT", watford=True), acorn.dfs(files[1:2], b"BACK")
    sample("disks/Sides.dsd", "dfs", acorn.interleaved(*sides, 2560)[:2560 + len(sides[1])],
           ("0/!BOOT", *entries[0][1:]), ("2/TIDES", *entries[1][1:]))


def adfs():
    long = TEXT * 3
    tree = [acorn.File(b"!BOOT", BOOT), acorn.Directory(b"Docs", [acorn.File(b"Times", long, 0xFFFFFF50, 0x26533150)]),
            acorn.File(b"TIDES", CODE, 0xFFFF1900, 0xFFFF8023)]
    entries = [("!BOOT", "00000000 00000000 WR/", BOOT, None, None),
               ("Docs", "00000000 00000000 LR/", None, None, None),
               ("Docs/Times", "&FFF Text WR/", long, None, STAMP), ("TIDES", PROGRAM + " WR/", CODE, None, None)]
    side = acorn.old_map_disc(tree, 640 * acorn.K, title=b"Harbour", boot=3)
    sample("disks/Harbour.adl", "adfs", acorn.interleaved(side, b"", 4096)[:4096 + len(side)], *entries)
    sample("disks/NewMap.adf", "adfs", acorn.NewMapDisc(acorn.E).image(tree, b"Harbour"), *entries)
    sample("disks/BigDirs.adf", "adfs", acorn.NewMapDisc(acorn.E, big=True).image(tree[:1], b"Harbour"), entries[0])
    sample("disks/Winchester.hdf", "adfs", bytes(512) + acorn.old_map_disc(tree[:1], 10240 * acorn.K), entries[0])


def prodos():
    when = "1989-07-23T10:30"
    disk = apple2.ProDOS(name=b"BOOT", boot=b"\1" + FILLER)
    image = bytes(disk.finish([disk.file(b"READ.ME", NOTE, kind=4), disk.folder(b"GAMES", [
        disk.file(b"LANDER", CODE * 4, aux=0x2000), disk.forked(b"PILOT", CODE, FORK, kind=0xB3, aux=0xDB07)])]))
    entries = [("READ.ME", "TXT $0000", NOTE, None, when), ("GAMES", "DIR $0000", None, None, when),
               ("GAMES/LANDER", "BIN $2000", CODE * 4, None, when), ("GAMES/PILOT", "S16 $DB07", CODE, FORK, when)]
    sample("disks/Boot.po", "prodos", image, *entries)
    shrunk = kept("disks/Boot.sdk") or made_by(["nulib2", "-ak", "out.sdk", "BOOT"], {"BOOT": image}, "out.sdk")
    sample("disks/Boot.sdk", "nufx", shrunk, ("BOOT", "disk image", image, None, WHEN))


def dos_and_pascal():
    disk = apple2.DOS(last_track=18)
    image = disk.finish([disk.file(b"LANDER", 0x84, apple2.binary(0x300, CODE * 2)),
                         disk.file(b"NOTE", 0, apple2.high(NOTE))])
    sample("disks/Games.do.gz", "appledos", gzip.compress(image, mtime=0),
           ("LANDER", "BIN $0300 locked", CODE * 2, None, None), ("NOTE", "TXT $0000", apple2.high(NOTE), None, None))
    sample("disks/Pascal.po", "pascal", apple2.pascal([(b"TIMES.DATA", 5, TEXT, (83, 12, 1))], total=8),
           ("TIMES.DATA", "PDA", TEXT, None, "1983-12-01"))


def macintosh():
    times = lay_hfs.File(b"Times", TEXT * 4, FORK, pieces=5)
    sample("disks/Deck.hfs", "hfs", lay_hfs.hfs(lay_hfs.Folder(b"Deck", 16), times._replace(parent=16)),
           ("Deck", None, None, None, lay_hfs.MODIFIED), ("Deck/Times", "TEXT/ttxt", TEXT * 4, FORK, lay_hfs.MODIFIED))
    sample("disks/Flat.dsk", "mfs", lay_hfs.mfs(times), ("Times", "TEXT/ttxt", TEXT * 4, FORK, lay_hfs.MODIFIED))


def spectrum():
    files = lay_tapes.trdos_basic(b"boot", lay_tapes.BASIC, 10), lay_tapes.trdos_code(b"tide", 36864, CODE)
    sample("disks/Tide.trd", "trdos", lay_tapes.trd(*files, label=b"TIDE", short=True),
           ("boot.B", "Program LINE 10", lay_tapes.BASIC, None, None), ("tide.C", "Bytes 36864", CODE, None, None))


def apple_media():
    """Each medium has a volume with one file."""
    def note(path="NOTE", kind="BIN $0000"):
        return path, kind, NOTE, None, None

    files = {b"NOTE": (7, NOTE)}
    small, floppy = media.prodos(files, 8), media.prodos(files)
    track = media.tracks_525(media.other_order(small))
    for name, image in {"Note.2mg": media.two_img(small, flags=0x80000101, comment=b"Harbour"),
                        "Note.dc42": media.disk_copy(small, b"Harbour", CODE[:96]),
                        "Note.woz": media.woz(track, meta=b"title\tHarbour\n"),
                        "First.woz": media.woz(track, b"WOZ1"),
                        "Flux.moof": media.woz(media.tracks_35(small, 1), b"MOOF", flux=[0]),
                        "Note.dart": media.dart(media.prodos(files, 800), 1),
                        "Note.nib.gz": media.nib(media.tracks_525(media.other_order(floppy))),
                        "Physical.img.gz": media.physical_order(floppy)}.items():
        sample("disks/" + name, "prodos", gzip.compress(image, mtime=0) if name.endswith(".gz") else image, note())
    parts = [(b"Apple_PRODOS", media.prodos(files, 8, name)) for name in (b"ONE", b"TWO")]
    sample("disks/Parts.hdv", "prodos", media.partitioned(*parts), note("ONE/NOTE"), note("TWO/NOTE"))
    dos = media.dos(b"NOTE", NOTE, 50, 32)
    sample("disks/Halves.dart", "appledos", media.dart(dos * 2), *(note(f"{n}/NOTE", "BIN $0300") for n in (1, 2)))
    master = media.patched(media.prodos(files, 1600, reserved=range(1320, 1600)), (1320 * 512, media.dos(b"EBB", NOTE)))
    sample("disks/Master.dart", "prodos", media.dart(master), note("VOL/NOTE"), note("appledos/EBB", "BIN $0300"))


def make():
    dfs()
    adfs()
    prodos()
    dos_and_pascal()
    macintosh()
    spectrum()
    apple_media()
