// Choosing what to write: a job, a format for it, and the output's name.
import { byId, capitalised, make } from "./dom.js";

/** @import { Format } from "../worker/messages" */

export const ANY_MACHINE = "Any";

/** @param {Format} format */
const labelOf = ({ title, extension }) => capitalised(title) + (extension ? ` (.${extension})` : "");

export class Target {
  #list = byId("format", HTMLSelectElement);
  #variant = byId("variant", HTMLSelectElement);
  #name = byId("output-name", HTMLInputElement);
  #size = byId("volume-size", HTMLInputElement);
  #stem = "";
  #machine = ANY_MACHINE;
  /** Until the user has had a say, the format follows the entries' machine. */
  #isSettled = false;
  #extensions;

  /** @param {Format[]} formats @param {() => void} onChange @param {() => void} onFormat */
  constructor(formats, onChange, onFormat) {
    this.formats = formats.filter((format) => format.uses && !format.needs);
    this.#extensions = new Set(formats.map((format) => format.extension));
    this.onFormat = onFormat;
    const settle = () => ((this.#isSettled = true), onChange());
    byId("jobs").onchange = () => (this.reset(), onChange());
    this.#list.onchange = () => (this.#describe(), onFormat(), settle());
    this.#variant.onchange = this.#size.onchange = this.#name.onchange = settle;
    this.#fillList();
  }

  reset() {
    this.#isSettled = false;
    this.#fillList();
    this.onFormat();
  }

  get format() {
    return this.formats.find((format) => format.id === this.#list.value) ?? this.formats[0];
  }

  /** The library's options. @returns {Record<string, string>} */
  get options() {
    const to = [this.format.id, this.#variant.value].filter(Boolean).join(":");
    const size = this.#size.value.trim();
    return size ? { to, "volume-size": size } : { to };
  }

  get name() {
    const typed = this.#name.value.trim();
    const name = typed.includes(".") ? typed : this.#withExtension(typed || this.#stem);
    return /^\.+$/.test(name) ? "converted" : name.replace(/[/\\]/g, "-");
  }

  /** @param {string} name of what is being converted @param {string} machine */
  suit(name, machine = ANY_MACHINE) {
    // An extension before the last goes only if it is a format's, so "System 1.1.dsk" keeps its number.
    this.#stem = name
      .replace(/(?<=.)\.\w{1,5}$/, "")
      .replace(/(?<=.)\.(\w+)$/, (all, inner) => (this.#extensions.has(inner.toLowerCase()) ? "" : all));
    const isNew = machine !== this.#machine;
    this.#machine = machine;
    if (isNew && !this.#isSettled) this.reset();
    this.#name.placeholder = this.#withExtension(this.#stem);
  }

  /** The likeliest machine comes first. */
  #fillList() {
    const job = byId("jobs").querySelector(":checked")?.getAttribute("value") ?? "";
    const suitable = this.formats.filter((format) => format.uses?.split(" ").includes(job));
    const first = job === "host" ? ANY_MACHINE : this.#machine;
    const machines = [...new Set(suitable.map((format) => format.machine))];
    machines.sort((a, b) => Number(b === first) - Number(a === first));
    const groups = machines.map((machine) => suitable.filter((format) => format.machine === machine));
    this.#list.replaceChildren(
      ...groups.map((group) =>
        make(
          "optgroup",
          { label: group[0].machine === ANY_MACHINE ? "Any machine" : group[0].machine },
          ...group.map((format) => make("option", { value: format.id }, labelOf(format))),
        ),
      ),
    );
    const kind = job === "host" ? "folder" : job === "emulator" ? "disk" : "archive";
    this.#list.value = (groups[0].find((format) => format.kind === kind) ?? groups[0][0]).id;
    this.#describe();
  }

  #describe() {
    const variants = this.format.variants?.split(" ") ?? [];
    byId("format-summary").textContent = capitalised(this.format.summary ?? "");
    byId("variants").hidden = variants.length < 2;
    this.#variant.replaceChildren(
      make("option", { value: "" }, "Automatic"),
      ...variants.map((each) => make("option", {}, each)),
    );
    byId("sizing").hidden = this.format.kind !== "disk";
    this.#name.value = this.#size.value = "";
  }

  /** @param {string} stem */
  #withExtension(stem) {
    const { extension, variantExtensions } = this.format;
    return [stem || "converted", variantExtensions[this.#variant.value] ?? extension].filter(Boolean).join(".");
  }
}
