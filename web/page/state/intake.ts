/** Turns dropped files into recordings. A file that fails leaves what was open as it was. */
import type { DroppedFile } from "../../worker/protocol.js";
import { stemOf } from "../files.js";
import { analysts } from "../workers/workers.js";
import { close, entries, pathOf, show, showsBatch } from "./desk.js";
import { Entry } from "./entry.js";
import { complain, messages, tell } from "./messages.js";
import { applyToCurrent, purposeOf } from "./parameter-files.js";
import { noteArrival } from "./sheets.js";
import { isStudy, openStudy } from "./studies.js";
import { Task } from "./task.js";

/** Beyond this many, recordings are listed at once and read when they are chosen. */
const MOST_READ_AT_ONCE = 8;

export const reading = new Task();

/** Parts of records whose other files may yet come. */
let waiting: DroppedFile[] = [];

function filesOf({ origin }: Entry): DroppedFile[] {
  return "files" in origin ? origin.files : [];
}

function isSameFile(a: DroppedFile, b: DroppedFile): boolean {
  return a.path === b.path && a.file.size === b.file.size && a.file.lastModified === b.file.lastModified;
}

/** Files that were listed by themselves, and that a dropped namesake may describe. */
function loneNamesakes(dropped: DroppedFile[]): DroppedFile[] {
  const stems = new Set(dropped.map(({ path }) => stemOf(path).toLowerCase()));
  const lone = entries.value.map(filesOf).filter((files) => files.length === 1);
  return lone.flat().filter(({ path }) => stems.has(stemOf(path).toLowerCase()));
}

async function recordsAmong(dropped: DroppedFile[], signal?: AbortSignal): Promise<Entry[]> {
  const paths = new Set(dropped.map(({ path }) => path));
  const earlier = new Map([...loneNamesakes(dropped), ...waiting].map((file) => [file.path, file]));
  const files = [...dropped, ...earlier.values()].filter(
    ({ path }, position) => position < dropped.length || !paths.has(path),
  );
  const records = await analysts.call("group", files, { signal });
  return records
    .toSorted((a, b) => a.main.localeCompare(b.main, "en", { numeric: true }))
    .filter((record) => record.files.some((position) => position < dropped.length))
    .map(({ main, files: positions }) => {
      const own = positions.flatMap((position) => files[position] ?? []);
      waiting = waiting.filter(({ path }) => !own.some((file) => file.path === path));
      return new Entry(main.slice(main.lastIndexOf("/") + 1), { main, files: own });
    });
}

/** Whether the entry is worth listing: it opened, or will once the user has answered a question. */
async function tryOpening(entry: Entry): Promise<boolean> {
  const isOpen = await entry.open();
  const failure = entry.opening.failure.value;
  const problem = failure === "cancelled" ? null : failure;
  const lacksSignals = entry.opened.value?.info.kind === "rr" && /\.hea$/i.test(entry.name);
  if (lacksSignals || (problem && problem.kind !== "ambiguous")) waiting.push(...filesOf(entry));
  if (problem && problem.kind !== "ambiguous") complain(problem);
  return isOpen || problem?.kind === "ambiguous";
}

/** Lists an entry, unless it is there already. One that had only some of its files gives way to it. */
function list(entry: Entry): Entry {
  const files = filesOf(entry);
  const isWithin = (other: Entry) =>
    filesOf(other).length > 0 && filesOf(other).every((file) => files.some((held) => isSameFile(file, held)));
  const within = entries.value.filter(isWithin);
  const parts = within.filter((other) => filesOf(other).length < files.length);
  // The records of a zip all have that one file, and differ in their paths.
  const same = within.find((other) => !parts.includes(other) && pathOf(other) === pathOf(entry));
  if (same) return same;
  parts.forEach(close);
  entries.value = [...entries.value, entry];
  return entry;
}

export async function take(dropped: Promise<DroppedFile[]> | DroppedFile[]): Promise<void> {
  messages.value = [];
  await reading.run(async ({ signal, progress }) => {
    const all = await dropped;
    const areStudies = await Promise.all(all.map(isStudy));
    const studies = all.filter((_, position) => areStudies[position]);
    const purposes = await Promise.all(all.map(purposeOf));
    const uses = purposes.flatMap((use) => use ?? []);
    const found = await recordsAmong(
      all.filter((_, position) => !areStudies[position] && !purposes[position]),
      signal,
    );
    if (found.length + studies.length + uses.length === 0) {
      tell("Nothing there is a recording. Drop an ECG, an RR series, or a folder or zip of them.");
    }
    const listed: Entry[] = [];
    for (const [position, entry] of found.entries()) {
      signal?.addEventListener("abort", () => entry.opening.cancel());
      if (found.length > MOST_READ_AT_ONCE || (await tryOpening(entry))) listed.push(list(entry));
      signal?.throwIfAborted();
      progress?.((position + 1) / found.length);
    }
    for (const study of studies) await openStudy(study);
    noteArrival(listed);
    const areForBatch = showsBatch.value && listed.every((entry) => entry.opened.value?.info.kind === "table");
    if (listed[0] && !areForBatch) void show(listed[0]);
    for (const use of uses) await applyToCurrent(use);
  });
  if (reading.failure.value instanceof Error) complain(reading.failure.value);
}
