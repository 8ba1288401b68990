import { failure } from "./errors.js";

/** @import { FileSystem, OpenFile, Path } from "./types" */

/**
 * A folder is held by its path, since no script has openat, and since Windows cannot rename what
 * has open folders in it.
 * @typedef {{ file: OpenFile, uses: number } | { file?: undefined, path: Path, names?: Path[] }} Opened
 */

const CURRENT_FOLDER = -100;

/** The table of open files and folders. */
export class Descriptors {
  /** @param {FileSystem} files @param {OpenFile[]} streams */
  constructor(files, streams) {
    this.files = files;
    /** @type {Map<number, Opened>} */
    this.opened = new Map(streams.map((file, number) => [number, { file, uses: 1 }]));
    this.next = 3;
  }

  /** @param {Opened} opened */
  add(opened) {
    this.opened.set(this.next, opened);
    return this.next++;
  }

  /** @param {number} number */
  get(number) {
    const opened = this.opened.get(number);
    if (!opened) throw failure("EBADF");
    return opened;
  }

  /** @param {number} number */
  file(number) {
    const { file } = this.get(number);
    if (!file) throw failure("EISDIR");
    return file;
  }

  /** @param {number} number */
  folder(number) {
    const opened = this.get(number);
    if (opened.file) throw failure("ENOTDIR");
    return opened;
  }

  /** @param {number} folder @param {Path} path */
  resolve(folder, path) {
    if (!path) throw failure("ENOENT");
    return folder === CURRENT_FOLDER || path[0] === "/" ? path : `${this.folder(folder).path}/${path}`;
  }

  /** @param {number} number */
  duplicate(number) {
    const opened = this.get(number);
    if (opened.file) opened.uses++;
    return this.add(opened.file ? opened : { path: opened.path });
  }

  /** @param {number} number */
  close(number) {
    const opened = this.get(number);
    this.opened.delete(number);
    if (opened.file && --opened.uses === 0) opened.file.close();
  }

  /** @param {number} number */
  nextName(number) {
    const folder = this.folder(number);
    folder.names ??= this.files.list(folder.path).reverse();
    return folder.names.pop() ?? "";
  }

  /** Open folders go along with what is renamed. @param {Path} from @param {Path} to */
  rename(from, to) {
    this.files.rename(from, to);
    for (const each of this.opened.values())
      if (!each.file && `${each.path}/`.startsWith(`${from}/`)) each.path = to + each.path.slice(from.length);
  }
}
