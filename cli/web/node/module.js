// The module for programs; package/index.d.ts describes it. Each call runs the command with --json
// on a thread of its own.
import { once } from "node:events";
import { Worker, parentPort, workerData } from "node:worker_threads";
import { failure } from "../host/errors.js";
import { isWindows, realFile } from "./real_files.js";
import { ATTRIBUTES_NOT_READ, run } from "./run.js";

/** @import * as api from "../package/index" */
/** @typedef {ReturnType<typeof run> & { output: string, messages: string }} Outcome */

export class MetaferryError extends Error {
  /** @param {string} message @param {number} status @param {api.Report} [report] */
  constructor(message, status, report) {
    super(message);
    this.name = "MetaferryError";
    this.status = status;
    this.report = report;
  }
}

/** @param {string[]} words @returns {Outcome} */
function runCaptured(words) {
  /** @type {Buffer[][]} */
  const written = [[], [], []];
  const streams = written.map((chunks, number) => ({
    ...realFile(number),
    read() {
      throw failure("EBADF");
    },
    /** @param {Uint8Array} bytes */
    write: (bytes) => (chunks.push(Buffer.from(bytes)), bytes.length),
    isTerminal: () => false,
  }));
  const outcome = run(words, streams);
  return { ...outcome, output: Buffer.concat(written[1]).toString(), messages: Buffer.concat(written[2]).toString() };
}

/** @param {api.ConvertOptions} options */
function wordsFor(options) {
  return Object.entries(options).flatMap(([key, value]) => {
    const option = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (value === undefined || value === false) return [];
    if (value === true) return [option];
    const values = key === "set" ? Object.entries(value).map((edit) => edit.join("=")) : [value].flat();
    return values.map((each) => `${option}=${each}`);
  });
}

/**
 * @param {string} command
 * @param {string[]} paths
 * @param {api.ConvertOptions} options
 * @returns {Promise<Outcome>}
 */
async function call(command, paths, options) {
  const operands = paths.map((path) => (path === "-" ? "./-" : isWindows ? path.replaceAll("\\", "/") : path));
  const words = [command, "--json", "--quiet", ...wordsFor(options), "--", ...operands];
  const [outcome] = await once(new Worker(__filename, { workerData: { metaferry: words }, execArgv: [] }), "message");
  return outcome;
}

/** @param {Outcome} outcome @param {api.Report} [report] */
function throwIfFailed({ status, messages }, report) {
  if (status) throw new MetaferryError(messages.replace(/^metaferry: (error: )?/gm, "").trim(), status, report);
}

/** @param {Outcome} outcome @returns {api.Report} */
function reportOf(outcome) {
  const report = outcome.output ? JSON.parse(outcome.output) : undefined;
  if (report && outcome.mayHaveMissedAttributes)
    (report.notes ??= []).push({ level: "warning", code: "attributes-not-read", message: ATTRIBUTES_NOT_READ });
  throwIfFailed(outcome, report);
  return report;
}

/** @type {typeof api.identify} */
export async function identify(paths) {
  const outcome = await call("identify", [paths].flat(), {});
  throwIfFailed(outcome);
  return outcome.output.split("\n").flatMap((line) => (line ? [JSON.parse(line)] : []));
}

/** @type {typeof api.list} */
export async function list(input, options = {}) {
  return reportOf(await call("list", [input], options));
}

/** @type {typeof api.convert} */
export async function convert(inputs, output, options = {}) {
  return reportOf(await call("convert", [inputs, output].flat(), options));
}

if (workerData?.metaferry && require.main === module) parentPort?.postMessage(runCaptured(workerData.metaferry));
