/** Keeps the last recording open, since one job is usually followed by another on it. */
import { Recording } from "../engine/engine.js";
import type { ReadOptions, Work } from "../engine/types.js";
import { bulk, uniqueKey } from "./bulk.js";
import { sourceOf, textOf } from "./files.js";
import type { Products, Subject } from "./protocol.js";

/** The list of products goes with every job, so only small ones are copied. */
const LONGEST_COPIED = 4000;

let held: { key: string; recording: Recording; revision?: number; adopted: Set<string> } | undefined;

export function openOrigin(origin: Subject["origin"], options: ReadOptions): Recording {
  if ("simulator" in origin) return Recording.simulate(origin.simulator, origin.settings);
  return "example" in origin
    ? Recording.example(origin.example)
    : Recording.open(origin.files.map(sourceOf), origin.main, options);
}

export function recordingOf({ key, origin, options, work, products }: Subject): Recording {
  if (held?.key !== key) {
    held?.recording.close();
    held = undefined;
    held = { key, recording: openOrigin(origin, options), adopted: new Set() };
  }
  for (const { id, data } of products) {
    if (!held.adopted.has(id)) held.recording.adopt(textOf(data));
    held.adopted.add(id);
  }
  if (work.revision !== held.revision) {
    held.recording.apply(JSON.parse(textOf(work.data)) as Work);
    held.revision = work.revision;
  }
  return held.recording;
}

/** What this worker has found in the open recording since it was last asked. */
export function freshProducts(): Products | undefined {
  const text = held?.recording.takeProducts();
  if (text === undefined) return undefined;
  const id = uniqueKey();
  held?.adopted.add(id);
  return { id, data: bulk(text, LONGEST_COPIED) };
}
