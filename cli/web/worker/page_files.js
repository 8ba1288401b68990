// A file system in the worker's memory, so that the library finds companions as it does on a disk.
import { failure } from "../host/errors.js";
import { FOLDER_MODE } from "../host/file_calls.js";
import { DroppedContent, WrittenContent } from "./contents.js";

/** @import { FileSystem, OpenFile, OpenOptions, Path } from "../host/types" */

const FILE_MODE = 0o100000n;
let lastInode = 0n;

export class Item {
  inode = ++lastInode;
  modified = Date.now();
  mode = 0o644;
  uses = 1;
  /** @type {Map<Path, Item>} */
  children = new Map();

  /** @param {DroppedContent | WrittenContent} [content] absent for a folder */
  constructor(content) {
    this.content = content;
  }

  status() {
    const time = BigInt(Math.round(this.modified)) * 1_000_000n;
    const mode = this.content ? FILE_MODE | BigInt(this.mode) : FOLDER_MODE | 0o755n;
    const size = BigInt(this.content?.size ?? 0);
    return { dev: 1n, ino: this.inode, size, mode, nlink: 1n, mtimeNs: time, ctimeNs: time };
  }

  release() {
    for (const child of this.children.values()) child.release();
    if (--this.uses === 0 && this.content instanceof WrittenContent) this.content.discard();
  }
}

/** @param {Item} item @param {(size: number) => void} onRead @returns {OpenFile} */
function openItem(item, onRead) {
  const { content } = item;
  if (!content) throw failure("EISDIR");
  let position = 0;
  /** @param {number | null} offset @param {number} size */
  const advance = (offset, size) => ((position += offset === null ? size : 0), size);
  item.uses++;
  return {
    read(bytes, offset) {
      onRead(bytes.length);
      return advance(offset, content.read(bytes, offset ?? position));
    },
    write(bytes, offset) {
      if (!(content instanceof WrittenContent)) throw failure("EROFS");
      return advance(offset, content.write(bytes, offset ?? position));
    },
    status: () => item.status(),
    setTime: (seconds) => void (item.modified = seconds * 1000),
    sync() {},
    lock() {},
    isTerminal: () => false,
    close: () => item.release(),
  };
}

/** @param {Path} path */
function partsOf(path) {
  const parts = [];
  for (const part of path.split("/"))
    if (part === "..") parts.pop();
    else if (part && part !== ".") parts.push(part);
  return parts;
}

/** @implements {FileSystem} */
export class PageFiles {
  root = new Item();

  /** @param {(size: number) => void} onRead */
  constructor(onRead) {
    this.onRead = onRead;
    this.makeFolder("/tmp");
  }

  /** @param {Path} path */
  find(path) {
    let item = this.root;
    for (const part of partsOf(path)) {
      const child = item.children.get(part);
      if (!child) throw failure(item.content ? "ENOTDIR" : "ENOENT");
      item = child;
    }
    return item;
  }

  /** @param {Path} path @returns {[Map<Path, Item>, Path]} */
  #place(path) {
    const folder = this.find(`${path}/..`);
    if (folder.content) throw failure("ENOTDIR");
    return [folder.children, partsOf(path).at(-1) ?? ""];
  }

  /** @param {Path} path @param {Item} item */
  #add(path, item) {
    const [siblings, name] = this.#place(path);
    if (siblings.has(name)) throw failure("EEXIST");
    siblings.set(name, item);
    return item;
  }

  /** Adds a file, or else a folder, and the folders above it. @param {Path} path @param {File} [file] */
  mount(path, file) {
    let item = this.root;
    for (const part of partsOf(path)) {
      const child = item.children.get(part) ?? new Item();
      item.children.set(part, child);
      item = child;
    }
    if (file) Object.assign(item, { content: new DroppedContent(file), modified: file.lastModified });
  }

  /** @param {Path} path @param {OpenOptions} how */
  open(path, { creates, mode }) {
    const item = creates ? Object.assign(this.#add(path, new Item(new WrittenContent())), { mode }) : this.find(path);
    return openItem(item, this.onRead);
  }

  /** @param {Path} path */
  status(path) {
    return this.find(path).status();
  }

  /** @param {Path} path */
  access(path) {
    this.find(path);
  }

  /** @param {Path} path */
  realPath(path) {
    this.find(path);
    return `/${partsOf(path).join("/")}`;
  }

  /** @param {Path} path */
  list(path) {
    return [...this.find(path).children.keys()];
  }

  /** @param {Path} path */
  makeFolder(path) {
    this.#add(path, new Item());
  }

  /** @param {Path} path @param {number} seconds */
  setFolderTime(path, seconds) {
    this.find(path).modified = seconds * 1000;
  }

  syncFolder() {}

  /** @param {Path} path @param {boolean} isFolder */
  remove(path, isFolder) {
    const item = this.find(path);
    if (isFolder !== !item.content) throw failure(isFolder ? "ENOTDIR" : "EISDIR");
    if (item.children.size) throw failure("ENOTEMPTY");
    this.discard(path);
  }

  /** Removes whatever is there, with all that is in it. @param {Path} path */
  discard(path) {
    const [siblings, name] = this.#place(path);
    siblings.get(name)?.release();
    siblings.delete(name);
  }

  /** @param {Path} from @param {Path} to */
  rename(from, to) {
    const item = this.find(from);
    const [siblings, name] = this.#place(from);
    this.discard(to);
    this.#add(to, item);
    siblings.delete(name);
  }

  /** @param {Path} from @param {Path} to */
  link(from, to) {
    this.#add(to, this.find(from)).uses++;
  }
}
