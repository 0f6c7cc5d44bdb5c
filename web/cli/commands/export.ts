import { statSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { onDisk } from "../../node/files.js";
import type { ExportFormat } from "../../node/index.js";
import { INPUT_OPTIONS, usageError } from "../arguments.js";
import { inputsOf, openInput } from "../input.js";
import { warn, withProgress } from "../terminal.js";
import type { Command } from "./command.js";

const FORMATS: ExportFormat[] = ["csv", "edf", "wfdb", "beats-csv", "beats-wfdb"];
const ENDINGS = { csv: ".csv", edf: ".edf", wfdb: ".hea", "beats-csv": ".csv", "beats-wfdb": ".atr" };

interface Destination {
  stem: string;
  /** Where a file that the engine names goes. `undefined` is standard output. */
  pathOf: (name: string) => string | undefined;
}

function destination(to: ExportFormat, inputName: string, out: string | undefined): Destination {
  const stem = parse(inputName).name;
  if (out === undefined) return { stem: `${stem}_export`, pathOf: (name) => (to.endsWith("csv") ? undefined : name) };
  const isFolder = onDisk("write", out, () => statSync(out, { throwIfNoEntry: false }))?.isDirectory();
  if (/[\\/]$/.test(out) || isFolder) return { stem, pathOf: (name) => join(out, name) };
  if (to === "wfdb" || (to === "beats-wfdb" && parse(out).ext === "")) {
    return { stem: basename(out).replace(/\.(hea|dat|atr)$/i, ""), pathOf: (name) => join(dirname(out), name) };
  }
  return { stem, pathOf: () => out };
}

export const exportCommand: Command = {
  usage: `export FILE --to ${FORMATS.join("|")} [--out PATH]`,
  summary: "Write the signal or the beats in another format, without patient identifiers",
  options: ["to", "out", ...INPUT_OPTIONS],
  arity: [1, 1],
  writesAtLength: true,
  run([path = ""], options, outputs) {
    const to = FORMATS.find((format) => format === options.to?.toLowerCase());
    if (to === undefined) throw usageError(`--to must be one of ${FORMATS.join(", ")}.`);
    const { recording, span } = openInput(path, options);
    const { name, notes } = recording.info();
    notes.forEach(warn);
    const { stem, pathOf } = destination(to, name, options.out);
    outputs.protect(() => inputsOf(path, options));
    // The engine names each file only when it has something to write, which may take a search for beats.
    const write = outputs.sink(pathOf, [stem + ENDINGS[to]]);
    withProgress((progress) => recording.export(to, stem, write, { ...span, progress })).forEach(warn);
    const written = outputs.commit();
    if (written.length > 0) warn(`Wrote ${written.join(" and ")}.`);
  },
};
