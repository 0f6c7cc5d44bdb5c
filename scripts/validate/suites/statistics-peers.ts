/** Each statistic against SciPy, statsmodels or scikit-learn. The peer writes the tables and says what it finds in them. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { MethodResult, Settings } from "heartbench";
import { askPeer, columnOf, type Suite, valueOf, withRecording } from "../suite.js";

/** A row's words pick it out of our table, and its numbers are compared. */
type Row = Record<string, string | number>;

interface Expectation {
  name: string;
  path: string;
  method: string;
  settings: Settings;
  /** Empty for the result's values. */
  table: string;
  rows: Row[];
  /** The largest difference in per cent. */
  within: number;
}

/** Smaller numbers are zero but for rounding. A p-value is compared down to where it underflows. */
const floorOf = (key: string) => (/(^|_)p(_|$)/.test(key) ? 1e-290 : 1e-6);

function ours(result: MethodResult, table: string, row: Row, key: string): number {
  if (table === "") return valueOf(result, key);
  const words = Object.entries(row).filter(([, cell]) => typeof cell === "string");
  const fits = (index: number) => words.every(([column, word]) => result.tables[table]?.[column]?.[index] === word);
  return columnOf(result, table, key).filter((_, index) => fits(index))[Number(row["#"] ?? 0)] ?? NaN;
}

function differences(result: MethodResult, table: string, row: Row): number[] {
  return Object.entries(row).flatMap(([key, theirs]) => {
    if (typeof theirs === "string" || key === "#") return [];
    return (100 * Math.abs(ours(result, table, row, key) - theirs)) / Math.max(Math.abs(theirs), floorOf(key));
  });
}

export default {
  title: "Statistics against their peers",
  folders: ["uci-ctg"],
  *run(data) {
    const scratch = mkdtempSync(join(tmpdir(), "heartbench-"));
    try {
      const expected = askPeer("inference.py", { scratch, ctg: join(data, "uci-ctg", "ctg.csv") }) as Expectation[];
      const results = new Map<string, MethodResult>();
      const checks = new Map<string, { all: number[]; within: number }>();
      for (const { name, path, method, settings, table, rows, within } of expected) {
        const run = JSON.stringify([path, method, settings]);
        const result = results.get(run) ?? withRecording(path, (opened) => opened.run(method, { settings }));
        results.set(run, result);
        const own = rows.flatMap((row) => differences(result, table, row));
        checks.set(name, { all: [...(checks.get(name)?.all ?? []), ...own], within });
      }
      for (const [name, { all, within }] of checks) {
        const value = all.length > 0 ? Math.max(...all) : NaN;
        yield { name: `${name}, worst of ${all.length} in %`, value, atMost: within };
      }
    } finally {
      rmSync(scratch, { recursive: true });
    }
  },
} satisfies Suite;
