import { useSignal, useSignalEffect } from "@preact/signals";
import type { Entry } from "../state/entry.js";
import { analysts } from "../workers/workers.js";

/** Leads from the usual cards, which assume sinus rhythm, to the workflow for atrial fibrillation. */
export function FibrillationHint({ entry }: { entry: Entry }) {
  const caveat = useSignal<string | undefined>(undefined);
  useSignalEffect(() => {
    const subject = entry.subject.value;
    const cards = entry.board.cards.value;
    const isShown = cards.length === 0 || cards.some(({ method }) => method.id === "af-episodes");
    const isWanted = entry.opened.value?.info.kind === "ecg" && !isShown && entry.hasBeats.value;
    if (!isWanted) caveat.value = undefined;
    // The cards go first, and leave the answer ready.
    if (!isWanted || cards.some((card) => card.isBusy.value)) return;
    const controller = new AbortController();
    // A span too short to judge gets no hint.
    analysts.call("fibrillationCaveat", subject, { signal: controller.signal, products: subject.products }).then(
      (sentence) => (caveat.value = sentence),
      () => controller.signal.aborted || (caveat.value = undefined),
    );
    return () => controller.abort();
  });
  if (!caveat.value) return null;
  return (
    <p class="remarks">
      {caveat.value}{" "}
      <button type="button" class="link" onClick={() => entry.follow("atrial-fibrillation")}>
        Measure the fibrillation
      </button>
    </p>
  );
}
