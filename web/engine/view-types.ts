/** What the viewer asks of the engine, and what it gets. */
import type { Limit } from "./study-types.js";
import type { BeatLabel, Span } from "./types.js";

export interface ViewRequest extends Span {
  columns: number;
  channels: number[];
  filtered?: boolean;
  without_mother?: boolean;
}

/** Evenly spaced samples in `low`, or the extremes of groups in `low` and `high`. NaN is a gap. */
export interface Trace {
  start_s: number;
  step_s: number;
  low: number[];
  high: number[];
}

export interface BeatMarks {
  time_s: number[];
  label: BeatLabel[];
  doubtful: boolean[];
  /** False where beats are too dense to list, and only those that are not normal are. */
  all: boolean;
}

export interface Shade extends Span {
  reason: string | null;
  channel: number | null;
}

export interface View {
  traces: Trace[];
  intervals: Trace | null;
  beats: BeatMarks;
  shades: Shade[];
  annotations: { time_s: number; duration_s: number; text: string }[];
  complete: boolean;
}

export interface Lane {
  millivolts_per_unit: number | null;
  low: number;
  high: number;
  /** Its row from the top. */
  place: number;
  /** Whether it is intracardiac, and so is scaled to its own range. */
  own_scale: boolean;
}

export type Seek = "nearest" | "next" | "previous" | "next-doubtful" | "previous-doubtful";

export interface BeatFacts {
  time_s: number;
  label: BeatLabel;
  confidence: number;
  /** The number of beats of its shape. */
  alike: number;
  /** In the whole recording. */
  doubtful: number;
}

export type BeatLimits = Record<`${Limit}_s`, number | null> & { r_s: number };

export interface MovableLimits {
  limits: BeatLimits;
  /** The earliest and latest time of each limit, in their order. */
  ranges_s: [number, number][];
}

export interface Overlay {
  activations: { channel: number; times_s: number[] }[];
  ctg: {
    hearts: {
      channels: number[];
      start_s: number;
      step_s: number;
      baseline_bpm: number[];
      events: (Span & { kind: "acceleration" | "deceleration"; cut: { start: boolean; end: boolean } })[];
      losses: Span[];
    }[];
    toco_channel: number | null;
    contractions: Span[];
    toco_losses: Span[];
  } | null;
}
