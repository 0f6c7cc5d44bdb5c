/** Work timed in a process of its own, which gives each piece its own peak memory. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { ReadOptions, Settings } from "heartbench";
import { root } from "../lib/shell.mjs";

export const SHIPPED = join(root, "dist");
const PEAK = ["--import", new URL("peak.mjs", import.meta.url).href];

/** Methods to run one after the other on a file or an example. */
export interface Job {
  methods: string[];
  file?: string;
  read?: ReadOptions;
  example?: string;
  /** A file of beats, in place of detection. */
  beats?: string;
  settings?: Settings;
  until?: number;
  /** A `dist` folder. */
  build?: string;
  /** A method to run before the clock starts, for what it leaves to later ones, such as the beats. */
  after?: string;
  /** Leaves out writing the tables and figures as JSON. */
  valuesOnly?: boolean;
  /** At most this many, and no more than fit into three seconds. */
  runs?: number;
}

export interface Timing {
  /** Of the fastest run. */
  seconds: number;
  first_s: number;
  /** Resident memory of the whole process. */
  peak_mb: number;
  /** The WebAssembly memory after the first run. */
  engine_mb?: number;
  values: Record<string, number | null>;
  refusal?: string;
}

export interface Finished {
  seconds: number;
  peak_mb: number;
  output: string;
}

/** From start to exit. The program writes its peak memory to descriptor 3. */
export function wholeProcess(program: string, args: string[]): Finished {
  const start = performance.now();
  const { status, output } = spawnSync(program, args, {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: 2 ** 29,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${[program, ...args].join(" ")} failed: ${String(output[2])}`);
  return { seconds, peak_mb: Number(String(output[3])), output: String(output[1]) };
}

export function commandLine(...args: string[]): Finished {
  return wholeProcess(process.execPath, [...PEAK, join(SHIPPED, "cli.mjs"), ...args]);
}

/** What a program that times itself has printed. */
export function reported({ output, peak_mb }: Finished): Timing {
  return { ...(JSON.parse(output) as Omit<Timing, "peak_mb">), peak_mb };
}

export function inProcess(job: Job): Timing {
  const whole = JSON.stringify({ build: SHIPPED, runs: 10, ...job });
  return reported(wholeProcess(process.execPath, [...PEAK, join(root, "scripts/bench/job.mjs"), whole]));
}

export function fastest(runs: number, start: () => Finished): Finished {
  return Array.from({ length: runs }, start).reduce((best, run) => (run.seconds < best.seconds ? run : best));
}
