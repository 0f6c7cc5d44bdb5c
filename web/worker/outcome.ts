/** Splits a result into the little that the page reads and the bulk that it only passes on. */
import { tableToCsv, valuesToTable } from "../engine/csv.js";
import type { MethodResult, Table } from "../engine/types.js";
import { type Bulk, bulk, uniqueKey } from "./bulk.js";
import { textOf } from "./files.js";
import type { Outcome, Stops } from "./protocol.js";

const ROWS_SHOWN = 100;

export function headOf(table: Table): Table {
  return Object.fromEntries(Object.entries(table).map(([column, cells]) => [column, cells.slice(0, ROWS_SHOWN)]));
}

function stopsOf({ step_through: name, tables }: MethodResult): Stops | null {
  const table = tables[name ?? ""] ?? {};
  const times_s = (table.time_s ?? table.start_s ?? []) as number[];
  if (!name || times_s.length === 0) return null;
  const words = (row: number) =>
    Object.entries(table).flatMap(([column, cells]) =>
      typeof cells[row] === "string" && cells[row] ? `· ${column}: ${cells[row]}` : [],
    );
  return { name: name.replaceAll("_", " "), times_s, texts: times_s.map((_, row) => words(row).join(" ")) };
}

export function outcomeOf(json: string): Outcome {
  const result = JSON.parse(json) as MethodResult;
  const figures = result.figures.map((figure) => ({
    key: uniqueKey(),
    title: figure.title,
    isWide:
      figure.columns > 2 ||
      Boolean(figure.solid) ||
      Boolean(figure.seconds_per_frame) ||
      figure.panels.some((panel) => panel.paper),
    isSolid: figure.solid ?? false,
    frames: 1 + figure.panels.flatMap(({ layers }) => layers).reduce((last, { frame = 0 }) => Math.max(last, frame), 0),
    secondsPerFrame: figure.seconds_per_frame ?? 0,
    data: bulk(JSON.stringify(figure)),
  }));
  const tables = Object.entries(result.tables).map(([name, table]) => ({
    name,
    rows: Object.values(table)[0]?.length ?? 0,
    head: headOf(table),
  }));
  return { ...result, figures, tables, stops: stopsOf(result), json: bulk(json) };
}

/** One of a result's tables, or its values where none is named. */
export function resultCsv({ json, table }: { json: Bulk; table: string | null }): Blob {
  const { tables, values } = JSON.parse(textOf(json)) as MethodResult;
  const text = tableToCsv(table === null ? valuesToTable(values) : (tables[table] ?? {}));
  // Without a byte-order mark, Excel garbles units such as ms².
  return new Blob(table === null ? ["\ufeff", text] : [text], { type: "text/csv" });
}
