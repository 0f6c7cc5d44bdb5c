/** Knows the files that `export` and `simulate` wrote, in this release or an earlier one, by how they start. */
import { existsSync, statSync } from "node:fs";
import { headOf, holdsData } from "./irreplaceable.js";

/** Added to the name of an export, it names the work file. */
export const WORK_ENDING = "-work";

const BEATS_CSV = /^time_s,rr_ms,label[,\n]/;
const ACTIVATIONS_CSV = /^channel,time_s\n/;
const SIGNAL_CSV = /^time_s,[^\r]*$/;
const EDF = /^0 {7}X X X X {73}Startdate X X X X {63}01\.01\.85/;
/** A record line without a date, and then either nothing or a signal in the record's own file. */
const WFDB_HEADER = /^([\w-]+) \d+ [\d.]+ \d+( [\d:.]+)?\n($|\1\.dat (16|32)(x\d+)? \S+\(-?\d+\)\/\S+ \4 0 [^#]*$)/;
const WORK_FILE = /^\{"type":"heartbench-export"/;
const TIME_RESOLUTION = /^.{4}## time resolution: [\d.]+/s;
/** The step back by which WFDB's own libraries end their notes, as it reads in UTF-8. */
const END_OF_NOTES = /^.{4}## time resolution: [\d.]+\0{1,2}\ufffd{5}/s;

export type CsvContent = "signal" | "beats" | "activations";

/** What an exported CSV file holds. `undefined` for any other file, and for none. */
export function csvContentOf(path: string): CsvContent | undefined {
  const head = statSync(path, { throwIfNoEntry: false })?.isFile() ? headOf(path) : "";
  if (BEATS_CSV.test(head)) return "beats";
  if (ACTIVATIONS_CSV.test(head)) return "activations";
  return SIGNAL_CSV.test(head) ? "signal" : undefined;
}

function isExport(path: string): boolean {
  if (path.endsWith(".dat")) {
    const header = path.replace(/dat$/, "hea");
    if (existsSync(header)) return isExport(header);
  }
  const head = headOf(path);
  const isAnnotations = TIME_RESOLUTION.test(head) && !END_OF_NOTES.test(head);
  return isAnnotations || csvContentOf(path) !== undefined || [EDF, WFDB_HEADER, WORK_FILE].some((it) => it.test(head));
}

/** Whether it is a study, or a recording or a spreadsheet that came from elsewhere. */
export function holdsForeignData(path: string): boolean {
  return !isExport(path) && holdsData(path);
}

/** Whether it starts as the export of a table with these columns would. */
export function holdsTableOf(path: string, columns: string[]): boolean {
  const unquoted = (text: string) => text.replace(/["']/g, "");
  const [expected, head] = [unquoted(`${columns.join(",")}\n`), unquoted(headOf(path))];
  return columns.length > 0 && (head.startsWith(expected) || expected.startsWith(head));
}
