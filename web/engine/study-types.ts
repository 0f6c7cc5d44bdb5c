/** Corrections, and the study files that keep them. */
import type { BeatLabel, Kind, Profile, ReadOptions, Settings, Span } from "./types.js";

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

export interface Card {
  method: string;
  /** Only those that the user set on this card. */
  settings: Settings;
}

/** What is the same for all the recordings of a study. */
export interface Protocol {
  /** The shared settings, by `group.parameter`. */
  settings: Settings;
  /** The cards of each workflow that the user has changed, by its id. */
  cards: Record<string, Card[]>;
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
  /** The shared settings that name something in this recording, such as a twin or a column. */
  settings?: Settings;
  protocol?: Protocol;
  /** Its cards with all their settings. Cards that differ from the protocol's take its place. */
  cards?: Card[];
}

export interface Study {
  /** That of every recording without one of its own. */
  protocol?: Protocol;
  recordings: (Work & Required<Pick<Work, "cards">>)[];
  /** What the user should know on opening it. */
  notes?: string[];
}

/** One method with the settings that do not follow the shared ones or the defaults. */
export interface Job {
  method: string;
  settings: Settings;
  /** The part of them that the user set on its card. */
  card: Settings;
  /** All that it has set, the shared settings that it follows included. */
  effective: Settings;
}

export interface Provenance {
  profile: Profile;
  models: { name: string; checksum: string }[];
  edits_applied: number;
  edits_unmatched: number;
  unmatched: Edit[];
}
