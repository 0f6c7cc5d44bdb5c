/** Corrections, and the study files that keep them. */
import type { BeatLabel, Kind, ReadOptions, Settings, Span } from "./types.js";

export type Limit = "p_on" | "p_peak" | "p_off" | "qrs_on" | "qrs_off" | "t_peak" | "t_off";

/** `time_s` means the nearest beat within 60 ms. A median beat is named by the span that was analysed. */
export type Edit =
  | { edit: "add-beat"; time_s: number; label: BeatLabel }
  | { edit: "delete-beat"; time_s: number }
  | { edit: "move-beat"; time_s: number; to_s: number }
  | { edit: "relabel"; times_s: number[]; label: BeatLabel }
  | { edit: "add-mark" | "delete-mark"; channel: string; time_s: number }
  | ({ edit: "exclude" | "include" } & Span)
  | { edit: "move-limit"; time_s: number; limit: Limit; to_s: number | null }
  | ({ edit: "move-median-limit"; limit: Limit; from_mark_s: number | null } & Span);

export interface Beats {
  times_s: number[];
  labels: BeatLabel[];
  /** False where only times are known. */
  labelled: boolean;
  /** Stretches in which beats are unknown. */
  holes: Span[];
}

/** What takes ventricular far field out of electrograms. */
export type Canceller = "tms" | "mtms";

export interface NamedSpan extends Span {
  name: string;
}

/** What was done to one recording. */
export interface Work {
  hash: string;
  kind: Kind;
  duration_s: number;
  options: ReadOptions;
  beats: Beats | null;
  edits: Edit[];
  /** What adds the cleaned channels, if there are any. */
  cleaning?: Canceller;
  span: Span | null;
  named_spans: NamedSpan[];
  workflow: string | null;
  cards: { method: string; settings: Settings }[];
}

export interface Study {
  recordings: Work[];
}
