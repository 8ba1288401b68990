// Ties the tree, the details and the converter together.
import { Converter } from "./convert.js";
import { Details } from "./details.js";
import { byId, capitalised, counted, sizeText, visible } from "./dom.js";
import { Twig } from "./model.js";
import { TOO_LARGE, announce, announceFailure, noteElement, noteElements } from "./notes.js";
import { Tree } from "./tree.js";

/** @import { Dropped, Format, Listing } from "../worker/messages" */

const LARGEST_FILE = 2 ** 31;
const MOST_OPENED_UNASKED = 12;

/** @param {Listing} listing */
const problemsOf = (listing) => noteElements(listing.notes.filter((note) => note.level !== "info"));

/** Each folder is an input of its own, and the loose files are one more, named "". @param {Dropped[]} files */
function byFolder(files) {
  /** @type {Map<string, Dropped[]>} */
  const groups = new Map();
  for (const { path, file } of files) {
    const [first, ...rest] = path.split("/");
    const folder = rest.length || !file ? first : "";
    if (!groups.has(folder)) groups.set(folder, []);
    groups.get(folder)?.push({ path: folder ? rest.join("/") : path, file });
  }
  return groups;
}

/** A browser gives a file that it cannot reach the size 0, and fails only on reading it. @param {Dropped[]} files */
async function firstUnreachable(files) {
  const empty = files.filter(({ file }) => file?.size === 0);
  const reads = await Promise.allSettled(empty.map(({ file }) => file?.arrayBuffer()));
  return empty.find((_, index) => reads[index].status === "rejected");
}

export class Workspace {
  root = new Twig({ path: [], isDirectory: true });
  /** @type {Set<Twig>} */
  #opening = new Set();

  /** @param {import("./engine.js").Engine} engine @param {Format[]} formats */
  constructor(engine, formats) {
    this.engine = engine;
    this.formats = new Map(formats.map((format) => [format.id, format]));
    this.details = new Details(engine, () => this.#refresh());
    this.converter = new Converter(engine, formats, this.root, () => this.#offerFields());
    this.tree = new Tree({
      select: (twig) => this.#showDetails(twig),
      toggleOpen: (twig) => this.#toggleOpen(twig).catch(announceFailure),
      toggleTick: (twig) => this.#tick(twig, twig.ticked < twig.total),
      describe: (twig) => this.#describe(twig),
    });
    byId("tick-all").onclick = () => this.#tick(this.root, true);
    byId("tick-none").onclick = () => this.#tick(this.root, false);
    byId("clear").onclick = () => this.#clear();
    this.#offerFields();
  }

  /** @param {Dropped[]} files */
  async add(files) {
    const large = files.find(({ file }) => file && file.size > LARGEST_FILE);
    if (large?.file)
      return announce(
        noteElement("error", `${visible(large.path)} is ${sizeText(large.file.size)}, which is ${TOO_LARGE}`),
      );
    const lost = await firstUnreachable(files);
    if (lost) return announce(noteElement("error", `${visible(lost.path)} cannot be read, so nothing was added.`));
    const before = this.root.children.length;
    try {
      for (const [folder, own] of byFolder(files)) await this.#addInput(folder, own);
    } finally {
      this.#refresh();
      this.tree.select(this.root.children[before]);
      byId("tree").focus({ preventScroll: true });
    }
  }

  /** @param {string} folder @param {Dropped[]} files */
  async #addInput(folder, files) {
    const label = `Reading ${visible(folder) || counted(files.length, "file")}`;
    const listing = await this.engine.ask(label, "open", await this.engine.mount(files, folder));
    announce(...problemsOf(listing));
    const top = folder
      ? Object.assign(new Twig({ path: [folder], isDirectory: true }, this.root), { inner: listing, isOpen: true })
      : this.root;
    const containers = top.graft(listing).filter((twig) => twig.row.container);
    if (!folder && containers.length <= MOST_OPENED_UNASKED) for (const twig of containers) await this.#open(twig);
  }

  /** A container that holds nothing but another opens right through. @param {Twig} twig */
  async #open(twig) {
    if (!twig.place || this.#opening.has(twig)) return;
    this.#opening.add(twig);
    const route = `${twig.place.listing.route}/${twig.place.index}`;
    const listing = await this.engine
      .ask(`Opening ${visible(twig.name)}`, "open", route)
      .finally(() => this.#opening.delete(twig));
    announce(...problemsOf(listing));
    twig.inner = listing;
    twig.format = this.formats.get(listing.facts.find((fact) => fact.key === "source.format")?.value ?? "");
    const hasErrors = listing.notes.some((note) => note.level === "error");
    twig.isDamaged ||= listing.notes.some((note) => note.code === "damaged");
    twig.isOpen = listing.rows.length > 0 || !hasErrors;
    const [first, second] = twig.graft(listing);
    if (first && !second && first.row.container) await this.#open(first);
    else if (first && !second && first.row.isDirectory) first.isOpen = true;
  }

  /** @param {Twig} twig */
  async #toggleOpen(twig) {
    if (!twig.canOpen) return;
    if (twig.children.length) {
      twig.isTicked = twig.ticked > 0;
      twig.isOpen = !twig.isOpen;
    } else {
      await this.#open(twig);
      if (twig === this.tree.current) this.#showDetails(twig);
    }
    this.#refresh(!twig.row.isDirectory);
  }

  /** @param {Twig} twig @param {boolean} isTicked */
  #tick(twig, isTicked) {
    twig.tick(isTicked);
    this.#refresh();
  }

  /** @param {Twig} twig */
  #describe({ row, format }) {
    const title = (format ?? this.formats.get(row.container ?? ""))?.title;
    return title ? capitalised(title) : row.isDirectory ? "Folder" : row.type || capitalised(row.identity ?? "File");
  }

  /** @param {Twig} twig */
  #showDetails(twig) {
    const { type, identity } = twig.row;
    const entries = twig.inner && counted(twig.inner.rows.length, "entry", "entries");
    const facts = new Set([this.#describe(twig), type, capitalised(identity ?? ""), entries]);
    this.details.show(twig, [...facts].filter(Boolean).join(" · ")).catch(announceFailure);
  }

  #offerFields() {
    this.engine
      .ask("Reading", "fieldsHeld", this.converter.target.format.id)
      .then((keys) => this.details.offer(keys), announceFailure);
  }

  #refresh(isChoiceChanged = true) {
    const { root } = this;
    root.recount();
    document.body.classList.toggle("working", root.children.length > 0);
    byId("count").textContent = `${root.ticked.toLocaleString("en")} of ${root.total.toLocaleString("en")} chosen`;
    this.tree.show(root.shown());
    if (isChoiceChanged) this.converter.plan();
  }

  #clear() {
    this.root.children = [];
    this.engine.reset();
    byId("messages").replaceChildren();
    this.converter.reset();
    this.#refresh();
    byId("first-choice").focus();
  }
}
