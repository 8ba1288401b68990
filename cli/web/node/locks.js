// Node has no file locks. A lock is a file in the temporary folder instead, whose name says what
// is locked, how, and by which process.
import fs from "node:fs";
import { codeOf, failure } from "../host/errors.js";

/** @param {number} id */
function isAlive(id) {
  try {
    return process.kill(id, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/**
 * @param {import("../host/types").Status} file
 * @param {boolean} isExclusive
 * @returns {() => void} what releases it
 */
export function takeLock(file, isExclusive) {
  const folder = require("node:os").tmpdir();
  const prefix = `metaferry-lock-${file.dev}-${file.ino}-`;
  const own = `${prefix}${isExclusive ? "alone" : "shared"}-${process.pid}-${Math.random().toString(36).slice(2)}`;
  const release = () => fs.rmSync(`${folder}/${own}`, { force: true });
  fs.writeFileSync(`${folder}/${own}`, "", { flag: "wx" });
  for (const name of fs.readdirSync(folder)) {
    if (name === own || !name.startsWith(prefix)) continue;
    const [kind, id] = name.slice(prefix.length).split("-");
    if ((isExclusive || kind === "alone") && isAlive(Number(id))) {
      release();
      throw failure("EAGAIN");
    }
  }
  return release;
}
