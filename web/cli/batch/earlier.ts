/** Tells what an earlier run of a batch wrote among the recordings from the recordings themselves. */
import { statSync } from "node:fs";
import { readSheet } from "../../batch/sheet.js";
import { isBatchTable } from "../../batch/table.js";
import { fileSource } from "../../node/index.js";
import { headOf } from "../output/irreplaceable.js";

export interface OutputPaths {
  table: string;
  settings: string;
  partial: string;
}

export function outputPaths(table: string): OutputPaths {
  return { table, settings: table.replace(/\.\w+$/, ".settings.json"), partial: `${table}.partial` };
}

function headingsOf(path: string): string[] {
  if (/\.csv$/i.test(path)) return headOf(path).replaceAll('"', "").split(/[,;]/);
  const source = fileSource(path);
  return Object.keys(readSheet([source], source.path).table);
}

/** Those of the paths that hold what a batch writes there. */
export function earlierOutputs({ table, settings, partial }: OutputPaths): string[] {
  const holds = (path: string, isOurs: () => boolean) => {
    try {
      return statSync(path).isFile() && isOurs() ? [path] : [];
    } catch {
      return [];
    }
  };
  return [
    ...holds(table, () => isBatchTable(headingsOf(table))),
    ...holds(settings, () => /^\{\s*"version": "[^"]*",\s*"analysis":/.test(headOf(settings))),
    ...holds(partial, () => /^\n*($|\["[0-9a-f]{64}")/.test(headOf(partial))),
  ];
}
