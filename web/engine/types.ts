/** The shapes that cross the WebAssembly boundary: Rust's, and those that only JavaScript has. */
export type * from "./generated.js";

export type Setting = string | number | boolean | number[] | null;
export type Settings = Record<string, Setting>;

/** Columns of equal length. */
export type Table = Record<string, (number | string | null)[]>;

/** A file, read a range at a time. */
export interface Source {
  path: string;
  size: number;
  /** Fills `into` with the bytes from `offset`, or throws. */
  read(offset: number, into: Uint8Array): void;
}

export interface Grouped {
  /** The path of the file that names the record. */
  main: string;
  /** The positions of the given files that it needs. */
  files: number[];
}

/** Hears how much of a job is done, from 0 to 1. */
export type Progress = (done: number) => void;

export interface RunOptions {
  settings?: Settings;
  /** Seconds from the start of the recording. */
  from?: number;
  until?: number;
  progress?: Progress;
}

/** `withWork` adds the files that bring the beats and edits back when the export is opened. */
export type ExportOptions = Omit<RunOptions, "settings"> & { withWork?: boolean };
