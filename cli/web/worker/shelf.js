// The results that are open. Any of them can be opened again from its route, so the page can
// cancel by replacing the whole worker.
import { pathOfText } from "../host/memory.js";
import { Refusal } from "./library.js";

/** @import { Dropped, Edits, Field, Listing, Route, Row, View } from "./messages" */
/** @typedef {{ result: number, folder?: string, size?: number }} Opened `folder` is set for dropped files */

const FORKS = { data: 0, resource: 1 };

export class Shelf {
  /** @type {Map<Route, Opened>} */
  #opened = new Map();
  /** @type {Map<Route, string>} */
  #drops = new Map();

  /** @param {import("./library.js").Library} library */
  constructor(library) {
    this.library = library;
    this.containersOnly = library.newContext({ "containers-only": "yes" });
  }

  /** @param {number} drop @param {Dropped[]} files @param {string} folder the name of what holds them */
  mount(drop, files, folder) {
    const top = `/in/${drop}/${folder}`;
    this.library.files.mount(pathOfText(top));
    for (const { path, file } of files) this.library.files.mount(pathOfText(`${top}/${path}`), file);
    this.#drops.set(String(drop), top);
  }

  /** The dropped file that an entry is, unless its name was translated. @param {Opened} from @param {Row} row */
  #hostFile({ folder }, row) {
    const path = `${folder}/${row.path.join("/")}`;
    try {
      return folder && this.library.files.find(pathOfText(path)).content ? path : undefined;
    } catch {
      return undefined;
    }
  }

  /** @param {Route} route @returns {Opened} */
  #open(route) {
    const { library } = this;
    const folder = this.#drops.get(route);
    if (folder) return { result: library.call("mf_open", library.context, folder), folder };
    const slash = route.lastIndexOf("/");
    const outer = this.get(route.slice(0, slash));
    const entry = library.call("mf_result_entry", outer.result, Number(route.slice(slash + 1)));
    /** @type {Row} */
    const row = library.ask("web_row", 0, entry);
    // By its path, a container is read with its sidecar and its later volumes.
    const path = this.#hostFile(outer, row);
    if (path && this.#containerAt(path).container)
      return { result: library.call("mf_open", this.containersOnly, path), size: row.size };
    return { result: library.call("mf_open_entry", library.context, entry) };
  }

  /** @param {Route} route */
  get(route) {
    const opened = this.#opened.get(route) ?? this.#open(route);
    this.#opened.set(route, opened);
    return opened;
  }

  /** @param {string} path @returns {Pick<Row, "container" | "identity">} */
  #containerAt(path) {
    const found = this.library.ask("web_identity", this.library.context, path);
    const format = this.library.format(found.format);
    if (format && format.shape !== "convention") return { container: format.id };
    return { identity: format?.title ?? found.looks_like };
  }

  /** @param {Route} route @returns {Listing} */
  list(route) {
    const { library } = this;
    const opened = this.get(route);
    library.meter.expect(opened.size ?? 0);
    if (!opened.folder) library.call("mf_result_check", opened.result);
    library.meter.expect(0);
    const rows = [];
    for (let entry; (entry = library.call("mf_result_entry", opened.result, rows.length));) {
      /** @type {Row} */
      const row = library.ask("web_row", opened.result, entry);
      const path = row.path.length === 1 && this.#hostFile(opened, row);
      rows.push(path ? { ...row, ...this.#containerAt(path) } : row);
    }
    return { ...library.report(opened.result), route, rows, isOfHostFiles: !!opened.folder };
  }

  /**
   * Gives `use` a copy of an entry that has the edits, or 0 if they are refused.
   * @template T
   * @param {Route} route @param {number} index @param {Edits} edits @param {(entry: number, built: number) => T} use
   */
  #edited(route, index, edits, use) {
    const { library } = this;
    return library.using(library.call("mf_build", library.context), (built) => {
      const entry = library.call("mf_build_entry", built, this.get(route).result, index);
      const before = library.call("mf_result_status", built);
      for (const [field, value] of Object.entries(edits)) library.call("mf_build_set", built, entry, field, value);
      return use(library.call("mf_result_status", built) === before ? entry : 0, built);
    });
  }

  /** @param {Route} route @param {number} index @param {Edits} edits */
  inspect(route, index, edits) {
    const { library } = this;
    return this.#edited(route, index, edits, (entry, built) => {
      if (!entry) throw new Refusal(library.report(built).notes.at(-1)?.message);
      /** @type {Field[]} */
      const fields = library.ask("web_fields", entry);
      for (const field of fields) field.isEditable = this.#edited(route, index, { [field.key]: field.value }, Boolean);
      return { row: /** @type {Row} */ (library.ask("web_row", 0, entry)), fields };
    });
  }

  /** @param {Route} route @param {number} index @param {View} view @param {number} size */
  content(route, index, view, size) {
    const { library } = this;
    const { result } = this.get(route);
    const entry = library.call("mf_result_entry", result, index);
    if (view === "text") return /** @type {string} */ (library.ask("web_text", result, entry, size));
    const countAt = library.memory.allocate(4 + size);
    library.memory.view(countAt).setUint32(0, 0);
    const fork = library.call("mf_record_fork", entry, FORKS[view]);
    library.call("mf_result_read_at", result, fork, 0n, countAt + 4, size, countAt);
    const bytes = library.memory.bytes(countAt + 4, library.memory.view(countAt).getUint32(0, true)).slice();
    library.call("free", countAt);
    return bytes;
  }
}
