// The tree of what has been dropped, and what is chosen in it.

/** @import { Edits, Format, Listing, Part, Row } from "../worker/messages" */

const SIDECAR = ".mf.json";

export class Twig {
  /** @type {Twig[]} */
  children = [];
  /** What is in it, once it has been opened. @type {Listing | undefined} */
  inner;
  /** @type {Format | undefined} */
  format;
  /** Where it is an entry. A folder that is only implied has none. @type {{ listing: Listing, index: number } | undefined} */
  place;
  /** A dropped container's sidecar, which is read with it or travels with it. @type {Twig | undefined} */
  sidecar;
  /** @type {Edits} */
  edits = {};
  isOpen = false;
  isTicked = true;
  isDamaged = false;
  /** How many files it stands for, and how many of them are ticked. */
  total = 1;
  ticked = 1;

  /** @param {Row} row @param {Twig} [parent] */
  constructor(row, parent) {
    this.row = row;
    this.parent = parent;
    /** @type {number} */
    this.depth = parent ? parent.depth + 1 : -1;
    parent?.children.push(this);
  }

  get name() {
    return this.row.path.at(-1) ?? "";
  }

  get canOpen() {
    return this.children.length > 0 || (!!this.row.container && !this.inner);
  }

  /** An open container stands for its contents, and a closed one for itself. */
  get standsForContents() {
    return this.row.isDirectory || this.isOpen;
  }

  /** @param {boolean} isTicked */
  tick(isTicked) {
    this.isTicked = isTicked;
    for (const child of this.children) child.tick(isTicked);
  }

  recount() {
    const children = this.standsForContents ? this.children : [];
    this.total = children.length ? 0 : 1;
    this.ticked = children.length ? 0 : Number(this.isTicked);
    for (const child of children) {
      child.recount();
      this.total += child.total;
      this.ticked += child.ticked;
    }
  }

  /** The rows that can be seen below it. @param {Twig[]} list */
  shown(list = []) {
    for (const child of this.children) {
      list.push(child);
      if (child.isOpen) child.shown(list);
    }
    return list;
  }

  /** Gives the twigs that it added at its top. @param {Listing} listing */
  graft(listing) {
    const before = this.children.length;
    /** @type {Map<string, Twig>} */
    const folders = new Map();
    /** @param {string[]} path @returns {Twig} */
    const folderAt = (path) => {
      if (!path.length) return this;
      const key = JSON.stringify(path);
      const folder = folders.get(key) ?? new Twig({ path, isDirectory: true }, folderAt(path.slice(0, -1)));
      folders.set(key, folder);
      return folder;
    };
    const damaged = new Set(listing.notes.filter((note) => note.level === "error").map((note) => note.entry));
    listing.rows.forEach((row, index) => {
      const folder = row.isDirectory ? folderAt(row.path) : undefined;
      const twig = folder && folder !== this && !folder.place ? folder : new Twig(row, folderAt(row.path.slice(0, -1)));
      Object.assign(twig, {
        row,
        place: { listing, index },
        isDamaged: !!row.damage || damaged.has(row.path.join("/")),
      });
    });
    if (listing.isOfHostFiles) for (const folder of [this, ...folders.values()]) folder.#tuckSidecars(listing);
    const added = this.children.slice(before);
    for (const twig of added) twig.tick(!this.parent || this.isTicked);
    return added;
  }

  /** @param {Listing} listing */
  #tuckSidecars(listing) {
    const own = this.children.filter((twig) => twig.place?.listing === listing);
    const byName = new Map(own.map((twig) => [twig.name, twig]));
    for (const twig of own) if (twig.row.container) twig.sidecar = byName.get(twig.name + SIDECAR);
    const tucked = new Set(own.map((twig) => twig.sidecar));
    this.children = this.children.filter((twig) => !tucked.has(twig));
  }
}

/** @param {Twig} twig */
const isUnpacked = (twig) => !!twig.inner && twig.standsForContents;

/** The chosen files and opened containers, through any folders. @param {Twig} twig @returns {Twig[]} */
function chosenIn(twig) {
  return twig.children.flatMap((child) =>
    !child.ticked ? [] : child.row.isDirectory && !child.inner && child.children.length ? chosenIn(child) : [child],
  );
}

/**
 * What to write.
 * @param {Twig} root
 * @param {boolean} isSeparate whether a container's entries go in a folder of its name, if anything else is chosen
 */
export function selection(root, isSeparate) {
  let top = root;
  /** @type {Twig[]} */
  const unpacked = [];
  let canSeparate = false;
  let chosen = chosenIn(top);
  for (; chosen.length === 1 && isUnpacked(chosen[0]); chosen = chosenIn(top)) unpacked.push((top = chosen[0]));

  /** @type {Map<Listing, Part & { indexes: number[] }>} */
  const parts = new Map();
  /** @param {Twig | undefined} twig @param {string[]} within */
  function take(twig, within) {
    if (!twig?.place) return;
    const { listing, index } = twig.place;
    const part = parts.get(listing) ?? { route: listing.route, indexes: [], edits: [], within };
    parts.set(listing, part);
    part.indexes.push(index);
    if (Object.keys(twig.edits).length) part.edits.push([index, twig.edits]);
  }
  /** @param {Twig} twig @param {string[]} within where its listing goes @param {string[]} here */
  function visit(twig, within, here) {
    for (const child of twig.children.filter((each) => each.ticked)) {
      const isArchive = isUnpacked(child) && !child.row.isDirectory && child.format?.shape !== "wrapper";
      canSeparate ||= isArchive;
      const inside = (isArchive ? isSeparate : child.row.isDirectory) ? [...here, child.name] : here;
      if (isUnpacked(child)) {
        unpacked.push(child);
        visit(child, inside, inside);
        continue;
      }
      take(child, within);
      take(child.sidecar, within);
      if (child.row.isDirectory) visit(child, within, inside);
    }
  }
  visit(top, [], []);

  /** @type {Part[]} */
  const list = [...parts].map(([listing, part]) => ({
    ...part,
    indexes: part.indexes.length < listing.rows.length ? part.indexes.sort((a, b) => a - b) : undefined,
  }));
  // A disk with no file system has no entries, but its sectors can be copied.
  if (top.inner && !top.children.length) list.push({ route: top.inner.route, edits: [], within: [] });
  return { parts: list, unpacked, canSeparate, subject: top === root && chosen.length === 1 ? chosen[0] : top };
}
