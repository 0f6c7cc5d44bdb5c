import type { Entry, Opened } from "../state/entry.js";
import { catalogue } from "../workers/workers.js";
import { Cards } from "./Cards.js";
import { FibrillationHint } from "./FibrillationHint.js";
import { SharedSettings } from "./SharedSettings.js";
import { Spans } from "./Spans.js";
import { Readout } from "./Values.js";
import { OwnProtocol, UnmatchedEdits } from "./WorkNotices.js";

function Highlights({ entry }: { entry: Entry }) {
  const readouts = (entry.workflow.value?.highlights ?? []).flatMap(([method, key]) => {
    const card = entry.board.cards.value.findLast((card) => card.method.id === method);
    const value = card?.outcome.value?.values[key];
    return value ? [<Readout key={`${method}.${key}`} id={key} value={value} />] : [];
  });
  return readouts.length > 0 ? <dl class="readouts highlights">{readouts}</dl> : null;
}

export function Results({ entry, opened }: { entry: Entry; opened: Opened }) {
  const objections = catalogue.objections[opened.info.kind];
  const workflows = catalogue.workflows.filter(({ methods }) => methods.every((id) => !objections[id]));
  // An ECG has several uses, which the list alone would hide.
  const others = opened.info.kind === "ecg" ? workflows.filter((other) => other !== entry.workflow.value) : [];
  return (
    <section aria-label="Results">
      <div class="title">
        {workflows.length > 0 && (
          <select
            class="workflow"
            aria-label="Workflow"
            value={entry.workflow.value?.id ?? ""}
            onChange={({ currentTarget }) => entry.follow(currentTarget.value)}
          >
            {!entry.workflow.value && <option value="">Choose a workflow</option>}
            {workflows.map(({ id, title }) => (
              <option key={id} value={id}>
                {title}
              </option>
            ))}
          </select>
        )}
        {opened.info.kind !== "table" && <Spans entry={entry} />}
        {others.length > 0 && (
          <p class="other-workflows">
            Also:
            {others.map(({ id, title }) => (
              <button type="button" key={id} class="link" onClick={() => entry.follow(id)}>
                {title}
              </button>
            ))}
          </p>
        )}
      </div>
      <FibrillationHint entry={entry} />
      <UnmatchedEdits entry={entry} />
      <OwnProtocol entry={entry} />
      <SharedSettings
        methods={entry.board.cards.value.map(({ method }) => method)}
        shared={entry.board.shared.value}
        profile={opened.info.profile}
        columns={opened.info.columns}
        onChange={(changes) => entry.board.setShared(changes)}
      />
      <Highlights entry={entry} />
      {entry.board.isEmpty.value && <p class="remarks">Search for a method above to add its card here.</p>}
      <Cards entry={entry} />
    </section>
  );
}
