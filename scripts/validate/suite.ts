/** What a validation suite is, and what most of them need. */
import { spawnSync } from "node:child_process";
import { basename, dirname, join } from "node:path";
import { fileSource, type MethodResult, openFile, type ReadOptions, Recording } from "heartbench";
import { ensurePython } from "../lib/python.mjs";
import { root } from "../lib/shell.mjs";
import type { Check } from "./check.js";
import type { Figure } from "./figures.js";

export type { Check };

/** The default export of each file in `suites/`. */
export interface Suite {
  title: string;
  /** The data folder's subfolders that it reads. Without one of them it is skipped. */
  folders: string[];
  /** For each table of its figures, by title: how they are measured. This goes on the accuracy page. */
  captions?: Record<string, string>;
  run(data: string): Iterable<Check | Figure>;
}

/** Opening a file looks at all its neighbours, and a folder of the 2017 challenge has thousands. */
function open(path: string, options: ReadOptions): Recording {
  if (basename(dirname(path)) !== "cinc2017") return openFile(path, options);
  const header = fileSource(path);
  return Recording.open([header, fileSource(path.replace(/hea$/, "mat"))], header.path, options);
}

export function withRecording<T>(path: string, use: (recording: Recording) => T, options: ReadOptions = {}): T {
  const recording = open(path, options);
  try {
    return use(recording);
  } finally {
    recording.close();
  }
}

/** A result's value. A missing one is NaN, which fails any bound. */
export function valueOf(result: MethodResult, key: string): number {
  return result.values[key]?.value ?? NaN;
}

/** A column of numbers, with NaN for each empty cell. */
export function columnOf(result: MethodResult, table: string, column: string): number[] {
  const cells = result.tables[table]?.[column];
  if (!cells) throw new Error(`${result.method} gave no column ${table}.${column}.`);
  return cells.map((cell) => (typeof cell === "number" ? cell : NaN));
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return mean(sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1));
}

export function standardDeviation(values: number[]): number {
  const centre = mean(values);
  return Math.sqrt(values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1));
}

/** Runs a script of `peers/`, which reads JSON from standard input and prints JSON. */
export function askPeer(script: string, input: unknown): unknown {
  const { status, stdout } = spawnSync(ensurePython("peers"), [join(root, "scripts/validate/peers", script)], {
    input: JSON.stringify(input),
    stdio: ["pipe", "pipe", "inherit"],
    maxBuffer: 2 ** 29,
  });
  if (status !== 0) throw new Error(`The peer ${script} failed.`);
  return JSON.parse(stdout.toString());
}
