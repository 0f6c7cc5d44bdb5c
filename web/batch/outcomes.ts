/** What is known of each recording from elsewhere: a spreadsheet, or the comments in its header. */
import type { Table } from "../engine/types.js";
import { listed, matcher } from "./matching.js";

export type Facts = Map<string, number | string | null>;

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function pairsIn(line: string): [string, string][] {
  const tagged = [...line.matchAll(/<([^<>]+)>:([^<]*)/g)];
  const plain = /^(\p{L}[^:=]{0,39}?)\s*(?:[:=]|\s{2,}|\s(?=\S+$)(?=[-+.\d]|NaN))\s*(\S.*)$/u.exec(line.trim());
  return (tagged.length > 0 ? tagged : plain ? [plain] : []).map(([, key = "", value = ""]) => [
    key.trim(),
    value.trim(),
  ]);
}

/** Reads lines such as `pH 7.14`, `Age: 61` and `<sex>: F`. */
export function factsInComments(comments: string[]): Facts {
  const pairs = comments.flatMap(pairsIn).filter(([, value]) => value !== "");
  return new Map(
    pairs.map(([key, value]) => [key, NUMBER.test(value) ? Number(value) : /^(nan|n\/a)$/i.test(value) ? null : value]),
  );
}

const ID_HEADING = /^(file|record|name|subject|patient|participant|p?id\b)|[ _.-]id$/i;

/** Row numbers and counts can match recordings by chance, so a fitting heading counts for as much as twice the matches. */
function idColumn(table: Table, match: (id: string) => string[]): string | undefined {
  const merit = (name: string) => {
    const named = new Set(table[name]?.flatMap((cell) => match(String(cell ?? "")))).size;
    return named > 0 && ID_HEADING.test(name) ? 2 * named + (/^(file|record|id\b)/i.test(name) ? 0.6 : 0.5) : named;
  };
  const merits = Object.keys(table).map(merit);
  const best = Math.max(...merits);
  return best > 0 ? Object.keys(table)[merits.indexOf(best)] : undefined;
}

/** A recording that several differing rows claim gets none of them. */
export function joinOutcomes(table: Table, files: string[]): { facts: Map<string, Facts>; remarks: string[] } {
  const match = matcher(files);
  const key = idColumn(table, match);
  const facts = new Map<string, Facts>();
  if (!key) return { facts, remarks: ["No column of the outcomes names any recording; add one with the file names."] };
  const [unmatched, ambiguous, repeated, disputed] = [
    new Set<string>(),
    new Set<string>(),
    new Set<string>(),
    new Set<string>(),
  ];
  for (const [row, cell] of (table[key] ?? []).entries()) {
    const id = String(cell ?? "(empty)");
    const [file, another] = match(id);
    if (!file || another) {
      (file ? ambiguous : unmatched).add(id);
      continue;
    }
    const own: Facts = new Map(Object.entries(table).map(([name, cells]) => [name, cells[row] ?? null]));
    const earlier = facts.get(file);
    if (earlier)
      ([...own].every(([name, value]) => name === key || earlier.get(name) === value) ? repeated : disputed).add(file);
    facts.set(file, own);
  }
  const without = files.filter((file) => !facts.has(file));
  for (const file of disputed) facts.delete(file);
  const lists: [string, Iterable<string>][] = [
    ["Ids that match no recording", unmatched],
    ["Ids that match several recordings, so not joined", ambiguous],
    ["Duplicate ids with differing rows, so not joined", disputed],
    ["Duplicate ids with equal rows", repeated],
    ["Recordings without an outcome", without],
  ];
  const problems = lists.flatMap(([what, names]) => (listed(names) ? [`${what}: ${listed(names, Infinity)}.`] : []));
  return {
    facts,
    remarks: [`Outcomes joined to ${facts.size} of ${files.length} recordings by the column ${key}.`, ...problems],
  };
}
