import { useMemo } from "preact/hooks";
import type { Span } from "../../engine/types.js";
import { type Bulk, bulk } from "../../worker/bulk.js";
import { download, stemOf } from "../files.js";
import type { Card } from "../state/card.js";
import type { Entry } from "../state/entry.js";
import { complain } from "../state/messages.js";
import { Task } from "../state/task.js";
import { analysts } from "../workers/workers.js";
import { Progress } from "./Progress.js";

/** A card's result as JSON, or the reason why it has none. */
function resultOf({ method, outcome, task }: Card, input: Span): Bulk | undefined {
  const failure = task.failure.value;
  if (!failure) return outcome.value?.json;
  const error = failure === "cancelled" ? "Cancelled." : failure.message;
  const nothing = { params: {}, values: {}, tables: {}, figures: [], notes: [] };
  return bulk(JSON.stringify({ method: method.id, input, error, ...nothing }));
}

export function ReportButton({ entry }: { entry: Entry }) {
  const task = useMemo(() => new Task(), []);
  const cards = entry.board.cards.value;
  const save = async () => {
    const span = entry.span.value ?? { start_s: 0, end_s: entry.viewport.duration_s };
    const results = cards.flatMap((card) => resultOf(card, span) ?? []);
    const request = { subject: entry.subject.value, results, workflow: entry.workflow.value?.id };
    const report = await task.run((job) => analysts.call("report", request, job));
    if (report) download(report, `${stemOf(entry.name)}-report.html`);
    else if (task.failure.value instanceof Error) complain(task.failure.value);
  };
  return (
    <>
      <Progress task={task} doing="Writing" />
      <button
        type="button"
        class="link"
        title="Every card, as one HTML file that prints to A4 or Letter"
        disabled={cards.length === 0 || cards.some((card) => card.isBusy.value)}
        onClick={() => void save()}
      >
        Report
      </button>
    </>
  );
}
