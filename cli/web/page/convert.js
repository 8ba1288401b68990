// The panel that shows what a conversion would do, and then does it.
import { reworded } from "./advice.js";
import { changeElements } from "./changes.js";
import { byId, capitalised, counted, make, sizeText, visible } from "./dom.js";
import { Cancelled } from "./engine.js";
import { selection } from "./model.js";
import { announceFailure, noteElement, noteElements } from "./notes.js";
import { ANY_MACHINE, Target } from "./target.js";

/** @import { Twig } from "./model.js" */
/** @import { Format, Order, Outcome } from "../worker/messages" */

const SETTLING_TIME = 120;

/** @param {Outcome} outcome @param {string} key */
const factOf = (outcome, key) => outcome.facts.find((fact) => fact.key === key)?.value;

/** The machine of the first chosen thing that has one. @param {Twig} twig @returns {string | undefined} */
function machineOf({ format, row, children }) {
  if (format && format.machine !== ANY_MACHINE) return format.machine;
  for (const child of children) {
    const machine = child.ticked && machineOf(child);
    if (machine) return machine;
  }
  return row.machine;
}

export class Converter {
  #button = byId("download", HTMLButtonElement);
  #sidecar = byId("sidecar", HTMLInputElement);
  #salvage = byId("salvage", HTMLInputElement);
  #separate = byId("separate", HTMLInputElement);
  #timer = 0;
  #latest = 0;
  #address = "";

  /**
   * @param {import("./engine.js").Engine} engine
   * @param {Format[]} formats
   * @param {Twig} root
   * @param {() => void} onFormat
   */
  constructor(engine, formats, root, onFormat) {
    this.engine = engine;
    this.root = root;
    this.target = new Target(formats, () => this.plan(), onFormat);
    this.#sidecar.onchange = this.#separate.onchange = this.#salvage.onchange = () => this.plan();
    this.#button.onclick = () => this.#button.ariaDisabled === "true" || this.#download().catch(announceFailure);
  }

  reset() {
    this.#salvage.checked = false;
    this.#separate.checked = true;
    this.target.reset();
  }

  get #selection() {
    return selection(this.root, this.#separate.checked);
  }

  /** The button waits until the plan on the screen is that of the choices on the screen. */
  plan() {
    const { subject, canSeparate } = this.#selection;
    byId("separating").hidden = !canSeparate;
    this.target.suit(subject.name, machineOf(subject));
    this.#button.ariaDisabled = byId("plan").ariaBusy = "true";
    byId("saved").replaceChildren();
    clearTimeout(this.#timer);
    const number = ++this.#latest;
    this.#timer = setTimeout(() => this.#preview(number), SETTLING_TIME);
  }

  /** @param {Record<string, string>} options @returns {Order} */
  #order(options) {
    const sidecar = this.#sidecar.checked ? "auto" : "never";
    const salvage = this.#salvage.checked ? "yes" : "no";
    return {
      parts: this.#selection.parts,
      name: this.target.name,
      options: { ...this.target.options, sidecar, salvage, ...options },
    };
  }

  /** @param {number} number */
  async #preview(number) {
    const order = this.#order({ "dry-run": "yes" });
    try {
      const outcome = order.parts.length ? await this.engine.ask("Checking", "write", order) : undefined;
      if (number !== this.#latest) return;
      if (outcome) this.#show(outcome);
      else byId("plan").replaceChildren(noteElement("info", "Tick the entries to convert."));
    } catch (error) {
      if (number !== this.#latest) return;
      const again = make("button", { onclick: () => this.plan() }, "Check again");
      const message = capitalised(reworded(/** @type {Error} */ (error).message));
      byId("plan").replaceChildren(error instanceof Cancelled ? again : noteElement("error", message));
    }
    byId("plan").ariaBusy = "false";
  }

  /** @param {Outcome} outcome */
  #show(outcome) {
    const isPossible = !!factOf(outcome, "output.done");
    const isDamaged = outcome.notes.some((note) => note.code === "damaged");
    const hasSidecar = Number(factOf(outcome, "output.sidecars")) > 0;
    const leftOut = this.#selection.unpacked.filter((twig) => twig.row.resourceSize);
    const problems = outcome.notes.filter((note) => note.level !== "info");
    const hasWarnings = leftOut.length > 0 || problems.length > 0;
    byId("salvaging").hidden = !isDamaged && !this.#salvage.checked;
    byId("plan").replaceChildren(
      ...noteElements(problems),
      ...leftOut.map((twig) =>
        noteElement(
          "warning",
          `${visible(twig.name)} is open, so its own resource fork is left out. Close it to convert it whole.`,
        ),
      ),
      ...(isPossible ? changeElements(outcome.changes, hasSidecar, hasWarnings) : []),
      ...noteElements(outcome.notes.filter((note) => note.level === "info")),
    );
    this.#button.ariaDisabled = String(!isPossible);
  }

  async #download() {
    const number = this.#latest;
    this.#button.ariaDisabled = "true";
    const outcome = await this.engine.ask("Converting", "write", this.#order({})).finally(() => {
      if (number === this.#latest) this.#button.ariaDisabled = "false";
    });
    if (number === this.#latest) this.#show(outcome);
    if (!outcome.download) return;
    const { name, content, count } = outcome.download;
    URL.revokeObjectURL(this.#address);
    this.#address = URL.createObjectURL(content);
    const link = make("a", { href: this.#address, download: name }, visible(name));
    byId("saved").replaceChildren(
      "Downloaded ",
      link,
      ` (${count > 1 ? `${counted(count, "file")}, ` : ""}${sizeText(content.size)}).`,
    );
    link.click();
  }
}
