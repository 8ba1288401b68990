"""What emulators, file servers and cross-assemblers keep beside a file, laid out from their descriptions."""
import os
import struct
import tempfile

from layouts import finder, mac_time
from mac_hosts import seconds

FINDER_INFO, RESOURCE_FORK = "user.com.apple.FinderInfo", "user.com.apple.ResourceFork"
NETATALK, AFP_INFO = "user.org.netatalk.Metadata", "user.DosStream.AFP_AfpInfo:$DATA"
NO_DATE = -1 << 31


def has_attributes():
    with tempfile.NamedTemporaryFile() as file:
        try:
            os.setxattr(file.name, "user.probe", b"")
        except (AttributeError, OSError):
            return False
    return True


def netatalk3(codes=b"APPLFrry", comment=b"", created=None, modified=None, attributes=0):
    places = [(4, 154, len(comment)), (8, 354, 16), (9, 122, 32), (14, 370, 4),
              (0x80444556, 374, 8), (0x80494E4F, 382, 8), (0x8053594E, 390, 8), (0x8053567E, 398, 4)]
    dates = [seconds(date) if date else NO_DATE for date in (created, modified, None, None)]
    return (struct.pack(">II16xH", 0x51607, 0x20000, 8) + b"".join(struct.pack(">III", *each) for each in places)
            + finder(codes) + comment.ljust(200, b"\0") + struct.pack(">4iI28x", *dates, attributes))


def afp_info(codes=b"APPLFrry", kind=0, aux=0):
    return bytes.fromhex("41465000 00000100 00000000 00000080") + finder(codes) + struct.pack("<HI7x", kind, aux)


def exchange_record(name, short, codes=b"APPLFrry", number=0, flags=0, modified="1995-06-07T08:09:10"):
    """What follows the name is junk, as in real records."""
    stem, _, extension = short.partition(b".")
    return ((bytes([len(name)]) + name).ljust(32, b"\xAA") + finder(codes, flags)
            + struct.pack(">4I", mac_time("1994-01-02T03:04:05"), mac_time(modified), 0, 0x7FFFFFFF - number)
            + stem.ljust(8) + extension.ljust(3) + b"\1")


def finder_dat(records, cluster=512):
    """The end of each cluster has what looks like the start of a record."""
    each = cluster // 92
    clusters = [b"".join(records[at:at + each]) for at in range(0, len(records), each)]
    return b"".join((part + b"\4Junk" * 20)[:cluster] for part in clusters[:-1]) + clusters[-1]


def cadius_line(name, kind=0xB3, aux=0xDB07, access=0xE3, info=None):
    halves = [bytes([18, n + 1]) + info[16 * n:][:16] if info else bytes(18) for n in range(2)]
    return (f"{name}=Type({kind:02X}),AuxType({aux:04X}),VersionCreate(00),MinVersion(00),Access({access:02X}),"
            f"FolderInfo1({halves[0].hex().upper()}),FolderInfo2({halves[1].hex().upper()})\r\n").encode()
