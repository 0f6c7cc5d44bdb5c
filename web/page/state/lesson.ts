/** The lesson that is open. The address follows it, and it follows the address. */
import { effect, signal } from "@preact/signals";
import type { Method, Value } from "../../engine/types.js";
import { NO_WORK } from "../../engine/work.js";
import {
  type Exhibit,
  exhibitSettings,
  type Lesson,
  type Positions,
  simulatorSettings,
  startOf,
} from "../../lessons/lesson.js";
import { fragmentOf, readFragment } from "../../lessons/link.js";
import type { Subject } from "../../worker/protocol.js";
import { latestOnly } from "../workers/latest.js";
import { analysts, catalogue } from "../workers/workers.js";
import { Card } from "./card.js";

export class Display {
  readonly card: Card;
  /** Of the recording that the card's outcome came from. */
  readonly truth = signal<Record<string, Value>>({});
  private subject: Subject;
  private shown = "";

  constructor(
    readonly exhibit: Exhibit,
    method: Method,
    private readonly simulated: (positions: Positions) => Subject | undefined,
  ) {
    this.subject = subjectOf({ example: method.example });
    this.card = new Card(method, () => Promise.resolve(this.subject));
  }

  /** A run is left to finish while a slider moves, so that figures keep coming. */
  readonly follow = latestOnly(async (positions: Positions) => {
    const settings = exhibitSettings(this.exhibit, positions, catalogue);
    const subject = this.card.method.needs === "nothing" ? undefined : this.simulated(positions);
    const wanted = JSON.stringify([settings, subject?.key]);
    if (wanted === this.shown) return;
    this.shown = wanted;
    // If the simulator refuses, the card's own run says why.
    const truth = subject && (await analysts.call("truth", subject).catch(() => undefined));
    if (subject && this.exhibit.onTrueBeats) {
      this.subject = { ...subject, key: `${subject.key} true`, work: truth?.work ?? subject.work };
    } else if (subject) this.subject = subject;
    await this.card.follow({ method: this.exhibit.method, settings, card: settings, effective: settings }, wanted);
    this.truth.value = truth?.values ?? {};
  });
}

function subjectOf(origin: Subject["origin"]): Subject {
  return {
    key: JSON.stringify(origin),
    origin,
    options: {},
    work: { revision: 0, data: JSON.stringify(NO_WORK) },
    products: [],
  };
}

export class OpenLesson {
  readonly positions = signal<Positions>({});
  readonly displays: Display[];

  constructor(readonly lesson: Lesson) {
    this.displays = lesson.exhibits.flatMap((exhibit) =>
      catalogue.methods
        .filter(({ id }) => id === exhibit.method)
        .map((method) => new Display(exhibit, method, (positions) => this.subject(positions))),
    );
  }

  subject(positions = this.positions.value): Subject | undefined {
    const simulator = this.lesson.simulator?.id;
    if (simulator === undefined) return undefined;
    return subjectOf({ simulator, settings: simulatorSettings(this.lesson, positions, catalogue) });
  }

  move(positions: Positions): void {
    this.positions.value = { ...this.positions.value, ...positions };
    for (const display of this.displays) display.follow(this.positions.value);
  }
}

export const openLesson = signal<OpenLesson | null>(null);

export function showLesson(lesson: Lesson, positions = startOf(lesson)): void {
  if (openLesson.value?.lesson !== lesson) openLesson.value = new OpenLesson(lesson);
  openLesson.value.move(positions);
}

/** Browsers refuse a page that changes its address many times a second. */
const ADDRESS_DELAY_MS = 250;

export function followAddress(): void {
  const read = () => {
    const found = readFragment(location.hash);
    if (found) showLesson(found.lesson, found.positions);
    else openLesson.value = null;
  };
  read();
  addEventListener("hashchange", read);
  effect(() => {
    const open = openLesson.value;
    const fragment = open ? fragmentOf(open.lesson, open.positions.value) : "";
    const write = () =>
      fragment !== location.hash && history.replaceState(null, "", fragment || location.href.split("#")[0]);
    const timer = setTimeout(write, ADDRESS_DELAY_MS);
    return () => clearTimeout(timer);
  });
}
