/** A batch's rows as one table, and that table as files. */
import writeExcelFile from "write-excel-file/universal";
import { version } from "../../package.json";
import { tableToCsv } from "../engine/csv.js";
import type { Catalogue, Job, Settings, Table } from "../engine/types.js";
import { factsInComments } from "./comments.js";
import { listed } from "./matching.js";
import type { Facts, Join } from "./outcomes.js";
import type { Row } from "./rows.js";

/** The cohort methods take no column with this prefix as a feature unless they are told to. */
export const JOINED = "joined.";

export function isBatchTable(headings: string[]): boolean {
  return ["file", "status", "reason", "quality (%)"].every((name, position) => headings[position] === name);
}

/** A row that an earlier release left in an interrupted batch has none. */
function remarksOf({ remarks = {} }: Row): string | null {
  const sentences = Object.entries(remarks).map(([remark, keys]) => `${keys.join(", ")}: ${remark}.`);
  return sentences.join(" ") || null;
}

export function assemble(rows: Row[], joined: Join | null): Table {
  const facts = rows.map(
    (row): Facts => new Map([...factsInComments(row.comments), ...(joined?.facts.get(row.file) ?? [])]),
  );
  const table: Table = {
    file: rows.map(({ file }) => file),
    status: rows.map(({ reason }) => (reason === undefined ? "ok" : "failed")),
    reason: rows.map(({ reason }) => reason ?? null),
    "quality (%)": rows.map(({ quality }) => quality ?? null),
    edits: rows.map(({ edits }) => edits ?? null),
  };
  if (rows.some(({ span }) => span?.name !== undefined)) table.span = rows.map(({ span }) => span?.name ?? null);
  table["start (s)"] = rows.map(({ span }) => span?.start_s ?? null);
  table["end (s)"] = rows.map(({ span }) => span?.end_s ?? null);
  for (const name of new Set(rows.flatMap(({ values }) => Object.keys(values)))) {
    table[name] = rows.map(({ values }) => values[name] ?? null);
  }
  for (const name of new Set(facts.flatMap((own) => [...own.keys()]))) {
    table[JOINED + name] = facts.map((own) => own.get(name) ?? null);
  }
  table.analysis = rows.map(({ analysis }) => analysis ?? null);
  table.settings = rows.map(({ settings }) => settings || null);
  table["unmatched edits"] = rows.map(({ unmatched }) => unmatched ?? null);
  table.remarks = rows.map(remarksOf);
  table.missing = rows.map(({ missing }) => missing.join(" ") || null);
  return table;
}

/** What to check before the rows are compared. */
export function warningsOn(rows: Row[]): string[] {
  const settings = new Set(rows.flatMap((row) => row.settings ?? []));
  const files = new Set(rows.filter(({ unmatched }) => unmatched).map(({ file }) => file));
  return [
    ...(settings.size > 1 ? ["The rows do not all have the same settings; the column settings gives each row's."] : []),
    ...(files.size > 0 ? [`Some edits found no target in ${listed(files)}.`] : []),
  ];
}

/** Every parameter of the jobs, defaults included, and what else shaped the table. */
export function settingsOf(id: string, jobs: Job[], catalogue: Catalogue, others: Settings): Settings {
  const parameters = jobs.flatMap(({ method, effective }) =>
    Object.entries(catalogue.methods.find((entry) => entry.id === method)?.params ?? {}).map(([name, parameter]) => {
      const setting = name in effective ? (effective[name] ?? null) : parameter.default;
      const isFile = parameter.file && name in effective;
      return [`${method}.${name}`, isFile ? `a file of ${String(setting).length} characters` : setting] as const;
    }),
  );
  return { version, analysis: id, ...others, ...Object.fromEntries(parameters) };
}

/** A byte-order mark is added only where Excel needs one. */
export function csvOf(table: Table): string {
  const text = tableToCsv(table);
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}

/** Text goes in as text, so nothing becomes a formula. */
export function workbookOf(table: Table, settings: Settings): Promise<Blob> {
  const columns = Object.values(table);
  const heading = (value: string) => ({ value, fontWeight: "bold" as const });
  const rows = (columns[0] ?? []).map((_, row) => columns.map((cells) => cells[row] ?? null));
  const pairs = Object.entries(settings).map(([name, setting]) => [name, String(setting ?? "auto")]);
  return writeExcelFile([
    { sheet: "Results", data: [Object.keys(table).map(heading), ...rows], stickyRowsCount: 1, stickyColumnsCount: 1 },
    { sheet: "Settings", data: [["setting", "value"].map(heading), ...pairs], columns: [{ width: 36 }, { width: 40 }] },
  ]).toBlob();
}
