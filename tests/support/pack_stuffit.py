"""Small encoders for StuffIt's methods. They aim to reach every rule of a method, not to pack well."""
import collections
import functools
import heapq
import itertools
import re
import zlib
from pathlib import Path


@functools.cache
def table(name):
    """The numbers of a constant table. They are metaferry's own, and unar vouches for them."""
    text = (Path(__file__).resolve().parents[2] / "formats/codecs/stuffit_tables.c").read_text()
    return [[int(word, 0) for word in body.split(",")]
            for body in re.findall(r"{([^{}]*)}", re.search(name + r"\[\w+\] = (.*?);", text, re.S)[1])]


class Bits:
    def __init__(self, lowest_first):
        self.lowest_first, self.parts = lowest_first, []

    def word(self, text):
        self.parts.append(text)

    def field(self, value, width):
        self.word(format(value, f"0{width}b")[::-1 if self.lowest_first else 1] if width else "")

    def align(self):
        self.word("0" * (-sum(map(len, self.parts)) % 8))

    def bytes(self):
        self.align()
        text = "".join(self.parts)
        order = "little" if self.lowest_first else "big"
        return int(text[::-1 if self.lowest_first else 1] or "0", 2).to_bytes(len(text) // 8, order)


def huffman_tree(symbols):
    """Nested pairs, with at least two leaves."""
    uses = collections.Counter(symbols)
    uses.update([0, 1] if len(uses) < 2 else [])
    heap = sorted((count, symbol, symbol) for symbol, count in uses.items())
    while len(heap) > 1:
        a, b = heapq.heappop(heap), heapq.heappop(heap)
        heapq.heappush(heap, (a[0] + b[0], a[1], (a[2], b[2])))
    return heap[0][2]


def tree_words(tree, word=""):
    return {tree: word} if isinstance(tree, int) else tree_words(tree[0], word + "0") | tree_words(tree[1], word + "1")


def huffman_lengths(symbols, count):
    words = tree_words(huffman_tree(symbols))
    return [len(words.get(symbol, "")) for symbol in range(count)]


def canonical(lengths, order=None):
    words, value, before = {}, 0, 0
    for symbol in order or sorted(range(len(lengths)), key=lengths.__getitem__):
        if lengths[symbol]:
            value <<= lengths[symbol] - before
            words[symbol], before = format(value, f"0{lengths[symbol]}b"), lengths[symbol]
            value += 1
    return words


def matches(data, reach, shortest, longest, before=b""):
    """Greedy items: a byte, or a length and a distance. They may refer to what is `before` the data."""
    at, data = len(before), before + data
    seen = {data[i:i + shortest]: i for i in range(at)}
    while at < len(data):
        start, length = seen.get(data[at:at + shortest]), 0
        while start is not None and at - start <= reach and length < min(longest, len(data) - at) \
                and data[start + length] == data[at + length]:
            length += 1
        yield (length, at - start) if length >= shortest else data[at]
        for at in range(at, at + (length if length >= shortest else 1)):
            seen[data[at:at + shortest]] = at
        at += 1


def runs(data):
    """Method 1."""
    def spell(found):
        count = len(found[0])
        return found[1].replace(b"\x90", b"\x90\0") + (bytes([0x90, count]) if count > 1 else b"")
    return re.sub(rb"(.)\1{0,254}", spell, data, flags=re.S)


def lzw(data, clears=True):
    """Method 2."""
    out, codes, width, count, string = Bits(True), {}, 9, 0, data[0]
    for byte in data[1:]:
        if (string, byte) in codes:
            string = codes[string, byte]
            continue
        out.field(string, width)
        count, free = count + 1, 257 + len(codes)
        if free < 1 << 14:
            width += free >> width
            codes[string, byte] = free
        elif clears:
            out.field(256, 14 * (8 - count % 8))
            codes, width, count = {}, 9, 0
        string = byte
    out.field(string, width)
    return out.bytes()


def huffman(data):
    """Method 3."""
    def spell(node):
        return f"1{node:08b}" if isinstance(node, int) else "0" + spell(node[0]) + spell(node[1])
    out, tree = Bits(False), huffman_tree(data)
    out.word(spell(tree) + "".join(map(tree_words(tree).get, data)))
    return out.bytes()


PATTERN = (bytes(18) + bytes(sorted([*range(256)] * 13)) + bytes(range(256)) + bytes(range(256))[::-1] + bytes(128)
           + b" " * 110)


class AdaptiveCode:
    """Slots of a weight and a content: the first of two children's slots, or 627 plus a symbol."""

    def __init__(self):
        self.rebuild([[1, 627 + symbol] for symbol in range(314)])

    def rebuild(self, slots):
        for child in range(0, 626, 2):
            weight = slots[child][0] + slots[child + 1][0]
            slots.insert(sum(slot[0] <= weight for slot in slots), [weight, child])
        self.slots, self.holder = slots, {slot[1]: at for at, slot in enumerate(slots)}

    def word(self, symbol):
        word, at = "", self.holder[627 + symbol]
        while at != 626:
            word, at = str(at & 1) + word, self.holder[at & ~1]
        if self.slots[626][0] == 0x8000:
            self.rebuild([[(weight + 1) // 2, content] for weight, content in self.slots if content >= 627])
        slots, at = self.slots, self.holder[627 + symbol]
        while at != 626:
            slots[at][0] += 1
            to = at
            while slots[to + 1][0] < slots[at][0]:
                to += 1
            slots[at], slots[to] = slots[to], slots[at]
            self.holder.update({slots[at][1]: at, slots[to][1]: to})
            at = self.holder[to & ~1]
        slots[626][0] += 1
        return word


def lzah(data, window=b""):
    """Method 5."""
    out, code = Bits(False), AdaptiveCode()
    distances = canonical([3] + [4] * 3 + [5] * 8 + [6] * 12 + [7] * 24 + [8] * 16)
    for item in matches(data, 4096, 3, 60, window):
        out.word(code.word(item if isinstance(item, int) else item[0] + 253))
        if not isinstance(item, int):
            out.word(distances[item[1] - 1 >> 6])
            out.field(item[1] - 1 & 63, 6)
    return out.bytes()


def miller_wegman(data, most=1500):
    """Method 8. It starts afresh when it has `most` codes."""
    out, at = Bits(True), 0
    while at < len(data):
        codes, free, before = {bytes([byte]): byte for byte in range(256)}, 256, b""
        while at < len(data) and free < most:
            string = next(part for size in range(24, 0, -1) if (part := data[at:at + size]) in codes)
            out.field(codes[string], free.bit_length())
            if before:
                codes[before + string], free = free, free + 1
            at, before = at + len(string), string
        out.field(free + (at == len(data)), free.bit_length())
    return out.bytes()


def put_lengths13(out, lengths):
    words = [format(word, f"0{size}b") for word, size in zip(*table("meta_words"), *table("meta_lengths"))]
    before = 0
    for length, group in itertools.groupby(length or -1 for length in lengths):
        out.word(words[{before + 1: 32, before - 1: 33}.get(length, length - 1 if length > 0 else 31)])
        left, before = len(list(group)) - 1, length
        while left:
            symbol, fewest, width = (36, 11, 6) if left > 10 else (35, 3, 3) if left > 2 else (34, 1, 1)
            extra = min(left - fewest, (1 << width) - 1)
            out.word(words[symbol])
            out.field(extra, width)
            left -= fewest + extra


def method13(data, preset=0, shares_code=False):
    """With one of the five presets, or else with codes of its own."""
    reach = 1 << len(table("presets")[3 * preset - 1]) - 1 if preset else 65536
    steps, code = [], 0  # each is a code, a symbol in it, and a field with its width
    for item in matches(data, reach, 3, 65 + 32767):
        if isinstance(item, int):
            steps.append((code, item, 0, 0))
        else:
            length, far = item[0], item[1] - 1
            width = max(far.bit_length() - 1, 0)
            steps.append((code, length + 253, 0, 0) if length < 65 else
                         (code, 318, length - 65, 10) if length < 65 + 1024 else (code, 319, length - 65, 15))
            steps.append((2, far.bit_length(), far % (1 << width), width))
        code = 0 if shares_code or isinstance(item, int) else 1
    steps.append((code, 320, 0, 0))

    out = Bits(True)
    out.field(preset << 4 or shares_code << 3 | 7, 8)
    lengths = table("presets")[3 * preset - 3:3 * preset] if preset else [
        huffman_lengths((step[1] for step in steps if step[0] == n), size) for n, size in enumerate([321, 321, 17])]
    for each in [] if preset else lengths[::2 if shares_code else 1]:
        put_lengths13(out, each)
    words = list(map(canonical, lengths))
    for code, symbol, value, width in steps:
        out.word(words[code][symbol])
        out.field(value, width)
    return out.bytes()


def quicksorted(lengths):
    """The symbols in the order in which method 14 gives out words."""
    order = list(range(len(lengths)))
    waiting = [(0, len(order))]
    while waiting:
        first, end = waiting.pop()
        low, high, pivot = first, end, lengths[order[first]]
        while low < high:
            low = next((i for i in range(low + 1, end) if lengths[order[i]] >= pivot), end)
            high = next((i for i in range(high - 1, first, -1) if lengths[order[i]] <= pivot), first)
            other = low if low < high else first
            order[other], order[high] = order[high], order[other]
        waiting += [part for part in [(first, high), (high + 1, end)] if part[1] - part[0] > 1]
    return order


def put_code14(out, symbols, count, is_nested):
    lengths, values = huffman_lengths(symbols, count), []
    for length, group in itertools.groupby(lengths):
        value, left = length - 1 if length else 30, len(list(group)) - 1
        values.append(value)
        while left:
            copies = min(left, 34) if left > 2 else 1
            values += [31, copies - 3] if left > 2 else [value]
            left -= copies
    for value, width in (1, 1), (3, 2), (0, 3), (is_nested, 2):
        out.field(value, width)
    words = put_code14(out, values, 32, False) if is_nested else None
    for value in values:
        out.word(words[value]) if words else out.field(value, 5)
    out.align()
    return canonical(lengths, quicksorted(lengths))


def span14(number, base, plain):
    """The symbol for a length or a distance, and the field that follows it, with its width."""
    for symbol in itertools.count():
        width = 0 if symbol < plain else (symbol - plain) // 4 + 1
        if number < base + (1 << width):
            return symbol, number - base, width
        base += 1 << width


def method14(data, block_items=2000):
    items, blocks = list(matches(data, 1 << 18, 4, 16000)), []
    for start in range(0, len(items), block_items):
        steps, size, out = [], 0, Bits(True)
        for item in items[start:start + block_items]:
            size += 1 if isinstance(item, int) else item[0]
            if isinstance(item, int):
                steps.append((0, item, 0, 0))
            else:
                symbol, *field = span14(item[0], 4, 8)
                steps += [(0, 256 + symbol, *field), (1, *span14(item[1], 1, 7))]
        words = [put_code14(out, [step[1] for step in steps if step[0] == n], count, n == 0)
                 for n, count in enumerate([308, 75])]
        for code, symbol, value, width in steps:
            out.word(words[code][symbol])
            out.field(value, width)
        blocks.append((len(out.bytes()) + 8).to_bytes(4, "little") + size.to_bytes(4, "little") + out.bytes())
    return len(blocks).to_bytes(2, "little") + b"".join(blocks)


class ArithmeticCoder:
    """`low` has the last `width` bits of the output so far, which a carry can still change."""

    def __init__(self):
        self.out, self.low, self.width, self.range = bytearray(), 0, 26, 1 << 25
        self.bit = self.model(2, 1, 256)

    @staticmethod
    def model(count, step, limit=1024):
        return [step] * count, step, limit

    def put(self, model, symbol):
        uses, step, limit = model
        total = sum(uses)
        unit = self.range // total
        below = unit * sum(uses[:symbol])
        size = self.range - below if symbol == len(uses) - 1 else unit * uses[symbol]
        shift = 25 - (size - 1).bit_length()
        self.low, self.range, self.width = self.low + below << shift, size << shift, self.width + shift
        if self.width > 256:
            self.flush(self.width // 8 - 4)
        uses[symbol] += step
        if total + step > limit:
            uses[:] = [(count + 1) // 2 for count in uses]

    def flush(self, count):
        self.width -= 8 * count
        top, self.low = divmod(self.low, 1 << self.width)
        while top >> 8 * count:
            top, count = top + (self.out.pop() << 8 * count), count + 1
        self.out += top.to_bytes(count, "big")

    def number(self, value, width):
        for i in range(width):
            self.put(self.bit, value >> i & 1)

    def bytes(self):
        self.low, self.width = self.low << -self.width % 8, self.width + -self.width % 8
        self.flush(self.width // 8)
        return bytes(self.out)


def sorted_rotations(block):
    doubled, width = block * 2, min(64, len(block))
    keys = [doubled[i:i + width] for i in range(len(block))]
    while width < len(block) and len(set(keys)) < len(block):
        rank = {key: n for n, key in enumerate(sorted(set(keys)))}
        keys, width = [(rank[a], rank[b]) for a, b in zip(keys, keys[width:] + keys[:width])], 2 * width
    return sorted(range(len(block)), key=keys.__getitem__)


def put_block15(coder, block, block_bits, flips):
    for at in itertools.accumulate(itertools.cycle(*table("gaps"))) if flips else []:
        if at >= len(block):
            break
        block[at] ^= 1
    order = sorted_rotations(bytes(block))
    coder.number(flips << 1, 2)
    coder.number(order.index(0), block_bits)
    selectors, recent = coder.model(11, 8), list(range(256))
    groups = [coder.model(2 << n, step) for n, step in enumerate([8, 4, 4, 4, 2, 2, 1])]
    for byte, group in itertools.groupby(block[i - 1] for i in order):
        place = recent.index(byte)
        recent.insert(0, recent.pop(place))
        if place:
            coder.put(selectors, place.bit_length() + 1)
        if place > 1:
            coder.put(groups[place.bit_length() - 2], place - (1 << place.bit_length() - 1))
        zeros = len(list(group)) - (place > 0)
        while zeros:
            zeros, digit = divmod(zeros - 1, 2)
            coder.put(selectors, digit)
    coder.put(selectors, 10)


def arsenic(data, block_bits=19, flips=False, crc=None):
    """Method 15."""
    coder, blocks = ArithmeticCoder(), [bytearray()]
    for found in re.finditer(rb"(.)\1{0,258}", data, re.S):
        run = found[0] if len(found[0]) < 4 else found[1] * 4 + bytes([len(found[0]) - 4])
        if len(blocks[-1]) + len(run) > 1 << block_bits:
            blocks.append(bytearray())
        blocks[-1] += run
    coder.number(0x7341 | block_bits - 9 << 16, 20)
    for block in blocks:
        put_block15(coder, block, block_bits, flips)
    coder.number(1, 1)
    coder.number(zlib.crc32(data) if crc is None else crc, 32)
    return coder.bytes()


BY_METHOD = {0: bytes, 1: runs, 2: lzw, 3: huffman, 5: lzah, 8: miller_wegman, 13: method13, 14: method14, 15: arsenic}
