import { useSignal, useSignalEffect } from "@preact/signals";
import type { Entry } from "../state/entry.js";
import { analysts } from "../workers/workers.js";

const LEAST_PERCENT = 20;

/** Leads from the usual cards, which assume sinus rhythm, to the workflow for atrial fibrillation. */
export function FibrillationHint({ entry }: { entry: Entry }) {
  const burden = useSignal(0);
  const isWanted = () =>
    entry.opened.value?.info.kind === "ecg" && !entry.cards.value.some(({ method }) => method.id === "af-episodes");
  useSignalEffect(() => {
    const [subject, span] = [entry.subject.value, entry.span.value];
    burden.value = 0;
    if (!isWanted() || !(subject.detection ?? subject.given)) return;
    let isCurrent = true;
    // A span too short to judge gets no hint.
    const asked = analysts.call("burden", { subject, span, least: LEAST_PERCENT }).catch(() => 0);
    void asked.then((percent) => isCurrent && (burden.value = percent));
    return () => (isCurrent = false);
  });
  if (burden.value < LEAST_PERCENT) return null;
  return (
    <p class="remarks">
      For {Math.round(burden.value)} % of this span the rhythm is as irregular as in atrial fibrillation.{" "}
      <button type="button" class="link" onClick={() => entry.follow("atrial-fibrillation")}>
        Measure the fibrillation
      </button>
    </p>
  );
}
