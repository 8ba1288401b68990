// An entry's content, as text or in hex.
import { byId, sizeText } from "./dom.js";
import { announceFailure } from "./notes.js";

/** @import { Twig } from "./model.js" */
/** @import { View } from "../worker/messages" */

const FIRST_SIZE = 4096;
const LARGEST_SIZE = 1 << 20;
const BYTES_IN_A_LINE = 8;
const VIEWS = /** @type {const} */ (["text", "data", "resource"]);

/** @param {Uint8Array} bytes */
function hexDump(bytes) {
  const hex = (/** @type {number} */ value, width = 2) => value.toString(16).toUpperCase().padStart(width, "0");
  const lines = [];
  for (let at = 0; at < bytes.length; at += BYTES_IN_A_LINE) {
    const line = [...bytes.subarray(at, at + BYTES_IN_A_LINE)];
    const letters = line.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "·"));
    lines.push(
      `${hex(at, 5)}  ${line
        .map((byte) => hex(byte))
        .join(" ")
        .padEnd(3 * BYTES_IN_A_LINE)} ${letters.join("")}`,
    );
  }
  return lines.join("\n");
}

export class Content {
  #latest = 0;

  /** @param {import("./engine.js").Engine} engine */
  constructor(engine) {
    this.engine = engine;
  }

  /** @param {Twig} twig */
  show(twig) {
    const { row } = twig;
    this.#latest++;
    byId("content").hidden = row.isDirectory;
    byId("bytes").textContent = "";
    if (row.isDirectory) return;
    const first = !row.size && row.resourceSize ? "resource" : row.text ? "text" : "data";
    for (const view of VIEWS) {
      const choice = byId(`view-${view}`, HTMLInputElement);
      choice.checked = view === first;
      choice.disabled = view === "resource" && row.resourceSize === undefined;
      choice.onchange = () => this.#load(twig, view, FIRST_SIZE).catch(announceFailure);
    }
    this.#load(twig, first, FIRST_SIZE).catch(announceFailure);
  }

  /** @param {Twig} twig @param {View} view @param {number} size */
  async #load(twig, view, size) {
    const { place, row } = twig;
    const number = ++this.#latest;
    const whole = (view === "resource" ? row.resourceSize : row.size) ?? 0;
    const content =
      whole && place ? await this.engine.ask("Reading", "content", place.listing.route, place.index, view, size) : "";
    if (number !== this.#latest) return;
    byId("bytes").className = view;
    byId("bytes").textContent = typeof content === "string" ? content : hexDump(content);
    byId("extent").textContent =
      whole > size ? `The first ${sizeText(size)} of ${sizeText(whole)}.` : whole ? "" : "It is empty.";
    byId("more").hidden = whole <= size || size >= LARGEST_SIZE;
    byId("more").onclick = () => this.#load(twig, view, size * 16).catch(announceFailure);
  }
}
