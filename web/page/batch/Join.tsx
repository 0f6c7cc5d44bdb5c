/** How outcomes are matched to recordings, and the user's say in it. */
import { columnNames } from "../../batch/join-column.js";
import { listed } from "../../batch/matching.js";
import { batch } from "../state/batch.js";
import { sheetInUse, unusedOutcomes } from "../state/sheets.js";

export function JoinColumn() {
  const sheet = sheetInUse.outcomes.value;
  if (!sheet) return null;
  const column = batch.join.value?.column ?? "";
  return (
    <label>
      <strong>Join by</strong>
      <select value={column} onChange={({ currentTarget }) => (batch.joinColumn.value = currentTarget.value)}>
        {column === "" && <option value="">Choose a column</option>}
        {columnNames(sheet).map((name) => (
          <option key={name} value={name}>
            {name}
          </option>
        ))}
      </select>
      <small>The column that names each recording.</small>
    </label>
  );
}

export function JoinRemarks() {
  const { undecided = [], remarks = [] } = batch.join.value ?? {};
  const unused = unusedOutcomes.value;
  const others = [
    ...(undecided.length > 0 ? [] : remarks),
    ...(unused.length > 0 ? [`Open but not used as outcomes: ${listed(unused)}.`] : []),
    ...(batch.named.value?.remarks ?? []),
  ];
  return (
    <>
      {undecided.length > 0 && (
        <p class="problem" role="alert">
          {remarks.join(" ")} Nothing is joined until you choose.
          {undecided.map((name) => (
            <button key={name} type="button" onClick={() => (batch.joinColumn.value = name)}>
              Join by {name}
            </button>
          ))}
        </p>
      )}
      {others.map((remark) => (
        <p key={remark} class="remarks">
          {remark}
        </p>
      ))}
    </>
  );
}
