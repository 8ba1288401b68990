"""Compact Pro, PackIt, DiskDoubler, AppleLink, BinSCII, old ZIP and tar, laid out byte by byte."""
import collections
import functools
import string
import struct
import zlib

import layouts
import pack_old
import pack_stuffit
from lay_stuffit import DATES, content
from layouts import crc16

File = collections.namedtuple("File", "name data resource info", defaults=[b"", b"", b"TEXTttxt\x01\x00"])
Folder = collections.namedtuple("Folder", "name items")
PRODOS_CREATED, PRODOS_MODIFIED = "1988-11-18T05:03", "1990-01-02T13:14"
PRODOS_DATES = layouts.prodos_time(PRODOS_CREATED) + layouts.prodos_time(PRODOS_MODIFIED)


def counted(name):
    return bytes([len(name)]) + name


def sealed(header):
    return header + struct.pack(">H", crc16(header))


# ---- Compact Pro

packed_lzh = functools.cache(pack_old.compact_lzh)


def compact_pro(*items, flags=6, volume=1, comment=b""):
    """The flags and the volume are those of every file."""
    body = bytearray()

    def entries_of(item):
        if isinstance(item, Folder):
            inside = [entry for each in item.items for entry in entries_of(each)]
            return [bytes([0x80 | len(item.name)]) + item.name + struct.pack(">H", len(inside)), *inside]
        forks = item.resource, item.data
        packed = [fork and (packed_lzh if flags & 2 << n else pack_old.compact_runs)(fork)
                  for n, fork in enumerate(forks)]
        entry = struct.pack(">BI8sII2sIH4I", volume, 8 + len(body), item.info, *DATES, item.info[8:],
                            zlib.crc32(b"".join(forks)) ^ 0xFFFFFFFF, flags, *map(len, forks), *map(len, packed))
        body.extend(b"".join(packed))
        return [counted(item.name) + entry]

    entries = [entry for item in items for entry in entries_of(item)]
    directory = struct.pack(">H", len(entries)) + counted(comment) + b"".join(entries)
    return b"\1\1\0\0" + struct.pack(">I", 8 + len(body)) + body \
        + struct.pack(">I", zlib.crc32(directory) ^ 0xFFFFFFFF) + directory


# ---- PackIt

def packit_member(file, tag=b"PMag", is_locked=False):
    member = sealed(struct.pack(">64s10sH4I", counted(file.name), file.info, is_locked, len(file.data),
                                len(file.resource), *DATES)) + sealed(file.data + file.resource)
    return tag + (pack_stuffit.huffman(member) if tag == b"PMa4" else member)


def packit(*members):
    return b"".join(members) + b"PEnd"


# ---- DiskDoubler

DD_WAYS = {
    "0": (0, lambda data: (data, 0)),
    "1": (1, pack_old.dd_lzw),
    "6": (6, pack_old.dd_auto),
    "8": (8, pack_old.dd_compact),
    "8 runs": (8, functools.partial(pack_old.dd_compact, has_lzh=False)),
    "9 stored": (9, functools.partial(pack_old.dd_auto, stores=True)),
    "10": (10, pack_old.dd_pro),
    "10 plain literals": (10, functools.partial(pack_old.dd_pro, codes_literals=False)),
    "10 stored": (10, functools.partial(pack_old.dd_pro, stores=True)),
}


def doubled(file, way=DD_WAYS["1"], version=0x2A, delta=0):
    method, pack = way
    (data, data_check), (resource, resource_check) = (pack(fork) if fork else (b"", 0) for fork in file[1:3])
    return sealed(struct.pack(">5I3BxII16sHH2xHH24x", 0xABCD0054, len(file.data), len(data), len(file.resource),
                              len(resource), method, method, version, *DATES[::-1], file.info, data_check,
                              resource_check, delta, delta)) + data + resource


def ddar(*items, pack=doubled):
    """A file with the Finder flag $20 is left plain."""
    def record(name, starts=0, ends=0, sizes=(0, 0), info=b""):
        return sealed(struct.pack(">4s4x64sBB4I32s", b"DDAR", counted(name), starts, ends, *sizes, *DATES, info))

    def records(item):
        if isinstance(item, Folder):
            return record(item.name, starts=1) + b"".join(map(records, item.items)) + record(item.name, ends=1)
        if item.info[9] & 0x20:
            return record(item.name, sizes=map(len, item[1:3]), info=item.info) + item.data + item.resource
        packed = pack(item)
        return record(item.name, sizes=(len(packed) + 84, 0), info=b"DD01DDAP") + packed + packed[:84]

    body = b"".join(map(records, items))
    return sealed(struct.pack(">4sII64x", b"DDAR", len(items), 78 + len(body))) + body


def dda2(*items):
    """A file with no resource fork is left plain."""
    def record(kind, name, depth, fields, body=b""):
        return sealed(struct.pack(">4sH32sII8x", b"DDA2", kind, counted(name), depth, 56 + len(fields) + len(body))
                      + fields) + body

    def records(item, depth):
        if isinstance(item, Folder):
            return record(0x9000, item.name, depth, struct.pack(">3I20x", *DATES, len(item.items))) \
                + b"".join(records(each, depth + 1) for each in item.items)
        if item.resource:
            return record(0x5000, item.name, depth, b"", doubled(item, DD_WAYS["10"]))
        fields = struct.pack(">II16sIIBx", *DATES, item.info, len(item.data), 0, pack_old.xor(item.data))
        return record(0x1000, item.name, depth, fields, item.data)

    body = records(Folder(b"Archive", items), 1) + sealed(b"DDA2\xBB\xBB")
    return sealed(struct.pack(">4sH30xI20x", b"DDA2", 62, 62 + len(body))) + body


# ---- Apple II

def applelink_record(path, data=b"", resource=b"", method=0, storage=1):
    forks = resource, data
    packed = [layouts.huffman(fork) if method == 3 and fork else fork for fork in forks]
    header = struct.pack("<BBHH8xIIHHI2xHII8sH", method, method, *(crc16(fork) * (len(fork) <= 256) for fork in forks),
                         *map(len, packed), 0xC3, 15 if storage == 13 else 0xB3, 0x1234, storage, *map(len, forks),
                         PRODOS_DATES, len(path))
    return header + struct.pack("<H", crc16(header + path)) + path + b"".join(packed)


def applelink(*records):
    return struct.pack("<HH5sBH7xB", len(records), 1, b"fZink", 1, 54, 0xDD) + b"".join(records)


def binscii(name, data, step=12288, alphabet=string.ascii_uppercase + string.ascii_lowercase + string.digits + "()"):
    """A list of segments."""
    def spelt(raw):
        return "".join(alphabet[int.from_bytes(raw[at:at + 3], "big") >> shift & 63]
                       for at in range(0, len(raw), 3) for shift in (0, 6, 12, 18))

    def segment(at):
        part = data[at:at + step]
        size, offset, length = (number.to_bytes(3, "little") for number in (len(data), at, len(part)))
        fields, whole = size + offset + b"\xC3\xB3\x34\x12\2\3\0" + PRODOS_DATES + length, layouts.padded(part, 48)
        lines = ["FiLeStArTfIlEsTaRt", alphabet,
                 chr(64 + len(name)) + name.ljust(15) + spelt(fields + struct.pack("<Hx", crc16(fields))),
                 *(spelt(whole[i:i + 48]) for i in range(0, len(whole), 48)), spelt(struct.pack("<Hx", crc16(whole)))]
        return "".join(line + "\n" for line in lines).encode()

    return [segment(at) for at in range(0, len(data) or 1, step)]


# ---- ZIP and tar

ZIP_WAYS = {
    "shrink": (1, 0, pack_old.shrink),
    **{f"reduce{n}": (n + 1, 0, functools.partial(pack_old.reduce, factor=n)) for n in (1, 2, 3, 4)},
    **{f"implode{n}": (6, n, functools.partial(pack_old.implode, flags=n)) for n in (0, 2, 4, 6)},
    "deflate64": (9, 0, pack_old.deflate64),
}


def old_zip(data, ways=ZIP_WAYS, change=bytes):
    """A member of the same data for each way, and of its name. `change` is applied to the packed bytes."""
    body = directory = b""
    for name in ways:
        method, flags, pack = ZIP_WAYS[name]
        packed = change(pack(data))
        common = struct.pack("<HHHIIIIHH", 21, flags, method, 0x21 << 16, zlib.crc32(data), len(packed), len(data),
                             len(name), 0)
        directory += b"PK\1\2\x15\0" + common + struct.pack("<10xI", len(body)) + name.encode()
        body += b"PK\3\4" + common + name.encode() + packed
    return body + directory + struct.pack("<4s4xHHIIH", b"PK\5\6", len(ways), len(ways), len(directory), len(body), 0)


TAR_MODIFIED = "2001-09-09T01:46:40Z"


def tar_member(name, data=b"", kind=b"0", magic=b"ustar\x0000", link=b"", prefix=b"", size=None, time=b"7346545000",
               mode=b"0000644", add=sum):
    header = struct.pack("100s8s16x12s12s8sc100s8s80x167s", name, mode, size or b"%011o" % len(data), time, b" " * 8,
                         kind, link, magic, prefix)
    return layouts.patched(header, (148, b"%06o\0" % add(header))) + layouts.padded(data, 512)


def pax(records, kind=b"x"):
    def spelt(text):
        return next(line for size in range(len(text), len(text) + 9) if len(line := b"%d%s" % (size, text)) == size)
    return tar_member(b"PaxHeader", b"".join(spelt(b" %s=%s\n" % pair) for pair in records.items()), kind)


def tar(*members):
    return b"".join(members) + bytes(1024)


def samples():
    text = content(400)
    both, plain = File(b"Both", text, text[::-1][:200]), File(b"Plain", b"plain", info=b"TEXTttxt\0\x20")
    items = Folder(b"Folder", [both]), plain
    ways = iter(DD_WAYS.values())
    return {
        "lzh.cpt": ("compactpro", compact_pro(*items, flags=4, comment=b"Hello")),
        "both.pit": ("packit", packit(packit_member(plain), packit_member(both, b"PMa4"))),
        "alone.dd": ("diskdoubler", doubled(both)),
        "ddar.dd": ("diskdoubler", ddar(plain, *(File(name.encode(), text[:99]) for name in DD_WAYS),
                                        pack=lambda file: doubled(file, next(ways)))),
        "dda2.dd": ("diskdoubler", dda2(*items)),
        "two.acu": ("applelink", applelink(applelink_record(b"DIR", storage=13),
                                           applelink_record(b"DIR/A", text[:40], b"fork", method=3),
                                           applelink_record(b"B", text[:200]))),
        "two.bsc": ("binscii", b"Subject: two\n\n" + b"".join(binscii("TWO", text, 240)[::-1])),
        "old.zip": ("zip", old_zip(text, ["shrink", "reduce2", "implode6", "deflate64"])),
        "pax.tar": ("tar", tar(pax({b"path": b"Folder/Long", b"mtime": b"1.5", b"LIBARCHIVE.xattr.user.a": b"YQ"}),
                               tar_member(b"Short", text), tar_member(b"Again", kind=b"1", link=b"Folder/Long"))),
    }
