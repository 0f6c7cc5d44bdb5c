/** Reads a spreadsheet about the recordings of a batch. */
import { identifiers, Recording } from "../engine/engine.js";
import type { Source, Table } from "../engine/types.js";

export interface Sheet {
  name: string;
  table: Table;
  /** Hospital numbers and names. They can match rows to recordings, and are never shown or written. */
  identifiers: Table;
  notes: string[];
}

export function readSheet(sources: Source[], main: string): Sheet {
  const recording = Recording.open(sources, main, { kind: "table" });
  try {
    const { name, notes } = recording.info();
    return { name, notes, table: recording.table(), identifiers: identifiers(sources, main) };
  } finally {
    recording.close();
  }
}
