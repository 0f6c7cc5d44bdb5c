/** Gives a recording its earlier work: the autosave first, so that undo leads back to it, and then a study's. */
import { batch, untracked } from "@preact/signals";
import type { Protocol, Work } from "../../engine/types.js";
import { NO_WORK } from "../../engine/work.js";
import { Autosave } from "./autosave.js";
import { isSame, wouldLose } from "./comparison.js";
import type { Entry } from "./entry.js";
import type { Step } from "./history.js";
import { complain } from "./messages.js";
import { NO_PROTOCOL, studyProtocol, wasOfThisStudy } from "./protocol.js";
import { ask } from "./question.js";

/** A study file that was opened. The user is asked once whether it may replace other work. */
export class OpenedStudy {
  private answer: Promise<boolean> | undefined;

  constructor(
    readonly name: string,
    readonly protocol: Protocol,
  ) {}

  mayReplace(): Promise<boolean> {
    return (this.answer ??= ask({
      title: `Open ${this.name}`,
      text: `This browser has edits, spans, cards or settings that ${this.name} does not hold, so the study may be the older. Your answer counts for all its recordings. If you use the study, Undo brings back what it replaced.`,
      keep: "Keep the work in this browser",
      replace: "Use the study",
    }));
  }
}

/** Work whose recording is not open, by its hash. */
export const awaited = new Map<string, { work: Work; study?: OpenedStudy }>();

/** The work on recordings that were closed, by its hash. A saved study keeps it. */
export const closed = new Map<string, Work>();

const recalls = new WeakMap<Entry, Promise<void>>();
const autosaves = new Map<Entry, Autosave>();

// A protocol of its own that the study comes to share is no longer apart.
studyProtocol.subscribe((protocol) =>
  untracked(() => {
    for (const { work } of autosaves.keys()) {
      if (work.value.protocol && isSame(work.value.protocol, protocol))
        work.value = { ...work.value, protocol: undefined };
    }
  }),
);

/** Whether no other open recording has been worked on or analysed, so that the protocol concerns this one alone. */
export function isAlone(entry: Entry): boolean {
  return [...autosaves.keys()].every((other) => other === entry);
}

/**
 * The step that gives a recording saved work. Its protocol becomes the study's where that changes no other recording,
 * and otherwise stays its own.
 */
function stepTo(entry: Entry, saved: Work, follows: (protocol: Protocol) => boolean, mayLead = isAlone(entry)): Step {
  const { protocol = NO_PROTOCOL } = saved;
  const work = { ...saved, hash: entry.work.value.hash };
  if (follows(protocol)) return { work: { ...work, protocol: undefined } };
  return mayLead ? { work: { ...work, protocol: undefined }, studyProtocol: protocol } : { work };
}

function restore(entry: Entry, saved: Work): void {
  const hasShownResults = (other: Entry) => other !== entry && other.board.cards.value.length > 0;
  const mayLead = studyProtocol.value === NO_PROTOCOL && ![...autosaves.keys()].some(hasShownResults);
  const step = stepTo(entry, saved, wasOfThisStudy, mayLead);
  batch(() => {
    entry.work.value = { ...saved, ...step.work };
    studyProtocol.value = step.studyProtocol ?? studyProtocol.value;
    entry.wasRestored.value = true;
  });
}

/** Gives a recording the work of a study, unless that would lose some and the user says no. */
export async function resumeWork(entry: Entry, work: Work, study?: OpenedStudy): Promise<void> {
  const present = entry.work.value;
  const losesProtocol = present.protocol !== undefined && !isSame(present.protocol, work.protocol);
  const loses = wouldLose(present, work) || losesProtocol;
  if (study && loses && !(await study.mayReplace())) return;
  const isCommon = study !== undefined && isSame(work.protocol, study.protocol);
  const follows = (protocol: Protocol) => isSame(protocol, studyProtocol.value) || isCommon;
  const step = stepTo(entry, work, follows, false);
  if (entry.history.canUndo || entry.wasRestored.value) entry.history.take(step);
  else entry.history.begin(step);
  entry.wasRestored.value = false;
}

/** Makes a study's protocol that of the page, unless the page has another and the user says no. */
export async function takeProtocol(study: OpenedStudy, shown: Entry | undefined): Promise<void> {
  const isHarmless = [NO_PROTOCOL, study.protocol].some((other) => isSame(other, studyProtocol.value));
  if (!isHarmless && !(await study.mayReplace())) return;
  if (isSame(study.protocol, studyProtocol.value)) return;
  if (shown && !isHarmless) shown.history.take({ studyProtocol: study.protocol });
  else studyProtocol.value = study.protocol;
}

async function recallNow(entry: Entry): Promise<void> {
  const hashes = await entry.hashes;
  entry.work.value = { ...entry.work.value, hash: hashes[0] ?? "" };
  const isCurrent = (protocol: Protocol) => isSame(protocol, studyProtocol.value);
  const autosave = new Autosave(entry, (work) => entry.history.take(stepTo(entry, work, isCurrent)));
  const saved = await autosave.read(hashes);
  // What the user did while the autosave was being looked for is not dropped.
  const early = entry.history.actions.value > 0 ? entry.work.value : undefined;
  if (saved) restore(entry, saved);
  autosaves.set(entry, autosave);
  closed.delete(entry.work.value.hash);
  autosave.start(saved);
  if (early) entry.history.change(saved ? { edits: [...saved.edits, ...early.edits] } : {});
  const hash = hashes.find((other) => awaited.has(other)) ?? "";
  const waiting = awaited.get(hash);
  awaited.delete(hash);
  if (waiting) await resumeWork(entry, waiting.work, waiting.study);
}

/** Looks for earlier work, once, and keeps the work from then on. */
export function recall(entry: Entry): Promise<void> {
  const recalled =
    recalls.get(entry) ??
    recallNow(entry)
      .catch(complain)
      .finally(() => (entry.isRecalled.value = true));
  recalls.set(entry, recalled);
  return recalled;
}

/** Work outlives its recording for Save study and, if it could not be autosaved, for another drop. */
export function release(entry: Entry): void {
  const autosave = autosaves.get(entry);
  autosave?.stop();
  autosaves.delete(entry);
  const work = entry.work.value;
  if (autosave && entry.batchCsv === null && (work.protocol || wouldLose(work, NO_WORK))) closed.set(work.hash, work);
  if (autosave?.hasFailed) awaited.set(entry.work.value.hash, { work: entry.stored });
}
