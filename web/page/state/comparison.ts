/** Compares and merges versions of the work on one recording. */
import type { Work } from "../../engine/types.js";
import { NO_WORK } from "../../engine/work.js";

/** JSON that does not depend on the order of keys. */
export function canonical(data: unknown): string {
  const sorted = (_: string, value: unknown) =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return JSON.stringify(data ?? null, sorted);
}

export function isSame(a: unknown, b: unknown): boolean {
  return a === b || canonical(a) === canonical(b);
}

/** Without the options that say nothing, so that two which read a file alike are equal. */
export function stated(options: Work["options"]): Work["options"] {
  const says = (value: unknown) => !["null", "[]", "{}"].includes(canonical(value));
  return Object.fromEntries(Object.entries(options).filter(([, value]) => says(value)));
}

/** Work from a study file, as the page keeps it. */
export function fromFile(work: Work): Work {
  return { ...work, options: stated(work.options), settings: work.settings ?? {}, cards: undefined };
}

function startsWith<Item>(list: Item[], start: Item[]): boolean {
  return isSame(list.slice(0, start.length), start);
}

function holds<Item>(list: Item[], item: Item): boolean {
  return list.some((other) => isSame(other, item));
}

const CHOICES = ["options", "beats", "cleaning", "span", "settings"] as const;

/** Whether `work` holds something that `replacement` lacks. Protocols are not compared. */
export function wouldLose(work: Work, replacement: Work): boolean {
  const blank: Work = { ...NO_WORK, settings: {} };
  const isKept = (key: (typeof CHOICES)[number]) =>
    isSame(work[key], blank[key]) || isSame(work[key], replacement[key]);
  return (
    !startsWith(replacement.edits, work.edits) ||
    !work.named_spans.every((span) => holds(replacement.named_spans, span)) ||
    !CHOICES.every(isKept)
  );
}

/** The changes that two tabs made to `base`, together. `undefined` if they contradict each other. */
export function merged(base: Work, here: Work, there: Work): Work | undefined {
  const changed = (work: Work, key: keyof Work) => !isSame(work[key], base[key]);
  const result = { ...here };
  for (const key of [...CHOICES, "workflow", "protocol", "edits", "named_spans"] as const) {
    if (!changed(there, key) || isSame(here[key], there[key])) continue;
    if (!changed(here, key)) {
      Object.assign(result, { [key]: there[key] });
    } else if (key === "edits" && startsWith(here.edits, base.edits) && startsWith(there.edits, base.edits)) {
      const added = here.edits.slice(base.edits.length).filter((edit) => !holds(there.edits, edit));
      result.edits = [...there.edits, ...added];
    } else if (key !== "span" && key !== "workflow") {
      // What is in view is a matter for each tab; anything else is work.
      return undefined;
    }
  }
  // Times that were set under one reading mean nothing under another.
  const addedTimes = (work: Work) => changed(work, "edits") || changed(work, "named_spans");
  const rereads = (work: Work, other: Work) => changed(work, "options") && addedTimes(other);
  const readsOtherwise = !isSame(here.options, there.options) && (rereads(here, there) || rereads(there, here));
  return readsOtherwise ? undefined : result;
}
