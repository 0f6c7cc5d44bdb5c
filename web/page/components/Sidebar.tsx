import { formatDuration, KIND_NAMES } from "../../engine/format.js";
import { batch } from "../state/batch.js";
import { close, current, entries, labelOf, pathOf, show, showsBatch } from "../state/desk.js";
import type { Entry } from "../state/entry.js";
import { openLesson } from "../state/lesson.js";
import { IconButton } from "./Icon.js";

function summary(entry: Entry): string {
  const info = entry.opened.value?.info;
  if (!info) return entry.opening.failure.value ? "Needs attention" : "Not read yet";
  return info.kind === "table" ? KIND_NAMES.table : `${KIND_NAMES[info.kind]} · ${formatDuration(info.duration_s)}`;
}

function showBatch(): void {
  if (!batch.id.value) void batch.chooseFitting();
  showsBatch.value = true;
  openLesson.value = null;
}

export function Sidebar() {
  return (
    <nav aria-label="Open recordings">
      <h2>Recordings</h2>
      <ul>
        {entries.value.length > 1 && (
          <li aria-current={showsBatch.value}>
            <button type="button" class="quiet entry" onClick={showBatch}>
              <strong class="link">Batch</strong>
              <small>Analyse all {batch.members.value.length} together</small>
            </button>
          </li>
        )}
        {entries.value.map((entry) => (
          <li key={entry} aria-current={entry === current.value && !showsBatch.value}>
            <button type="button" class="quiet entry" title={pathOf(entry)} onClick={() => void show(entry)}>
              <strong>{labelOf(entry)}</strong>
              <small>{summary(entry)}</small>
            </button>
            <IconButton icon="close" label={`Close ${labelOf(entry)}`} onClick={() => close(entry)} />
          </li>
        ))}
      </ul>
    </nav>
  );
}
