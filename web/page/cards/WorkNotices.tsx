/** What the user must know about the work before reading the cards. */
import { describeEdit, plural, timeOfEdit } from "../../engine/format.js";
import type { Entry } from "../state/entry.js";

const MOST_LISTED = 20;

export function UnmatchedEdits({ entry }: { entry: Entry }) {
  const current = entry.board.cards.value.find((card) => card.outcome.value && !card.task.failure.value);
  const edits = current?.outcome.value?.provenance.unmatched ?? [];
  if (edits.length === 0) return null;
  return (
    <p class="problem unmatched" role="status">
      {plural(edits.length, "edit")} found no target, so look at the trace there:{" "}
      {edits.slice(0, MOST_LISTED).map((edit, position) => (
        <span key={position}>
          <button type="button" class="link" onClick={() => entry.viewport.visit(timeOfEdit(edit))}>
            {describeEdit(edit)}
          </button>{" "}
        </span>
      ))}
      {edits.length > MOST_LISTED && "…"}
    </p>
  );
}

export function OwnProtocol({ entry: { history, work } }: { entry: Entry }) {
  const { protocol } = work.value;
  if (!protocol) return null;
  const following = { ...work.value, protocol: undefined };
  return (
    <p class="remarks">
      This recording keeps the cards and settings that it was saved with, which are not those of the others.{" "}
      <button type="button" class="link" onClick={() => history.take({ work: following })}>
        Use theirs
      </button>{" "}
      ·{" "}
      <button type="button" class="link" onClick={() => history.take({ work: following, studyProtocol: protocol })}>
        Use these for all
      </button>
    </p>
  );
}
