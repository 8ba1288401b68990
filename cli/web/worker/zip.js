// Bundles several files as one download. The library's own ZIP module would not do: it translates
// names and metadata, and these files must arrive just as they were written.
import { bytesOfPath } from "../host/memory.js";
import { WrittenContent } from "./contents.js";
import { Refusal } from "./library.js";

/** @import { Library } from "./library.js" */
/** @import { Item } from "./page_files.js" */

const [LOCAL, CENTRAL, END] = [0x04034b50, 0x02014b50, 0x06054b50];
const [VERSION, FROM_UNIX, NAMES_IN_UTF8, STORED, UNIX_TIME] = [20, 3 << 8, 1 << 11, 0, 0x5455];
const MOST_MEMBERS = 0xfffe;

/** @param {number} value */
const two = (value) => [value & 0xff, (value >>> 8) & 0xff];
/** @param {number} value */
const four = (value) => [...two(value), ...two(value >>> 16)];

/** @param {number} time */
function dosDate(time) {
  const at = new Date(Math.min(Math.max(time, Date.UTC(1980, 0)), Date.UTC(2107, 11)));
  return [
    ...two((at.getUTCHours() << 11) | (at.getUTCMinutes() << 5) | (at.getUTCSeconds() >> 1)),
    ...two(((at.getUTCFullYear() - 1980) << 9) | ((at.getUTCMonth() + 1) << 5) | at.getUTCDate()),
  ];
}

/** @param {number} time */
function exactDate(time) {
  const seconds = Math.floor(time / 1000);
  return seconds === (seconds | 0) ? [...two(UNIX_TIME), ...two(5), 1, ...four(seconds)] : [];
}

/** @param {Library} library @param {Uint8Array[]} pieces */
function checksum(library, pieces) {
  return pieces.reduce((sum, piece) => {
    const at = library.memory.newString(piece);
    const next = library.call("crc32", sum, at, piece.length);
    library.call("free", at);
    return next;
  }, 0);
}

/** @param {Library} library @param {[string, Item][]} items */
export function bundle(library, items) {
  if (items.length > MOST_MEMBERS)
    throw new Refusal(
      `That makes ${items.length} files, too many for one download. Choose fewer, or an archive format.`,
    );
  const [members, directory] = /** @type {Uint8Array<ArrayBuffer>[][]} */ ([[], []]);
  let offset = 0;
  for (const [path, item] of items) {
    const pieces = item.content instanceof WrittenContent ? item.content.pieces() : [];
    const size = item.content?.size ?? 0;
    const name = bytesOfPath(item.content ? path : `${path}/`);
    const extra = exactDate(item.modified);
    const shared = [
      two(VERSION),
      two(NAMES_IN_UTF8),
      two(STORED),
      dosDate(item.modified),
      four(checksum(library, pieces)),
      four(size),
      four(size),
      two(name.length),
      two(extra.length),
    ].flat();
    const local = Uint8Array.from([...four(LOCAL), ...shared, ...name, ...extra]);
    const [commentSize, disk, internal] = [two(0), two(0), two(0)];
    const mode = four((Number(item.status().mode) & ~0o022) << 16);
    const central = [four(CENTRAL), two(FROM_UNIX | VERSION), shared, commentSize, disk, internal, mode, four(offset)];
    members.push(local, ...pieces);
    directory.push(Uint8Array.from([...central.flat(), ...name, ...extra]));
    offset += local.length + size;
  }
  const size = directory.reduce((sum, each) => sum + each.length, 0);
  const [disks, count, commentSize] = [four(0), two(items.length), two(0)];
  const end = [four(END), disks, count, count, four(size), four(offset), commentSize].flat();
  return new Blob([...members, ...directory, Uint8Array.from(end)]);
}
