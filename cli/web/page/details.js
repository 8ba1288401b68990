// The selected entry's fields, and editing them.
import { Content } from "./content.js";
import { byId, capitalised, counted, make, visible } from "./dom.js";
import { Cancelled } from "./engine.js";
import { announceFailure, noteElement, noteElements } from "./notes.js";

/** @import { Twig } from "./model.js" */
/** @import { Field } from "../worker/messages" */

/** @param {Field} field */
const labelOf = ({ key, description }) =>
  capitalised(description && key !== "access" ? description.replace(/^(its|the) /, "") : key.replace(/[._]/g, " "));

const FACTS_IN_BYTES = ["volume.size", "volume.free"];

/** @param {Field} fact */
const withUnit = (fact) =>
  FACTS_IN_BYTES.includes(fact.key) ? { ...fact, value: counted(Number(fact.value), "byte") } : fact;

/** @param {Field} field */
const fixedField = (field) =>
  make(
    "div",
    { className: "field", title: field.key },
    make("span", {}, labelOf(field)),
    make("output", { ariaLive: "off" }, visible(field.value)),
  );

export class Details {
  /** @type {Twig | undefined} */
  #twig;
  /** @type {Field[]} */
  #fields = [];
  /** What the chosen format could hold. @type {string[]} */
  #offered = [];
  #adder = byId("add-field", HTMLSelectElement);

  /** @param {import("./engine.js").Engine} engine @param {() => void} onEdit */
  constructor(engine, onEdit) {
    this.engine = engine;
    this.onEdit = onEdit;
    this.content = new Content(engine);
    byId("add").onclick = () => this.#addField(this.#adder.value);
    byId("undo").onclick = () => this.#undo().catch(announceFailure);
  }

  /** @param {Twig} twig @param {string} kind */
  async show(twig, kind) {
    this.#twig = twig;
    const { row, place, inner } = twig;
    const fields = place
      ? (await this.engine.ask("Reading", "inspect", place.listing.route, place.index, twig.edits)).fields
      : [];
    if (twig !== this.#twig) return;
    const sizes = [
      ["Size", row.size],
      ["Resource fork", row.resourceSize],
    ].flatMap(([key, size]) =>
      size === undefined ? [] : [{ key: String(key), value: counted(Number(size), "byte") }],
    );
    const facts = inner?.facts.filter((fact) => fact.key !== "source.format").map(withUnit) ?? [];
    const own = place?.listing.notes.filter((note) => note.entry === row.path.join("/")) ?? [];
    byId("entry-name").textContent = visible(twig.name);
    byId("entry-kind").textContent = visible(kind);
    byId("entry-notes").replaceChildren(...noteElements([...own, ...(inner?.notes ?? [])]));
    this.#fields = place ? [{ key: "name", value: twig.name, isEditable: true }, ...fields] : [];
    byId("fields").replaceChildren(
      ...this.#fields.map((field) => (field.isEditable ? this.#editor(twig, field) : fixedField(field))),
      ...[...sizes, ...facts].map(fixedField),
    );
    this.offer(this.#offered);
    this.content.show(twig);
  }

  /** @param {string[]} keys */
  offer(keys) {
    this.#offered = keys;
    const absent = keys.filter((key) => !this.#fields.some((field) => field.key === key));
    this.#adder.replaceChildren(...absent.map((key) => make("option", {}, key)));
    byId("adding").hidden = !absent.length || !this.#twig?.place;
    byId("undo").hidden = !Object.keys(this.#twig?.edits ?? {}).length;
  }

  /** @param {string} key */
  #addField(key) {
    if (!this.#twig) return;
    const field = { key, value: "" };
    const editor = this.#editor(this.#twig, field);
    this.#fields.push(field);
    this.offer(this.#offered);
    byId("fields").append(editor);
    editor.querySelector("input")?.focus();
  }

  /** @param {Twig} twig @param {Field} field */
  #editor(twig, field) {
    const problem = make("div", { className: "problem", role: "alert" });
    const input = make("input", { name: field.key, value: field.value, spellcheck: false, autocapitalize: "off" });
    input.onchange = async () => {
      try {
        await this.#apply(twig, { ...twig.edits, [field.key]: input.value });
        problem.replaceChildren();
      } catch (error) {
        if (error instanceof Cancelled || !(error instanceof Error)) return;
        problem.replaceChildren(noteElement("error", `${visible(error.message)}. It has not been changed.`));
      }
      input.ariaInvalid = String(problem.hasChildNodes());
    };
    const label = make("label", { className: "field", title: field.key }, make("span", {}, labelOf(field)), input);
    return make("div", {}, label, problem);
  }

  /** One edit may change other fields, which restate it. @param {Twig} twig @param {Record<string, string>} edits */
  async #apply(twig, edits) {
    if (!twig.place) return;
    const { listing, index } = twig.place;
    const { row, fields } = await this.engine.ask("Editing", "inspect", listing.route, index, edits);
    twig.edits = edits;
    twig.row = { ...row, container: twig.row.container, identity: twig.row.identity };
    this.onEdit();
    if (twig !== this.#twig) return;
    byId("entry-name").textContent = visible(twig.name);
    for (const input of byId("fields").querySelectorAll("input")) {
      const value = input.name === "name" ? twig.name : (fields.find((field) => field.key === input.name)?.value ?? "");
      if (input !== document.activeElement) input.value = value;
    }
    this.offer(this.#offered);
  }

  async #undo() {
    if (!this.#twig) return;
    await this.#apply(this.#twig, {});
    await this.show(this.#twig, byId("entry-kind").textContent ?? "");
    byId("fields").querySelector("input")?.focus();
  }
}
