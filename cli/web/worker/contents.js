// The bytes of the page's files. None is kept in WebAssembly's memory, which is small.
import { failure } from "../host/errors.js";

const BLOCK = 1 << 20;
const BLOCKS_KEPT = 16;
export const MOST_WRITTEN = 2 ** 31;

/** @type {{ owner: DroppedContent, number: number, bytes: Uint8Array }[]} */
const recent = [];
let written = 0;

/**
 * @param {number} offset
 * @param {number} size
 * @param {(block: number, start: number, done: number, count: number) => void} visit
 */
function eachBlock(offset, size, visit) {
  for (let done = 0, count; done < size; done += count) {
    const start = (offset + done) % BLOCK;
    count = Math.min(BLOCK - start, size - done);
    visit(Math.floor((offset + done) / BLOCK), start, done, count);
  }
  return Math.max(size, 0);
}

/** A file of the user's, read only as far as it is needed. */
export class DroppedContent {
  /** @param {File} file */
  constructor(file) {
    this.file = file;
    this.size = file.size;
  }

  /** @param {number} number */
  #block(number) {
    let kept = recent.find((each) => each.owner === this && each.number === number);
    if (!kept) {
      const part = this.file.slice(number * BLOCK, (number + 1) * BLOCK);
      try {
        kept = { owner: this, number, bytes: new Uint8Array(new FileReaderSync().readAsArrayBuffer(part)) };
      } catch {
        throw failure("EIO");
      }
      if (recent.push(kept) > BLOCKS_KEPT) recent.shift();
    }
    return kept.bytes;
  }

  /** @param {Uint8Array} bytes @param {number} offset */
  read(bytes, offset) {
    return eachBlock(offset, Math.min(bytes.length, this.size - offset), (block, start, done, count) =>
      bytes.set(this.#block(block).subarray(start, start + count), done),
    );
  }
}

/** A file that the library writes. */
export class WrittenContent {
  /** @type {Uint8Array<ArrayBuffer>[]} */
  #blocks = [];
  size = 0;

  /** @param {number} size */
  #grow(size) {
    if (written + size - this.size > MOST_WRITTEN) throw failure("ENOSPC");
    for (let number = Math.floor(this.size / BLOCK); number * BLOCK < size; number++) {
      const old = this.#blocks[number] ?? new Uint8Array();
      const needed = Math.min(BLOCK, size - number * BLOCK);
      if (old.length >= needed) continue;
      try {
        this.#blocks[number] = new Uint8Array(number ? BLOCK : Math.min(BLOCK, Math.max(needed, 2 * old.length)));
      } catch {
        throw failure("ENOSPC");
      }
      this.#blocks[number].set(old);
    }
    written += size - this.size;
    this.size = size;
  }

  /** @param {Uint8Array} bytes @param {number} offset */
  write(bytes, offset) {
    if (offset + bytes.length > this.size) this.#grow(offset + bytes.length);
    return eachBlock(offset, bytes.length, (block, start, done, count) =>
      this.#blocks[block].set(bytes.subarray(done, done + count), start),
    );
  }

  /** @param {Uint8Array} bytes @param {number} offset */
  read(bytes, offset) {
    return eachBlock(offset, Math.min(bytes.length, this.size - offset), (block, start, done, count) =>
      bytes.set(this.#blocks[block].subarray(start, start + count), done),
    );
  }

  pieces() {
    return this.#blocks.map((block, number) => block.subarray(0, this.size - number * BLOCK));
  }

  discard() {
    written -= this.size;
    this.#blocks = [];
    this.size = 0;
  }
}
