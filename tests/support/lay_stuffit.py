"""StuffIt archives, laid out byte by byte."""
import collections
import functools
import random
import struct

import layouts
import pack_stuffit

CREATED, MODIFIED = "1989-01-23T07:02:40", "1993-04-25T08:44:48"
DATES = layouts.mac_time(CREATED), layouts.mac_time(MODIFIED)
CRC_TABLE = [functools.reduce(lambda value, _: value >> 1 ^ 0xA001 * (value & 1), range(8), n) for n in range(256)]

Fork = collections.namedtuple("Fork", "method size packed crc")
EMPTY = Fork(0, 0, b"", 0)
File = collections.namedtuple("File", "name data resource info comment",
                              defaults=[EMPTY, EMPTY, b"TEXTttxt\x01\x00", b""])
Folder = collections.namedtuple("Folder", "name items info comment", defaults=[b"", b""])


def crc(data):
    value = 0
    for byte in data:
        value = value >> 8 ^ CRC_TABLE[value & 255 ^ byte]
    return value


def fork(content, method=0, **options):
    packed = pack_stuffit.BY_METHOD[method](content, **options)
    return Fork(method, len(content), packed, 0 if method == 15 else crc(content))


def sealed(header, at):
    """With its CRC in place of the two zeros at `at`."""
    return header[:at] + crc(header).to_bytes(2, "big") + header[at + 2:]


def classic_header(name, info, resource, data, script=None):
    named = bytes([len(name)]) + name
    if script:
        named = named.ljust(32, b"\0")
        named += struct.pack(">H12xB", crc(named), script)
    header = struct.pack(">BB64s10s6I2H6x", resource.method, data.method, named, info, *DATES,
                         resource.size, data.size, len(resource.packed), len(data.packed), resource.crc, data.crc)
    return header + crc(header).to_bytes(2, "big")


def unpacked_size(item):
    return sum(map(unpacked_size, item.items)) if isinstance(item, Folder) else item.data.size + item.resource.size


def classic_entry(item, script=None):
    if isinstance(item, File):
        return classic_header(item.name, item.info, item.resource, item.data, script) + item.resource.packed \
            + item.data.packed
    start, end = EMPTY._replace(method=32), EMPTY._replace(method=33)
    rest = b"".join(map(classic_entry, item.items)) + classic_header(item.name, item.info, end, end)
    return classic_header(item.name, item.info, start, Fork(32, unpacked_size(item), rest, 0)) + rest


def classic(*items, signature=b"SIT!", version=1, script=None):
    """StuffIt 1.5.1 to 4.x."""
    body = b"".join(classic_entry(item, script) for item in items)
    return struct.pack(">4sHI4sB7x", signature, len(items), 22 + len(body), b"rLau", version) + body


def fork_fields(each, key):
    return struct.pack(">IIH2xBB", each.size, len(each.packed), each.crc, each.method, len(key)) + key


def first_header(system, kind, parent, fields, name=b"", comment=b""):
    rest = fields + name + (struct.pack(">H2x", len(comment)) + comment if comment else b"")
    return sealed(struct.pack(">IBxHxBII8xIH2x", 0xA5A5A5A5, system, 34 + len(rest), kind | 8 * bool(comment),
                              *DATES, parent, len(name)) + rest, 32)


def add_entry5(out, item, parent, system, ends_early, key):
    start = len(out)
    info = item.info.ljust(32 if system == 1 else 28, b"\0")
    if isinstance(item, File):
        has_resource = item.resource is not EMPTY
        out += first_header(system, 0x20 * bool(key), parent, fork_fields(item.data, key), item.name, item.comment)
        out += sealed(struct.pack(">H2x", has_resource) + info + fork_fields(item.resource, key) * has_resource, 2)
        out += item.resource.packed + item.data.packed
        return
    out += first_header(system, 0x40, parent, struct.pack(">12xH", len(item.items)), item.name, item.comment)
    out += sealed(bytes(4) + info, 2)
    end_mark = first_header(system, 0x40, start, b"\xff" * 4 + bytes(10))
    out += end_mark * ends_early
    for each in item.items:
        add_entry5(out, each, start, system, ends_early, key)
    out += end_mark * (not ends_early)


def stuffit5(*items, system=1, comment=b"", ends_early=False, key=b""):
    """`system` is 1 for a Macintosh and 3 for Windows. A key marks the files as encrypted."""
    extra = struct.pack(">14xHH", len(comment), 3) + comment + b"xyz" if comment else b""
    first = 100 + len(extra)
    out = bytearray(first)
    for item in items:
        add_entry5(out, item, 0, system, ends_early, key)
    text = b"StuffIt (c)1997-2002 Aladdin Systems, Inc., http://www.aladdinsys.com/StuffIt/\r\n"
    out[:first] = sealed(struct.pack(">80sHBBIIHI2x", text, 0x1A00, 5, 0x30 * bool(comment), len(out), first,
                                     len(items), first) + extra, 98)
    return bytes(out)


def content(size, seed=1):
    """Words, noise, runs of all lengths, and repeats from near and far."""
    dice = random.Random(seed)
    words = [bytes(dice.choices(b"etaoinshr", k=dice.randint(2, 8))) + b" " for _ in range(40)]
    out = bytearray(b"\x90" * 5)
    while len(out) < size:
        kind, length, at = dice.random(), int(2 ** dice.uniform(0, 11)) % (size // 8), dice.randrange(len(out))
        out += (dice.choice(words) if kind < 0.6 else dice.randbytes(9) if kind < 0.98 else
                out[-1:] * length if kind < 0.99 else out[at:at + length])
    return bytes(out[:size])


def every_way():
    """{name: (content, fork)}, for each method and each of its options."""
    small, large = content(9000), content(140_000)
    ways = {f"{method}": (small, method, {}) for method in pack_stuffit.BY_METHOD}
    ways |= {f"{method} one byte": (b"x", method, {}) for method in (2, 5, 8, 13, 14, 15)}
    ways |= {f"13 preset {n}": (small, 13, {"preset": n}) for n in range(1, 6)}
    ways |= {"2 cleared": (large, 2, {}),
             "2 full": (large, 2, {"clears": False}),
             "5 rebuilt": (bytes(random.Random(1).choices(range(64), k=36_000)), 5, {}),
             "5 pattern": (bytes(range(200)) + b"  " * 9 + small, 5, {"window": pack_stuffit.PATTERN}),
             "13 one code": (small, 13, {"shares_code": True}),
             "13 far and long": (large + bytes(40_000), 13, {}),
             "14 far and long": (large + bytes(40_000) + large[:9000], 14, {}),
             "15 blocks": (small, 15, {"block_bits": 9}),
             "15 flipped": (large[:60_000], 15, {"flips": True}),
             "15 periodic": (b"abc" * 999, 15, {}),
             "15 long runs": (bytes(300_000) + b"ab" * 2, 15, {})}
    return {name: (data, fork(data, method, **options)) for name, (data, method, options) in ways.items()}


def samples():
    text = content(150)
    files = [File(b"m%d" % method, fork(text, method)) for method in pack_stuffit.BY_METHOD]
    both = File(b"Both \xc4", fork(text, 13, preset=1), fork(text[:40], 15), comment=b"A note")
    return {"Classic.sit": ("stuffit", classic(Folder(b"Folder", files[:3]), *files[3:-1], version=2)),
            "Five.sit": ("stuffit", stuffit5(Folder(b"Folder", [both]), files[-1], comment=b"About"))}


def seeds():
    """{decoder's fuzz target: packed bytes}."""
    return {f"stuffit{method}": fork(content(600), method).packed for method in (3, 5, 8, 13, 14, 15)}
