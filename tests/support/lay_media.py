"""The media of Apple disks laid out from their descriptions, around volumes with just enough in them to be found."""
import functools
import itertools
import random
import struct
import zlib

import layouts
import pack_stuffit
from layouts import padded, patched

FLOPPY = 143360
DOS_SECTOR_OF_PHYSICAL = [0, 7, 14, 6, 13, 5, 12, 4, 11, 3, 10, 2, 9, 1, 8, 15]
SIX_BITS = bytes.fromhex("96979A9B9D9E9FA6A7ABACADAEAFB2B3B4B5B6B7B9BABBBCBDBEBFCBCDCECFD3"
                         "D6D7D9DADBDCDDDEDFE5E6E7E9EAEBECEDEEEFF2F3F4F5F6F7F9FAFBFCFDFEFF")
FIVE_BITS = bytes.fromhex("ABADAEAFB5B6B7BABBBDBEBFD6D7DADBDDDEDFEAEBEDEEEFF5F6F7FAFBFDFEFF")
EPILOGUE = b"\xde\xaa\xeb"


def pieces(data, size):
    return [data[at:at + size] for at in range(0, len(data), size)]


def noise(size, seed=1):
    return random.Random(seed).randbytes(size)


# ---- Volumes

def prodos(files, blocks=280, name=b"VOL", reserved=()):
    """Takes {name: (block, data)}, each of one block at most. The bitmap marks `reserved` blocks as used too."""
    header = struct.pack("<4xB15s14xBBBHHH", 0xF0 + len(name), name, 0xC3, 39, 13, len(files), 6, blocks)
    entries = b"".join(struct.pack("<B15sBHHHx6xBH4xH", 0x10 + len(leaf), leaf, 6, block, 1, len(data), 0xE3, 0, 2)
                       for leaf, (block, data) in files.items())
    used = {*range(7), *reserved, *(block for block, _ in files.values())}
    bitmap = bytes(sum(0x80 >> bit for bit in range(8) if at + bit < blocks and at + bit not in used)
                   for at in range(0, blocks, 8))
    return patched(bytes(512 * blocks), (1024, header + entries), (3072, bitmap),
                   *((512 * block, data) for block, data in files.values()))


def dos(name, data, tracks=35, sectors=16):
    """In DOS order, with one binary file of a sector, at track 18, sector 2."""
    def at(track, sector):
        return (track * sectors + sector) * 256

    vtoc = patched(bytes(56), (0, bytes([4, 17, sectors - 1, 3, 0, 0, 254])), (39, b"\x7a"),
                   (48, bytes([18, 1, 0, 0, tracks, sectors, 0, 1])))
    entry = bytes([18, 1, 4]) + bytes(char | 0x80 for char in name.ljust(30)) + b"\2\0"
    return patched(bytes(at(tracks, 0)), (at(17, 0), vtoc),
                   *((at(17, sector) + 1, bytes([17, sector - 1])) for sector in range(2, sectors)),
                   (at(17, sectors - 1) + 11, entry), (at(18, 1) + 12, bytes([18, 2])),
                   (at(18, 2), struct.pack("<HH", 0x300, len(data)) + data))


def reordered(image, order):
    return b"".join(track[256 * slot:][:256] for track in pieces(image, 4096) for slot in order)


def other_order(image):
    """DOS order from ProDOS order, and back."""
    return reordered(image, [0, *range(14, 0, -1), 15])


def physical_order(blocks):
    return reordered(other_order(blocks), DOS_SECTOR_OF_PHYSICAL)


def partitioned(*parts, unit=512):
    """Each part is a type and its blocks. The map's own entry comes last."""
    count = len(parts) + 1
    starts = itertools.accumulate((len(data) // unit for _, data in parts), initial=1 + count)
    entries = [(start, len(data) // unit, kind) for start, (kind, data) in zip(starts, parts)]
    return b"".join([padded(b"ER" + struct.pack(">H", unit), unit),
                     *(padded(struct.pack(">4sIII32s32s", b"PM", count, start, size, b"Part", kind), unit)
                       for start, size, kind in [*entries, (1, count, b"Apple_partition_map")]),
                     *(data for _, data in parts)])


# ---- Wrappers

def two_img(data, content=1, flags=0, comment=b"", own=b"", creator=b"MFRY"):
    end = 64 + len(data)
    return struct.pack("<4s4sHH9I16x", b"2IMG", creator, 64, 1, content, flags, len(data) // 512, 64, len(data),
                       end if comment else 0, len(comment), end + len(comment) if own else 0,
                       len(own)) + data + comment + own


def disk_copy_sum(data):
    total = 0
    for word in struct.unpack(f">{len(data) // 2}H", data):
        total = total + word & 0xFFFFFFFF
        total = total >> 1 | (total & 1) << 31
    return total


def disk_copy(data, name=b"Unnamed", tags=b"", kind=b"\1\x22"):
    return struct.pack(">64p4I2sH", name, len(data), len(tags), disk_copy_sum(data), disk_copy_sum(tags[12:]), kind,
                       0x100) + data + tags


def shrinkit(data, name=b"DISK", comment=b"", modified=None):
    threads = [(0, 0, 1, comment, padded(comment, 200))] if comment else []
    return layouts.nufx(layouts.nufx_record(name, [*threads, (2, 0, 1, data, data)], 0, len(data) // 512, 512,
                                            modified))


def word_runs(data):
    groups = [(word, len(list(run))) for word, run in itertools.groupby(pieces(data, 2))]
    out = b""
    for is_repeat, some in itertools.groupby(groups, lambda group: group[1] > 1):
        some = list(some)
        out += (b"".join(struct.pack(">h", -count) + word for word, count in some) if is_repeat else
                struct.pack(">h", len(some)) + b"".join(word for word, _ in some))
    return out


@functools.cache
def dart_chunk(plain, method):
    """Its length as the header states it, and its bytes."""
    packed = plain if method == 2 else pack_stuffit.lzah(plain, bytes(64)) if method else word_runs(plain)
    return (0xFFFF, plain) if len(packed) >= len(plain) else (len(packed) // (1 if method else 2), packed)


def dart(data, method=0, tags=None):
    tags = tags or bytes(len(data) // 512 * 12)
    chunks = [dart_chunk(blocks + their_tags, method)
              for blocks, their_tags in zip(pieces(data, 20480), pieces(tags, 480))]
    lengths = b"".join(struct.pack(">H", length) for length, _ in chunks).ljust(80, b"\0")
    return (struct.pack(">BBH", method, 16 if len(chunks) > 40 else 1, len(data) // 1024) + lengths +
            b"".join(packed for _, packed in chunks))


# ---- Tracks. A track is a list of fields, each of which has a gap before it.

def chained(values, code):
    return bytes(code[value ^ before] for value, before in zip([*values, 0], [0, *values]))


def six_and_two(sector):
    low = [(byte & 1) << 1 | byte >> 1 & 1 for byte in sector + bytes(2)]
    return chained([low[n] | low[n + 86] << 2 | low[n + 172] << 4 for n in range(86)] +
                   [byte >> 2 for byte in sector], SIX_BITS)


def five_and_three(sector):
    high, low = [0] * 255 + [sector[255] >> 3], [0] * 153 + [sector[255] & 7]
    for group, five in zip(range(50, -1, -1), pieces(sector, 5)):
        high[group:255:51] = [byte >> 3 for byte in five]
        low[group:153:51] = [(five[n] & 7) << 2 | (five[3] >> 2 - n & 1) << 1 | five[4] >> 2 - n & 1 for n in range(3)]
    return chained(low[::-1] + high, FIVE_BITS)


def tracks_525(image, sectors=16, volume=254):
    """The image is in DOS order. Physical sector n is fields 2n and 2n + 1."""
    mark, encode, order = ((b"\x96", six_and_two, DOS_SECTOR_OF_PHYSICAL) if sectors == 16 else
                           (b"\xb5", five_and_three, range(13)))

    def fields(track, physical, sector):
        address = (volume, track, physical, volume ^ track ^ physical)
        return [b"\xd5\xaa" + mark + bytes(half | 0xAA for byte in address for half in (byte >> 1, byte)) + EPILOGUE,
                b"\xd5\xaa\xad" + encode(sector) + EPILOGUE]

    return [[field for physical, sector in enumerate(order)
             for field in fields(track, physical, data[256 * sector:][:256])]
            for track, data in enumerate(pieces(image, 256 * sectors))]


def scrambled(sector):
    def group(three):
        return [sum(byte >> 6 << 4 - 2 * n for n, byte in enumerate(three)), *(byte & 63 for byte in three)]

    sums, values = [0, 0, 0], []
    for three in pieces(sector, 3):
        carry = sums[2] >> 7
        sums[2] = sums[2] << 1 & 255 | carry
        hidden = []
        for n, byte in enumerate(three):
            hidden.append(byte ^ sums[n - 1])
            carry, sums[n] = divmod(sums[n] + byte + carry, 256)
        values += group(hidden)
    return values + group(sums)


def tracks_35(image, sides=2, tags=None):
    """Two for each place of the head, of which the second is empty on a disk of one side."""
    sectors = map(bytes.__add__, pieces(tags or bytes(len(image)), 12), pieces(image, 512))
    tracks = []
    for track, side in itertools.product(range(80), range(2)):
        tracks.append([])
        for number, sector in zip(range(12 - track // 16) if side < sides else (), sectors):
            a, b, c, d = track & 63, number, side << 5 | track >> 6, 0x22 if sides == 2 else 0x02
            tracks[-1] += [b"\xd5\xaa" + mark + bytes(SIX_BITS[value] for value in values) + b"\xde\xaa\xff"
                           for mark, values in ((b"\x96", [a, b, c, d, a ^ b ^ c ^ d]),
                                                (b"\xad", [number, *scrambled(sector)]))]
    return tracks


def turned(ring, by):
    return ring[by:] + ring[:by]


def nib(tracks, size=6656):
    """Each track starts in the middle of a sector."""
    return b"".join(turned(b"".join(b"\xff" * 6 + field for field in track).ljust(size, b"\xff"), 100)
                    for track in tracks)


def bits_of(track, turn):
    return turned("".join("1111111100" * 7 + f"{int.from_bytes(field, 'big'):b}" for field in track) + "0", turn)


def packed_bits(bits):
    return int(bits + "0" * (-len(bits) % 8), 2).to_bytes(-(-len(bits) // 8), "big")


def flux_of(bits, bit_time):
    """The times wobble, and one is too long for a byte."""
    cells = [12] + [len(zeros) + 1 for zeros in bits.split("1")[:-1]]
    times = (count * bit_time + (n % 3 - 1) * bit_time // 4 for n, count in enumerate(cells))
    return b"".join(b"\xff" * (time // 255) + bytes([time % 255]) for time in times)


def woz(tracks, magic=b"WOZ2", kind=1, flux=(), meta=b"", locked=False, offset=0):
    """`flux` has the tracks to store as flux. `offset` moves all by quarters of a track."""
    is_525 = kind == 1 and magic != b"MOOF"
    bit_time = 32 if is_525 else 16
    maps, entries, body = [bytearray(b"\xff" * 160), bytearray(b"\xff" * 160)], [], b""
    for number, track in enumerate(tracks):
        if not track:
            continue
        maps[number in flux][4 * number + offset if is_525 else number] = len(entries)
        bits = bits_of(track, 0 if number in flux else 1003)
        stored = flux_of(bits, bit_time) if number in flux else packed_bits(bits)
        entries.append(struct.pack("<HHI", 3 + len(body) // 512, -(-len(stored) // 512),
                                   len(stored if number in flux else bits)))
        body += (struct.pack("<6646sHHH4x", stored, len(stored), len(bits), 0xFFFF) if magic == b"WOZ1" else
                 padded(stored, 512))
    version = 3 if flux else 2 if magic == b"WOZ2" else 1
    info = (struct.pack("<BBBxB32s", 1, kind, locked, bit_time, b" " * 32) if magic == b"MOOF" else
            struct.pack("<BBBxx32sBxB4xH", version, kind, locked, b" " * 32, kind, bit_time, 25))
    chunks = [(b"INFO", info.ljust(60, b"\0")), (b"TMAP", maps[0]),
              (b"TRKS", body if magic == b"WOZ1" else b"".join(entries).ljust(1280, b"\0") + body),
              (b"FLUX", maps[1] if flux else b""), (b"META", meta)]
    rest = b"".join(name + struct.pack("<I", len(data)) + data for name, data in chunks if data)
    return magic + b"\xff\n\r\n" + struct.pack("<I", zlib.crc32(rest)) + rest


def samples():
    """Large disks go inside DART, which makes them small."""
    files = {b"TIDES": (7, b"High water at noon")}
    small = prodos(files, 8)
    track = tracks_525(other_order(small))
    master = patched(prodos(files, 1600, reserved=range(1320, 1600)), (1320 * 512, dos(b"EBB", b"low")))
    return {
        "small.2mg": ("prodos", two_img(small, flags=0x80000101, comment=b"Harbour", own=b"\1\2")),
        "nibbles.2mg": ("prodos", two_img(nib(track), 2)),
        "small.dc42": ("prodos", disk_copy(small, b"Harbour", noise(96))),
        "small.sdk": ("prodos", shrinkit(small, comment=b"Harbour")),
        "bits.woz": ("prodos", woz(track, meta=b"title\tHarbour\n")),
        "first.woz": ("prodos", woz(track, b"WOZ1")),
        "thirteen.woz": ("appledos", woz([each if number in (17, 18) else [] for number, each in
                                          enumerate(tracks_525(dos(b"EBB", b"low", sectors=13), 13))])),
        "flux.moof": ("prodos", woz(tracks_35(small, 1), b"MOOF", flux=[0])),
        "parts.hdv": ("prodos", partitioned((b"Apple_PRODOS", small), (b"Apple_PRODOS", prodos(files, 8, b"TWO")))),
        "lzhuf.dart": ("prodos", dart(prodos(files, 800), 1)),
        "master.dart": ("prodos", dart(master)),
        "halves.dart": ("appledos", dart(dos(b"EBB", b"low", 50, 32) * 2)),
    }
