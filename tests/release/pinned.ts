/** Reads and writes the JSON files of this folder, an entry a line, so that a change makes a short diff. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export function pathOf(name) {
  return join(import.meta.dirname, name);
}

export function readPinned(name) {
  return JSON.parse(readFileSync(pathOf(name), "utf8"));
}

function laidOut(data, depth) {
  if (depth === 0) return JSON.stringify(data);
  const lines = Object.entries(data).map(([key, item]) => `${JSON.stringify(key)}: ${laidOut(item, depth - 1)}`);
  return `{\n${lines.join(",\n")}\n}`;
}

export function writePinned(name, data) {
  writeFileSync(pathOf(name), `${laidOut(data, 2)}\n`);
}
