/** Reads, writes and replays studies. */
import * as wasm from "../../build/wasm/heartbench.js";
import { catalogue, type Recording } from "./engine.js";
import { guarded } from "./errors.js";
import type { Study, Work } from "./study-types.js";
import type { Settings, Source } from "./types.js";

/** The hash by which a study knows the record that `main` names. */
export function fingerprint(sources: Source[], main: string): string {
  return guarded(() => wasm.fingerprint(sources, main));
}

/** Throws if the text is damaged or from a newer release. */
export function readStudy(text: string, name = "The study"): Study {
  return JSON.parse(guarded(() => wasm.readStudy(name, text))) as Study;
}

export function writeStudy(study: Study): string {
  return guarded(() => wasm.writeStudy(JSON.stringify(study)));
}

/** Gives a recording the beats, edits, named spans and cleaned channels of `work`. */
export function replay(recording: Recording, work: Work): void {
  if (work.beats) recording.useBeats(work.beats);
  recording.setEdits(work.edits);
  recording.nameSpans(work.named_spans);
  recording.setCleaning(work.cleaning ?? null);
}

/** The settings of a method or workflow in `work`, under those of `overrides`. Of two cards of a method, the lower counts. */
export function settingsIn(work: Work, id: string, overrides: Settings = {}): Settings {
  const of = (method: string) => work.cards.findLast((card) => card.method === method)?.settings ?? {};
  const steps = catalogue().workflows.find((workflow) => workflow.id === id)?.methods;
  const entry = catalogue().methods.find((method) => method.includes.includes(id))?.id ?? id;
  if (!steps) return { ...of(entry), ...catalogue().variants[id], ...overrides };
  const stored = steps.flatMap((step) =>
    Object.entries(of(step))
      .filter(([name]) => !(name in overrides))
      .map(([name, setting]) => [`${step}.${name}`, setting] as const),
  );
  return { ...Object.fromEntries(stored), ...overrides };
}
