// The calls of glue/host.h that concern files.
import { Descriptors } from "./descriptors.js";
import { failure } from "./errors.js";
import { bytesOfPath } from "./memory.js";

/** @import { Host, Path, Status } from "./types" */
/** @typedef {Record<string, (...values: number[]) => number | void>} Calls */

const O = {
  ACCESS: 3,
  RDONLY: 0,
  WRONLY: 1,
  CREAT: 0o100,
  EXCL: 0o200,
  TRUNC: 0o1000,
  APPEND: 0o2000,
  NONBLOCK: 0o4000,
  DIRECTORY: 0o200000,
  NOFOLLOW: 0o400000,
};
const MAY_READ = 4;
const BILLION = 1_000_000_000n;

export const FOLDER_MODE = 0o040000n;
/** @param {Status} status */
const isFolder = (status) => (status.mode & 0o170000n) === FOLDER_MODE;

/** @param {bigint} time in nanoseconds */
function splitTime(time) {
  const fraction = ((time % BILLION) + BILLION) % BILLION;
  return [fraction, (time - fraction) / BILLION];
}

/** @param {Host} host @param {() => import("./memory.js").Memory} memory @returns {Calls} */
export function fileCalls({ files, streams }, memory) {
  const table = new Descriptors(files, streams);
  /** @param {number} folder @param {number} path */
  const resolve = (folder, path) => table.resolve(folder, memory().path(path));
  /** @param {number} offset */
  const position = (offset) => (offset < 0 ? null : offset);

  /** @param {Path} path @param {number} at @param {number} room */
  function give(path, at, room) {
    if (path.length >= room) throw failure("ENAMETOOLONG");
    memory()
      .bytes(at, room)
      .set(bytesOfPath(`${path}\0`));
    return path.length;
  }

  /** @param {Path} path @param {number} flags */
  function openFolder(path, flags) {
    if (!isFolder(files.status(path, !(flags & O.NOFOLLOW)))) throw failure("ENOTDIR");
    files.access(path, MAY_READ);
    return table.add({ path });
  }

  /** @param {Path} path @param {number} flags @param {number} mode */
  function openFile(path, flags, mode) {
    const file = files.open(path, {
      reads: (flags & O.ACCESS) !== O.WRONLY,
      writes: (flags & O.ACCESS) !== O.RDONLY,
      creates: !!(flags & O.CREAT),
      isExclusive: !!(flags & O.EXCL),
      truncates: !!(flags & O.TRUNC),
      appends: !!(flags & O.APPEND),
      followsLinks: !(flags & O.NOFOLLOW),
      waits: !(flags & O.NONBLOCK),
      mode,
    });
    return table.add({ file, uses: 1 });
  }

  /** @param {number} folder @param {Path} path @param {boolean} followsLinks */
  function statusOf(folder, path, followsLinks) {
    if (path || folder < 0) return files.status(table.resolve(folder, path), followsLinks);
    const opened = table.get(folder);
    return opened.file ? opened.file.status() : files.status(opened.path, true);
  }

  return {
    open: (folder, path, flags, mode) =>
      (flags & O.DIRECTORY ? openFolder : openFile)(resolve(folder, path), flags, mode),
    close: (file) => table.close(file),
    duplicate: (file) => table.duplicate(file),
    read: (file, at, size, offset) => table.file(file).read(memory().bytes(at, size), position(offset)),
    write: (file, at, size, offset) => table.file(file).write(memory().bytes(at, size), position(offset)),
    lock: (file, isExclusive) => table.file(file).lock(!!isExclusive),
    is_terminal: (file) => Number(table.file(file).isTerminal()),
    sync(file) {
      const opened = table.get(file);
      return opened.file ? opened.file.sync() : files.syncFolder(opened.path);
    },
    set_time(file, seconds) {
      const opened = table.get(file);
      return opened.file ? opened.file.setTime(seconds) : files.setFolderTime(opened.path, seconds);
    },
    status_of(folder, path, followsLinks, at) {
      const { dev, ino, size, mode, nlink, mtimeNs, ctimeNs } = statusOf(folder, memory().path(path), !!followsLinks);
      const view = memory().view(at);
      [dev, ino, size, mode, nlink, ...splitTime(mtimeNs), ...splitTime(ctimeNs)].forEach((value, index) =>
        view.setBigInt64(8 * index, value, true),
      );
    },
    access: (path, mode) => files.access(memory().path(path), mode),
    real_path: (path, at, room) => give(files.realPath(memory().path(path)), at, room),
    make_folder: (folder, path, mode) => files.makeFolder(resolve(folder, path), mode),
    remove: (folder, path, isOfFolder) => files.remove(resolve(folder, path), !!isOfFolder),
    rename: (fromFolder, from, toFolder, to) => table.rename(resolve(fromFolder, from), resolve(toFolder, to)),
    link: (fromFolder, from, toFolder, to) => files.link(resolve(fromFolder, from), resolve(toFolder, to)),
    next_name: (folder, at, room) => give(table.nextName(folder), at, room),
  };
}
