import { formatNumber, plural } from "../../engine/format.js";
import type { Table } from "../../engine/types.js";
import type { TableSummary } from "../../worker/protocol.js";

function cellText(column: string, cell: number | string | null | undefined): string {
  if (typeof cell !== "number") return cell ?? "–";
  return column.endsWith("_s") ? cell.toFixed(3) : formatNumber(cell);
}

export function Grid({ head, label }: { head: Table; label: string }) {
  const columns = Object.entries(head);
  const shown = columns[0]?.[1] ?? [];
  const classes = columns.map(([, cells]) => (cells.some((cell) => /^\p{L}/u.test(String(cell ?? ""))) ? "words" : ""));
  return (
    <div class="grid" tabIndex={0} role="group" aria-label={label}>
      <table>
        <thead>
          <tr>
            {columns.map(([column], index) => (
              <th key={column} class={classes[index]}>
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((_, row) => (
            <tr key={row}>
              {columns.map(([column, cells], index) => (
                <td key={column} class={classes[index]}>
                  {cellText(column, cells[row])}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function TableView({ table: { name, rows, head }, onSave }: { table: TableSummary; onSave: () => void }) {
  const shown = Object.values(head)[0] ?? [];
  return (
    <>
      <p class="remarks">
        Table <code>{name}</code>: {plural(rows, "row")}
        {shown.length < rows && `, the first ${shown.length} shown`}.{" "}
        <button type="button" class="link" onClick={onSave}>
          Save as CSV
        </button>
      </p>
      <Grid head={head} label={name} />
    </>
  );
}
