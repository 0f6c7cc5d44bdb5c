/** The catalogue's examples as files, repeated any number of times. */
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type ExportFormat, type Kind, Recording, type Table } from "heartbench";

/** A tenth of the most that the simulator gives. */
const USUAL_POINTS = 500;

function exported(recording: Recording, format: ExportFormat, stem: string, extension: string): Buffer {
  const chunks: Uint8Array[] = [];
  recording.export(format, stem, (name, bytes) => name.endsWith(extension) && chunks.push(bytes));
  return Buffer.concat(chunks);
}

function writeSignal(recording: Recording, folder: string, stem: string, times: number): string {
  const [header, frames] = [exported(recording, "wfdb", stem, ".hea"), exported(recording, "wfdb", stem, ".dat")];
  writeFileSync(join(folder, `${stem}.dat`), "");
  for (let done = 0; done < times; done++) appendFileSync(join(folder, `${stem}.dat`), frames);
  const longer = (_: string, start: string, length: string) => `${start}${times * Number(length)}`;
  writeFileSync(join(folder, `${stem}.hea`), header.toString().replace(/^((?:\S+ ){3})(\d+)/, longer));
  return join(folder, `${stem}.hea`);
}

function repeatedBeats(recording: Recording, times: number): Table {
  const { time_s = [], label = [] } = recording.run("beats").tables.beats ?? {};
  const period = Number(time_s.at(-1)) - 2 * Number(time_s[0]) + Number(time_s[1]);
  const copies = [...Array(times).keys()];
  return {
    time_s: copies.flatMap((copy) => time_s.map((time) => (Number(time) + copy * period).toFixed(4))),
    label: copies.flatMap(() => label),
  };
}

/** A map gets more points instead, because two cannot lie in one place. */
function repeatedRows(recording: Recording, times: number): Table {
  const table = recording.table();
  const patients = new Set(table.patient ?? [0]).size;
  if (table.x_mm) return simulatedMap(times * Math.min(table.x_mm.length / patients, USUAL_POINTS), patients);
  const repeated = (cells: Table[string]) => Array.from({ length: times }, () => cells).flat();
  return Object.fromEntries(Object.entries(table).map(([name, cells]) => [name, repeated(cells)]));
}

export function simulatedMap(points: number, patients = 1): Table {
  return (
    Recording.example("two-wavefronts").run("sim-scarred-ventricle", { settings: { points, patients } }).tables
      .points ?? {}
  );
}

export function writeTable(path: string, table: Table): string {
  const columns = Object.values(table);
  const rows = (columns[0] ?? []).map((_, row) => columns.map((cells) => cells[row]).join(","));
  writeFileSync(path, [Object.keys(table).join(","), ...rows].join("\n"));
  return path;
}

export function repeatedExample(folder: string, example: string, times: number): { file: string; kind: Kind } {
  const [recording, stem] = [Recording.example(example), `${example.replaceAll("-", "_")}_${times}`];
  try {
    const { kind } = recording.info();
    if (kind !== "rr" && kind !== "table") return { file: writeSignal(recording, folder, stem, times), kind };
    const table = kind === "rr" ? repeatedBeats(recording, times) : repeatedRows(recording, times);
    return { file: writeTable(join(folder, `${stem}.csv`), table), kind };
  } finally {
    recording.close();
  }
}
