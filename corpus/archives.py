"""Makes samples/archives, and the seeds of the decoders' fuzz targets."""
import lay_archives as lay
import lay_stuffit as sit
import lay_tapes
import layouts
import pack_old
import pack_stuffit
from table import CODE, FORK, HERE, NOTE, STAMP, TEXT, sample

LINES = TEXT[:130]
PLAIN = "TEXT/ttxt"


def mac(path, data, resource=None):
    return path, PLAIN, data, resource, sit.MODIFIED


def folder(path):
    return path, None, None, None, sit.MODIFIED


def stuffit():
    application = sit.classic(sit.File(b"Chart", sit.fork(TEXT, 2), sit.fork(FORK, 3), b"APPLChrt\x21\x00"))
    sample("archives/Chart.sit.hqx", "binhex", layouts.binhex(b"Chart.sit", application, codes=b"SIT!SIT!"),
           ("Chart.sit", "SIT!/SIT!", application, None, None))
    files = [sit.File(b"Method %d" % method, sit.fork(LINES, method)) for method in pack_stuffit.BY_METHOD]
    sample("archives/Classic.sit", "stuffit", sit.classic(sit.Folder(b"Deck", files[:3]), *files[3:-1], version=2),
           folder("Deck"), *(mac("Deck/" + file.name.decode(), LINES) for file in files[:3]),
           *(mac(file.name.decode(), LINES) for file in files[3:-1]))
    both = sit.File(b"Times", sit.fork(TEXT, 13, preset=1), sit.fork(FORK, 15), comment=b"On deck two")
    sample("archives/Five.sit", "stuffit", sit.stuffit5(sit.Folder(b"Deck", [both]), files[-1], comment=b"About"),
           folder("Deck"), mac("Deck/Times", TEXT, FORK), mac(files[-1].name.decode(), LINES))


def stuffits_kin():
    times, note = lay.File(b"Times", TEXT, FORK), lay.File(b"Note", NOTE, info=b"TEXTttxt\0\x20")
    items = lay.Folder(b"Deck", [times]), note
    inside = mac("Deck/Times", TEXT, FORK), mac("Note", NOTE)
    sample("archives/Deck.cpt", "compactpro", lay.compact_pro(*items, flags=4, comment=b"About"),
           ("Deck", None, None, None, None), *inside)
    sample("archives/Deck.pit", "packit", lay.packit(lay.packit_member(note), lay.packit_member(times, b"PMa4")),
           mac("Note", NOTE), mac("Times", TEXT, FORK))
    sample("archives/Times.dd", "diskdoubler", lay.doubled(times), mac("Times", TEXT, FORK))
    sample("archives/Deck.dd", "diskdoubler", lay.dda2(*items), folder("Deck"), *inside)
    ways = {name: lay.DD_WAYS[name] for name in ("6", "8", "10")}
    sample("archives/Methods.dd", "diskdoubler",
           lay.ddar(note, *(lay.File(b"Method " + name.encode(), LINES) for name in ways),
                    pack=lambda file: lay.doubled(file, ways[file.name.split()[1].decode()])),
           mac("Note", NOTE), *(mac("Method " + name, LINES) for name in ways))


def apple2():
    kind, when = "S16 $1234", lay.PRODOS_MODIFIED
    sample("archives/DOCS.ACU", "applelink",
           lay.applelink(lay.applelink_record(b"DOCS", storage=13),
                         lay.applelink_record(b"DOCS/PILOT", NOTE, FORK, method=3),
                         lay.applelink_record(b"CODE", CODE)),
           ("DOCS", "DIR $1234", None, None, when), ("DOCS/PILOT", kind, NOTE, FORK, when),
           ("CODE", kind, CODE, None, when))
    sample("archives/TIMES.BSC", "binscii", b"".join(lay.binscii("TIMES", TEXT, 288)),
           ("TIMES", kind, TEXT, None, when))


def acorn_and_spectrum():
    sample("archives/Note.squash", "squash", lay_tapes.squash(NOTE, 0xFFFFFF50, 0x26533150),
           ("Note", "&FFF Text", NOTE, None, STAMP))
    boot, code = lay_tapes.trdos_basic(b"boot", lay_tapes.BASIC, 10), lay_tapes.trdos_code(b"tide", 36864, CODE)
    sample("archives/Tide.scl", "scl", lay_tapes.scl(boot, code),
           ("boot.B", "Program LINE 10", lay_tapes.BASIC, None, None), ("tide.C", "Bytes 36864", CODE, None, None))
    sample("archives/tide.$C", "hobeta", lay_tapes.hobeta(*code), ("tide.C", "Bytes 36864", CODE, None, None))
    sample("archives/tide.p3d", "plus3dos", lay_tapes.plus3dos(3, CODE, 36864, 32768),
           ("tide", "Bytes 36864", CODE, None, None))


def hosts():
    ways = "shrink", "reduce2", "implode6", "deflate64"
    sample("archives/Old.zip", "zip", lay.old_zip(LINES, ways),
           *((name, None, LINES, None, "1980-01-01T00:00:00") for name in ways))
    header = layouts.apple_file([(9, layouts.finder(b"TEXTttxt")), (2, FORK)], double=True)
    sample("archives/Deck.tar", "tar",
           lay.tar(lay.tar_member(b"Deck/._Times", header), lay.pax({b"path": b"Deck/Times"}),
                   lay.tar_member(b"Short", LINES)),
           ("Deck/Times", PLAIN, LINES, FORK, lay.TAR_MODIFIED))


def seeds():
    data = sit.content(600)
    packed = sit.seeds() | {"compact-pro": pack_old.compact_lzh(data), "shrink": pack_old.shrink(data),
                            "reduce": pack_old.reduce(data, factor=4), "implode": pack_old.implode(data, flags=6),
                            "deflate64": pack_old.deflate64(data), "dd-lzw": pack_old.dd_lzw(data)[0],
                            "dd-compact": pack_old.dd_compact(data)[0], "dd-auto": pack_old.dd_auto(data)[0],
                            "dd-pro": pack_old.dd_pro(data)[0]}
    (HERE / "seeds").mkdir(exist_ok=True)
    for target, content in packed.items():
        (HERE / "seeds" / target).write_bytes(content)


def make():
    stuffit()
    stuffits_kin()
    apple2()
    acorn_and_spectrum()
    hosts()
    seeds()
