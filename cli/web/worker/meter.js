const INTERVAL = 100;

/** Tells the page how far a request has come: by the library's word, or else by the bytes read. */
export class Meter {
  #last = 0;
  #done = 0;
  #expected = 0;

  /** @param {number} bytes how many are about to be read, or 0 if that is not known */
  expect(bytes) {
    this.#done = 0;
    this.#expected = bytes;
  }

  /** @param {number} size */
  read(size) {
    if (this.#expected) this.#post((this.#done += size) / this.#expected);
  }

  /** @param {number} done @param {number} total */
  report(done, total) {
    if (!done || !total) return;
    this.#expected = 0;
    this.#post(done / total);
  }

  /** @param {number} share */
  #post(share) {
    if (performance.now() - this.#last < INTERVAL) return;
    this.#last = performance.now();
    postMessage({ progress: share <= 1 ? share : null });
  }
}
