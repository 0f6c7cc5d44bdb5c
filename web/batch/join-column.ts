/** Decides which column of a sheet names the recordings. */
import { type Match, matcher } from "./matching.js";
import type { Sheet } from "./sheet.js";

export interface IdColumn {
  name: string;
  /** One for each row. */
  matches: Match[];
  /** The rows that claim each recording. */
  rowsOf: Map<string, number[]>;
}

const ID_HEADING = /^(file|record|name|subject|patient|participant)|(?<![a-z])(p?id|file|no|nr|number|code)(?![a-z])/i;
/** What R and pandas leave over their row numbers. */
const NO_HEADING = /^(Column 1|Unnamed: 0)$/;

export function columnNames({ table, identifiers }: Sheet): string[] {
  return Object.keys({ ...identifiers, ...table });
}

export function idColumn({ table, identifiers }: Sheet, name: string, match: ReturnType<typeof matcher>): IdColumn {
  const matches = match(identifiers[name] ?? table[name] ?? []);
  const rowsOf = new Map<string, number[]>();
  for (const [row, { files }] of matches.entries()) {
    const [file] = files;
    if (file !== undefined && files.length === 1) rowsOf.set(file, [...(rowsOf.get(file) ?? []), row]);
  }
  return { name, matches, rowsOf };
}

function filledIds({ matches }: IdColumn): string[] {
  return matches.map(({ id }) => id).filter((id) => id !== "");
}

/** Whether it names most of the recordings that it could. */
function fits(column: IdColumn, recordings: number): boolean {
  return 2 * column.rowsOf.size > Math.min(filledIds(column).length, recordings);
}

/** Ages and scores match numbered files by chance, but they repeat, or match few of them. */
function isChance(column: IdColumn, recordings: number): boolean {
  const ids = filledIds(column);
  if (ids.some((id) => Number.isNaN(Number(id)))) return false;
  const areDistinct = new Set(ids).size >= 0.9 * ids.length;
  return !areDistinct || !fits(column, recordings) || column.rowsOf.size < Math.min(3, recordings);
}

function holdsFileNames({ matches }: IdColumn): boolean {
  const matched = matches.filter(({ files }) => files.length === 1);
  return 2 * matched.filter(({ isFileName }) => isFileName).length > matched.length;
}

function isLoose({ matches }: IdColumn): boolean {
  return matches.some((match) => match.isLoose);
}

/** Whether they give one recording different rows, or one row different recordings. */
function disagree(one: IdColumn, other: IdColumn): boolean {
  return [...one.rowsOf].some(([file, rows]) => {
    const [otherRows, otherFiles] = [other.rowsOf.get(file), other.matches[rows[0] ?? 0]?.files ?? []];
    const isOtherRow = otherRows !== undefined && !rows.some((row) => otherRows.includes(row));
    return isOtherRow || (otherFiles.length === 1 && otherFiles[0] !== file);
  });
}

export interface Choice {
  best: IdColumn | undefined;
  /** Columns that fit too but disagree with it, so that the user has to choose. */
  rivals: IdColumn[];
  /** Those that disagree too, but give way to its exact file names. */
  overruled: IdColumn[];
}

export function chooseIdColumn(sheet: Sheet, files: string[]): Choice {
  const match = matcher(files);
  const isHeaded = (name: string) => ID_HEADING.test(name) || name in sheet.identifiers;
  const names = columnNames(sheet);
  const columns = names
    .filter((name) => !NO_HEADING.test(name) || !names.some(isHeaded))
    .map((name) => idColumn(sheet, name, match));
  const candidates = columns
    .filter((column) => column.rowsOf.size > 0 && (isHeaded(column.name) || !isChance(column, files.length)))
    .toSorted((a, b) => b.rowsOf.size - a.rowsOf.size || Number(isHeaded(b.name)) - Number(isHeaded(a.name)));
  const firm = candidates.filter((column) => !isLoose(column));
  const [widest] = firm;
  if (!widest) {
    // Ids that each fit several recordings join nothing, but their column shows the user why.
    const best = columns.find(
      (column) => isHeaded(column.name) && !isLoose(column) && column.matches.some((id) => id.files.length > 1),
    );
    return { best, rivals: [], overruled: [] };
  }

  const isWide = (column: IdColumn) => 2 * column.rowsOf.size > widest.rowsOf.size;
  const exact = firm.find((column) => holdsFileNames(column) && isWide(column));
  const best = exact ?? widest;
  const isSerious = (column: IdColumn) =>
    isWide(column) || (column.rowsOf.size > 1 && (fits(column, files.length) || holdsFileNames(column)));
  const opposed = candidates.filter((column) => isSerious(column) && disagree(best, column));
  const isOverruled = (column: IdColumn) => exact !== undefined && !holdsFileNames(column);
  return { best, rivals: opposed.filter((column) => !isOverruled(column)), overruled: opposed.filter(isOverruled) };
}
