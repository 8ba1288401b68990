"""MFS and HFS volumes laid out from their description, and a strict check of an HFS volume."""
import collections
import struct
from datetime import datetime

from layouts import padded, patched

BLOCK, MASTER = 512, 1024
CREATED, MODIFIED = "1987-03-02T09:15:30", "1991-05-13T10:30:02"
TEXT = b"TEXTttxt"
# Lowest first. "=" joins bytes that are equal.
ORDER = """00..1F 20=CA 21 22 D2 D3 C7 C8 23..27 D4 D5 28..40
    41=61 88=CB 80=8A 8B=CC 81=8C AE=BE 60 87 89 BB 42=62 43=63 82=8D 44=64 45=65 83=8E 8F 90 91
    46=66 47=67 48=68 49=69 92..95 4A=6A 4B=6B 4C=6C 4D=6D 4E=6E 84=96
    4F=6F 85=9A 9B=CD AF=BF CE=CF 97 98 99 BC 50=70 51=71 52=72 53=73 A7 54=74
    55=75 86=9F 9C 9D 9E 56=76 57=77 58=78 59=79 D8 5A=7A 5B..5F 7B..7F
    A0..A6 A8..AD B0..BA BD C0..C6 C9 D0 D1 D6 D7 D9..FF"""
GROUPS = [group for word in ORDER.split() for group in (
    [bytes([byte]) for byte in range(int(word[:2], 16), int(word[4:], 16) + 1)] if ".." in word
    else [bytes.fromhex(word.replace("=", ""))])]
RANKS = bytes(next(rank for rank, group in enumerate(GROUPS) if byte in group) for byte in range(256))

# `finder` is 32 bytes, less any zeros at the end. A file's forks are in `pieces` extents each, if they are that long.
File = collections.namedtuple("File", "name data resource finder locked pieces parent",
                              defaults=[b"", b"", TEXT, False, 1, 2])
Folder = collections.namedtuple("Folder", "name id finder parent", defaults=[b"", 2])


def mac_time(text):
    return int((datetime.fromisoformat(text) - datetime(1904, 1, 1)).total_seconds())


DATES = struct.pack(">II", mac_time(CREATED), mac_time(MODIFIED))


def number(data, at, width=4):
    return int.from_bytes(data[at:at + width], "big")


# ---- MFS

def mfs(*files, name=b"Old Disk", boot=b""):
    """The directory is blocks 4 and 5. Each fork's units of 1024 bytes run backwards."""
    units, chain, directory = [], [], b""
    for serial, file in enumerate(files, 1):
        entry = struct.pack(">Bx16sI", 0x80 | file.locked, file.finder, serial)
        for fork in (file.data, file.resource):
            parts = [padded(fork[at:at + 1024], 1024) for at in range(0, len(fork), 1024)]
            for n, part in enumerate(reversed(parts)):
                chain.append(len(units) + 1 if n else 1)
                units.append(part)
            entry += struct.pack(">HII", len(units) + 1 if parts else 0, len(fork), 1024 * len(parts))
        entry = padded(entry + DATES + bytes([len(file.name)]) + file.name, 2)
        if len(directory) % BLOCK + len(entry) > BLOCK:
            directory = padded(directory, BLOCK)
        directory += entry
    master = struct.pack(">H4s4xHHHHHIIHIH28p", 0xD2D7, DATES, 0, len(files), 4, 2, len(units) + 1, 1024, 8192, 6,
                         len(files) + 1, 1, name)
    master += bytes.fromhex("".join(f"{link:03X}" for link in chain + [0] * (len(chain) % 2)))
    return b"".join(part.ljust(1024, b"\0") for part in (boot, master, directory, *units, b"", b""))


# ---- HFS. Units are single blocks from block 4: four for the extents file, then the catalog, then the forks.

OVERFLOW, CATALOG = 4 * BLOCK, 8 * BLOCK


def node(kind, height, records, following=0, previous=0):
    offsets = [14 + sum(map(len, records[:n])) for n in range(len(records) + 1)]
    table = b"".join(struct.pack(">H", offset) for offset in reversed(offsets))
    body = struct.pack(">IIBBH2x", following, previous, kind, height, len(records)) + b"".join(records)
    assert len(body + table) <= BLOCK
    return body.ljust(BLOCK - len(table), b"\0") + table


def b_tree(rows, per_leaf, longest, least=0):
    """The header, the leaves from node 1, and one index node if they are several. Rows are (key, data)."""
    groups = [rows[at:at + per_leaf] for at in range(0, len(rows), per_leaf)]
    nodes = [node(0xFF, 1, [padded(bytes([len(key)]) + key, 2) + data for key, data in group],
                  (n + 1) * (n < len(groups)), n - 1) for n, group in enumerate(groups, 1)]
    if len(groups) > 1:
        nodes.append(node(0, 2, [struct.pack(f">B{longest}sI", longest, group[0][0], n)
                                 for n, group in enumerate(groups, 1)]))
    used = 1 + len(nodes)
    total = max(used + 1, least)
    header = struct.pack(">HIIIIHHII76x", min(len(groups), 2), len(nodes), len(rows), bool(rows), len(groups), BLOCK,
                         longest, total, total - used)
    in_use = int(("1" * used).ljust(2048, "0"), 2).to_bytes(256, "big")
    return b"".join([node(1, 0, [header, bytes(128), in_use]), *nodes]).ljust(total * BLOCK, b"\0")


def extent_record(extents):
    return b"".join(struct.pack(">HH", *extent) for extent in extents).ljust(12, b"\0")


def folder_rows(folder, children):
    finder = folder.finder.ljust(32, b"\0")
    return [(folder.parent, folder.name, struct.pack(">B3xHI8s4x32s16x", 1, children, folder.id, DATES, finder)),
            (folder.id, b"", struct.pack(">B9xI32p", 3, folder.parent, folder.name))]


def hfs(*items, name=b"Test Disk", boot=b"", blessed=0, root_finder=b"", per_leaf=3, blocks=0):
    """Files get IDs from 100. A free unit parts the extents of a fork."""
    folders = [Folder(name, 2, root_finder, 1), *(item for item in items if isinstance(item, Folder))]
    files = [item for item in items if isinstance(item, File)]
    rows = [row for folder in folders for row in folder_rows(folder, sum(i.parent == folder.id for i in items))]
    catalog_size = len(b_tree([(b"x", b"")] * (len(rows) + len(files)), per_leaf, 37))
    units, overflow = [b""] * (4 + catalog_size // BLOCK), []
    for id, file in enumerate(files, 100):
        sizes, firsts = b"", b""
        for kind, fork in ((0, file.data), (0xFF, file.resource)):
            parts, extents = [fork[at:at + BLOCK] for at in range(0, len(fork), BLOCK)], []
            step = -(-len(parts) // file.pieces) or 1
            for at in range(0, len(parts), step):
                extents.append((len(units), len(parts[at:at + step])))
                units += parts[at:at + step] + [None]
            sizes += struct.pack(">2xII", len(fork), BLOCK * len(parts))
            firsts += extent_record(extents[:3])
            overflow += [(struct.pack(">BIH", kind, id, step * n), extent_record(extents[n:n + 3]))
                         for n in range(3, len(extents), 3)]
        finder = file.finder.ljust(32, b"\0")
        rows.append((file.parent, file.name, struct.pack(">BxBx16sI20s8s4x16s2x24s4x", 2, file.locked, finder, id,
                                                         sizes, DATES, finder[16:], firsts)))
    rows.sort(key=lambda row: (row[0], row[1].translate(RANKS)))
    keyed = [(struct.pack(">xIB", parent, len(leaf)) + leaf, data) for parent, leaf, data in rows]
    catalog = b_tree(keyed, per_leaf, 37)
    units += [None] * (blocks - 6 - len(units))
    in_root = [item for item in items if item.parent == 2]
    master = struct.pack(">2s8sHHHHHIIHIH28p10xIIHIII34xI12sI12s", b"BD", DATES, 0x100,
                         sum(isinstance(item, File) for item in in_root), 3, 0, len(units), BLOCK, 4 * BLOCK, 4,
                         100 + len(files), units.count(None), name, BLOCK, BLOCK,
                         sum(isinstance(item, Folder) for item in in_root), len(files), len(folders) - 1, blessed,
                         4 * BLOCK, extent_record([(0, 4)]), len(catalog), extent_record([(4, len(catalog) // BLOCK)]))
    bitmap = int("".join("0" if unit is None else "1" for unit in units).ljust(4096, "0"), 2).to_bytes(BLOCK, "big")
    image = b"".join((part or b"").ljust(BLOCK, b"\0") for part in (b"", b"", master, bitmap, *units, master, b""))
    return patched(image, (0, boot), (OVERFLOW, b_tree(overflow, 20, 7, 4)), (CATALOG, catalog))


def samples():
    letter = File(b"Lett\x8er", b"Dear Sir, " * 220, b"resource", locked=True, pieces=5)
    return {"small.hfs": ("hfs", hfs(Folder(b"System", 16), letter._replace(parent=16), File(b"Empty"), blessed=16)),
            "small-mfs.dsk": ("mfs", mfs(letter, File(b"Empty")))}


# ---- Checking a volume that is meant to be freshly built

Item = collections.namedtuple("Item", "id data forks")
Volume = collections.namedtuple("Volume", "master items depth")


def require(condition, what):
    if not condition:
        raise AssertionError(f"wrong {what}")


def bits(data):
    return f"{int.from_bytes(data, 'big'):0{8 * len(data)}b}"


def records_of(file, index):
    block = file[BLOCK * index:][:BLOCK]
    offsets = [number(block, BLOCK - 2 - 2 * n, 2) for n in range(number(block, 10, 2) + 1)]
    require(offsets[0] == 14 and offsets[-1] <= BLOCK - 2 * len(offsets), "end of records")
    require(all(a < b and b % 2 == 0 for a, b in zip(offsets, offsets[1:])), "record offsets")
    return [bytes(block[a:b]) for a, b in zip(offsets, offsets[1:])]


def check_tree(file, longest):
    """Goes down through the index. Returns the leaves' records, and the depth."""
    header, reserved, in_use = records_of(file, 0)
    depth, root, count, first, last, size, key_size, total, free = struct.unpack(">HIIIIHHII76x", header)
    require((file[8], len(reserved), len(in_use)) == (1, 128, 256), "header node")
    require((size, key_size, total) == (BLOCK, longest, len(file) // BLOCK), "header")
    used, level, records = {0}, [root] * bool(depth), []
    for height in range(depth, 0, -1):
        for before, index, after in zip([0] + level, level, level[1:] + [0]):
            require(struct.unpack_from(">IIBB", file, BLOCK * index) == (after, before, 0xFF * (height == 1), height),
                    "links, kind or height")
        used.update(level)
        records = [record for index in level for record in records_of(file, index)]
        if height > 1:
            level = [number(record, 1 + longest) for record in records]
            for record, child in zip(records, level):
                below = records_of(file, child)[0]
                require(record[:-4] == bytes([longest]) + below[1:1 + below[0]].ljust(longest, b"\0"), "index key")
    require((count, [first], [last]) == (len(records), level[:1] or [0], level[-1:] or [0]), "account of leaves")
    index = 0
    while index := number(file, BLOCK * index):
        (more,) = records_of(file, index)
        require((file[BLOCK * index + 8], len(more)) == (2, 492), "map node")
        used.add(index)
        in_use += more
    require(8 * len(in_use) >= total and used == {n for n, bit in enumerate(bits(in_use)) if bit == "1"}, "map")
    require(free == total - len(used), "count of free nodes")
    return records, depth


def check(image):
    """Holds every count, link, key and map to the rules. Items are given by path, as tuples of stored names."""
    image = memoryview(image)
    master = bytes(image[MASTER:MASTER + BLOCK])
    count, unit, clump, start, next_id, free, name = struct.unpack_from(">HIIHIH28p", master, 18)
    blocks = len(image) // BLOCK
    require(master[:2] == b"BD" and master == image[-1024:-512] and master[10] & 1, "master block")
    require((unit, clump) == (BLOCK * (1 + (blocks - 1) // 65536), 4 * unit), "size of units")
    require(count == (blocks - start - 2) * BLOCK // unit <= 4096 * (start - 3), "count of units")
    owned = []

    def fork(extents, size, allotted):
        first, length, rest = struct.unpack(">HHQ", extents)
        require(rest == 0 and first + length <= count and length * unit == allotted == size + -size % unit, "extent")
        owned.extend(range(first, first + length))
        return image[BLOCK * start + first * unit:][:size]

    overflow, catalog = (fork(master[at + 4:at + 16], number(master, at), number(master, at)) for at in (130, 146))
    require(check_tree(overflow, 7) == ([], 0), "extents file")
    records, depth = check_tree(catalog, 37)
    rows = [(number(record, 2), record[7:7 + record[6]], record[record[0] + 2 & ~1:]) for record in records]
    keys = [(parent, leaf.translate(RANKS)) for parent, leaf, _ in rows]
    require(keys == sorted(set(keys)), "order of keys")
    require(all(len(data) == {1: 70, 2: 102, 3: 46}[data[0]] for *_, data in rows), "size of record")
    folders = {number(data, 6): (parent, leaf) for parent, leaf, data in rows if data[0] == 1}
    require(folders == {id: struct.unpack(">10xI32p", data) for id, _, data in rows if data[0] == 3}, "threads")
    require(folders[2] == (1, name), "root")

    def path_of(parent, leaf):
        return () if parent == 1 else (*path_of(*folders[parent]), leaf)

    children = collections.Counter((parent, data[0]) for parent, _, data in rows)
    items = {}
    for parent, leaf, data in rows:
        if data[0] == 1:
            id = number(data, 6)
            require(number(data, 4, 2) == children[id, 1] + children[id, 2], "count of children")
            items[path_of(parent, leaf)] = Item(id, data, ())
        elif data[0] == 2:
            items[path_of(parent, leaf)] = Item(number(data, 20), data, tuple(
                bytes(fork(data[at:at + 12], number(data, size), number(data, size + 4)))
                for at, size in ((74, 26), (86, 36))))
    require(sorted(item.id for item in items.values()) == [2, *range(16, next_id)], "IDs")
    require((number(master, 12, 2), *struct.unpack_from(">HII", master, 82))
            == (children[2, 2], children[2, 1], len(items) - len(folders), len(folders) - 1), "totals")
    require(sorted(owned) == [n for n, bit in enumerate(bits(image[3 * BLOCK:start * BLOCK])) if bit == "1"], "bitmap")
    require(free == count - len(owned), "count of free units")
    return Volume(master, items, depth)
