import { useSignal } from "@preact/signals";
import type { Card } from "../state/card.js";
import type { Entry } from "../state/entry.js";
import { CardView } from "./CardView.js";

/** So many cards that lack the same thing say it once. */
const FEWEST_FOLDED = 4;

/** What the recording lacks for a card that the user has neither added nor set. */
function lack(card: Card): string | undefined {
  const failure = card.task.failure.value;
  return failure instanceof Error && failure.kind === "unsuitable" && !card.isTouched ? failure.message : undefined;
}

export function Cards({ entry }: { entry: Entry }) {
  const isUnfolded = useSignal(false);
  const cards = entry.board.cards.value;
  const folds = [...new Set(isUnfolded.value ? [] : cards.flatMap((card) => lack(card) ?? []))]
    .map((message) => ({ message, members: cards.filter((card) => lack(card) === message) }))
    .filter(({ members }) => members.length >= FEWEST_FOLDED);
  const shown = cards.filter((card) => !folds.some(({ members }) => members.includes(card)));
  return (
    <>
      <div class="cards">
        {shown.map((card) => (
          <CardView key={card} entry={entry} card={card} />
        ))}
      </div>
      {folds.map(({ message, members }) => (
        <p key={message} class="problem shared-refusal" role="status">
          <strong>{message}</strong> This holds back: {members.map(({ method }) => method.title).join("; ")}.{" "}
          <button type="button" class="link" onClick={() => (isUnfolded.value = true)}>
            Show their cards
          </button>
        </p>
      ))}
    </>
  );
}
