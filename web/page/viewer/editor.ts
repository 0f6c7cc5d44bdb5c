/** Correcting beats by hand. */
import { signal } from "@preact/signals";
import type { BeatFacts, BeatLabel, BeatLimits, Edit, Limit, MovableLimits, Seek } from "../../engine/types.js";
import type { Drag, Point } from "../canvas.js";
import type { Entry } from "../state/entry.js";
import { complain } from "../state/messages.js";
import { viewer } from "../workers/workers.js";
import { heldIn, LIMITS } from "./limits.js";
import { LABEL_ROW, type Scene, type TimeAxis } from "./scene.js";

export const LABEL_NAMES: Record<BeatLabel, string> = {
  N: "normal",
  S: "supraventricular",
  V: "ventricular",
  P: "paced",
  Q: "unknown",
};

const GRAB_PIXELS = 8;
const NUDGE_S = 0.004;

interface Manner {
  /** Whether a new beat goes to the nearest peak. */
  snaps: boolean;
  withLimits: boolean;
}

export class Editor {
  readonly chosen = signal<BeatFacts | null>(null);
  /** The limits of the beats around the view, once they have been asked for. */
  readonly waves = signal<MovableLimits[]>([]);
  /** The limit of the chosen beat that keys and clicks act on, in place of its mark. */
  readonly limit = signal<Limit | null>(null);
  /** The time of a mark while it is dragged. */
  readonly ghost = signal<number | null>(null);
  /** Steps run in turn, so that quick keys each act on the result of the one before. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly entry: Entry) {}

  private inTurn(step: () => Promise<void>): void {
    this.queue = this.queue.then(step).catch(complain);
  }

  private ask(time_s: number, seek: Seek): Promise<BeatFacts | null> {
    return viewer.call("seekBeat", { subject: this.entry.subject.value, time_s, seek });
  }

  private async choose(time_s: number, seek: Seek): Promise<void> {
    const beat = await this.ask(time_s, seek);
    if (beat || seek === "nearest") this.chosen.value = beat;
    const { start_s, end_s } = this.entry.viewport.span.value;
    if (beat && (beat.time_s < start_s || beat.time_s > end_s)) this.entry.viewport.centre(beat.time_s);
  }

  private async commit(edit: Edit, time_s: number): Promise<void> {
    this.entry.history.add(edit);
    await this.choose(time_s, "nearest");
  }

  private onChosen(step: (beat: BeatFacts) => Promise<void>): void {
    this.inTurn(async () => (this.chosen.value ? step(this.chosen.value) : undefined));
  }

  private inside(time_s: number): number {
    return Math.max(0, Math.min(time_s, this.entry.viewport.duration_s));
  }

  private get chosenWaves(): MovableLimits | undefined {
    return this.waves.value.find(({ limits }) => limits.r_s === this.chosen.value?.time_s);
  }

  get chosenLimits(): BeatLimits | undefined {
    return this.chosenWaves?.limits;
  }

  /** The nearest time to `time_s` that the chosen limit may take. A mark may take any. */
  private allowed(time_s: number): number | undefined {
    const range = this.limit.value && this.chosenWaves?.ranges_s[LIMITS.indexOf(this.limit.value)];
    return range ? heldIn(range, time_s) : time_s;
  }

  /** Applies `change` to the time of the chosen limit, if one is chosen. */
  private changeLimit(change: (time_s: number | null) => number | null): boolean {
    const [beat, limit] = [this.chosenWaves, this.limit.value];
    if (!beat || !limit) return limit !== null;
    const from_s = beat.limits[`${limit}_s`];
    const wanted = change(from_s);
    const to_s = wanted === null ? null : this.allowed(wanted);
    if (to_s === undefined || to_s === from_s) return true;
    // Shown at once, and right for the next key even if the worker has not answered.
    const moved = { ...beat, limits: { ...beat.limits, [`${limit}_s`]: to_s } };
    this.waves.value = this.waves.value.map((other) => (other === beat ? moved : other));
    this.entry.history.add({ edit: "move-limit", time_s: beat.limits.r_s, limit, to_s });
    return true;
  }

  /** From the chosen beat if it is in view, else from the middle of the view. */
  go(seek: Seek): void {
    this.inTurn(() => {
      const { start_s, end_s } = this.entry.viewport.span.value;
      const time_s = this.chosen.value?.time_s ?? NaN;
      return this.choose(time_s >= start_s && time_s <= end_s ? time_s : (start_s + end_s) / 2, seek);
    });
  }

  relabel(label: BeatLabel, wholeCluster: boolean): void {
    this.onChosen(async ({ time_s }) => {
      const subject = this.entry.subject.value;
      const times_s = wholeCluster ? await viewer.call("clusterOf", { subject, time_s }) : [time_s];
      await this.commit({ edit: "relabel", times_s, label }, time_s);
    });
  }

  remove(): void {
    this.onChosen(async ({ time_s }) => {
      if (!this.changeLimit(() => null)) await this.commit({ edit: "delete-beat", time_s }, time_s);
    });
  }

  nudge(steps: number): void {
    const moved = (time_s: number) => this.inside(time_s + steps * NUDGE_S);
    this.onChosen(async ({ time_s }) => {
      if (this.changeLimit((limit_s) => moved(limit_s ?? time_s))) return;
      await this.commit({ edit: "move-beat", time_s, to_s: moved(time_s) }, time_s);
    });
  }

  /** Halfway to the next beat, on the nearest peak. */
  insertAfter(channel: number): void {
    this.onChosen(async ({ time_s }) => {
      const next = await this.ask(time_s, "next");
      await this.add(next ? (time_s + next.time_s) / 2 : time_s + 0.5, channel);
    });
  }

  turn(step: "undo" | "redo"): void {
    this.inTurn(async () => {
      this.entry.history[step]();
      if (this.chosen.value) await this.choose(this.chosen.value.time_s, "nearest");
    });
  }

  private async add(near_s: number, channel: number | undefined): Promise<void> {
    const request = { subject: this.entry.subject.value, time_s: this.inside(near_s) };
    const time_s = channel === undefined ? request.time_s : await viewer.call("nearestPeak", { ...request, channel });
    const nearest = await this.ask(time_s, "nearest");
    // A click on a complex that has its mark only chooses it.
    if (nearest && Math.abs(nearest.time_s - time_s) < 0.1) this.chosen.value = nearest;
    else await this.commit({ edit: "add-beat", time_s, label: "N" }, time_s);
  }

  /** On a mark or a limit, chooses or moves it. Elsewhere a click places one, and a drag is left to `otherwise`. */
  press({ axis, view, lanes }: Scene, [x, y]: Point, { snaps, withLimits }: Manner, otherwise: Drag): Drag {
    const handles = [
      ...(view?.beats.time_s ?? []).map((time_s) => ({ time_s, beat_s: time_s, limit: null })),
      ...(withLimits && y > LABEL_ROW ? this.waves.value : []).flatMap(({ limits: beat }) =>
        LIMITS.filter((limit) => limit !== "p_peak").map((limit) => ({
          time_s: beat[`${limit}_s`] ?? NaN,
          beat_s: beat.r_s,
          limit,
        })),
      ),
    ];
    const distance = ({ time_s }: { time_s: number }) => Math.abs(axis.x(time_s) - x);
    const [grabbed] = handles
      .filter((handle) => distance(handle) <= GRAB_PIXELS)
      .sort((a, b) => distance(a) - distance(b));
    if (!grabbed) {
      const lane = lanes.find(({ band }) => band.holds(y)) ?? lanes[0];
      const place = async () => {
        const isAbsent = this.limit.value && this.chosenLimits?.[`${this.limit.value}_s`] === null;
        if (isAbsent) this.changeLimit(() => axis.timeAt(x));
        else if (this.limit.value) this.limit.value = null;
        else await this.add(axis.timeAt(x), snaps ? lane?.channel : undefined);
      };
      return { ...otherwise, end: (_, moved) => void (!moved && view?.beats.all && this.inTurn(place)) };
    }
    const { time_s, beat_s, limit } = grabbed;
    this.limit.value = limit;
    this.inTurn(() => this.choose(beat_s, "nearest"));
    return this.slide(
      (to) => this.allowed(axis.timeAt(to + axis.x(time_s) - x)) ?? time_s,
      async (to_s) => {
        if (!this.changeLimit(() => to_s)) await this.commit({ edit: "move-beat", time_s, to_s }, to_s);
      },
    );
  }

  /** In an intracardiac channel, a click adds an activation or deletes the one under it, and a drag moves that. */
  pressActivation(axis: TimeAxis, [x]: Point, channel: string, times_s: number[], otherwise: Drag): Drag {
    const { history } = this.entry;
    const added = (to: number): Edit => ({ edit: "add-mark", channel, time_s: this.inside(axis.timeAt(to)) });
    const time_s = times_s.find((time) => Math.abs(axis.x(time) - x) <= GRAB_PIXELS);
    if (time_s === undefined) return { ...otherwise, end: (_, moved) => void (!moved && history.add(added(x))) };
    return {
      move: ([to]) => (this.ghost.value = axis.timeAt(to)),
      abandon: () => (this.ghost.value = null),
      end: ([to], moved) => {
        this.ghost.value = null;
        history.add({ edit: "delete-mark", channel, time_s }, ...(moved ? [added(to)] : []));
      },
    };
  }

  private slide(timeAt: (x: number) => number, drop: (to_s: number) => Promise<void>): Drag {
    return {
      move: ([x]) => (this.ghost.value = this.inside(timeAt(x))),
      abandon: () => (this.ghost.value = null),
      end: ([x], moved) => {
        this.ghost.value = null;
        if (moved) this.inTurn(() => drop(this.inside(timeAt(x))));
      },
    };
  }

  /** What a key does while editing, if anything. */
  action(key: string, channel: number): (() => void) | undefined {
    const label = key.toUpperCase();
    if (Object.hasOwn(LABEL_NAMES, label)) return () => this.relabel(label as BeatLabel, key === label);
    const actions: Record<string, () => void> = {
      ",": () => this.go("previous"),
      ".": () => this.go("next"),
      j: () => this.go("next-doubtful"),
      J: () => this.go("previous-doubtful"),
      "[": () => this.nudge(-1),
      "]": () => this.nudge(1),
      i: () => this.insertAfter(channel),
      Delete: () => this.remove(),
      Backspace: () => this.remove(),
    };
    return actions[key];
  }
}
