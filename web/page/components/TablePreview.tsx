import { useSignal } from "@preact/signals";
import type { Table } from "../../engine/types.js";
import { Grid } from "../cards/TableView.js";
import type { Entry } from "../state/entry.js";
import { complain } from "../state/messages.js";
import { viewer } from "../workers/workers.js";

export function TablePreview({ entry }: { entry: Entry }) {
  const head = useSignal<Table | null>(null);
  const fetchRows = () => viewer.call("tableHead", entry.subject.value).then((found) => (head.value = found), complain);
  return (
    <details onToggle={({ currentTarget }) => currentTarget.open && void fetchRows()}>
      <summary>The table's first rows</summary>
      {head.value && <Grid head={head.value} label="The table's first rows" />}
    </details>
  );
}
