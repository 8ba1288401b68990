"""DFS and ADFS discs, laid out byte by byte. No code is shared with metaferry."""
import collections
import itertools
import struct

File = collections.namedtuple("File", "name data load exec access", defaults=[b"", 0, 0, 3])
Directory = collections.namedtuple("Directory", "name entries title", defaults=[(), b""])
R, W, L = 1, 2, 8
K = 1024


def put(image, offset, data):
    image.extend(bytes(max(0, offset + len(data) - len(image))))
    image[offset:offset + len(data)] = data


def number(data, offset, size):
    return int.from_bytes(data[offset:offset + size], "little")


def units(size, unit):
    return -(-size // unit)


def interleaved(first, second, track):
    return b"".join(side[at:at + track].ljust(track, b"\0") for at in range(0, max(len(first), len(second)), track)
                    for side in (first, second))


def sides_of(image, track):
    return [b"".join(image[at:at + track] for at in range(start, len(image), 2 * track)) for start in (0, track)]


# ---- DFS: names are as in b"$.NAME" ----

def dfs_catalogue(placed, title, boot, sectors):
    title = title.ljust(12, b"\0")
    names, numbers = title[:8], title[8:] + bytes([0, 8 * len(placed), boot << 4 | sectors >> 8, sectors & 255])
    for file, start in reversed(placed):
        size = len(file.data)
        names += file.name[2:].ljust(7) + bytes([file.name[0] | (0x80 if file.access & L else 0)])
        top = start >> 8 | (file.load >> 16 & 3) << 2 | size >> 16 << 4 | (file.exec >> 16 & 3) << 6
        numbers += struct.pack("<3H2B", file.load & 0xFFFF, file.exec & 0xFFFF, size & 0xFFFF, top, start & 255)
    return names.ljust(256, b"\0") + numbers.ljust(256, b"\0")


def dfs(files=(), title=b"", boot=0, sectors=800, watford=False, whole=False):
    """One side. It ends with its last file unless it is to be whole."""
    image, placed, start = bytearray(), [], 4 if watford else 2
    for file in files:
        placed.append((file, start))
        put(image, 256 * start, file.data)
        start += units(len(file.data), 256)
    put(image, 0, dfs_catalogue(placed[:31], title, boot, sectors))
    if watford:
        put(image, 512, dfs_catalogue(placed[31:], b"\xAA" * 8, boot, sectors))
    return bytes(image.ljust(256 * sectors if whole else 0, b"\0"))


# ---- ADFS directories: "old", "new" or "big" ----

def check_byte(words):
    check = 0
    for value in words:
        check = value ^ (check >> 13 | check << 19) & 0xFFFFFFFF
    return xor_of_bytes(check)


def xor_of_bytes(word):
    return (word ^ word >> 8 ^ word >> 16 ^ word >> 24) & 255


def words_then_bytes(data):
    whole = len(data) // 4
    return [*struct.unpack_from(f"<{whole}I", data), *data[4 * whole:]]


def attributes(entry):
    return 0x0D if isinstance(entry, Directory) else entry.access & 0x33 | (entry.access & L) >> 1


def numbers_of(entry, size):
    return struct.pack("<3I", getattr(entry, "load", 0), getattr(entry, "exec", 0), size)


def directory(kind, own, parent, placed):
    """`placed` has the entries with their sizes and addresses."""
    if kind == "big":
        return big_directory(own, parent, placed)
    body = b"\0Hugo" if kind == "old" else b"\0Nick"
    for entry, size, address in placed:
        name = entry.name.ljust(10, b"\r")
        if kind == "old":
            access = 0x100 | R | L if isinstance(entry, Directory) else entry.access
            bits = (R, W, L, 0x100, 4, 0x10, 0x20, 0x40, 0x80, 0)
            name = bytes(letter | (0x80 if access & bit else 0) for letter, bit in zip(name, bits))
        body += name + numbers_of(entry, size) + address.to_bytes(3, "little")
        body += bytes([0 if kind == "old" else attributes(entry)])
    name, title = own.name.ljust(10, b"\r"), (own.title or own.name).ljust(19, b"\r")
    if kind == "old":
        return body.ljust(0x4CC, b"\0") + name + parent.to_bytes(3, "little") + title + bytes(14) + body[:5] + b"\0"
    tail = bytes(2) + parent.to_bytes(3, "little") + title + name + body[:5]
    return body.ljust(0x7D8, b"\0") + tail + bytes([check_byte(words_then_bytes(body) + words_then_bytes(tail[:36]))])


def padded(name):
    return (name + b"\r").ljust((len(name) + 4) & ~3, b"\0")


def big_directory(own, parent, placed):
    entries = heap = b""
    for entry, size, address in placed:
        entries += numbers_of(entry, size) + struct.pack("<4I", address, attributes(entry), len(entry.name), len(heap))
        heap += padded(entry.name)
    size = size_of("big", own)
    body = b"\0\0\0\0SBPr" + struct.pack("<5I", len(own.name), size, len(placed), len(heap), parent)
    body += padded(own.name) + entries + heap
    tail = b"".join(struct.pack("<I", address) for _, _, address in placed) + b"oven\0\0\0"
    check = check_byte(words_then_bytes(body) + words_then_bytes(tail[-7:]))
    return body.ljust(size - 1 - len(tail), b"\0") + tail + bytes([check])


def size_of(kind, entry):
    if isinstance(entry, File):
        return len(entry.data)
    if kind != "big":
        return 1280 if kind == "old" else 2048
    return 2048 * units(36 + len(padded(entry.name)) + sum(32 + len(padded(e.name)) for e in entry.entries), 2048)


def lay_tree(kind, own, address, parent, allocate, store):
    placed = []
    for entry in own.entries:
        size = size_of(kind, entry)
        placed.append((entry, size, allocate(size)))
        if isinstance(entry, Directory):
            lay_tree(kind, entry, placed[-1][2], address, allocate, store)
        elif size:
            store(placed[-1][2], entry.data)
    store(address, directory(kind, own, parent, sorted(placed, key=lambda each: each[0].name.upper())))


# ---- ADFS maps ----

def carried_sum(values, bits, start=0):
    total = start
    for value in reversed(values):
        total = total % (1 << bits) + (total >> bits) + value
    return total % (1 << bits)


def old_map_disc(entries=(), size=160 * K, kind="old", title=b"", boot=0, disc_id=0, name=b"", whole=False):
    """S, M, L with its sides in sequence, or a hard disc; with "new" directories, D."""
    image, unit = bytearray(), 256 if kind == "old" else K
    end = 512 if kind == "old" else K

    def allocate(wanted):
        nonlocal end
        start, end = end, end + unit * units(wanted, unit)
        return start // 256

    root = allocate(size_of(kind, Directory(b"$")))
    lay_tree(kind, Directory(b"$", entries, title), root, root, allocate, lambda at, data: put(image, 256 * at, data))
    name = name.ljust(10, b"\0")
    first = (end // 256).to_bytes(0xF7, "little") + name[0::2] + (size // 256).to_bytes(3, "little")
    second = ((size - end) // 256).to_bytes(0xF6, "little") + name[1::2] + struct.pack("<H2B", disc_id, boot, 3)
    put(image, 0, b"".join(half + bytes([carried_sum(half, 8, 255)]) for half in (first, second)))
    return bytes(image.ljust(size if whole else 0, b"\0"))


Geometry = collections.namedtuple("Geometry", "size sector_shift track density bit_shift zones spare")
E = Geometry(800 * K, 10, 5, 2, 7, 1, 0x520)
F = Geometry(1600 * K, 10, 10, 4, 6, 4, 0x640)
HARD_DISC = Geometry(512 * K * K, 9, 63, 0, 11, 65, 32)


def zone_check(sector):
    return xor_of_bytes(carried_sum(struct.unpack(f"<{len(sector) // 4}I", b"\0" + sector[1:]), 32))


class NewMapDisc:
    """Objects go to the zones in the order given, each in fragments of at most `piece` bytes with gaps between."""

    def __init__(self, geometry, big=False, order=None, piece=None):
        self.geometry, self.kind, self.piece = geometry, "big" if big else "new", piece
        self.sector, self.per_bit = 1 << geometry.sector_shift, 1 << geometry.bit_shift
        self.bits = 8 * self.sector - geometry.spare
        self.order = list(order or range(geometry.zones))
        self.fragments = [[] for _ in range(geometry.zones)]  # (id, or None if it is free; size)
        self.used = [0] * geometry.zones
        self.places = collections.defaultdict(list)
        self.pieces = {}

    def start(self, zone):
        return max(0, zone * self.bits - 480) * self.per_bit

    def room(self, zone):
        return max(0, min(self.start(zone + 1), self.geometry.size) - self.start(zone) - self.used[zone])

    def add(self, zone, ident, size):
        self.places[ident].append((self.start(zone) + self.used[zone], size))
        self.fragments[zone].append((ident, size))
        self.used[zone] += size

    def allocate(self, size):
        ident, least, unit = None, 16 * self.per_bit, max(self.sector, self.per_bit)
        while size > 0:
            zone = self.order[0]
            if not self.room(zone):
                self.order.pop(0)
                continue
            ident = ident or next(n for n in itertools.count(max(3, zone * (self.bits // 16))) if n not in self.places)
            taken = max(least, unit * units(min(size, self.piece or size), unit))
            taken = taken if taken + least <= self.room(zone) else self.room(zone)
            self.add(zone, ident, taken)
            size -= taken
            if self.piece and size > 0 and self.room(zone) >= 2 * least:
                self.add(zone, None, least)
        return ident << 8 if ident else 1

    def store(self, address, data):
        places = self.places[address >> 8] if address >> 8 != 2 else [(self.root_at, 2048)]
        for offset, size in places:
            self.pieces[offset], data = data[:size], data[size:]

    def zone(self, zone, record):
        room = self.room(zone)
        beyond = self.start(zone + 1) - self.start(zone) - self.used[zone] - room
        at, bits, last_free = 512 if zone == 0 else 32, 0, 8
        for ident, size in self.fragments[zone] + [(None, room), (1, beyond)]:
            if size and ident is None:
                bits, last_free = bits | at - last_free << last_free, at
            if size:
                bits |= (ident or 0) << at | 1 << at + size // self.per_bit - 1
                at += size // self.per_bit
        bits |= 0x8000 << 8 | (0xFF << 24 if zone == self.geometry.zones - 1 else 0)
        sector = (bits | (int.from_bytes(record, "little") << 32 if zone == 0 else 0)).to_bytes(self.sector, "little")
        return bytes([zone_check(sector)]) + sector[1:]

    def lay_out(self, entries=(), name=b"", boot=0, disc_id=0):
        """Gives {offset: bytes}; the rest of the disc is zeros."""
        shape, big, root = self.geometry, self.kind == "big", Directory(b"$", entries, name)
        maps, map_at = 2 * shape.zones * self.sector, self.start(shape.zones // 2)
        if shape.zones > 1:
            self.add(0, 2, max(4096, 16 * self.per_bit))
        self.add(shape.zones // 2, 2, self.per_bit * units(maps + (0 if big else 2048), self.per_bit))
        self.root_at = map_at + maps
        address = self.allocate(size_of("big", root)) + 1 if big else 0x201 + maps // self.sector
        lay_tree(self.kind, root, address, address, self.allocate, self.store)
        record = bytes([shape.sector_shift, shape.track, 2, shape.density, 15, shape.bit_shift, 1, boot, 0,
                        shape.zones])
        record += struct.pack("<HIIH10s12xII8x", shape.spare, address, shape.size, disc_id, name.ljust(10), big,
                              size_of("big", root) if big else 0)
        self.pieces[map_at] = 2 * b"".join(self.zone(zone, record) for zone in range(shape.zones))
        if shape.zones > 1:
            block = struct.pack("<I", 0x20000000).ljust(0x1C0, b"\0") + record + bytes(3)
            self.pieces[0xC00] = block + bytes([carried_sum(block, 8)])
        return self.pieces

    def image(self, *arguments, whole=False, **options):
        image = bytearray()
        for offset, data in self.lay_out(*arguments, **options).items():
            put(image, offset, data)
        return bytes(image.ljust(self.geometry.size if whole else 0, b"\0"))


def samples():
    files = [File(b"$.!BOOT", b"*RUN GAME\r"), File(b"G.GAME", b"code" * 80, 0xFFFF1900, 0xFFFF8023, L)]
    tree = [File(b"!BOOT", b"*RUN GAME\r"), Directory(b"Games", [File(b"Game", b"code" * 80, 0xFFFFFF45, 0x780D6AF9)])]
    return {"small.ssd": ("dfs", dfs(files, b"SMALL", 3, watford=True)),
            "small.dsd": ("dfs", interleaved(dfs(files), dfs(files[1:]), 2560)[:3392]),
            "small.ads": ("adfs", old_map_disc(tree, title=b"Small")),
            "small.adf": ("adfs", NewMapDisc(E).image(tree, b"Small")),
            "big.adf": ("adfs", NewMapDisc(E, big=True).image(tree[:1], b"Big"))}
