"""Small encoders for Compact Pro, DiskDoubler and PKZIP. They aim to reach every rule, not to pack well."""
import functools
import itertools
import operator
import re
import struct

import layouts
from pack_stuffit import Bits, canonical, huffman_lengths, matches


def xor(data):
    return functools.reduce(operator.xor, data, 0)


def lengths_within(symbols, count, longest=15):
    """Huffman's lengths, made flatter until none is too long."""
    symbols = list(symbols)
    lengths = huffman_lengths(symbols, count)
    for extra in itertools.count():
        if max(lengths) <= longest:
            return lengths
        lengths = huffman_lengths(symbols + list(set(symbols)) * (1 << extra), count)


# ---- Compact Pro

def compact_runs(data):
    def spell(found):
        if found[0] == b"\x81\x82":
            return b"\x81\x82\x00"
        return found[1] + b"\x81\x82" + bytes([len(found[0])])
    return re.sub(rb"\x81\x82|([^\x81])\1{3,254}", spell, data, flags=re.S)


def compact_lzh(data, block_cost=0x1FFF0):
    blocks, cost = [[]], 0
    for item in matches(compact_runs(data), 8192, 3, 63, bytes(8192)):
        if cost >= block_cost:
            blocks.append([])
            cost = 0
        blocks[-1].append(item)
        cost += 2 if isinstance(item, int) else 3
    packed = b""
    for items in blocks:
        copies = [item for item in items if not isinstance(item, int)]
        tables, out, words = Bits(False), Bits(False), []
        for symbols, count in (([item for item in items if isinstance(item, int)], 256),
                               ([length for length, _ in copies], 64), ([far % 8192 >> 6 for _, far in copies], 128)):
            lengths = lengths_within(symbols, count)
            words.append(canonical(lengths))
            tables.field(count // 2, 8)
            for length in lengths:
                tables.field(length, 4)
        for item in items:
            if isinstance(item, int):
                out.word("1" + words[0][item])
            else:
                out.word("0" + words[1][item[0]] + words[2][item[1] % 8192 >> 6])
                out.field(item[1] & 63, 6)
        body = out.bytes()
        packed += tables.bytes() + body + bytes(2 + len(body) % 2)
    return packed


# ---- DiskDoubler. Each gives the packed bytes and the check.

def dd_lzw(data, mask=0x5A):
    header = b"\x1F\x9D\x90"
    return (bytes(byte ^ mask for byte in header) + layouts.compress(bytes(byte ^ mask for byte in data), 16),
            sum(header + data) & 0xFFFF)


def dd_compact(data, has_lzh=True):
    packed = bytes(16) + compact_lzh(data, 0xFFF0) if has_lzh else b"\1" * 16 + compact_runs(data)
    return packed, layouts.crc16_arc(data)


def dd_auto(data, stores=False):
    packed = b""
    for block in (data[at:at + 8192] for at in range(0, len(data), 8192)):
        out, done = Bits(False), 0
        for item in matches(block, 4095, 2, 20):
            length, far = (1, 0) if isinstance(item, int) else item
            done += length
            if length > far:  # unar refuses a match that overlaps itself
                out.word("".join(f"{byte:09b}" for byte in block[done - length:done]))
            else:
                out.word(f"10{far:08b}" if far < 256 else f"11{far:012b}")
                out.word({2: "0", 3: "100", 4: "101"}.get(length) or f"11{length - 5:04b}")
        body = block if stores else out.bytes()
        header = struct.pack(">HH4xBBx", len(body), len(block), xor(body), stores)
        packed += header + bytes([xor(header)]) + body
    return packed, 0


def dd_part(steps, marks_used):
    """Each step is a symbol, and a field with its width."""
    lengths = lengths_within([step[0] for step in steps], 256)
    table, out, words = Bits(False), Bits(False), canonical(lengths)
    for length in lengths:
        table.word("0" if marks_used and not length else "1" * marks_used + f"{length:04b}")
    for symbol, value, width in steps:
        out.word(words[symbol])
        out.field(value, width)
    head = 255 << 24 | len(table.bytes()) << 13 | max(lengths) << 8 | 4 << 3 | marks_used << 2
    return struct.pack(">I", head) + table.bytes() + out.bytes()


def span(number, group_bits):
    """A symbol, and a field with its width, as Deflate has them for lengths and distances counted from 0."""
    width = max(number.bit_length() - group_bits - 1, 0)
    return (width << group_bits) + (number >> width), number % (1 << width), width


def dd_pro(data, codes_literals=True, stores=False):
    packed = b""
    for at in range(0, len(data), 65536):
        block, literals, commands, distances = data[at:at + 65536], [], [], []
        for is_literal, group in itertools.groupby(matches(block, 65535, 3, 129, data[max(at - 65536, 0):at]),
                                                   lambda item: isinstance(item, int)):
            items = list(group)
            if is_literal:
                literals += items
                commands += [128 + n if n else 0 for n in range(17) if len(items) >> n & 1]
            else:
                commands += [length - 2 for length, _ in items]
                distances += [span(far - 1, 1) for _, far in items]
        parts = [b"", b"", b""] if stores else [
            dd_part(distances, False),
            dd_part([(byte, 0, 0) for byte in literals], False) if codes_literals else bytes(literals),
            dd_part([(command, 0, 0) for command in commands], True)]
        header = struct.pack(">I5HB4xBx", len(block), len(literals), len(distances), *map(len, parts[::-1]),
                             0x40 if stores else 0x80 * codes_literals, xor(block))
        packed += header + bytes([xor(header)]) + (block if stores else b"".join(parts))
    return packed, 0


# ---- PKZIP

def shrink(data):
    """It frees the leaves whenever the table is full."""
    out, codes, free, width, string = Bits(True), {}, list(range(8191, 256, -1)), 9, data[0]
    for byte in [*data[1:], None]:
        if (string, byte) in codes:
            string = codes[string, byte]
            continue
        while string >> width:
            out.field(256 | 1 << width, 2 * width)
            width += 1
        out.field(string, width)
        if not free and byte is not None:
            out.field(256 | 2 << width, 2 * width)
            prefixes = {prefix for prefix, _ in codes}
            codes = {pair: code for pair, code in codes.items() if code in prefixes}
            free = sorted({*range(257, 8192)} - {*codes.values()}, reverse=True)
        if free:
            codes[string, byte] = free.pop()
        string = byte
    return out.bytes()


def reduce(data, factor):
    mask, marked = 0xFF >> factor, bytearray()
    for item in matches(data, 256 << factor, 4, mask + 258, bytes(300)):
        if isinstance(item, int):
            marked += b"\x90\0" if item == 0x90 else bytes([item])
        else:
            length, far = item[0] - 3, item[1] - 1
            marked += bytes([0x90, far >> 8 << 8 - factor | min(length, mask), *[length - mask] * (length >= mask),
                             far & 255])
    pairs, sets, out = list(zip(b"\0" + marked, marked)), [[] for _ in range(256)], Bits(True)
    for last, byte in dict.fromkeys(pairs):
        sets[last] += [byte] * (len(sets[last]) < last % 33)
    for followers in reversed(sets):
        out.field(len(followers) | int.from_bytes(bytes(followers), "little") << 6, 6 + 8 * len(followers))
    for last, byte in pairs:
        if byte in sets[last]:
            out.field(sets[last].index(byte) << 1, 1 + max(1, (len(sets[last]) - 1).bit_length()))
        else:
            out.word("1" if sets[last] else "")
            out.field(byte, 8)
    return out.bytes()


def implode(data, flags):
    low_bits, shortest, out = 7 if flags & 2 else 6, 3 if flags & 4 else 2, Bits(True)
    items = list(matches(data, 64 << low_bits, shortest, shortest + 318, bytes(300)))
    copies = [item for item in items if not isinstance(item, int)]

    def put_code(symbols, count):
        lengths = lengths_within([*symbols, *range(count)], count, 16)
        groups = [(min(16, run - at) - 1) << 4 | length - 1 for length, group in itertools.groupby(lengths)
                  for run in [len(list(group))] for at in range(0, run, 16)]
        for byte in len(groups) - 1, *groups:
            out.field(byte, 8)
        return {symbol: word.translate({48: 49, 49: 48}) for symbol, word in canonical(lengths).items()}

    literals = flags & 4 and put_code([item for item in items if isinstance(item, int)], 256)
    lengths = put_code([min(length - shortest, 63) for length, _ in copies], 64)
    distances = put_code([far - 1 >> low_bits for _, far in copies], 64)
    for item in items:
        if isinstance(item, int):
            out.word("1" + (literals[item] if literals else f"{item:08b}"[::-1]))
            continue
        length, far = item[0] - shortest, item[1] - 1
        out.field(far % (1 << low_bits) << 1, 1 + low_bits)
        out.word(distances[far >> low_bits] + lengths[min(length, 63)])
        out.field(length - 63, 8 * (length >= 63))
    return out.bytes()


def put_deflate_block(out, items, is_fixed, is_last):
    steps = []  # each is a code, a symbol in it, and a field with its width
    for item in [*items, 256]:
        if isinstance(item, int):
            steps.append((0, item, 0, 0))
        else:
            symbol, *field = (28, item[0] - 3, 16) if item[0] > 257 else span(item[0] - 3, 2)
            steps += [(0, 257 + symbol, *field), (1, *span(item[1] - 1, 1))]
    lengths = [[8] * 144 + [9] * 112 + [7] * 24 + [8] * 8, [5] * 32]
    out.field(is_last | (1 if is_fixed else 2) << 1, 3)
    if not is_fixed:
        lengths = [lengths_within([step[1] for step in steps if step[0] == n], size)
                   for n, size in enumerate([286, 32])]
        out.field(29 | 31 << 5 | 15 << 10, 14)
        meta = [4] * 13 + [5] * 6
        for symbol in 16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15:
            out.field(meta[symbol], 3)
        for length, group in itertools.groupby(lengths[0] + lengths[1]):
            out.word(canonical(meta)[length])
            left = len(list(group)) - 1
            while left:
                symbol, fewest, width = ((length, 1, 0) if left < 3 else (16, 3, 2) if length else
                                         (17, 3, 3) if left < 11 else (18, 11, 7))
                extra = min(left - fewest, (1 << width) - 1)
                out.word(canonical(meta)[symbol])
                out.field(extra, width)
                left -= fewest + extra
    words = list(map(canonical, lengths))
    for code, symbol, value, width in steps:
        out.word(words[code][symbol])
        out.field(value, width)


def deflate64(data):
    """A block of each kind."""
    out, start = Bits(True), data[:20]
    out.field(0, 8)
    for byte in struct.pack("<HH", len(start), len(start) ^ 0xFFFF) + start:
        out.field(byte, 8)
    items = list(matches(data[20:], 65536, 3, 65538, start))
    put_deflate_block(out, items[:50], True, False)
    put_deflate_block(out, items[50:], False, True)
    return out.bytes()
