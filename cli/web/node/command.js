// The `metaferry` command.
import fs from "node:fs";
import { isWindows, realFile } from "./real_files.js";
import { ATTRIBUTES_NOT_READ, run } from "./run.js";

const WRITING_COMMANDS = ["convert", "extract", "normalize", "normalise"];
const ENDINGS = /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"]);
const [INTERRUPTED, WAITING_FOR_INPUT] = [0, 1];

/** @returns {(string | Uint8Array)[]} */
function readArguments() {
  const words = process.argv.slice(2);
  const isValue = (/** @type {number} */ at) =>
    /^--(set|only)=/.test(words[at]) || /^--(set|only)$/.test(words[at - 1]);
  if (isWindows) return words.map((word, at) => (isValue(at) ? word : word.replaceAll("\\", "/")));
  // Node has spoilt any name that is not UTF-8, but Linux still has its bytes.
  if (process.platform !== "linux" || !words.some((word) => word.includes("\ufffd"))) return words;
  const all = fs.readFileSync("/proc/self/cmdline", "latin1").split("\0");
  return all.slice(-1 - words.length, -1).map((word) => Buffer.from(word, "latin1"));
}

/** @param {string} text */
const complain = (text) => fs.writeSync(2, `metaferry: ${text}\n`);

/** @param {(string | Uint8Array)[]} words @param {Int32Array} [flags] shared with the main thread */
function runHere(words, flags) {
  const streams = [0, 1, 2].map(realFile);
  const { read } = streams[0];
  if (flags)
    streams[0].read = (bytes, offset) => {
      Atomics.store(flags, WAITING_FOR_INPUT, 1);
      const size = read(bytes, offset);
      Atomics.store(flags, WAITING_FOR_INPUT, 0);
      return size;
    };
  try {
    const outcome = run(words, streams, flags && (() => Atomics.exchange(flags, INTERRUPTED, 0) === 1));
    if (outcome.mayHaveMissedAttributes && !words.includes("-q") && !words.includes("--quiet"))
      complain(`warning: ${ATTRIBUTES_NOT_READ}`);
    return outcome.status;
  } catch (error) {
    complain(`WebAssembly had to stop (${error}); try the native command`);
    return 1;
  }
}

/**
 * A thread that runs WebAssembly hears no signals, so what must tidy up after one runs in another.
 * As with the native command, a second signal is obeyed at once.
 * @param {(string | Uint8Array)[]} words
 */
function runInterruptibly(words) {
  const flags = new Int32Array(new SharedArrayBuffer(8));
  const { Worker } = require("node:worker_threads");
  /** @type {NodeJS.Signals | undefined} */
  let caught;
  const dieOf = (/** @type {NodeJS.Signals} */ signal) => process.kill(process.pid, signal);
  for (const signal of ENDINGS)
    process.once(signal, () => {
      caught = signal;
      Atomics.store(flags, INTERRUPTED, 1);
      if (Atomics.load(flags, WAITING_FOR_INPUT)) dieOf(signal);
    });
  // Taking the worker's streams keeps node from making the real ones non-blocking.
  new Worker(__filename, { workerData: { words, flags }, stdout: true, stderr: true }).on("exit", (status) => {
    process.exitCode = status;
    if (caught) dieOf(caught);
  });
}

const { workerData } = require("node:worker_threads");
if (workerData) process.exit(runHere(workerData.words, workerData.flags));
else if (WRITING_COMMANDS.includes(process.argv[2])) runInterruptibly(readArguments());
else process.exit(runHere(readArguments()));
