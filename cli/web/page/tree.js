// The tree on the screen. Only the rows in view exist as elements.
import { byId, make, sizeText, visible } from "./dom.js";

/** @import { Twig } from "./model.js" */
/**
 * @typedef {object} Actions
 * @property {(twig: Twig) => void} select
 * @property {(twig: Twig) => void} toggleOpen
 * @property {(twig: Twig) => void} toggleTick
 * @property {(twig: Twig) => string} describe
 */

const ROW_HEIGHT = matchMedia("(pointer: coarse)").matches ? 44 : 32;
const SPARE_ROWS = 10;

export class Tree {
  #box = byId("tree");
  #canvas = byId("rows");
  /** @type {Twig[]} */
  #twigs = [];
  /** By position. @type {Map<number, HTMLElement>} */
  #drawn = new Map();
  /** @type {Twig | undefined} */
  current;

  /** @param {Actions} actions */
  constructor(actions) {
    this.actions = actions;
    this.#box.style.setProperty("--row", `${ROW_HEIGHT}px`);
    this.#box.onscroll = () => this.#fill();
    this.#box.onkeydown = (event) => this.#press(event);
    new ResizeObserver(() => this.#fill()).observe(this.#box);
  }

  /** @param {Twig[]} twigs */
  show(twigs) {
    this.#twigs = twigs;
    this.#canvas.style.height = `${twigs.length * ROW_HEIGHT}px`;
    this.#draw();
  }

  /** @param {Twig | undefined} twig */
  select(twig) {
    if (!twig || twig === this.current) return;
    this.current = twig;
    const top = this.#twigs.indexOf(twig) * ROW_HEIGHT;
    this.#box.scrollTop = Math.min(top, Math.max(this.#box.scrollTop, top + ROW_HEIGHT - this.#box.clientHeight));
    this.#draw();
    this.actions.select(twig);
  }

  #draw() {
    this.#drawn.clear();
    this.#canvas.replaceChildren();
    this.#box.removeAttribute("aria-activedescendant");
    this.#fill();
  }

  /** Scrolling touches only the rows that come and go. */
  #fill() {
    const first = Math.max(0, Math.floor(this.#box.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const count = Math.ceil(this.#box.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    for (const [position, element] of this.#drawn)
      if (position < first || position >= first + count) {
        element.remove();
        this.#drawn.delete(position);
      }
    for (let position = Math.min(first + count, this.#twigs.length) - 1; position >= first; position--) {
      if (this.#drawn.has(position)) continue;
      const element = this.#row(this.#twigs[position], position);
      this.#canvas.insertBefore(element, this.#drawn.get(position + 1) ?? null);
      this.#drawn.set(position, element);
    }
  }

  /** @param {Twig} twig @param {number} position */
  #row(twig, position) {
    const { row } = twig;
    const { actions } = this;
    const icon = row.isDirectory ? "folder" : row.container ? "container" : "file";
    const badge = twig.isDamaged ? "damaged" : Object.keys(twig.edits).length ? "edited" : "";
    const size = row.isDirectory ? "" : sizeText((row.size ?? 0) + (row.resourceSize ?? 0));
    const element = make(
      "div",
      {
        id: `row-${position}`,
        className: "row",
        role: "treeitem",
        ariaLevel: String(twig.depth + 1),
        ariaSelected: String(twig === this.current),
        ariaChecked: twig.ticked === twig.total ? "true" : twig.ticked ? "mixed" : "false",
        ariaExpanded: twig.canOpen ? String(twig.isOpen) : null,
        onclick: () => this.select(twig),
        ondblclick: (event) =>
          (event.target instanceof Element && event.target.matches(".tick, .twist")) || actions.toggleOpen(twig),
      },
      make("span", { className: "tick", onclick: () => actions.toggleTick(twig) }),
      make("span", { className: "twist", onclick: () => actions.toggleOpen(twig) }),
      make("span", { className: `icon ${icon}` }),
      make("span", { className: "name", title: visible(twig.name) }, visible(twig.name)),
      badge && make("span", { className: `badge ${badge}` }, badge),
      make("span", { className: "type" }, visible(actions.describe(twig))),
      make("span", { className: "size" }, size),
    );
    element.style.top = `${position * ROW_HEIGHT}px`;
    element.style.setProperty("--depth", String(twig.depth));
    if (twig === this.current) this.#box.setAttribute("aria-activedescendant", element.id);
    return element;
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const twig = this.current ?? this.#twigs[0];
    const page = Math.floor(this.#box.clientHeight / ROW_HEIGHT);
    const last = this.#twigs.length - 1;
    /** @param {number} by */
    const move = (by) => this.select(this.#twigs[Math.max(0, Math.min(last, this.#twigs.indexOf(twig) + by))]);
    /** @type {Record<string, () => void>} */
    const keys = {
      ArrowDown: () => move(1),
      ArrowUp: () => move(-1),
      PageDown: () => move(page),
      PageUp: () => move(-page),
      Home: () => move(-Infinity),
      End: () => move(Infinity),
      ArrowRight: () => (twig.isOpen ? move(1) : this.actions.toggleOpen(twig)),
      ArrowLeft: () => (twig.isOpen ? this.actions.toggleOpen(twig) : this.select(twig.depth ? twig.parent : twig)),
      Enter: () => this.actions.toggleOpen(twig),
      " ": () => this.actions.toggleTick(twig),
    };
    if (!twig || !keys[event.key] || event.altKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  }
}
