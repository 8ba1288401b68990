"""What macOS and Netatalk leave beside a file, laid out from their sources' descriptions."""
import calendar
import struct

from layouts import apple_file, civil, finder

MACOS = b"Mac OS X        "
SECONDS_TO_2000 = 946684800


def blank_fork(text=b"This resource fork intentionally left blank   "):
    """A resource fork with no resources. With this text, it is the placeholder of macOS."""
    places = bytes.fromhex("00000100 00000100 00000000 0000001E")
    return (places + text).ljust(256, b"\0") + places + bytes(8) + bytes.fromhex("001C 001E FFFF")


def macos(codes=b"APPLFrry", fork=b"fork"):
    return apple_file([(9, finder(codes)), (2, fork)], double=True, filler=MACOS)


def download(codes=bytes(8), fork=blank_fork()):
    """The kernel's 4096 bytes, with one attribute."""
    name, value = b"com.apple.quarantine\0", b"0083;60000000;Fetch;"
    start = 120 + 11 + len(name)
    block = b"\0\0ATTR" + struct.pack(">IIII", 0, 3810, start, len(value)) + bytes(14) + b"\0\1"
    block += struct.pack(">IIHB", start, len(value), 0, len(name)) + name + value
    return apple_file([(9, (finder(codes) + block).ljust(3760, b"\0")), (2, fork)], double=True, filler=MACOS)


def seconds(text, epoch=SECONDS_TO_2000):
    return calendar.timegm(civil(text)) - epoch


def _at_offsets(version, fork_at, fork, stated, entries):
    table = struct.pack(">III", 2, fork_at, len(fork) if stated is None else stated)
    body = bytearray(fork_at)
    for number, (offset, content) in entries.items():
        table += struct.pack(">III", number, offset, len(content))
        body[offset:offset + len(content)] = content
    head = struct.pack(">IHH", 0x51607, version, 0) + bytes(16) + struct.pack(">H", len(entries) + 1) + table
    return head + body[len(head):] + fork


def netatalk1(created, modified, attributes=0, fork=b"fork"):
    return _at_offsets(1, 589, fork, None, {
        3: (86, b""), 4: (341, b""), 7: (541, struct.pack(">iiiI", created, modified, 0, attributes)),
        9: (557, finder(b"APPLFrry"))})


def netatalk2(codes=b"APPLFrry", fork=b"fork", name=b"", flags=0, attributes=0, prodos=bytes(8), stated=None):
    dates = struct.pack(">iiII", seconds("2002-03-04T05:06:07"), seconds("2003-04-05T06:07:08"), 1 << 31, 1 << 31)
    return _at_offsets(2, 741, fork, stated, {
        3: (182, name), 4: (437, b""), 8: (637, dates), 9: (653, finder(codes, flags)), 11: (705, prodos),
        13: (693, b""), 14: (689, struct.pack(">I", attributes)), 15: (685, b"\0\0\0\2"),
        0x80444556: (713, b"device.."), 0x80494E4F: (721, b"inode..."), 0x8053594E: (729, b"stamp..."),
        0x8053567E: (737, b"\0\0\0\x11")})
