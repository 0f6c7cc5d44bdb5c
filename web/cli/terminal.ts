/** Text for a person at a terminal. */
import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import { isMainThread } from "node:worker_threads";
import type { Progress } from "../node/index.js";

export const STANDARD_OUTPUT = 1;
export const STANDARD_ERROR = 2;

/** Keeps control characters in a file's text from acting on the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, " ");
}

/** Aligned columns; those in `right` are flush right. */
export function columns(rows: string[][], right: number[] = []): string[] {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = (rows[0] ?? []).map((_, column) => width(column));
  const pad = (cell: string, column: number) =>
    right.includes(column) ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  return rows.map((row) => `  ${row.map(pad).join("  ")}`.trimEnd());
}

/** Unlike Node's streams, it neither loses the rest of a short write nor needs the main thread. */
export function writeAll(descriptor: number, content: string | Uint8Array): void {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  if (isMainThread && descriptor <= STANDARD_ERROR && isatty(descriptor)) {
    // A console on Windows takes UTF-8 only through the stream.
    (descriptor === STANDARD_OUTPUT ? process.stdout : process.stderr).write(bytes);
    return;
  }
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (thrown) {
      if ((thrown as NodeJS.ErrnoException).code !== "EAGAIN") throw thrown;
      // The pipe is full, so wait a millisecond for its reader.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function show(text: string): void {
  try {
    writeAll(STANDARD_ERROR, text);
  } catch {
    // There is nowhere left to complain.
  }
}

export function warn(message: string): void {
  show(`heartbench: ${printable(message)}\n`);
}

/** Shows progress on a terminal once a job has taken half a second. */
export function withProgress<T>(job: (progress: Progress) => T): T {
  let due = performance.now() + 500;
  let shown = "";
  try {
    return job((done) => {
      if (!isatty(STANDARD_ERROR) || performance.now() < due) return;
      due = performance.now() + 100;
      shown = `\r${(100 * done).toFixed(0).padStart(3)} %`;
      show(shown);
    });
  } finally {
    if (shown) show("\r     \r");
  }
}
