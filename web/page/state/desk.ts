/** The open recordings, and which of them is shown. */
import { computed, effect, signal, untracked } from "@preact/signals";
import type { Example } from "../../engine/types.js";
import { Entry } from "./entry.js";
import { openLesson } from "./lesson.js";
import { recall, release } from "./recall.js";

export const entries = signal<Entry[]>([]);
export const current = signal<Entry | null>(null);
/** The batch takes the place of the current recording. */
export const showsBatch = signal(false);

export function pathOf({ origin, name }: Entry): string {
  return "main" in origin ? origin.main : name;
}

/** How many entries have each ending of a path. */
const endings = computed(() => {
  const counts = new Map<string, number>();
  for (const ending of entries.value.flatMap(endingsOf)) counts.set(ending, (counts.get(ending) ?? 0) + 1);
  return counts;
});

function endingsOf(entry: Entry): string[] {
  const steps = "main" in entry.origin ? entry.origin.main.split("/") : [entry.name];
  return steps.map((_, folders) => steps.slice(-1 - folders).join("/"));
}

/** Its name, with as many folders as tell it from the others. */
export function labelOf(entry: Entry): string {
  return endingsOf(entry).find((ending) => (endings.value.get(ending) ?? 0) <= 1) ?? pathOf(entry);
}

const LONG_S = 3600;
const PATIENCE_MS = 600;

/** The search for beats in a long recording would compete with drawing it, so it waits a moment for that. */
function traceOf({ opened, viewport }: Entry): Promise<unknown> {
  const { duration_s = 0, channels = [] } = opened.value?.info ?? {};
  if (duration_s < LONG_S || channels.length === 0) return Promise.resolve();
  return new Promise<void>((resolve) => {
    viewport.onDrawn = () => setTimeout(resolve);
    setTimeout(resolve, PATIENCE_MS);
  });
}

/** A recording is read when it is first shown. */
export async function show(entry: Entry): Promise<void> {
  const isFirstLook = !entry.isRecalled.value;
  current.value = entry;
  showsBatch.value = false;
  openLesson.value = null;
  if (!entry.opened.value) await entry.open();
  if (isFirstLook) await traceOf(entry);
  if (!entries.value.includes(entry)) return;
  if (entry.opened.value) void entry.prepare();
  await recall(entry);
}

// Whatever changes the work on the recording in view, its reading and its cards follow from here.
effect(() => {
  const entry = current.value;
  if (!entry?.isRecalled.value || showsBatch.value) return;
  if (entry.isOpenAsWorked) void entry.board.update();
  else if (entry.opened.value || entry.work.value.duration_s > 0) untracked(() => void entry.open());
});

export function close(entry: Entry): void {
  const position = entries.value.indexOf(entry);
  entry.cancel();
  release(entry);
  entries.value = entries.value.filter((other) => other !== entry);
  if (current.value !== entry) return;
  const neighbour = entries.value[position] ?? entries.value.at(-1);
  if (neighbour) void show(neighbour);
  else current.value = null;
}

export async function openExample({ id, title }: Example): Promise<Entry> {
  const known = entries.value.find(({ origin }) => "example" in origin && origin.example === id);
  const entry = known ?? new Entry(title, { example: id });
  if (!known) entries.value = [...entries.value, entry];
  await show(entry);
  return entry;
}
