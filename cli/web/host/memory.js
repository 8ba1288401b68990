const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** @param {Uint8Array} bytes @returns {import("./types").Path} */
function pathOfBytes(bytes) {
  let path = "";
  for (const byte of bytes) path += String.fromCharCode(byte);
  return path;
}

/** @param {import("./types").Path} path */
export const bytesOfPath = (path) => Uint8Array.from(path, (each) => each.charCodeAt(0));
/** @param {string} text */
export const pathOfText = (text) => pathOfBytes(encoder.encode(text));
/** @param {import("./types").Path} path */
export const textOfPath = (path) => decoder.decode(bytesOfPath(path));

/** The module's memory. A view of it lasts only until it next grows, so none is kept. */
export class Memory {
  /** @param {WebAssembly.Memory} memory @param {(size: number) => number} malloc */
  constructor(memory, malloc) {
    this.memory = memory;
    this.malloc = malloc;
  }

  /** @param {number} at @param {number} size */
  bytes(at, size) {
    return new Uint8Array(this.memory.buffer, at, size);
  }

  /** @param {number} at */
  view(at) {
    return new DataView(this.memory.buffer, at);
  }

  /** @param {number} at */
  #untilNul(at) {
    const rest = new Uint8Array(this.memory.buffer, at);
    return rest.subarray(0, rest.indexOf(0));
  }

  /** @param {number} at */
  path(at) {
    return pathOfBytes(this.#untilNul(at));
  }

  /** @param {number} at */
  text(at) {
    return decoder.decode(this.#untilNul(at));
  }

  /** @param {number} size */
  allocate(size) {
    const at = this.malloc(size);
    if (!at) throw new RangeError("out of memory");
    return at;
  }

  /** A C string, for the caller to free. @param {string | Uint8Array} text */
  newString(text) {
    const bytes = typeof text === "string" ? encoder.encode(text) : text;
    const at = this.allocate(bytes.length + 1);
    this.bytes(at, bytes.length + 1)
      .fill(0, -1)
      .set(bytes);
    return at;
  }
}
