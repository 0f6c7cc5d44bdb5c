/** What the page and its workers say to each other. A job carries all that it needs, so any worker can take it. */
import type { ErrorKind } from "../engine/errors.js";
import type { MethodResult, ReadOptions, Settings, Table } from "../engine/types.js";
import type { Bulk } from "./bulk.js";
import type { jobs } from "./jobs.js";

export interface DroppedFile {
  /** With the folders that it was dropped in. */
  path: string;
  file: File;
}

/** The files of one record, and the path of the one that names it. */
export interface Dropped {
  main: string;
  files: DroppedFile[];
}

export type Origin = Dropped | { example: string };

export interface Simulated {
  simulator: string;
  settings: Settings;
}

/** A recording as the user has set it up. */
export interface Subject {
  /** Differs whenever the origin or the options do. */
  key: string;
  origin: Origin | Simulated;
  options: ReadOptions;
  /** JSON of the work, with a number that changes when it does. */
  work: { revision: number; data: Bulk };
  /** What workers have found in it so far. The list only grows. */
  products: Products[];
}

/** Costly products that one worker found, such as the beats, for the others. */
export interface Products {
  id: string;
  data: Bulk;
}

export interface StoredFigure {
  key: string;
  title: string;
  /** Whether it needs the width of the page. */
  isWide: boolean;
  isSolid: boolean;
  /** 1 for a still figure. */
  frames: number;
  secondsPerFrame: number;
  data: Bulk;
}

export interface TableSummary {
  name: string;
  rows: number;
  head: Table;
}

/** Moments that the user can step through. */
export interface Stops {
  name: string;
  times_s: number[];
  texts: string[];
}

export interface Outcome extends Omit<MethodResult, "figures" | "tables"> {
  figures: StoredFigure[];
  tables: TableSummary[];
  stops: Stops | null;
  json: Bulk;
}

export type JobName = keyof typeof jobs;
export type Request<Name extends JobName> = Parameters<(typeof jobs)[Name]>[0];
export type Response<Name extends JobName> = Awaited<ReturnType<(typeof jobs)[Name]>>;

export type ToWorker = WebAssembly.Module | { name: JobName; request: unknown; sharesProducts: boolean };

export type FromWorker =
  | { progress: number }
  | { response: unknown; products?: Products }
  | { failure: { message: string; kind: ErrorKind; option?: string } };
