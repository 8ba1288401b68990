// What the tests of the page and of the package share.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SAMPLES = path.join(ROOT, "corpus/samples");
export const WEB = process.env.WEB ?? path.join(ROOT, "build/web");
export const NATIVE = process.env.METAFERRY ?? path.join(ROOT, "build/metaferry");

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "metaferry-web-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));

export const newFolder = () => fs.mkdtempSync(`${scratch}/`);

/** Runs a program in a folder, and checks its exit status unless that is null. */
export function run(cwd, program, words, { status = 0, ...options } = {}) {
  const done = spawnSync(program, words, { cwd, maxBuffer: 1 << 28, ...options });
  assert.ifError(done.error);
  if (status !== null) assert.equal(done.status, status, `${program} ${words.join(" ")}: ${done.stderr}`);
  return done;
}

export const native = (cwd, ...words) => run(cwd, NATIVE, words);

/** Every file under a folder, as { relative path: bytes }. */
export function tree(folder) {
  const files = fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => fs.statSync(path.join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, fs.readFileSync(path.join(folder, name))]));
}
