/** Keeps the last recording open, since one job is usually followed by another on it. */
import { Recording } from "../engine/engine.js";
import type { Beats, Work } from "../engine/study-types.js";
import type { ReadOptions } from "../engine/types.js";
import { sourceOf, textOf } from "./files.js";
import type { Subject } from "./protocol.js";

let held:
  | { key: string; recording: Recording; hasBeats: boolean; revision?: number; cleaning: Subject["cleaning"] }
  | undefined;

export function openOrigin(origin: Subject["origin"], options: ReadOptions): Recording {
  if ("simulator" in origin) return Recording.simulate(origin.simulator, origin.settings);
  return "example" in origin
    ? Recording.example(origin.example)
    : Recording.open(origin.files.map(sourceOf), origin.main, options);
}

function open({ origin, options, given }: Subject): Recording {
  const recording = openOrigin(origin, options);
  try {
    if (given) recording.useBeats(JSON.parse(textOf(given)) as Beats);
    return recording;
  } catch (thrown) {
    recording.close();
    throw thrown;
  }
}

export function recordingOf(subject: Subject): Recording {
  if (held?.key !== subject.key) {
    held?.recording.close();
    held = undefined;
    held = { key: subject.key, recording: open(subject), hasBeats: false, cleaning: null };
  }
  if (subject.detection && !held.hasBeats) {
    held.recording.adopt(textOf(subject.detection));
    held.hasBeats = true;
  }
  if (subject.corrections && subject.corrections.revision !== held.revision) {
    const { edits, named_spans } = JSON.parse(textOf(subject.corrections.data)) as Pick<Work, "edits" | "named_spans">;
    held.recording.setEdits(edits);
    held.recording.nameSpans(named_spans);
    held.revision = subject.corrections.revision;
  }
  if (subject.cleaning !== held.cleaning) {
    held.recording.setCleaning(subject.cleaning);
    held.cleaning = subject.cleaning;
  }
  return held.recording;
}
