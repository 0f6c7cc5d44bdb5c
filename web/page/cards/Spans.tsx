/** The analysed span, and those that the user has named. */
import { formatDuration, formatTime } from "../../engine/format.js";
import type { Span } from "../../engine/types.js";
import { IconButton } from "../components/Icon.js";
import type { Entry } from "../state/entry.js";
import { catalogue } from "../workers/workers.js";

function isSame(a: Span, b: Span | null): boolean {
  return a.start_s === b?.start_s && a.end_s === b.end_s;
}

function Selected({ entry, span }: { entry: Entry; span: Span }) {
  const named = entry.namedSpans.value;
  return (
    <p class="facts">
      {formatTime(span.start_s, 1)} to {formatTime(span.end_s, 1)} ({formatDuration(span.end_s - span.start_s)}){" "}
      {!named.some((other) => isSame(other, span)) && (
        <input
          type="text"
          class="span-name"
          aria-label="Name this span"
          placeholder="Name this span"
          onChange={({ currentTarget }) => {
            const name = currentTarget.value.trim();
            if (name) entry.nameSpans([...named.filter((other) => other.name !== name), { name, ...span }]);
          }}
        />
      )}{" "}
      <button type="button" class="link" onClick={() => entry.select(null)}>
        Analyse the whole recording
      </button>
    </p>
  );
}

export function Spans({ entry }: { entry: Entry }) {
  const [span, named] = [entry.span.value, entry.namedSpans.value];
  const comparison = catalogue.methods.find(({ id }) => id === "compare-spans");
  return (
    <>
      {span ? <Selected entry={entry} span={span} /> : <p class="facts">Whole recording</p>}
      {named.map(({ name, start_s, end_s }) => (
        <span key={name} class="chip">
          <button
            type="button"
            class="quiet"
            aria-pressed={isSame({ start_s, end_s }, span)}
            onClick={() => entry.select({ start_s, end_s })}
          >
            {name}
          </button>
          <IconButton
            icon="close"
            label={`Forget the span ${name}`}
            onClick={() => entry.nameSpans(named.filter((other) => other.name !== name))}
          />
        </span>
      ))}
      {comparison && named.length > 1 && (
        <button type="button" class="link" onClick={() => void entry.board.add(comparison)}>
          Compare
        </button>
      )}
    </>
  );
}
