"""ProDOS, DOS 3.3 and Pascal volumes laid out from their descriptions, and audits of the first two.

None of this shares code with metaferry. Volumes are laid out backwards, so that no file is in one piece.
"""
import struct

BLOCK, SECTOR = 512, 256
STAMP = struct.pack("<HBB", 89 << 9 | 7 << 5 | 23, 30, 10)  # 1989-07-23 10:30


def pieces(data, size):
    return [data[at:at + size] for at in range(0, len(data), size)]


def other_order(image):
    """Turns DOS order into ProDOS order, and back."""
    slots = [0, *range(14, 0, -1), 15]
    return b"".join(track[s * SECTOR:(s + 1) * SECTOR] for track in pieces(bytes(image), 4096) for s in slots)


def expect(condition, what):
    if not condition:
        raise AssertionError(what)


class ProDOS:
    """Entries are 39 bytes, made by file(), forked() and folder(), and given to folder() or finish()."""

    def __init__(self, total=280, name=b"FERRY", boot=b""):
        self.total, self.name, self.next = total, name, total
        self.image = bytearray(boot.ljust(total * BLOCK, b"\0"))

    def put(self, data, number=None):
        if number is None:
            number = self.next = self.next - 1
        self.image[number * BLOCK:(number + 1) * BLOCK] = bytes(data).ljust(BLOCK, b"\0")
        return number

    def index(self, numbers):
        return self.put(bytes(n & 255 for n in numbers).ljust(256, b"\0") + bytes(n >> 8 for n in numbers))

    def fork(self, data):
        """Gives storage type, key block, blocks used and size. Every block of zeros is a hole."""
        before = self.next
        if len(data) <= BLOCK:
            return 1, self.put(data), 1, len(data)
        numbers = [self.put(block) if any(block) else 0 for block in pieces(data, BLOCK)]
        if len(numbers) <= 256:
            return 2, self.index(numbers), before - self.next, len(data)
        key = self.index([self.index(some) if any(some) else 0 for some in pieces(numbers, 256)])
        return 3, key, before - self.next, len(data)

    @staticmethod
    def entry(name, place, kind=6, aux=0, access=0xE3, case=0, stamp=STAMP):
        storage, key, used, size = place
        return struct.pack("<B15sBHH3s4sHBH4sH", storage << 4 | len(name), name, kind, key, used,
                           size.to_bytes(3, "little"), stamp, case, access, aux, stamp, 0)

    def file(self, name, data, **fields):
        return self.entry(name, self.fork(data), **fields)

    def forked(self, name, data, resource, finder=b"", **fields):
        before = self.next
        halves = [struct.pack("<BHHI", *self.fork(content))[:8] for content in (data, resource)]
        records = b"".join(bytes([18, kind + 1]) + info for kind, info in enumerate(pieces(finder, 16)))
        key = self.put((halves[0] + records).ljust(256, b"\0") + halves[1])
        return self.entry(name, (5, key, before - self.next, BLOCK), **fields)

    def directory(self, numbers, header, entries):
        slots = [header] + [entry[:37] + struct.pack("<H", numbers[0]) for entry in entries]
        links = [0, *numbers, 0]
        for i, number in enumerate(numbers):
            self.put(struct.pack("<HH", links[i], links[i + 2]) + b"".join(slots[13 * i:13 * i + 13]), number)
        for i, slot in enumerate(slots):
            if slot[0] >> 4 == 0xD:
                struct.pack_into("<HBB", self.image, int.from_bytes(slot[17:19], "little") * BLOCK + 4 + 35,
                                 numbers[i // 13], i % 13 + 1, 39)

    @staticmethod
    def header(storage, name, entries, mark=0, ending=bytes(4)):
        return struct.pack("<B15sB7x4sHBBBH", storage << 4 | len(name), name, mark, STAMP, 0, 0xC3, 39, 13,
                           sum(entry[0] >= 16 for entry in entries)) + ending

    def folder(self, name, entries, numbers=None, **fields):
        numbers = numbers or [self.put(b"") for _ in range(len(entries) // 13 + 1)]
        self.directory(numbers, self.header(0xE, name, entries, 0x75), entries)
        return self.entry(name, (0xD, numbers[0], len(numbers), len(numbers) * BLOCK), kind=0x0F, **fields)

    def finish(self, entries, root_blocks=4):
        bitmap = 2 + root_blocks
        self.directory(list(range(2, bitmap)),
                       self.header(0xF, self.name, entries, ending=struct.pack("<HH", bitmap, self.total)), entries)
        for number in range(bitmap + -(-self.total // 4096), self.next):
            self.image[bitmap * BLOCK + number // 8] |= 0x80 >> number % 8
        return self.image


class ProDOSAudit:
    """Checks every count, link and bit of a volume. `files` has {path: (entry, data, resource or None)}."""

    def __init__(self, image):
        self.image, self.files, self.used = image, {}, {0, 1}
        bitmap, self.total = struct.unpack_from("<HH", image, 2 * BLOCK + 4 + 35)
        self.directory(2, "", None)
        bits = b"".join(self.take(bitmap + i) for i in range(-(-self.total // 4096)))
        free = {n for n in range(8 * len(bits)) if bits[n // 8] & 0x80 >> n % 8}
        expect(free == set(range(self.total)) - self.used, "the bitmap differs from the blocks in use")

    def take(self, number):
        expect(number not in self.used and number < self.total, f"block {number} is taken or missing")
        self.used.add(number)
        return self.image[number * BLOCK:(number + 1) * BLOCK]

    def content(self, storage, number, is_first):
        expect(number or not is_first, "a first block is a hole")
        if not number:
            return bytes(BLOCK * 256 ** (storage - 1))
        block = self.take(number)
        if storage == 1:
            return block
        return b"".join(self.content(storage - 1, block[i] | block[256 + i] << 8, is_first and i == 0)
                        for i in range(256 if storage == 2 else 128))

    def fork(self, storage, place):
        key, used, size = *struct.unpack_from("<HH", place), int.from_bytes(place[4:7], "little")
        before = len(self.used)
        expect(storage == (1 if size <= BLOCK else 2 if size <= 131072 else 3), "the storage type is wrong")
        data = self.content(storage, key, True)[:size]
        expect(used == len(self.used) - before, "a fork's count of blocks is wrong")
        return data

    def entry(self, entry, path, at):
        storage, (key, used), size = entry[0] >> 4, struct.unpack_from("<HH", entry, 17), entry[21:24]
        before = len(self.used)
        if storage == 0xD:
            self.files[path] = entry, None, None
            count = self.directory(key, path + "/", (entry, *at))
            expect((entry[16], used, int.from_bytes(size, "little")) == (0x0F, count, count * BLOCK), path)
        elif storage == 5:
            block = self.take(key)
            self.files[path] = entry, self.fork(block[0], block[1:]), self.fork(block[256], block[257:])
            expect((used, size) == (len(self.used) - before, b"\0\2\0"), f"the counts of {path} are wrong")
        else:
            self.files[path] = entry, self.fork(storage, entry[17:]), None

    def directory(self, key, prefix, parent):
        number, previous, found, count = key, 0, 0, 0
        header = self.image[key * BLOCK + 4:][:39]
        while number:
            block = self.take(number)
            expect(struct.unpack_from("<H", block)[0] == previous, f"block {number} links back wrongly")
            for slot, entry in enumerate(pieces(block[4:511], 39)):
                if entry[0] and (number, slot) != (key, 0):
                    name = entry[1:1 + (entry[0] & 15)].decode()
                    expect(struct.unpack_from("<H", entry, 37)[0] == key, f"{name} has the wrong directory")
                    expect(prefix + name not in self.files, f"{name} is there twice")
                    self.entry(entry, prefix + name, (number, slot + 1))
                    found += 1
            previous, number, count = number, struct.unpack_from("<H", block, 2)[0], count + 1
        expect(header[28:35] == struct.pack("<HBBBH", 0, 0xC3, 39, 13, found), f"the header in {key} is wrong")
        if parent:
            entry, *at = parent
            expect(header[:17] == bytes([0xE0 | entry[0] & 15]) + entry[1:16] + b"\x75", "a folder's header")
            expect(header[35:] == struct.pack("<HBB", *at, 39), f"{prefix} points back wrongly")
        return count


def high(text):
    return bytes(c | 0x80 for c in text)


def binary(address, data):
    return struct.pack("<HH", address, len(data)) + data


def basic(data):
    return struct.pack("<H", len(data)) + data


class DOS:
    """A disk in DOS order. Entries are 35 bytes, made by file() and given to finish()."""

    def __init__(self, tracks=35, sectors=16, boot=b"", number=254, last_track=None):
        self.tracks, self.sectors, self.number = tracks, sectors, number
        self.image = bytearray(boot.ljust(tracks * sectors * SECTOR, b"\0"))
        first = max(1, -(-len(boot) // (sectors * SECTOR)))
        self.free = [(t, s) for t in range(first, (last_track or tracks - 1) + 1) for s in range(sectors) if t != 17]

    def at(self, track, sector):
        return (track * self.sectors + sector) * SECTOR

    def put(self, data, place=None):
        place = place or self.free.pop()
        self.image[self.at(*place):self.at(*place) + SECTOR] = bytes(data).ljust(SECTOR, b"\0")
        return bytes(place)

    def file(self, name, kind, content, holes=False):
        """A name of 30 bytes is taken as it is."""
        before = len(self.free)
        links = [b"\0\0" if holes and not any(s) else self.put(s) for s in pieces(content, SECTOR)]
        link = b"\0\0"
        for i, some in reversed(list(enumerate(pieces(links, 122) or [[]]))):
            link = self.put(struct.pack("<x2s2xH5x", link, 122 * i) + b"".join(some))
        return struct.pack("<2sB30sH", link, kind, name if len(name) == 30 else high(name.ljust(30)),
                           before - len(self.free))

    def finish(self, entries):
        last = self.sectors - 1
        for i, sector in enumerate(range(last, 0, -1)):
            link = bytes([17, sector - 1]) if sector > 1 else b"\0\0"
            self.put(struct.pack("<x2s8x", link) + b"".join(entries[7 * i:7 * i + 7]), (17, sector))
        bits = [sum(1 << 32 - self.sectors + s for t, s in self.free if t == track) for track in range(self.tracks)]
        self.put(struct.pack("<4B2xB32xB8x2B2x2BH", 4, 17, last, 3, self.number, 122, 17, 1, self.tracks,
                             self.sectors, SECTOR) + struct.pack(f">{self.tracks}I", *bits), (17, 0))
        return self.image


class DOSAudit:
    """Checks every count, link and bit of a disk in DOS order. `files` has {name: (type, all its sectors)}."""

    def __init__(self, image, boot_tracks=1):
        self.image, self.files, self.holes = image, {}, 0
        self.used = {(t, s) for t in range(boot_tracks) for s in range(16)}
        vtoc = self.take((17, 0))
        tracks = len(image) // 4096
        expect(vtoc[:6] + vtoc[39:40] + vtoc[48:56] == bytes([4, 17, 15, 3, 0, 0, 122, 17, 1, 0, 0, tracks, 16, 0, 1]),
               "the VTOC is wrong")
        entries = []
        for number in range(15, 0, -1):
            sector = self.take((17, number))
            expect(sector[1:3] == (bytes([17, number - 1]) if number > 1 else b"\0\0"), "the catalog's chain")
            entries += pieces(sector[11:], 35)
        while entries and entries[0][0]:
            self.entry(entries.pop(0))
        expect(not any(map(any, entries)), "an entry follows the end of the catalog")
        bits = struct.unpack_from(">50I", vtoc, 56)
        expect({(t, s - 16) for t in range(50) for s in range(32) if bits[t] >> s & 1}
               == {(t, s) for t in range(tracks) for s in range(16)} - self.used, "the bitmap is wrong")

    def take(self, link):
        track, sector = link
        expect((track, sector) not in self.used and sector < 16 and track < len(self.image) // 4096, link)
        self.used.add((track, sector))
        return self.image[(16 * track + sector) * SECTOR:][:SECTOR]

    def entry(self, entry):
        before, link, sectors = len(self.used), entry[:2], []
        while link[0]:
            listing = self.take(link)
            expect(struct.unpack_from("<H", listing, 5)[0] == len(sectors), "a list's position is wrong")
            sectors += [self.take(pair) if pair[0] else None for pair in pieces(listing[12:], 2)]
            link = listing[1:3]
        while sectors and sectors[-1] is None:
            sectors.pop()
        self.holes += sectors.count(None)
        expect(struct.unpack_from("<H", entry, 33)[0] == len(self.used) - before, "a count of sectors is wrong")
        self.files[bytes(entry[3:33]).rstrip(b"\xa0")] = entry[2], b"".join(s or bytes(SECTOR) for s in sectors)


def pascal(files, total=280, first=6, boot=b""):
    """Each file is a name, a kind, its data and a date as (year, month, day)."""
    directory = struct.pack("<3H8pHHHH4x", 0, first, 0, b"FERRY", total, len(files), 0, 84 << 9 | 7 << 4 | 11)
    body = b""
    for name, kind, data, (year, month, day) in files:
        start = first + len(body) // BLOCK
        body += data + bytes(-len(data) % BLOCK)
        directory += struct.pack("<3H16pHH", start, first + len(body) // BLOCK, kind, name,
                                 (len(data) - 1) % BLOCK + 1, year << 9 | day << 4 | month)
    return bytearray(((boot.ljust(2 * BLOCK, b"\0") + directory).ljust(first * BLOCK, b"\0") + body)
                     .ljust(total * BLOCK, b"\0"))


def samples():
    prodos = ProDOS(24, boot=b"\1\x38")
    root = [prodos.file(b"NOTES", b"Mind the gap.\r", kind=4, case=0xBC00),
            prodos.folder(b"GAMES", [prodos.file(b"SPARSE", b"a" + bytes(140000) + b"z"),
                                     prodos.forked(b"PILOT", b"d" * 600, b"r", b"TEXTttxt" + bytes(24))])]
    dos = DOS(18, 13)
    catalog = [dos.file(b"HELLO", 0x82, basic(b"\7\10\12\0\x80\0\0\0")),
               dos.file(b"LANDER", 4, binary(0x300, b"L" * 300)),
               dos.file(b"RECORDS", 0, high(b"ONE\r") + bytes(600) + high(b"TWO\r"), holes=True)]
    return {"sample.po": ("prodos", bytes(prodos.finish(root))),
            "sample.d13": ("appledos", bytes(dos.finish(catalog))),
            "pascal.po": ("pascal", bytes(pascal([(b"A.CODE", 2, b"c" * 700, (83, 12, 1)),
                                                  (b"B.DATA", 5, b"d" * 512, (3, 1, 31))], total=9)))}
