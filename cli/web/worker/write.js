// Carrying out an order: gathering the chosen entries, writing them, and making one download.
import { textOfPath } from "../host/memory.js";
import { WrittenContent } from "./contents.js";
import { bundle } from "./zip.js";

/** @import { Library } from "./library.js" */
/** @import { Item } from "./page_files.js" */
/** @import { Shelf } from "./shelf.js" */
/** @import { Order, Outcome, Part } from "./messages" */

const OUT = "/out";

/**
 * An untouched listing is passed as it is, since only then is a disk copied by sectors.
 * @param {Shelf} shelf @param {Part} part @param {() => number} newResult
 */
function gather(shelf, { route, indexes, edits, within }, newResult) {
  const { library } = shelf;
  const { result } = shelf.get(route);
  if (!indexes && !edits.length && !within.length) return result;
  const built = newResult();
  if (indexes) for (const index of indexes) library.call("mf_build_entry", built, result, index);
  else library.call("mf_build_all", built, result);
  for (const [index, fields] of edits) {
    const entry = library.call("mf_result_entry", built, indexes ? indexes.indexOf(index) : index);
    for (const [field, value] of Object.entries(fields)) library.call("mf_build_set", built, entry, field, value);
  }
  for (const name of [...within].reverse())
    for (let index = 0, entry; (entry = library.call("mf_result_entry", built, index)); index++)
      library.call("mf_build_set", built, entry, "within", name);
  return built;
}

/** @param {Library} library @param {number} result */
function sizeOf(library, result) {
  let size = 0;
  for (let index = 0, entry; (entry = library.call("mf_result_entry", result, index)); index++)
    size += Number(library.call("mf_source_size", library.call("mf_record_fork", entry, 0)));
  return size;
}

/** @param {Item} folder @param {string} above @returns {[string, Item][]} */
function walk(folder, above = "") {
  return [...folder.children]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([name, item]) => [[above + name, item], ...walk(item, `${above}${name}/`)]);
}

/** @param {Library} library @param {string} name */
function download(library, name) {
  const out = library.files.find(OUT);
  const [first] = out.children.values();
  const isOneFolder = out.children.size === 1 && !first.content;
  const items = walk(isOneFolder ? first : out);
  const [path, { content }] = items[0] ?? ["", {}];
  if (items.length === 1 && content instanceof WrittenContent)
    return { name: textOfPath(path), content: new Blob(content.pieces()), count: 1 };
  const count = items.filter(([, item]) => item.content).length;
  return { name: `${name}.zip`, content: bundle(library, items), count };
}

/** @param {Shelf} shelf @param {Order} order @returns {Outcome} */
export function write(shelf, { parts, name, options }) {
  const { library } = shelf;
  const context = library.newContext(options);
  /** @type {number[]} */
  const results = [];
  const keep = (/** @type {number} */ result) => (results.unshift(result), result);
  const newResult = () => keep(library.call("mf_build", context));
  library.files.makeFolder(OUT);
  try {
    const gathered = parts.map((part) => gather(shelf, part, newResult));
    const all = gathered.length === 1 ? gathered[0] : newResult();
    if (gathered.length > 1) for (const each of gathered) library.call("mf_build_all", all, each);
    library.meter.expect(options["dry-run"] ? 0 : sizeOf(library, all));
    const report = library.report(keep(library.call("mf_write_path", context, all, `${OUT}/${name}`)));
    const isWritten = !options["dry-run"] && report.facts.some((fact) => fact.key === "output.done");
    return { ...report, download: isWritten ? download(library, name) : undefined };
  } finally {
    library.meter.expect(0);
    for (const result of results) library.call("web_free_result", result);
    library.call("mf_context_free", context);
    library.files.discard(OUT);
  }
}
