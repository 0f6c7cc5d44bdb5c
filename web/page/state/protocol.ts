/** The study's protocol: the cards and shared settings that all recordings follow, unless one has its own. */
import { signal } from "@preact/signals";
import type { Card, Job, Protocol, Setting, Settings } from "../../engine/types.js";
import { canonical } from "./comparison.js";

export const NO_PROTOCOL: Protocol = { settings: {}, cards: {} };

export const studyProtocol = signal(NO_PROTOCOL);

/** Every form that it has had. Work that was saved under one of them belongs to this study. */
const earlier = new Set<Protocol>();
studyProtocol.subscribe((protocol) => earlier.add(protocol));

export function wasOfThisStudy(protocol: Protocol): boolean {
  const text = canonical(protocol);
  return [...earlier].some((other) => canonical(other) === text);
}

/** `undefined` asks for the default. */
export function withSetting(settings: Settings, name: string, setting: Setting | undefined): Settings {
  const others = Object.entries(settings).filter(([other]) => other !== name);
  return { ...Object.fromEntries(others), ...(setting === undefined ? {} : { [name]: setting }) };
}

export function withCards(protocol: Protocol, workflow: string, cards: Card[]): Protocol {
  return { ...protocol, cards: { ...protocol.cards, [workflow]: cards } };
}

export function cardOf({ method, card }: Job): Card {
  return { method, settings: card };
}

/** The job as it will be planned once its card has these settings, so that a form need not wait for the planner. */
export function withCardSettings(job: Job, card: Settings): Job {
  const presets = Object.entries(job.settings).filter(([name]) => !(name in job.card));
  return { ...job, card, settings: { ...Object.fromEntries(presets), ...card } };
}
