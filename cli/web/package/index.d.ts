/** Says what each file is. Folders are searched. */
export function identify(paths: string | string[]): Promise<Identity[]>;

/** Gives the entries of a container, a folder or either half of a pair, and tests their checksums. */
export function list(input: string, options?: ReadOptions): Promise<Report>;

/** Writes the entries of all inputs as one output. Without `to`, its extension gives the format. */
export function convert(inputs: string | string[], output: string, options?: ConvertOptions): Promise<Report>;

/** What the functions reject with, whenever the command would have failed. */
export class MetaferryError extends Error {
  /** 1 for bad input or failed output, 2 for wrong usage, 3 if the target cannot hold the input. */
  status: number;
  /** What was found before the failure. */
  report?: Report;
}

/** These are the command's options. */
export interface ReadOptions {
  from?: string;
  unwrap?: boolean;
  only?: string | string[];
  /** Edits to every file, such as `{ "prodos.type": "BIN" }`. */
  set?: Record<string, string>;
  ignoreSidecar?: boolean;
  charset?: string;
  zone?: string;
  salvage?: boolean;
  maxSize?: number | string;
  maxEntries?: number;
}

export interface ConvertOptions extends ReadOptions {
  /** FORMAT, or FORMAT:VARIANT. */
  to?: string;
  sidecar?: "auto" | "always" | "never";
  strict?: boolean;
  dryRun?: boolean;
  force?: boolean;
  text?: boolean | "cr" | "lf" | "crlf";
  volumeSize?: number | string;
}

export interface Identity {
  path: string;
  /** Null for no container. */
  format: string | null;
  variant?: string;
  confidence?: number;
  basis?: string;
  puid?: string;
  looks_like?: string;
  opened_by?: string;
}

/** The command's JSON. What is absent is left out. */
export interface Report {
  metaferry: number;
  source?: { name: string; format?: string; variant?: string; size?: number; sha256?: string };
  output?: { format?: string; variant?: string };
  entries: Entry[];
  notes?: Note[];
  losses?: Change[];
  derived?: Change[];
  renamed?: Change[];
}

export interface Entry {
  path: string[];
  kind: "file" | "directory";
  data?: Fork;
  resource?: Fork;
  created?: string;
  modified?: string;
  comment?: string;
  damage?: string;
  access?: string[];
  prodos?: Record<string, string | number>;
  mac?: Record<string, string | number>;
  acorn?: Record<string, string | number>;
  spectrum?: Record<string, number>;
  [other: string]: unknown;
}

export interface Fork {
  size: number;
  sha256?: string;
}

export interface Note {
  level: "info" | "warning" | "error";
  code: string;
  message: string;
  file?: string;
  path?: string[];
}

export interface Change {
  /** An index into `entries`. */
  entry: number;
  field: string;
  reason: string;
}
