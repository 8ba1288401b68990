// The page's end of the worker. Running WebAssembly cannot be interrupted without shared memory,
// which a page opened from disk does not have, so cancelling replaces the worker.

/** @import { Dropped, Reply, Requests } from "../worker/messages" */
/** @typedef {{ label: string, resolve: (value: never) => void, reject: (error: Error) => void }} Waiting */

export class Cancelled extends Error {}

export class Engine {
  /** @type {Waiting[]} */
  #waiting = [];
  /** @type {[number, Dropped[], string][]} */
  #drops = [];
  #worker;

  /**
   * @param {string} script
   * @param {WebAssembly.Module} module
   * @param {(label: string | undefined, progress: number | null) => void} onActivity
   */
  constructor(script, module, onActivity) {
    this.address = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    this.module = module;
    this.onActivity = onActivity;
    this.#worker = this.#spawn();
  }

  #spawn() {
    const worker = new Worker(this.address);
    worker.onmessage = ({ data }) => worker === this.#worker && this.#receive(data);
    worker.onerror = () => this.#rejectAll(new Error("This browser would not start the converter."));
    return worker;
  }

  /** @param {Reply} reply */
  #receive(reply) {
    if ("progress" in reply) return this.onActivity(this.#waiting[0]?.label, reply.progress);
    if ("error" in reply && reply.isFatal)
      return this.#restart(
        new Error(`The browser had to stop (${reply.error}). If this input is very large, use the metaferry command.`),
      );
    const request = this.#waiting.shift();
    this.onActivity(this.#waiting[0]?.label, null);
    if ("error" in reply) request?.reject(new Error(reply.error));
    else request?.resolve(/** @type {never} */ (reply.value));
  }

  /** @param {Error} reason */
  #rejectAll(reason) {
    for (const request of this.#waiting.splice(0)) request.reject(reason);
    this.onActivity(undefined, null);
  }

  /** @param {Error} reason */
  #restart(reason) {
    const wasStarting = this.#waiting[0]?.label === "Starting" && !(reason instanceof Cancelled);
    this.#rejectAll(reason);
    if (wasStarting) return;
    this.#worker.terminate();
    this.#worker = this.#spawn();
    const requests = [this.start(), ...this.#drops.map((drop) => this.ask("Starting", "mount", ...drop))];
    Promise.allSettled(requests);
  }

  /**
   * @template {keyof Requests} Name
   * @param {string} label what to tell the user if it takes long
   * @param {Name} name
   * @param {Parameters<Requests[Name]>} values
   * @returns {Promise<ReturnType<Requests[Name]>>}
   */
  ask(label, name, ...values) {
    return new Promise((resolve, reject) => {
      if (this.#waiting.push({ label, resolve, reject }) === 1) this.onActivity(label, null);
      this.#worker.postMessage([name, ...values]);
    });
  }

  start() {
    return this.ask("Starting", "start", this.module);
  }

  /** Gives the route to them. @param {Dropped[]} files @param {string} folder */
  async mount(files, folder) {
    const drop = this.#drops.length;
    this.#drops.push([drop, files, folder]);
    await this.ask("Reading", "mount", drop, files, folder);
    return String(drop);
  }

  cancel() {
    this.#restart(new Cancelled());
  }

  reset() {
    this.#drops = [];
    this.cancel();
  }
}
