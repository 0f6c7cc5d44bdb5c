/** What a benchmark is, and the input that several share. */
import { closeSync, openSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { Recording } from "heartbench";
import type { Check } from "../validate/check.js";
import { columnOf } from "../validate/suite.js";

/** The default export of each file in `suites/`. It may write into `folder`. */
export interface Benchmark {
  title: string;
  run(folder: string): Iterable<Check> | AsyncIterable<Check>;
}

/** In seconds: the fastest of three runs, or of fewer if they are slow. */
export function timed(work: () => unknown): number {
  const runs: number[] = [];
  while (runs.length < 3 && runs.every((seconds) => seconds < 3)) {
    const start = performance.now();
    work();
    runs.push((performance.now() - start) / 1000);
  }
  return Math.min(...runs);
}

/** A simulated example as 16-bit samples, `gain` to its unit, one array a lead, resampled by straight lines. */
export function simulatedLeads(example: string, rate: number, gain = 1000): Int16Array[] {
  const chunks: Uint8Array[] = [];
  Recording.example(example).export("csv", example, (_, bytes) => chunks.push(bytes));
  const rows = Buffer.concat(chunks)
    .toString()
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.split(",").map(Number));
  const step = 1 / rate / (rows[1]?.[0] ?? NaN);
  const columns = [...(rows[0] ?? []).keys()].slice(1);
  return columns.map((column) =>
    Int16Array.from({ length: Math.floor(rows.length / step) - 2 }, (_, index) => {
      const [row, share] = [Math.floor(index * step), (index * step) % 1];
      return Math.round(gain * ((1 - share) * (rows[row]?.[column] ?? 0) + share * (rows[row + 1]?.[column] ?? 0)));
    }),
  );
}

/** Writes a WFDB record that repeats twelve simulated minutes, and gives the paths of its header and signal. */
export function longRecord(folder: string, hours: number, leads: number, rate: number): [string, string] {
  const name = `ecg_${hours * 60}_${leads}_${rate}`;
  const [header, signal] = [join(folder, `${name}.hea`), join(folder, `${name}.dat`)];
  const sources = simulatedLeads("ectopy", rate);
  const period = sources[0]?.length ?? 1;
  const frames = Int16Array.from(
    { length: period * leads },
    (_, index) => sources[(index % leads) % 2]?.[Math.floor(index / leads)] ?? 0,
  );
  const [total, file] = [hours * 3600 * rate, openSync(signal, "w")];
  for (let done = 0; done < total; done += period)
    writeSync(file, frames.subarray(0, Math.min(period, total - done) * leads));
  closeSync(file);
  const lines = Array.from({ length: leads }, (_, lead) => `${name}.dat 16 1000/mV 16 0 0 0 0 ECG${lead + 1}\n`);
  writeFileSync(header, `${name} ${leads} ${rate} ${total} 9:00:00\n${lines.join("")}`);
  return [header, signal];
}

/** Writes intervals in whole milliseconds, one a line, by repeating those of the simulated day. */
export function intervalFile(folder: string, count: number): string {
  const day = Recording.example("rr-day");
  const times = columnOf(day.run("beats"), "beats", "time_s");
  day.close();
  const intervals = times.slice(1).map((time, index) => Math.round(1000 * (time - (times[index] ?? NaN))));
  const path = join(folder, `rr_${count}.txt`);
  writeFileSync(path, Array.from({ length: count }, (_, index) => intervals[index % intervals.length]).join("\n"));
  return path;
}

/** Prints a row of a Markdown table, with numbers to three digits, and under a heading its rule. */
export function printRow(cells: (string | number)[], isHeading = false): void {
  const text = (cell: string | number) => (typeof cell === "string" ? cell : String(Number(cell.toPrecision(3))));
  console.log(`| ${cells.map(text).join(" | ")} |${isHeading ? `\n${"|---".repeat(cells.length)}|` : ""}`);
}
