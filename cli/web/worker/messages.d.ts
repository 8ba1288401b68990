// What the page and its worker say to each other.

export interface Format {
  id: string;
  title: string;
  shape: "archive" | "wrapper" | "convention";
  machine: string;
  kind: string;
  variants?: string;
  summary?: string;
  uses?: string;
  extension?: string;
  variantExtensions: Record<string, string>;
  needs?: string;
}

/** A file that was dropped, or with no `file` a folder. */
export interface Dropped {
  path: string;
  file?: File;
}

/** A drop's number, then the index of each entry that was opened on the way, with slashes. */
export type Route = string;

export type Edits = Record<string, string>;

export interface Row {
  path: string[];
  isDirectory: boolean;
  type?: string;
  /** Whose metadata it has. */
  machine?: string;
  modified?: string;
  text?: string;
  damage?: string;
  size?: number;
  resourceSize?: number;
  /** The format that it would open as. */
  container?: string;
  /** For a dropped file that does not open: what it is. */
  identity?: string;
}

export interface Field {
  key: string;
  value: string;
  description?: string;
  isEditable?: boolean;
}

export interface Note {
  level: "info" | "warning" | "error";
  code: string;
  file?: string;
  entry?: string;
  message: string;
}

export interface Change {
  kind: string;
  field: string;
  reason: string;
  entry?: string;
}

export interface Report {
  facts: Field[];
  notes: Note[];
  changes: Change[];
}

export interface Listing extends Report {
  route: Route;
  rows: Row[];
  isOfHostFiles: boolean;
}

/** The entries that are chosen from one listing. */
export interface Part {
  route: Route;
  /** Absent for all of them. */
  indexes?: number[];
  edits: [number, Edits][];
  /** The folders to put them in. */
  within: string[];
}

export interface Order {
  parts: Part[];
  name: string;
  /** The library's options, by name. */
  options: Record<string, string>;
}

export interface Outcome extends Report {
  download?: { name: string; content: Blob; count: number };
}

export type View = "text" | "data" | "resource";

export interface Requests {
  start(module: WebAssembly.Module): Format[];
  mount(drop: number, files: Dropped[], folder: string): void;
  open(route: Route): Listing;
  inspect(route: Route, index: number, edits: Edits): { row: Row; fields: Field[] };
  content(route: Route, index: number, view: View, size: number): string | Uint8Array;
  fieldsHeld(format: string): string[];
  write(order: Order): Outcome;
}

export type Reply = { progress: number | null } | { value: unknown } | { error: string; isFatal: boolean };
