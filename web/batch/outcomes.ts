/** Joins the rows of a spreadsheet to recordings. */
import { chooseIdColumn, type IdColumn, idColumn } from "./join-column.js";
import { listed, type Match, matcher } from "./matching.js";
import type { Sheet } from "./sheet.js";

export type Facts = Map<string, number | string | null>;

export interface Join {
  /** The column that was joined by. */
  column: string | null;
  /** Columns that all fit but disagree. Nothing is joined until the user has chosen. */
  undecided: string[];
  /** By file. */
  facts: Map<string, Facts>;
  remarks: string[];
}

/** A recording that several differing rows claim gets none of them. */
function joinBy({ name, matches, rowsOf }: IdColumn, { table, identifiers }: Sheet, files: string[]): Join {
  const isPrivate = name in identifiers;
  const columns = Object.entries(table).filter(([heading]) => heading !== name || !isPrivate);
  const facts = new Map<string, Facts>();
  const repeated: string[] = [];
  const disputed: string[] = [];
  for (const [file, [row = 0, ...others]] of rowsOf) {
    const isAlike = (other: number) =>
      columns.every(([heading, cells]) => heading === name || cells[other] === cells[row]);
    if (!others.every(isAlike)) {
      disputed.push(file);
      continue;
    }
    if (others.length > 0) repeated.push(file);
    facts.set(file, new Map(columns.map(([heading, cells]) => [heading, cells[row] ?? null])));
  }

  const shown = ({ id }: Match, row: number) => (isPrivate ? `row ${row + 1}` : id || "(empty)");
  const idsWith = (wanted: (match: Match) => boolean) =>
    new Set(matches.flatMap((match, row) => (wanted(match) ? shown(match, row) : [])));
  const partial = matches.flatMap((match, row) => {
    const [file = "", another] = match.files;
    return match.isPartial && !another && facts.has(file) ? `${shown(match, row)} to ${file}` : [];
  });
  const lists: [string, string][] = [
    ["Matched by a part of the path, so check them", listed(partial)],
    [
      "Ids that match no recording",
      listed(
        idsWith((match) => match.files.length === 0),
        Infinity,
      ),
    ],
    [
      "Ids that match several recordings, so not joined",
      listed(
        idsWith((match) => match.files.length > 1),
        Infinity,
      ),
    ],
    ["Duplicate ids with differing rows, so not joined", listed(disputed, Infinity)],
    ["Duplicate ids with equal rows", listed(repeated, Infinity)],
    [
      "Recordings without an outcome",
      listed(
        files.filter((file) => !rowsOf.has(file)),
        Infinity,
      ),
    ],
  ];
  const fate = isPrivate ? ", which identifies patients and is left out" : "";
  const remarks = [
    `Outcomes joined to ${facts.size} of ${files.length} recordings by the column ${name}${fate}.`,
    ...lists.flatMap(([what, names]) => (names ? `${what}: ${names}.` : [])),
  ];
  return { column: name, undecided: [], facts, remarks };
}

/** Without `column`, the one that names the recordings is looked for. */
export function joinOutcomes(sheet: Sheet, files: string[], column?: string): Join {
  if (column !== undefined) return joinBy(idColumn(sheet, column, matcher(files)), sheet, files);
  const { best, rivals, overruled } = chooseIdColumn(sheet, files);
  const unjoined = (remark: string, undecided: string[] = []): Join => ({
    column: null,
    undecided,
    facts: new Map(),
    remarks: [remark],
  });
  if (!best) return unjoined("No column of the outcomes names any recording; add one with the file names.");
  if (rivals.length > 0) {
    const names = [best, ...rivals].map(({ name }) => name);
    return unjoined(
      `The columns ${names.join(" and ")} each name the recordings, but give them different rows.`,
      names,
    );
  }
  const join = joinBy(best, sheet, files);
  const warnings = overruled.map(({ name }) => `The column ${name} would give other rows; exact file names win.`);
  return { ...join, remarks: [...join.remarks, ...warnings] };
}
