"""Acorn and Spectrum tapes, TR-DOS and their wrappers, laid out from the formats' descriptions."""
import binascii
import functools
import gzip
import hashlib
import operator
import struct

LAST, EMPTY, PROTECTED = 0x80, 0x40, 0x01


def fork(content):
    """As a listing has it."""
    return {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}


def with_crc(data):
    return data + struct.pack(">H", binascii.crc_hqx(data, 0))


def cassette_block(name, load, execute, number, data, flags):
    header = name + b"\0" + struct.pack("<IIHHB4x", load, execute, number, len(data), flags)
    return b"*" + with_crc(header) + (with_crc(data) if data else b"")


def cassette_blocks(name, load, execute, content, flags=0):
    parts = [content[at:at + 256] for at in range(0, len(content), 256)] or [b""]
    ending = LAST if content else LAST | EMPTY
    return [cassette_block(name, load, execute, number, part, flags | (ending if number == len(parts) - 1 else 0))
            for number, part in enumerate(parts)]


def chunk(kind, body):
    return struct.pack("<HI", kind, len(body)) + body


def tone(cycles):
    return chunk(0x110, struct.pack("<H", cycles))


def uef_file(blocks):
    return tone(4800) + b"".join(chunk(0x100, block) + tone(600) for block in blocks) + chunk(0x112, b"\x60\x09")


def uef(*chunks):
    return b"UEF File!\0\x0a\0" + chunk(0, b"metaferry\0") + b"".join(chunks)


def compress(content):
    """Unix compress with nothing but literals, and too few of them for the codes to widen."""
    assert len(content) < 250
    codes = sum(byte << 9 * index for index, byte in enumerate(content))
    return b"\x1f\x9d\x8c" + codes.to_bytes((9 * len(content) + 7) // 8, "little")


def squash(content, load, execute):
    return b"SQSH" + struct.pack("<4I", len(content), load, execute, 0) + compress(content)


def framed(flag, payload, error=0):
    body = bytes([flag]) + payload
    return body + bytes([functools.reduce(operator.xor, body) ^ error])


def tape_header(kind, name, length, first, second, error=0):
    return framed(0, struct.pack("<B10s3H", kind, name.ljust(10), length, first, second), error)


def tape_file(kind, name, content, first, second):
    return [tape_header(kind, name, len(content), first, second), framed(255, content)]


def tap(blocks):
    return b"".join(struct.pack("<H", len(block)) + block for block in blocks)


def standard(block, pause=1000):
    return struct.pack("<BHH", 0x10, pause, len(block)) + block


def turbo(block, bits=8):
    return struct.pack("<B6HBH", 0x11, 2000, 600, 700, 400, 800, 3000, bits, 500) + counted(3, block)


def pure(block, bits=8):
    return struct.pack("<B2HBH", 0x14, 400, 800, bits, 0) + counted(3, block)


def counted(width, body, unit=1):
    return (len(body) // unit).to_bytes(width, "little") + body


def tzx(*blocks):
    return b"ZXTape!\x1a\x01\x14" + b"".join(blocks)


# One of each kind that yields no file. Their bodies are made of standard blocks' ids, to derail a wrong step.
OTHER_BLOCKS = {kind: bytes([kind]) + body for kind, body in {
    0x12: b"\x10" * 4, 0x13: counted(1, b"\x10" * 6, 2), 0x15: b"\x10" * 4 + b"\x08" + counted(3, b"\x10" * 5),
    0x18: counted(4, b"\x10" * 12), 0x19: counted(4, b"\x10" * 15), 0x20: b"\x10\x10", 0x21: counted(1, b"\x10" * 3),
    0x22: b"", 0x23: b"\x01\x00", 0x24: b"\x10\x10", 0x25: b"", 0x26: counted(2, b"\x10" * 4, 2), 0x27: b"",
    0x28: counted(2, b"\x10" * 5), 0x2A: counted(4, b""), 0x2B: counted(4, b"\x01"), 0x30: counted(1, b"text"),
    0x31: b"\x10" + counted(1, b"message"), 0x32: counted(2, b"\x01\x00\x04Game"),
    0x33: counted(1, b"\x10" * 6, 3), 0x34: b"\x10" * 8, 0x35: b"\x10" * 16 + counted(4, b"\x10" * 3),
    0x40: b"\x00" + counted(3, b"\x10" * 7), 0x4B: counted(4, b"\x10" * 9), 0x5A: b"XTape!\x1a\x01\x14"}.items()}


def trdos_file(name, kind, first, second, sectors):
    """An entry, and its sectors made whole."""
    sectors += bytes(-len(sectors) % 256)
    return struct.pack("<8scHHB", name.ljust(8), kind, first, second, len(sectors) // 256), sectors


def trdos_code(name, address, content):
    return trdos_file(name, b"C", address, len(content), content)


def trdos_basic(name, content, line, without_variables=None):
    trailer = b"" if line is None else b"\x80\xaa" + struct.pack("<H", line)
    return trdos_file(name, b"B", len(content), without_variables or len(content), content + trailer)


def hobeta(entry, sectors):
    header = entry[:13] + b"\0" + entry[13:]
    return header + struct.pack("<H", (257 * sum(header) + 105) & 0xFFFF) + sectors


def scl(*files):
    body = b"SINCLAIR" + bytes([len(files)]) + b"".join(file[0] for file in files) + b"".join(file[1] for file in files)
    return body + struct.pack("<I", sum(body))


def trd(*files, label=b"", shape=0x16, tracks=160, short=False):
    catalogue, data = b"", b""
    for entry, sectors in files:
        track, sector = divmod(16 + len(data) // 256, 16)
        catalogue += entry + bytes([sector, track])
        data += sectors
    used = 16 + len(data) // 256
    deleted = sum(entry[0] == 1 for entry, _ in files)
    about = struct.pack("<4BHB2x9sxB8s", used % 16, used // 16, shape, len(files), tracks * 16 - used, 0x10,
                        b" " * 9, deleted, label.ljust(8))
    image = (catalogue.ljust(0x8E1, b"\0") + about).ljust(4096, b"\0") + data
    return image if short else image.ljust(tracks * 4096, b"\0")


def plus3dos(kind, content, first, second, basic_header=None):
    basic_header = basic_header or struct.pack("<B3H", kind, min(len(content), 65535), first, second)
    header = (b"PLUS3DOS\x1a\x01\x00" + struct.pack("<I", 128 + len(content)) + basic_header).ljust(127, b"\0")
    return header + bytes([sum(header) & 255]) + content


BASIC = b"\0\x0a\2\0\xfb\r"  # 10 CLS
CODE = bytes(range(256)) + b"and a little more"


def samples():
    acorn = uef(uef_file(cassette_blocks(b"ONE", 0xFFFF1900, 0xFFFF8023, CODE)),
                uef_file(cassette_blocks(b"NONE", 0, 0, b"")))
    files = trdos_basic(b"boot", BASIC, 10), trdos_code(b"game", 32768, CODE)
    loader = tape_file(0, b"loader", BASIC, 10, len(BASIC))
    return {
        "plain.uef": ("uef", acorn),
        "gzipped.uef": ("uef", gzip.compress(acorn, mtime=0)),
        "text.squash": ("squash", squash(b"Some text\n", 0xFFFFFF47, 0x5EFA0493)),
        "game.tzx": ("tzx", tzx(OTHER_BLOCKS[0x30], *map(standard, loader), turbo(framed(255, b"fast")))),
        "game.trd": ("trdos", trd(*files, label=b"GAME", short=True)),
        "game.scl": ("scl", scl(*files)),
        "boot.$B": ("hobeta", hobeta(*files[0])),
        "loader.p3d": ("plus3dos", plus3dos(0, BASIC, 10, len(BASIC))),
    }
