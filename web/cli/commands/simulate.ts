import { mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { formatSetting } from "../../engine/format.js";
import { onDisk } from "../../node/files.js";
import { catalogue, type ExportFormat, Recording, writeExercise } from "../../node/index.js";
import { settingsOf, usageError } from "../arguments.js";
import { holdsForeignData } from "../output/exported.js";
import { holdsStudy } from "../output/irreplaceable.js";
import { columns, warn } from "../terminal.js";
import type { Command } from "./command.js";

const FORMATS: ExportFormat[] = ["csv", "edf", "wfdb"];

function listing(): string {
  const described = catalogue().simulators.map(({ id, title, params }) => {
    const rows = Object.entries(params).map(([name, parameter]) => [
      name,
      `${formatSetting(parameter.default)} ${parameter.unit}`,
      `${parameter.title}. ${parameter.description}`,
    ]);
    return [`${title} (${id})`, ...columns(rows)].join("\n");
  });
  return described.join("\n\n");
}

export const simulate: Command = {
  usage: `simulate [SIMULATOR [--set KEY=VALUE]... [--to ${FORMATS.join("|")}] [--out FOLDER]]`,
  summary: "Write a simulated recording with its truth, or list the simulators",
  options: ["set", "to", "out"],
  arity: [0, 1],
  writesAtLength: true,
  run([id], options, outputs) {
    if (id === undefined) {
      outputs.claim(undefined).writeLine(listing());
      return;
    }
    const to = FORMATS.find((format) => format === options.to?.toLowerCase());
    if (options.to !== undefined && !to) throw usageError(`--to must be one of ${FORMATS.join(", ")}.`);
    const recording = Recording.simulate(id, settingsOf(options));
    const folder = options.out ?? ".";
    onDisk("write", folder, () => mkdirSync(folder, { recursive: true }));
    const stem = `simulated-${id}`;
    const isTruth = (path: string) => basename(path).startsWith(`${stem}-truth`);
    const isIrreplaceable = (path: string) => (isTruth(path) ? holdsStudy(path) : holdsForeignData(path));
    const write = outputs.sink((name) => join(folder, name), isIrreplaceable);
    writeExercise(recording, stem, write, to);
    warn(`Wrote ${outputs.commit().join(", ")}.`);
  },
};
