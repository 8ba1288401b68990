/** A path as the C code has it: one character for each byte, whether or not those are UTF-8. */
export type Path = string;

export interface Status {
  dev: bigint;
  ino: bigint;
  size: bigint;
  mode: bigint;
  nlink: bigint;
  mtimeNs: bigint;
  ctimeNs: bigint;
}

export interface OpenOptions {
  reads: boolean;
  writes: boolean;
  creates: boolean;
  isExclusive: boolean;
  truncates: boolean;
  appends: boolean;
  followsLinks: boolean;
  waits: boolean;
  mode: number;
}

/** A null offset means the file's own position. */
export interface OpenFile {
  read(bytes: Uint8Array, offset: number | null): number;
  write(bytes: Uint8Array, offset: number | null): number;
  status(): Status;
  setTime(seconds: number): void;
  sync(): void;
  lock(isExclusive: boolean): void;
  isTerminal(): boolean;
  close(): void;
}

/** Failures are thrown, as errors whose `code` is the name of an errno. */
export interface FileSystem {
  open(path: Path, options: OpenOptions): OpenFile;
  status(path: Path, followsLinks: boolean): Status;
  access(path: Path, mode: number): void;
  realPath(path: Path): Path;
  list(path: Path): Path[];
  makeFolder(path: Path, mode: number): void;
  setFolderTime(path: Path, seconds: number): void;
  syncFolder(path: Path): void;
  remove(path: Path, isFolder: boolean): void;
  rename(from: Path, to: Path): void;
  link(from: Path, to: Path): void;
}

export interface Hash {
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array;
}

/** All that the WebAssembly module can reach. */
export interface Host {
  files: FileSystem;
  /** Standard input, output and error. */
  streams: OpenFile[];
  variable?(name: string): string | undefined;
  hash?(name: string): Hash;
  crc32?(bytes: Uint8Array, sum: number): number | undefined;
  attributesWanted?(path: Path): void;
  resultFreed?(isOfContainer: boolean): void;
  progress?(done: number, total: number): void;
  isInterrupted?(): boolean;
}
