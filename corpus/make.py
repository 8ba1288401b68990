"""Makes corpus/samples, corpus/seeds and corpus/expected.tsv. Needs nulib2, macutils and zip.

The expected values are those that go into each sample here; none is read back by metaferry.
"""
import binascii
import struct
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
import archives  # noqa: E402
import disks  # noqa: E402
import tapes  # noqa: E402
from layouts import *  # noqa: E402,F403
from table import CODE, FORK, HERE, NOTE, STAMP, TEXT, WHEN, kept, made_by, rows, sample  # noqa: E402


def apple2():
    minute = WHEN[:16]
    sample("from-spec/GAMES.BNY", "binary2",
           binary2(b"GAMES", kind=0x0F, modified=minute, follow=2, space=3) +
           binary2(b"GAMES/LANDER", CODE, aux=0x2000, modified=minute, follow=1) +
           binary2(b"READ.ME", NOTE, kind=4, access=0x21),
           ("GAMES", "DIR $0000", None, None, minute), ("GAMES/LANDER", "BIN $2000", CODE, None, minute),
           ("READ.ME", "TXT $0000 locked", NOTE, None, None))
    sample("from-spec/TIMES.BQY", "binary2", binary2(b"TIMES.QQ", squeeze(b"TIMES", TEXT), kind=4, version=0),
           ("TIMES", "TXT $0000", TEXT, None, None))
    inner = apple_file([(3, b"Tide Table"), (7, bytes(8) + struct.pack(">HHI", 0xE3, 0x50, 0x5445)), (2, FORK), (1, NOTE)],
                       version=1, filler=b"ProDOS".ljust(16))
    options = b"\1\0" + struct.pack("<HH", 34, 13) + finder(b"TEXTMPS ")
    sample("from-spec/EXTRAS.BNY", "binary2",
           binary2(b"HELLO", b"\0\0Sent by ferry\0", follow=3, changes=[(124, b"\1")]) +
           binary2(b"SHARED", options, kind=4, follow=2, changes=[(124, b"\1")]) + binary2(b"SHARED", NOTE, kind=4, follow=1) +
           binary2(b"TIDE.TABLE", inner, kind=0xE0, aux=1),
           ("SHARED", "TXT $0000 TEXT/MPS ", NOTE, None, None), ("Tide Table", "GWP $5445", NOTE, FORK, None))
    sample("from-spec/TIMES.QQ", "squeeze", squeeze(b"TIMES.TXT", TEXT), ("TIMES.TXT", None, TEXT, None, None))
    methods = [(b"STORED", 0, TEXT), (b"SQUEEZED", 1, huffman(TEXT)), (b"LZW1", 2, shrinkit1(TEXT)),
               (b"COMPRESSED", 4, b"\x1f\x9d\x8c" + compress(TEXT, 12))]
    sample("from-spec/METHODS.SHK", "nufx",
           nufx(*(nufx_record(name, [(2, method, 0, TEXT, packed)], modified=WHEN) for name, method, packed in methods)),
           *((name.decode(), "TXT $0000", TEXT, None, WHEN) for name, _, _ in methods))
    files = {"DOCS/TIMES#040000": TEXT, "PILOT#b3db07": CODE, "PILOT#b3db07r": FORK}
    shrunk = kept("nulib2/FERRY.SHK") or made_by(["nulib2", "-ae", "out.shk", *files], files, "out.shk")
    sample("nulib2/FERRY.SHK", "nufx", shrunk,
           ("DOCS/TIMES", "TXT $0000", TEXT, None, WHEN), ("PILOT", "S16 $DB07", CODE, FORK, WHEN))
    sample("from-spec/FERRY.BXY", "binary2", binary2(b"FERRY.SHK", shrunk, kind=0xE0, aux=0x8002),
           ("FERRY.SHK", "LBR $8002", shrunk, None, None))


def macintosh():
    sample("from-spec/Cafe.bin", "macbinary", macbinary(b"Caf\x8e Menu", NOTE, FORK, modified=WHEN, comment=b"On deck two"),
           ("Café Menu", "TEXT/ttxt", NOTE, FORK, WHEN))
    first = macbinary(b"Timetable", TEXT, FORK, b"TEXTMACA", version=1, modified=WHEN)
    parts = {"Timetable.info": first[:128], "Timetable.data": TEXT, "Timetable.rsrc": FORK}
    entry = ("Timetable", "TEXT/MACA", TEXT, FORK, WHEN)
    sample("macutils/Timetable.bin", "macbinary", made_by(["macstream", "Timetable"], parts), entry)
    sample("macutils/Timetable.hqx", "binhex", made_by(["binhex", "Timetable"], parts), (*entry[:4], None))
    for name, content in parts.items():
        sample("from-spec/three-part/" + name, "macterminal", content, *[entry] * name.endswith(".info"))
    dates = struct.pack(">iiII", 86400, 86400, 1 << 31, 1 << 31)
    sample("from-spec/Chart.as", "applesingle",
           apple_file([(3, "Chart ✓".encode()), (8, dates), (9, finder(b"PICTttxt")), (0x80000001, b"private"), (1, CODE)]),
           ("Chart ✓", "PICT/ttxt", CODE, None, "2000-01-02T00:00:00Z"))
    sample("from-spec/double/Log", "appledouble", NOTE)
    sample("from-spec/double/._Log", "appledouble", apple_file([(8, dates), (9, finder(b"TEXTR*ch")), (2, FORK)], double=True),
           ("Log", "TEXT/R*ch", NOTE, FORK, "2000-01-02T00:00:00Z"))
    header = apple_file([(9, finder(b"TEXTttxt")), (2, FORK)], double=True, filler=b"Mac OS X".ljust(16))
    files = {"Deck/Times": TEXT, "__MACOSX/Deck/._Times": header}
    sample("zip/Deck.zip", "zip", made_by(["zip", "-X", "out.zip", *files], files, "out.zip"), ("Deck/Times", "TEXT/ttxt", TEXT, FORK, WHEN))


def acorn():
    program = "FFFF1900 FFFF8023"
    sample("from-spec/inf/TIDES", "inf", CODE)
    sample("from-spec/inf/TIDES.inf", "inf", b"$.TIDES    FF1900 FF8023 Locked CRC= %X\n" % binascii.crc_hqx(CODE, 0),
           ("TIDES", program + " locked", CODE, None, None))
    sample("from-spec/inf/Harbour", "inf", NOTE)
    sample("from-spec/inf/Harbour.inf", "inf", b"Harbour    00000E00 0000802B 0000000C 13 7B23 123106 7B22 112708 0100 0040\r\n",
           ("Harbour", "00000E00 0000802B WR/r", NOTE, None, "2004-11-03T06:49:18"))
    sample("from-spec/softmdfs/BELL", "softmdfs", CODE)
    sample("from-spec/softmdfs/!!Metadata", "softmdfs", b"BELL\tFFFF0900FFFF091A%08X00000033%032X\n" % (len(CODE), 0))
    sample("from-spec/softmdfs", "softmdfs", None, ("BELL", "FFFF0900 FFFF091A WR/wr", CODE, None, None))
    sample("from-spec/Club.black", "black", black1((b"$.MENU", CODE, 0xFFFF1900, 0xFFFF8023), (b"T.NEWS", NOTE, 0, 0xFFFFFFFF)),
           ("MENU", program, CODE, None, None), ("T/NEWS", "00000000 FFFFFFFF", NOTE, None, None))
    sample("from-spec/Club2.black", "black", black2((b"MENU", CODE, 0xFFFF1900, 0xFFFF8023, 0x7B2319)),
           ("MENU", program + " LR/r", CODE, None, "2004-11-03"))
    sample("from-spec/Club.cjr", "cjr", cjr((b"MENU", CODE, 0xFFFF1900, 0xFFFF8023, 3)), ("MENU", program + " WR/", CODE, None, None))
    sample("from-spec/Server.getback", "getback",
           getback(b"$.CREW", 0x200, kind=2, access=8, date=0x4A05, clock=(0xFF, 0xFF)) +
           getback(b"$.CREW.ROTA", len(NOTE), load=0x1900, start=0x8023, date=0x4A05, clock=(9, 41)) + NOTE,
           ("CREW", "00000000 00000000 L/", None, None, "1985-10-05"),
           ("CREW/ROTA", "00001900 00008023 WR/wr", NOTE, None, "1985-10-05T09:41"))
    methods = {b"stored": 2, b"packed": 3, b"squeezed": 4, b"crunched": 8, b"squashed": 9, b"compress": 0x7F}
    inside = b"".join(spark(name + b"/txt"[:12 - len(name)], TEXT, method) for name, method in methods.items()) + b"\x1a\x80"
    sample("from-spec/Methods.spk", "spark", spark(b"Docs", inside, load=0xFFFDDC50) + b"\x1a\x80",
           ("Docs", "FFFDDC50 26533150 WR/", None, None, STAMP),
           *((f"Docs/{name.decode()}.txt", "&FFF Text WR/", TEXT, None, STAMP) for name in methods))
    sample("from-spec/Methods.arcfs", "arcfs",
           arcfs((b"Docs", None, 2), (b"crunched", TEXT, 8), (b"compress", TEXT, 0x7F), None, (b"packed", TEXT, 3)),
           ("Docs", "FFFFFF50 26533150 WR/", None, None, STAMP),
           *((name, "&FFF Text WR/", TEXT, None, STAMP) for name in ("Docs/crunched", "Docs/compress", "packed")))
    sample("from-spec/App.zip", "zip",
           zip_archive({"name": b"!Ferry/", "extra": arc0(0xFFFDDC50, 0x26533150), "host": 13},
                       {"name": b"!Ferry/!Run", "data": TEXT, "method": 8, "extra": arc0(0xFFFFEB50, 0x26533150, 0x13), "host": 13},
                       {"name": b"!Ferry/Why#", "data": CODE, "extra": arc0(0xFFFF1900, 0xFFFF8023, 0x19), "host": 13}),
           ("!Ferry", "FFFDDC50 26533150 WR/", None, None, STAMP), ("!Ferry/!Run", "&FEB Obey WR/r", TEXT, None, STAMP),
           ("!Ferry/Why?", program + " LR/r", CODE, None, None))
    files = {"!Run,feb": NOTE, "Code,8000-8000": CODE, "PROG": CODE, "PROG.inf": b"$.PROG 1900 8023\n"}
    sample("zip/Names.zip", "zip", made_by(["zip", "-X", "out.zip", *files], files, "out.zip"),
           ("!Run", "&FEB Obey", NOTE, None, WHEN), ("Code", "00008000 00008000", CODE, None, WHEN),
           ("PROG", "00001900 00008023", CODE, None, WHEN))


def spectrum():
    sample("from-spec/Tide.tap", "tap",
           tape_file(b"tide", NOTE, 0, 10, len(NOTE)) + tape_file(b"tide code", CODE, 3, 36864) + tape_block(0xFF, NOTE),
           ("tide", "Program LINE 10", NOTE, None, None), ("tide code", "Bytes 36864", CODE, None, None),
           ("block3", "Headerless, flag 255", NOTE, None, None))
    sample("from-spec/screen.if1", "if1", struct.pack("<BHHHH", 3, len(CODE), 16384, 0xFFFF, 0xFFFF) + CODE,
           ("screen", "Bytes 16384", CODE, None, None))


if __name__ == "__main__":
    apple2()
    macintosh()
    acorn()
    spectrum()
    archives.make()
    disks.make()
    tapes.make()
    (HERE / "expected.tsv").write_text("\n".join(["sample\tformat\tpath\ttype\tdata\tresource\tmodified", *rows, ""]), "utf-8")
