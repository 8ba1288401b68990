"""Containers laid out byte by byte from their specifications, with none of metaferry's code."""
import binascii
import calendar
import heapq
import struct
import time
import zlib
from collections import Counter


def crc16(data, start=0):
    return binascii.crc_hqx(data, start)


def crc16_arc(data):
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return crc


def padded(data, unit=128, fill=b"\0"):
    return data + fill * (-len(data) % unit)


def patched(data, *changes):
    """Takes pairs of an offset and the bytes to put there."""
    result = bytearray(data)
    for offset, value in changes:
        result[offset:offset + len(value)] = value
    return bytes(result)


def civil(text):
    return time.strptime(text, "%Y-%m-%dT%H:%M:%S")


# ---- Codecs

def runs90(data):
    out, at = bytearray(), 0
    while at < len(data):
        run = 1
        while data[at] != 0x90 and run < 255 and data[at + run:at + run + 1] == data[at:at + 1]:
            run += 1
        out += b"\x90\0" if data[at] == 0x90 else bytes([data[at], 0x90, run]) if run > 2 else data[at:at + run]
        at += run
    return bytes(out)


def low_bits_first(codes):
    value = count = 0
    for code, width in codes:
        value |= code << count
        count += width
    return value.to_bytes((count + 7) // 8, "little")


def huffman(data):
    """Squeeze from its node count on."""
    symbols = [*runs90(data), 256]
    heap = [(count, symbol, symbol) for symbol, count in Counter(symbols + [0]).items()]
    heapq.heapify(heap)
    while len(heap) > 1:
        a, b = heapq.heappop(heap), heapq.heappop(heap)
        heapq.heappush(heap, (a[0] + b[0], a[1], (a[2], b[2])))
    nodes, codes = [], {}

    def visit(tree, code, width):
        if isinstance(tree, int):
            codes[tree] = (code, width)
            return -(tree + 1)
        index = len(nodes)
        nodes.append(None)
        nodes[index] = [visit(child, code | bit << width, width + 1) for bit, child in enumerate(tree)]
        return index

    visit(heap[0][2], 0, 0)
    table = b"".join(struct.pack("<hh", *node) for node in nodes)
    return struct.pack("<H", len(nodes)) + table + low_bits_first(codes[symbol] for symbol in symbols)


def squeeze(name, data):
    return struct.pack("<HH", 0xFF76, sum(data) & 0xFFFF) + name + b"\0" + huffman(data)


def lzw_codes(data, limit):
    """Yields each code, with the number that the next string will get."""
    table, word = {bytes([byte]): byte for byte in range(256)}, b""
    for byte in data:
        if word + bytes([byte]) not in table:
            yield table[word], len(table) + 1
            if len(table) + 1 < limit:
                table[word + bytes([byte])] = len(table) + 1
            word = b""
        word += bytes([byte])
    yield table[word], len(table) + 1


def compress(data, widest):
    """Unix compress without its header. With no clearing, each width ends on a whole group."""
    return low_bits_first((code, min(max(9, (free - 1).bit_length()), widest))
                          for code, free in lzw_codes(data, 1 << widest))


def shrinkit1(data):
    """LZW/1 with no runs."""
    whole, out = padded(data, 4096), b""
    for at in range(0, len(whole), 4096):
        codes = lzw_codes(whole[at:at + 4096], 4096)
        out += struct.pack("<HB", 4096, 1) + low_bits_first((code, max(9, free.bit_length())) for code, free in codes)
    return struct.pack("<HBB", crc16(whole), 0xFE, 0xDB) + out


# ---- Apple II

def prodos_time(text):
    if not text:
        return bytes(4)
    t = civil(text + ":00")
    return struct.pack("<HBB", t.tm_year % 100 << 9 | t.tm_mon << 5 | t.tm_mday, t.tm_min, t.tm_hour)


def binary2(name, data=b"", kind=6, aux=0, access=0xE3, modified=None, follow=0, version=1, space=0, changes=()):
    blocks = -(-len(data) // 512)
    storage, blocks = (0x0D, 1) if kind == 0x0F else (1, 1) if blocks <= 1 else (2, blocks + 1)
    header = (b"\x0aGL" + struct.pack("<BBHBH", access, kind, aux, storage, blocks) + prodos_time(modified) * 2 +
              b"\2\0" + len(data).to_bytes(3, "little") + bytes([len(name)]) + name)
    header = patched(padded(header), (117, struct.pack("<I", space)), (126, bytes([version, follow])), *changes)
    return header + padded(data)


def nufx_record(name, threads, kind=4, aux=0, storage=1, modified=None, options=b"", version=3):
    """Each thread is (class, method, kind, plain bytes, packed bytes)."""
    t = modified and civil(modified)
    date = bytes([t.tm_sec, t.tm_min, t.tm_hour, t.tm_year - 1900, t.tm_mday - 1, t.tm_mon - 1, 0, 0]) if t else bytes(8)
    threads = [(3, 0, 0, name, padded(name, 32)), *threads]
    header = struct.pack("<HHIHHIIIH", 60 + len(options), version, len(threads), 1, ord(":"), 0xE3, kind, aux, storage)
    header += date * 2 + bytes(8) + struct.pack("<H", len(options)) + options + bytes(2)
    for group, method, sort, plain, packed in threads:
        header += struct.pack("<HHHHII", group, method, sort, crc16(plain, 0xFFFF), len(plain), len(packed))
    return b"N\xf5F\xd8" + struct.pack("<H", crc16(header)) + header + b"".join(thread[4] for thread in threads)


def nufx(*records):
    body = b"".join(records)
    master = struct.pack("<I16xH8xI6x", len(records), 2, 48 + len(body))
    return b"N\xf5F\xe9l\xe5" + struct.pack("<H", crc16(master)) + master + body


# ---- Macintosh

def mac_time(text):
    return calendar.timegm(civil(text)) + 2082844800 if text else 0


def macbinary(name, data=b"", resource=b"", codes=b"TEXTttxt", version=3, modified=None, comment=b"",
              secondary=b"", changes=()):
    header = padded(bytes([0, len(name)]) + name, 65) + codes + bytes(10)
    header += struct.pack(">IIIIH", len(data), len(resource), mac_time(modified), mac_time(modified), len(comment))
    header = padded(header)
    if version > 1:
        header = patched(header, (102, b"mBIN" * (version == 3)), (120, struct.pack(">HBB", len(secondary), 127 + version, 129)))
    header = patched(header, *changes)
    if version > 1:
        header = patched(header, (124, struct.pack(">H", crc16(header[:124]))))
    return header + b"".join(map(padded, (secondary, data, resource, comment)))


def apple_file(entries, double=False, version=2, filler=bytes(16), order=">"):
    """AppleSingle or AppleDouble, from pairs of an id and its bytes."""
    out = struct.pack(order + "II16sH", 0x51607 if double else 0x51600, version << 16, filler, len(entries))
    at = 26 + 12 * len(entries)
    for number, content in entries:
        out += struct.pack(order + "III", number, at, len(content))
        at += len(content)
    return out + b"".join(content for _, content in entries)


def finder(codes, flags=0):
    return codes + struct.pack(">H", flags) + bytes(22)


def binhex(name, data=b"", resource=b"", codes=b"TEXTttxt", banner=b"(This file must be converted with BinHex 4.0)"):
    alphabet = b"!\"#$%&'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr"
    header = bytes([len(name)]) + name + b"\0" + codes + struct.pack(">HII", 0, len(data), len(resource))
    whole = runs90(b"".join(part + struct.pack(">H", crc16(part)) for part in (header, data, resource)))
    base64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
    text = b":" + binascii.b2a_base64(whole, newline=False).rstrip(b"=").translate(bytes.maketrans(base64, alphabet)) + b":"
    return banner + b"\n" + b"".join(text[at:at + 64] + b"\n" for at in range(0, len(text), 64))


# ---- Acorn

def basic(*values):
    """What BBC BASIC's PRINT# writes."""
    return b"".join(b"\x40" + struct.pack(">I", value) if isinstance(value, int) else bytes([0, len(value)]) + value[::-1]
                    for value in values)


def black1(*files):
    return b"".join(basic(name, len(data), load, start) + data for name, data, load, start in files)


def black2(*files):
    body = b"".join(basic(name, len(data), load, start, attributes) + data for name, data, load, start, attributes in files)
    return basic(b"", 0xFF000000 | len(body), 0, 0) + body


def cjr(*files):
    entries = [basic(name, load, start, len(data), attributes) + data for name, data, load, start, attributes in files]
    offsets = [255 + sum(map(len, entries[:index])) for index in range(len(entries))]
    return basic(*offsets, *[0] * (51 - len(offsets))) + b"".join(entries)


def getback(path, size, kind=1, disc=1, load=0, start=0, access=0x33, date=0, clock=(0, 0)):
    """One header, without the data."""
    return path + b"\r" + struct.pack("<BBIIIBHBB", kind, disc, load, start, size, access, date, *clock)


def arc_packed(method, data):
    return {2: lambda: data, 3: lambda: runs90(data), 4: lambda: huffman(data), 8: lambda: compress(runs90(data), 12),
            9: lambda: compress(data, 13), 0x7F: lambda: compress(data, 16)}[method]()


def spark(name, data, method=2, load=0xFFFFFF50, start=0x26533150):
    packed = {8: b"\x0c", 0x7F: b"\x10"}.get(method, b"") + arc_packed(method, data)
    return struct.pack("<BB13sIIHIIII", 0x1A, 0x80 | method, name, len(packed), 0, crc16_arc(data), len(data), load, start, 3) + packed


def arcfs(*items):
    """Each is (name, data, method); data of None opens a directory, and None alone closes it."""
    table = body = b""
    for item in [*items, None]:
        name, data, method = item or (b"", b"", 0)
        packed = arc_packed(method, data) if data else b""
        table += struct.pack("<B11sIIIBBHII", method and 0x80 | method, name, len(data or b""), 0xFFFFFF50, 0x26533150, 3,
                             {8: 12, 0x7F: 16}.get(method, 0), crc16_arc(data or b""), len(packed),
                             1 << 31 if data is None else len(body))
        body += packed
    return padded(b"Archive\0" + struct.pack("<II", len(table), 96 + len(table)), 96) + table + body


def field(number, body, size=None):
    return struct.pack("<HH", number, len(body) if size is None else size) + body


def arc0(load, start, attributes=3, rest=bytes(4), size=None):
    return field(0x4341, b"ARC0" + struct.pack("<III", load, start, attributes) + rest, size)


def zip_archive(*members, comment=b""):
    """Each is a dict of name and data, and perhaps extra, local, flags, method, host and dos."""
    body = directory = b""
    for member in members:
        name, data, extra = member["name"], member.get("data", b""), member.get("extra", b"")
        local, method = member.get("local", extra), member.get("method", 0)
        packed = zlib.compress(data)[2:-4] if method == 8 else data
        common = struct.pack("<HHHIIIIH", 20, member.get("flags", 0), method, member.get("dos", 0), zlib.crc32(data),
                             len(packed), len(data), len(name))
        directory += (b"PK\1\2" + bytes([20, member.get("host", 0)]) + common +
                      struct.pack("<HHHHII", len(extra), 0, 0, 0, 0, len(body)) + name + extra)
        body += b"PK\3\4" + common + struct.pack("<H", len(local)) + name + local + packed
    return body + directory + struct.pack("<4s4xHHIIH", b"PK\5\6", len(members), len(members), len(directory), len(body), len(comment)) + comment


# ---- Spectrum

def tape_block(flag, payload, error=0):
    check = flag ^ error
    for byte in payload:
        check ^= byte
    return struct.pack("<HB", len(payload) + 2, flag) + payload + bytes([check])


def tape_file(name, data, kind=3, first=0x8000, second=0x8000):
    return tape_block(0, bytes([kind]) + name.ljust(10) + struct.pack("<HHH", len(data), first, second)) + tape_block(0xFF, data)
