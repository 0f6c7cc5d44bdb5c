/** The open recordings, and which of them is shown. */
import { computed, signal } from "@preact/signals";
import type { Example } from "../../engine/types.js";
import { recall } from "./autosave.js";
import { Entry } from "./entry.js";
import { openLesson } from "./lesson.js";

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

const analysed = new WeakSet<Entry>();
const recalls = new WeakMap<Entry, Promise<void>>();

/** The search for beats in a long recording would compete with drawing it, so it waits a moment for that. */
function traceOf({ opened, viewport }: Entry): Promise<unknown> {
  const { duration_s = 0, channels = [] } = opened.value?.info ?? {};
  if (duration_s < LONG_S || channels.length === 0) return Promise.resolve();
  return new Promise<void>((resolve) => {
    viewport.onDrawn = () => setTimeout(resolve);
    setTimeout(resolve, PATIENCE_MS);
  });
}

/** A recording is read and analysed when it is first shown. */
export async function show(entry: Entry, { afresh = false } = {}): Promise<void> {
  const isFirstLook = !recalls.has(entry);
  current.value = entry;
  showsBatch.value = false;
  openLesson.value = null;
  if (!entry.opened.value) await entry.open();
  if (isFirstLook) await traceOf(entry);
  if (entry.opened.value && entries.value.includes(entry)) void entry.prepare();
  if (!recalls.has(entry)) recalls.set(entry, recall(entry));
  await recalls.get(entry);
  if (!entry.opened.value) return;
  if (afresh || !analysed.has(entry)) {
    // The user may have cancelled the search for beats before the cards began to wait for it.
    const wasCancelled = entry.detecting.failure.value === "cancelled";
    entry.analyse();
    if (wasCancelled) entry.cancel();
  }
  analysed.add(entry);
}

export function close(entry: Entry): void {
  const position = entries.value.indexOf(entry);
  entry.cancel();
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
