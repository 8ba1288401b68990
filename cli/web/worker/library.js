// Calling the functions of core/metaferry.h and glue/answers.c.
import { start } from "../host/calls.js";
import { MOST_WRITTEN } from "./contents.js";
import { PageFiles } from "./page_files.js";

/** @import { Format, Report } from "./messages" */

/** An error whose message is for the user, and after which the worker can go on. */
export class Refusal extends Error {}

export class Library {
  /** @param {WebAssembly.Module} module @param {import("./meter.js").Meter} meter */
  constructor(module, meter) {
    this.meter = meter;
    this.files = new PageFiles((size) => meter.read(size));
    const { c, memory } = start(module, {
      files: this.files,
      streams: [],
      progress: (done, total) => meter.report(done, total),
    });
    this.c = c;
    this.memory = memory;
    this.context = this.newContext({});
    /** @type {Format[]} */
    this.formats = this.ask("web_formats", this.context);
  }

  /** Strings are lent for the call. @param {string} name @param {(string | number | bigint)[]} values */
  call(name, ...values) {
    const passed = values.map((value) => (typeof value === "string" ? this.memory.newString(value) : value));
    const result = this.c[name](...passed);
    passed.forEach((at, index) => typeof values[index] === "string" && this.c.free(at));
    return result;
  }

  /** For a function that gives JSON. @param {string} name @param {(string | number)[]} values */
  ask(name, ...values) {
    const at = this.call(name, ...values);
    if (!at) throw new RangeError("out of memory");
    const answer = JSON.parse(this.memory.text(at));
    this.c.free(at);
    return answer;
  }

  /** @param {Record<string, string>} options */
  newContext(options) {
    const context = this.call("mf_context_new");
    for (const [option, value] of Object.entries({ "max-size": String(MOST_WRITTEN), ...options }))
      if (this.call("mf_context_set", context, option, value)) {
        const reason = this.memory.text(this.call("mf_context_error", context));
        this.call("mf_context_free", context);
        throw new Refusal(reason);
      }
    this.call("web_report_progress", context);
    return context;
  }

  /** @param {number} result @returns {Report} */
  report(result) {
    /** @type {Report} */
    const report = this.ask("web_report", result);
    if (!result || report.notes.some((note) => note.code === "no-memory")) throw new RangeError("out of memory");
    return report;
  }

  /** @param {string | null | undefined} id */
  format(id) {
    return this.formats.find((format) => format.id === id);
  }

  /** The fields that a format holds, and that can be set. @param {string} id */
  fieldsHeld(id) {
    const index = this.formats.findIndex((format) => format.id === id);
    const trial = this.call("mf_capabilities", this.context, this.call("mf_context_format", this.context, index));
    const { changes } = this.using(trial, (result) => this.report(result));
    /** @param {string} field */
    const canBeSet = (field) =>
      this.using(this.call("mf_build", this.context), (built) => {
        const entry = this.call("mf_build_file", built, "trial", 0, 0);
        return this.call("mf_build_set", built, entry, field, "") === 0;
      });
    return changes.flatMap(({ kind, field }) => (kind === "kept" && canBeSet(field) ? [field] : []));
  }

  /** Uses a result and frees it. @template T @param {number} result @param {(result: number) => T} use */
  using(result, use) {
    try {
      return use(result);
    } finally {
      this.call("web_free_result", result);
    }
  }
}
