/** A simulated recording and its truth as files, to hand out as an exercise. */
import { tableToCsv, valuesToTable } from "./csv.js";
import type { Recording } from "./engine.js";
import type { ExportFormat } from "./types.js";

/** Calls `write` with each file's bytes in order. The files of the truth have `truth` in their names. */
export function writeExercise(
  recording: Recording,
  stem: string,
  write: (fileName: string, bytes: Uint8Array<ArrayBuffer>) => void,
  to: ExportFormat = recording.info().kind === "rr" ? "csv" : "edf",
): void {
  const writeText = (ending: string, text: string) => write(`${stem}-truth${ending}`, new TextEncoder().encode(text));
  const { params = {}, values = {}, tables = {} } = recording.truth() ?? {};
  recording.export(to, stem, write);
  writeText(".csv", `\ufeff${tableToCsv(valuesToTable(values))}`);
  writeText("-settings.json", JSON.stringify(params, null, 2));
  for (const [name, table] of Object.entries(tables)) writeText(`-${name.replaceAll("_", "-")}.csv`, tableToCsv(table));
}
