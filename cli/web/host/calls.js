// Starts the WebAssembly module, and answers the calls that glue/host.h declares.
import { errnoOf } from "./errors.js";
import { fileCalls } from "./file_calls.js";
import { Memory } from "./memory.js";

/** @import { Hash, Host } from "./types" */
/** @import { Calls } from "./file_calls.js" */
/** @typedef {Record<string, (...values: (number | bigint)[]) => number>} Exports */

/** @param {Host} host @param {() => Memory} memory @returns {Calls} */
function otherCalls(host, memory) {
  /** @type {Map<number, Hash>} */
  const hashes = new Map();
  /** @type {Map<string, number>} */
  const variables = new Map();
  let lastHash = 0;
  return {
    variable(at) {
      const name = memory().text(at);
      const value = host.variable?.(name);
      if (value !== undefined && !variables.has(name)) variables.set(name, memory().newString(value));
      return variables.get(name) ?? 0;
    },
    now: () => Date.now(),
    random: () => Math.floor(Math.random() * 2 ** 31),
    hash_start(name) {
      if (!host.hash) return 0;
      hashes.set(++lastHash, host.hash(memory().text(name)));
      return lastHash;
    },
    hash_add: (hash, at, size) => void hashes.get(hash)?.update(memory().bytes(at, size)),
    hash_finish(hash, at) {
      const digest = hashes.get(hash)?.digest();
      hashes.delete(hash);
      if (digest && at) memory().bytes(at, digest.length).set(digest);
    },
    crc32(sumAt, at, size) {
      const view = memory().view(sumAt);
      const sum = host.crc32?.(memory().bytes(at, size), view.getUint32(0, true));
      if (sum !== undefined) view.setUint32(0, sum, true);
      return Number(sum !== undefined);
    },
    attributes_wanted: (path) => host.attributesWanted?.(memory().path(path)),
    result_freed: (isOfContainer) => host.resultFreed?.(!!isOfContainer),
    progress: (done, total) => host.progress?.(done, total),
  };
}

/** @param {WebAssembly.Module} module @param {Host} host */
export function start(module, host) {
  const calls = otherCalls(host, () => memory);
  for (const [name, call] of Object.entries(fileCalls(host, () => memory)))
    calls[name] = (...values) => {
      if (host.isInterrupted?.()) c.web_interrupt();
      try {
        return call(...values) ?? 0;
      } catch (error) {
        return -errnoOf(error);
      }
    };
  const { exports } = new WebAssembly.Instance(module, { host: calls });
  const c = /** @type {Exports} */ (exports);
  /** @type {Memory} */
  const memory = new Memory(/** @type {WebAssembly.Memory} */ (exports.memory), c.malloc);
  c.__wasm_call_ctors();
  return { c, memory };
}
