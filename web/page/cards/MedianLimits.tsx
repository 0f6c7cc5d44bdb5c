/** The median beat's figures, with handles that correct its limits. */
import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Limit } from "../../engine/types.js";
import type { Outcome } from "../../worker/protocol.js";
import type { Entry } from "../state/entry.js";
import { heldIn, LIMIT_NAMES, LIMITS } from "../viewer/limits.js";
import { Figures } from "./Figures.js";
import { FigureView } from "./FigureView.js";
import { LimitHandle } from "./LimitHandle.js";

/** Times are in ms from the beat's mark. */
interface Row {
  limit: Limit;
  time_ms: number | null;
  range_ms: [number, number];
}

function rowsOf({ tables }: Outcome): Row[] {
  const table = tables.find(({ name }) => name === "limits")?.head ?? {};
  const cell = (column: string, row: number) => (table[column]?.[row] ?? null) as number | null;
  return LIMITS.map((limit, row) => ({
    limit,
    time_ms: cell("from_mark_ms", row),
    range_ms: [cell("earliest_allowed_ms", row) ?? 0, cell("latest_allowed_ms", row) ?? 0],
  }));
}

export function MedianLimits({ entry, outcome, stem }: { entry: Entry; outcome: Outcome; stem: string }) {
  const isCorrecting = useSignal(false);
  const chosen = useSignal<Limit | null>(null);
  // Shown at once, and right for the next key even if the card has not run again.
  const pending = useSignal<Partial<Record<Limit, number | null>>>({});
  useEffect(() => void (pending.value = {}), [outcome]);

  const measured = rowsOf(outcome);
  const rows = measured.map((row) => {
    const time_ms = pending.value[row.limit];
    return time_ms === undefined ? row : { ...row, time_ms };
  });
  const onset_ms = measured.find(({ limit }) => limit === "qrs_on")?.time_ms ?? 0;
  const set = ({ limit, time_ms, range_ms }: Row, wanted_ms: number | null) => {
    const to_ms = wanted_ms === null ? null : heldIn(range_ms, wanted_ms);
    if (to_ms === undefined || to_ms === time_ms) return;
    pending.value = { ...pending.value, [limit]: to_ms };
    const { start_s, end_s } = outcome.input;
    const from_mark_s = to_ms === null ? null : to_ms / 1000;
    entry.history.add({ edit: "move-median-limit", start_s, end_s, limit, from_mark_s });
  };

  const [figure] = outcome.figures;
  const removable = rows.find(({ limit, time_ms }) => limit === chosen.value && time_ms !== null);
  const link = (text: string, onClick: () => void, disabled = false) => (
    <button type="button" key={text} class="link" disabled={disabled} onClick={onClick}>
      {text}
    </button>
  );
  return (
    <>
      {isCorrecting.value && figure ? (
        <FigureView
          figure={figure}
          caption="Drag a limit, or give it the focus and press ←, → or Delete"
          stem={stem}
          overlay={(placement) =>
            rows.map(
              (row) =>
                row.time_ms !== null && (
                  <LimitHandle
                    key={row.limit}
                    limit={row.limit}
                    time_ms={row.time_ms - onset_ms}
                    range_ms={[row.range_ms[0] - onset_ms, row.range_ms[1] - onset_ms]}
                    placement={placement}
                    onChoose={() => (chosen.value = row.limit)}
                    onSet={(time_ms) => set(row, time_ms === null ? null : time_ms + onset_ms)}
                  />
                ),
            )
          }
        />
      ) : (
        <Figures figures={outcome.figures} stem={stem} />
      )}
      <div class="limit-actions">
        <button
          type="button"
          aria-pressed={isCorrecting.value}
          onClick={() => (isCorrecting.value = !isCorrecting.value)}
        >
          Correct the limits
        </button>
        {isCorrecting.value && [
          link("Undo the last edit", () => entry.history.undo(), !entry.history.canUndo),
          removable && link(`Remove ${LIMIT_NAMES[removable.limit]}`, () => set(removable, null)),
          ...rows
            .filter(({ time_ms }) => time_ms === null)
            .map((row) =>
              link(`Add ${LIMIT_NAMES[row.limit]}`, () => set(row, (row.range_ms[0] + row.range_ms[1]) / 2)),
            ),
        ]}
      </div>
    </>
  );
}
