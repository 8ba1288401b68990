"""Makes samples/tapes."""
import gzip

import lay_tapes as lay
from table import CODE, NOTE, TEXT, sample


def make():
    files = [(b"TIDES", 0xFFFF1900, 0xFFFF8023, CODE), (b"TIMES", 0x3000, 0x3000, TEXT)]
    tape = lay.uef(*(lay.uef_file(lay.cassette_blocks(*file)) for file in files))
    entries = [(name.decode(), f"{load:08X} {start:08X}", data, None, None) for name, load, start, data in files]
    sample("tapes/Harbour.uef", "uef", tape, *entries)
    sample("tapes/Gzipped.uef", "uef", gzip.compress(tape, mtime=0), *entries)

    blocks = lay.tape_file(0, b"tide", lay.BASIC, 10, len(lay.BASIC))
    blocks += lay.tape_file(3, b"tide code", CODE, 36864, 32768)
    sample("tapes/Tide.tzx", "tzx",
           lay.tzx(lay.OTHER_BLOCKS[0x30], *map(lay.standard, blocks), lay.turbo(lay.framed(255, NOTE))),
           ("tide", "Program LINE 10", lay.BASIC, None, None), ("tide code", "Bytes 36864", CODE, None, None),
           ("block3", "Headerless, flag 255", NOTE, None, None))
