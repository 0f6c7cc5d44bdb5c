import { signal } from "@preact/signals";
import type { Info, Span } from "../../engine/types.js";

/** The usual CSS pixel is about a quarter of a millimetre. */
export const PIXELS_PER_MM = 4;
const SHORTEST_S = 0.1;

/** The stretch of a recording that the viewer shows. */
export class Viewport {
  readonly span = signal<Span>({ start_s: 0, end_s: 10 });
  readonly visited = signal<{ time_s: number } | null>(null);
  /** To be called once a trace is on the screen. */
  onDrawn: (() => void) | undefined;
  /** In mm/s, for this kind of recording. */
  usualSpeed: number | null = null;
  /** In CSS pixels, as last drawn. */
  width = 1000;
  duration_s = 0;
  /** Held until the user zooms, so that a resized window keeps its paper speed. */
  private millimetresPerSecond: number | null = null;

  get length_s(): number {
    const { start_s, end_s } = this.span.peek();
    return end_s - start_s;
  }

  fit({ kind, duration_s }: Info): void {
    if (duration_s === this.duration_s) return;
    this.duration_s = duration_s;
    this.show(0, duration_s);
    this.usualSpeed = { ecg: 25, "fetal-ecg": 50, egm: 100, ctg: 10 / 60, rr: null, table: null }[kind];
    if (this.usualSpeed !== null) this.setSpeed(this.usualSpeed);
  }

  resize(width: number): void {
    this.width = width;
    if (this.millimetresPerSecond !== null) this.setSpeed(this.millimetresPerSecond);
  }

  setSpeed(millimetresPerSecond: number): void {
    this.millimetresPerSecond = millimetresPerSecond;
    this.place(this.span.peek().start_s, this.width / PIXELS_PER_MM / millimetresPerSecond);
  }

  show(start_s: number, end_s: number): void {
    this.millimetresPerSecond = null;
    this.place(start_s, Math.min(Math.max(end_s - start_s, SHORTEST_S), Math.max(this.duration_s, this.length_s)));
  }

  /** Keeps the time at `anchor`, a fraction of the width, where it is. */
  zoom(factor: number, anchor = 0.5): void {
    const longest = Math.max(this.duration_s, this.length_s);
    const length = Math.min(Math.max(this.length_s * factor, SHORTEST_S), longest);
    const start = this.span.value.start_s + anchor * (this.length_s - length);
    this.show(start, start + length);
  }

  pan(seconds: number): void {
    this.place(this.span.value.start_s + seconds, this.length_s);
  }

  centre(time_s: number): void {
    this.place(time_s - this.length_s / 2, this.length_s);
  }

  /** Goes to a moment that the user picked elsewhere, close enough to see its beats. */
  visit(time_s: number): void {
    if (this.usualSpeed !== null && this.length_s > 60) this.setSpeed(this.usualSpeed);
    this.centre(time_s);
    this.visited.value = { time_s };
  }

  private place(wanted_s: number, length_s: number): void {
    const start_s = Math.max(0, Math.min(wanted_s, this.duration_s - length_s));
    this.span.value = { start_s, end_s: start_s + length_s };
  }
}
