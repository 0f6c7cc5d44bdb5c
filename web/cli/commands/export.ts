import { statSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { onDisk } from "../../node/files.js";
import type { ExportFormat, Info } from "../../node/index.js";
import { INPUT_OPTIONS, usageError } from "../arguments.js";
import { inputsOf, openInput } from "../input.js";
import { type CsvContent, csvContentOf, holdsForeignData, holdsTableOf, WORK_ENDING } from "../output/exported.js";
import { isStream } from "../output/output.js";
import { warn, withProgress } from "../terminal.js";
import type { Command } from "./command.js";

const ENDINGS: Record<ExportFormat, string> = {
  csv: ".csv",
  edf: ".edf",
  wfdb: ".hea",
  "beats-csv": ".csv",
  "beats-wfdb": ".atr",
  "activations-csv": ".csv",
};
const FORMATS = Object.keys(ENDINGS) as ExportFormat[];

interface Destination {
  stem: string;
  /** Where a file that the engine names goes. `undefined` is standard output. */
  pathOf: (name: string) => string | undefined;
}

/** Signal and beats both take the recording's name in a folder, so the second of them to come says what it holds. */
function stemIn(folder: string, to: ExportFormat, { name, kind }: Info): string {
  const stem = parse(name).name;
  if (to === "activations-csv") return `${stem}_activations`;
  if (ENDINGS[to] !== ".csv" || kind === "table") return stem;
  const content: CsvContent = to === "beats-csv" || kind === "rr" ? "beats" : "signal";
  const present = csvContentOf(join(folder, `${stem}.csv`)) ?? content;
  return present === content ? stem : `${stem}_${content}`;
}

function destination(to: ExportFormat, info: Info, out: string | undefined): Destination {
  const stem = parse(info.name).name;
  if (out === undefined) return { stem: `${stem}_export`, pathOf: (name) => (to.endsWith("csv") ? undefined : name) };
  const isFolder = onDisk("write", out, () => statSync(out, { throwIfNoEntry: false }))?.isDirectory();
  if (/[\\/]$/.test(out) || isFolder) return { stem: stemIn(out, to, info), pathOf: (name) => join(out, name) };
  if (to === "wfdb" || (to === "beats-wfdb" && parse(out).ext === "")) {
    return { stem: basename(out).replace(/\.(hea|dat|atr)$/i, ""), pathOf: (name) => join(dirname(out), name) };
  }
  return { stem, pathOf: (name) => (name.endsWith(WORK_ENDING) ? out + WORK_ENDING : out) };
}

export const exportCommand: Command = {
  usage: `export FILE --to ${FORMATS.join("|")} [--out PATH]`,
  summary: "Write the signal, beats or activations in another format, without patient identifiers",
  options: ["to", "out", ...INPUT_OPTIONS],
  arity: [1, 1],
  writesAtLength: true,
  run([path = ""], options, outputs) {
    const to = FORMATS.find((format) => format === options.to?.toLowerCase());
    if (to === undefined) throw usageError(`--to must be one of ${FORMATS.join(", ")}.`);
    const { recording, span, work } = openInput(path, options);
    const info = recording.info();
    info.notes.forEach(warn);
    const { stem, pathOf } = destination(to, info, options.out);
    outputs.protect(() => inputsOf(path, options));
    const columns = info.columns?.map(({ name }) => name) ?? [];
    const isIrreplaceable = (file: string) => !holdsTableOf(file, columns) && holdsForeignData(file);
    // The engine names each file only when it has something to write, which may take a search for beats.
    const main = stem + ENDINGS[to];
    const write = outputs.sink(pathOf, isIrreplaceable, [main]);

    // Nothing can lie beside a stream.
    const withWork = !isStream(pathOf(main));
    const hasOwnWork = Boolean(work?.edits.length || work?.beats || options.beats);
    if (!withWork && hasOwnWork && info.channels.length > 0 && (to === "csv" || to === "edf")) {
      warn("Only the signal is written here; name a file with --out to keep the beats and edits too.");
    }
    withProgress((progress) => recording.export(to, stem, write, { ...span, withWork, progress })).forEach(warn);
    const written = outputs.commit();
    if (written.length > 0) warn(`Wrote ${new Intl.ListFormat("en-GB").format(written)}.`);
  },
};
