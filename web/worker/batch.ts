/** The jobs of a batch. Each closes its recording, so that memory does not grow with their number. */
import { matcher } from "../batch/matching.js";
import { type Assignment, rowsOf } from "../batch/rows.js";
import { readSheet, type Sheet } from "../batch/sheet.js";
import { workbookOf } from "../batch/table.js";
import { check, type Recording } from "../engine/engine.js";
import { plan } from "../engine/study.js";
import type { Settings, Table, Work } from "../engine/types.js";
import { sourceOf } from "./files.js";
import type { Dropped, Origin } from "./protocol.js";
import { openOrigin } from "./recordings.js";

function using<T>(recording: Recording, use: (recording: Recording) => T): T {
  try {
    return use(recording);
  } finally {
    recording.close();
  }
}

function sheetIn({ main, files }: Dropped): Sheet {
  return readSheet(files.map(sourceOf), main);
}

function kindOf(origin: Dropped): string | undefined {
  try {
    return using(openOrigin(origin, {}), (recording) => recording.info().kind);
  } catch {
    return undefined;
  }
}

export const batchJobs = {
  /** Throws on an impossible setting. */
  planBatch({ id, work }: { id: string; work: Work }) {
    check(id, {}, work);
    return plan(work, id);
  },

  rows: ({ origin, work, assignment }: { origin: Origin; work: Work; assignment: Assignment }) =>
    using(openOrigin(origin, work.options), (recording) => {
      recording.apply(work);
      return rowsOf(recording, assignment);
    }),

  readSheet: sheetIn,

  /** The file as a sheet, if it is a table or is about the recordings in `names`. Numbered rows can pass for a signal. */
  sheetAbout({ names, ...origin }: Dropped & { names: string[] }): Sheet | null {
    const sheet = sheetIn(origin);
    const headed = Object.entries(sheet.table).filter(([name]) =>
      /^(file|record|id\b|name|subject|patient)|[ _](id|file)$/i.test(name),
    );
    const columns = [...headed.map(([, cells]) => cells), ...Object.values(sheet.identifiers)];
    const namesRecordings = (cells: Table[string]) => {
      const named = new Set(matcher(names)(cells).flatMap(({ files }) => files));
      return new Set(cells).size > 1 && 2 * named.size > new Set(cells).size;
    };
    return columns.some(namesRecordings) || kindOf(origin) === "table" ? sheet : null;
  },

  workbook: ({ table, settings }: { table: Table; settings: Settings }) => workbookOf(table, settings),
};
