/** Reads, writes and replays studies. */
import * as wasm from "../../build/wasm/heartbench.js";
import { catalogue, type Recording } from "./engine.js";
import { guarded } from "./errors.js";
import type { Card, Job, Settings, Source, Study, Work } from "./types.js";

/** Work as it is read from a study, with its protocol and with the cards that this gives it. */
export interface StoredWork extends Work {
  cards: Card[];
}

export interface StoredStudy extends Partial<Omit<Study, "recordings">> {
  recordings: StoredWork[];
}

/** The hash by which a study knows the record that `main` names. */
export function fingerprint(sources: Source[], main: string): string {
  return guarded(() => wasm.fingerprint(sources, main));
}

/** The fingerprint, and then the other hashes under which work on the record may be stored. */
export function fingerprints(sources: Source[], main: string): string[] {
  return guarded(() => wasm.fingerprints(sources, main));
}

/** Throws if the text is damaged or from a newer release. */
export function readStudy(text: string, name = "The study"): StoredStudy {
  return JSON.parse(guarded(() => wasm.readStudy(name, text))) as StoredStudy;
}

export function writeStudy(study: Partial<Study> & Pick<Study, "recordings">): string {
  return guarded(() => wasm.writeStudy(JSON.stringify(study)));
}

/** The jobs of a method or a workflow as `work` has set it up or, without an id, those of the cards that it shows. */
export function plan(work: Work, id?: string, given: Settings = {}): Job[] {
  return JSON.parse(guarded(() => wasm.plan(JSON.stringify(work), id, JSON.stringify(given)))) as Job[];
}

/** @internal The work with every time multiplied by `factor`. */
export function rescale(work: Work, factor: number): Work {
  return JSON.parse(guarded(() => wasm.rescale(JSON.stringify(work), factor))) as Work;
}

/** Gives a recording the beats, edits, named spans and cleaned channels of `work`. `Recording.apply` gives it all. */
export function replay(recording: Recording, { beats, edits, named_spans, cleaning }: Work): void {
  recording.change({ ...(beats && { beats }), edits, named_spans, cleaning });
}

/** The settings of a method or workflow in `work`, under those of `overrides`, for a recording that was replayed. */
export function settingsIn(work: Work, id: string, overrides: Settings = {}): Settings {
  const steps = catalogue().workflows.find((workflow) => workflow.id === id)?.methods;
  const jobs = plan(work, id).filter(({ method }) => steps?.includes(method) ?? true);
  const stored = jobs.flatMap(({ method, effective }) =>
    Object.entries(effective)
      .filter(([name]) => !(name in overrides))
      .map(([name, setting]) => [steps ? `${method}.${name}` : name, setting] as const),
  );
  return { ...Object.fromEntries(stored), ...overrides };
}
