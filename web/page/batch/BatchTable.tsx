import { useSignal } from "@preact/signals";
import { formatNumber } from "../../engine/format.js";
import { batch } from "../state/batch.js";
import { show } from "../state/desk.js";
import type { Row } from "../../batch/rows.js";
import { JOINED } from "../../batch/table.js";
import type { Entry } from "../state/entry.js";

const PAGE_ROWS = 300;

async function visit(entry: Entry, { span }: Row): Promise<void> {
  await show(entry);
  if (span?.name !== undefined) entry.viewport.show(span.start_s, span.end_s);
}

type Cell = number | string | null;

interface Column {
  name: string;
  cell: (row: Row) => Cell;
}

/** Numbers come before text, and empty cells last in either direction. */
function compare(a: Cell, b: Cell, sign: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a === "number" && typeof b === "number") return sign * (a - b);
  if (typeof a !== typeof b) return typeof a === "number" ? -sign : sign;
  return sign * String(a).localeCompare(String(b), "en", { numeric: true });
}

function joinedColumns(): Column[] {
  const facts = batch.join.value?.facts;
  const [first] = facts?.values() ?? [];
  return [...(first?.keys() ?? [])].map((name) => ({
    name: JOINED + name,
    cell: ({ file }) => facts?.get(file)?.get(name) ?? null,
  }));
}

const SPAN_COLUMNS: Column[] = [
  { name: "start (s)", cell: ({ span }) => span?.start_s ?? null },
  { name: "end (s)", cell: ({ span }) => span?.end_s ?? null },
];

function measuredColumns(rows: Row[]): Column[] {
  const headlines = [...new Set(rows.flatMap((row) => row.headlines))];
  return [
    { name: "quality (%)", cell: ({ quality }) => quality ?? null },
    ...headlines.map((name): Column => ({ name, cell: ({ values }) => values[name] ?? null })),
  ];
}

/** The outcomes and the main measurements of each row. The saved table has every column. */
export function BatchTable() {
  const [order, most] = [useSignal<{ column: string; sign: number } | null>(null), useSignal(PAGE_ROWS)];
  const results = batch.results.value;
  const joined = joinedColumns();
  const hasSpans = results.some(({ entry }) => entry.span.value);
  const measured = [...(hasSpans ? SPAN_COLUMNS : []), ...measuredColumns(results.map(({ row }) => row))];
  const columns = [...joined, ...measured];
  const { column: sorted, sign = 1 } = order.value ?? {};
  const key = columns.find(({ name }) => name === sorted)?.cell;
  const ordered = key ? results.toSorted((a, b) => compare(key(a.row), key(b.row), sign)) : results;
  const shown = ordered.slice(0, most.value);
  return (
    <div class="grid batch" tabIndex={0}>
      <table>
        <thead>
          <tr>
            <th>file</th>
            <th>status</th>
            {columns.map(({ name: column }) => (
              <th key={column} aria-sort={column === sorted ? (sign > 0 ? "ascending" : "descending") : undefined}>
                <button
                  type="button"
                  class="link"
                  title={`Sort by ${column}`}
                  onClick={() => (order.value = { column, sign: column === sorted ? -sign : 1 })}
                >
                  {column.replace(/^[\w-]+\./, "")}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map(({ entry, row }) => (
            <tr key={row} onClick={() => void visit(entry, row)}>
              <td>
                <button type="button" class="link">
                  {row.file}
                </button>{" "}
                {row.span?.name}
              </td>
              <td>{row.reason === undefined ? ["ok", ...Object.keys(row.remarks)].join("; ") : "failed"}</td>
              {joined.map(({ name, cell }) => (
                <td key={name} class="joined">
                  {cell(row) ?? "–"}
                </td>
              ))}
              {row.reason === undefined ? (
                measured
                  .map(({ cell }) => cell(row))
                  .map((value, index) => <td key={index}>{typeof value === "number" ? formatNumber(value) : "–"}</td>)
              ) : (
                <td class="reason" colSpan={measured.length}>
                  {row.reason}
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
      {results.length > shown.length && (
        <button type="button" class="quiet" onClick={() => (most.value += PAGE_ROWS)}>
          Show more of the {results.length} rows
        </button>
      )}
    </div>
  );
}
