// Runs the command's own main function.
import fs from "node:fs";
import { start } from "../host/calls.js";
import { realFiles, isWindows } from "./real_files.js";

/** @import { OpenFile } from "../host/types" */

export const ATTRIBUTES_NOT_READ =
  "node cannot read extended attributes; if these files keep types, addresses or resource forks there, " +
  "use the native command";

/** @param {Uint8Array} bytes @param {number} sum */
function crc32(bytes, sum) {
  return require("node:zlib").crc32?.(bytes, sum);
}

/**
 * @param {(string | Uint8Array)[]} words the arguments
 * @param {OpenFile[]} streams
 * @param {() => boolean} [isInterrupted]
 */
export function run(words, streams, isInterrupted) {
  const asked = new Set();
  let isOfContainer = false;
  const { c, memory } = start(new WebAssembly.Module(fs.readFileSync(`${__dirname}/metaferry.wasm`)), {
    files: realFiles,
    streams,
    variable: (name) =>
      name === "TMPDIR" && isWindows ? require("node:os").tmpdir().replaceAll("\\", "/") : process.env[name],
    // Loading these takes time, which most runs need not spend.
    hash: (name) => require("node:crypto").createHash(name),
    crc32,
    attributesWanted: (path) => void (asked.size < 2 && asked.add(path)),
    resultFreed: (is) => void (isOfContainer = is),
    isInterrupted,
  });
  const strings = ["metaferry", ...words].map((word) => memory.newString(word));
  const list = memory.allocate(4 * (strings.length + 1));
  [...strings, 0].forEach((at, index) => memory.view(list).setUint32(4 * index, at, true));
  const status = c.main(strings.length, list);
  // A container's own attributes say nothing of its entries, and Windows has none.
  return { status, mayHaveMissedAttributes: !isWindows && asked.size > Number(isOfContainer) };
}
