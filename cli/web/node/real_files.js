// The computer's own files, through node.
import fs from "node:fs";
import { codeOf, failure } from "../host/errors.js";
import { takeLock } from "./locks.js";

/** @import { FileSystem, OpenFile, Path } from "../host/types" */

export const isWindows = process.platform === "win32";
const pause = new Int32Array(new SharedArrayBuffer(4));

/** Windows takes this name for another, or for a stream of another file, and gives no error. */
const MISREAD_BY_WINDOWS = /(?<!^[a-z]):/i;

/** @param {Path} path */
function native(path) {
  if (isWindows && MISREAD_BY_WINDOWS.test(path)) throw failure("EINVAL");
  return Buffer.from(path, "latin1");
}

/**
 * Node takes a negative number to mean now, but not a string. It cuts to a microsecond, so half of
 * one is added.
 * @param {number} seconds
 */
const timeOf = (seconds) => (seconds + Math.sign(seconds) * 5e-7).toFixed(7);

/** A pipe or a terminal may have been left non-blocking. @param {() => number} transfer */
function patiently(transfer) {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) === "EOF") return 0;
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(pause, 0, 0, 2);
    }
  }
}

/** @param {number} descriptor @returns {OpenFile} */
export function realFile(descriptor) {
  /** @type {(() => void) | undefined} */
  let unlock;
  const status = () => fs.fstatSync(descriptor, { bigint: true });
  return {
    read: (bytes, offset) => patiently(() => fs.readSync(descriptor, bytes, 0, bytes.length, offset)),
    write: (bytes, offset) => patiently(() => fs.writeSync(descriptor, bytes, 0, bytes.length, offset)),
    status,
    setTime: (seconds) => fs.futimesSync(descriptor, timeOf(seconds), timeOf(seconds)),
    sync: () => fs.fsyncSync(descriptor),
    lock: (isExclusive) => void (unlock = takeLock(status(), isExclusive)),
    isTerminal: () => require("node:tty").isatty(descriptor),
    close() {
      unlock?.();
      fs.closeSync(descriptor);
    },
  };
}

/** @type {FileSystem} */
export const realFiles = {
  open(path, how) {
    const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
    const flags =
      (!how.writes ? O_RDONLY : how.reads ? O_RDWR : O_WRONLY) |
      (how.creates ? O_CREAT : 0) |
      (how.isExclusive ? O_EXCL : 0) |
      (how.truncates ? O_TRUNC : 0) |
      (how.appends ? O_APPEND : 0) |
      (how.followsLinks ? 0 : O_NOFOLLOW) |
      (how.waits ? 0 : O_NONBLOCK);
    return realFile(fs.openSync(native(path), flags, how.mode));
  },
  status: (path, followsLinks) => (followsLinks ? fs.statSync : fs.lstatSync)(native(path), { bigint: true }),
  access: (path, mode) => fs.accessSync(native(path), mode),
  realPath(path) {
    const whole = fs.realpathSync.native(native(path), "latin1");
    return isWindows ? whole.replaceAll("\\", "/") : whole;
  },
  list: (path) => fs.readdirSync(native(path), "latin1"),
  makeFolder: (path, mode) => void fs.mkdirSync(native(path), mode),
  setFolderTime: (path, seconds) => fs.utimesSync(native(path), timeOf(seconds), timeOf(seconds)),
  syncFolder(path) {
    // Windows flushes only what is open for writing.
    const descriptor = fs.openSync(native(path), isWindows ? "r+" : "r");
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  },
  remove: (path, isFolder) => (isFolder ? fs.rmdirSync : fs.unlinkSync)(native(path)),
  rename: (from, to) => fs.renameSync(native(from), native(to)),
  link: (from, to) => fs.linkSync(native(from), native(to)),
};
