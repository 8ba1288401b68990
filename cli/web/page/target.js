// Choosing what to write: a job, a format for it, and the output's name.
import { byId, capitalised, make } from "./dom.js";

/** @import { Format } from "../worker/messages" */

const ANY_MACHINE = "Any";

/** @param {Format} format */
const labelOf = ({ title, extension }) => capitalised(title) + (extension ? ` (.${extension})` : "");

export class Target {
  #list = byId("format", HTMLSelectElement);
  #variant = byId("variant", HTMLSelectElement);
  #name = byId("output-name", HTMLInputElement);
  #stem = "";
  #machine = ANY_MACHINE;

  /** @param {Format[]} formats @param {() => void} onChange */
  constructor(formats, onChange) {
    this.formats = formats.filter((format) => format.uses && !format.needs);
    byId("jobs").onchange = () => (this.#fillList(), onChange());
    this.#list.onchange = () => (this.#describe(), onChange());
    this.#variant.onchange = this.#name.onchange = onChange;
    this.#fillList();
  }

  get format() {
    return this.formats.find((format) => format.id === this.#list.value) ?? this.formats[0];
  }

  /** The value of the library's option "to". */
  get to() {
    return [this.format.id, this.#variant.value].filter(Boolean).join(":");
  }

  get name() {
    const name = (this.#name.value.trim() || this.#name.placeholder).replace(/[/\\]/g, "-");
    return /^\.+$/.test(name) ? "converted" : name;
  }

  /** @param {string} name of what is being converted @param {string | undefined} machine */
  suit(name, machine) {
    this.#stem = name.replace(/(?<=.)(\.\w{1,4}){1,2}$/, "");
    this.#machine = machine ?? ANY_MACHINE;
    this.#suggestName();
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
    this.#name.value = "";
    this.#suggestName();
  }

  #suggestName() {
    this.#name.placeholder = [this.#stem || "converted", this.format.extension].filter(Boolean).join(".");
  }
}
