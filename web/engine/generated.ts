// Written by `npm run types` from the Rust types. Do not edit.
import type { Setting, Settings, Table } from "./types.js";

export interface Activations {
  /** A position in the recording's channels. */
  channel: number;
  times_s: number[];
}

/**
 * A cause with its remedies as data, so that the page can name its controls and the command line its flags.
 *
 * As text it names neither, and so can be shown anywhere.
 */
export interface Advice {
  /** Without a full stop, unless there is no remedy to follow it. */
  cause: string;
  /** Alternatives, the likeliest first. */
  remedies: Remedy[];
}

/** A mark that is not a beat, such as a change of rhythm or a comment. */
export interface Annotation {
  time_s: number;
  duration_s: number;
  text: string;
}

export interface Attachment {
  /** How the file's name ends, without the first dot. */
  extension: string;
  text: string;
}

export interface Axis {
  label: string;
  unit: string;
  spacing: Spacing;
  /**
   * Fits the data where absent.
   *
   * @minItems 2
   * @maxItems 2
   */
  range?: [number, number];
  /** Names for the positions 0, 1, 2 and so on, shown in place of numbers. */
  categories?: string[];
}

export interface BeatFacts {
  time_s: number;
  label: BeatLabel;
  confidence: number;
  /** The number of beats of its shape, itself included. */
  alike: number;
  /** In the whole recording. */
  doubtful: number;
}

/** The beat classes of ANSI/AAMI EC57, with fusion beats counted as ventricular and paced beats kept apart. */
export type BeatLabel = "N" | "S" | "V" | "P" | "Q";

/** One beat's waves, in seconds from the start of the recording. A wave that is absent or cut off has no limits. */
export interface BeatLimits {
  p_on_s: number | null;
  p_peak_s: number | null;
  p_off_s: number | null;
  qrs_on_s: number | null;
  /** Exactly the beat's mark, which is the same in every lead. */
  r_s: number;
  qrs_off_s: number | null;
  t_peak_s: number | null;
  t_off_s: number | null;
}

export interface BeatMarks {
  time_s: number[];
  label: BeatLabel[];
  doubtful: boolean[];
  /** Whether every beat is listed, with a neighbour on each side of the view. */
  all: boolean;
}

/** Heartbeats, detected or read from a file. */
export interface Beats {
  /** Seconds from the start of the recording, strictly ascending. */
  times_s: number[];
  /** One per beat. */
  labels: BeatLabel[];
  /** False where the source gave times only; every label is then `Normal`. */
  labelled: boolean;
  /** Ordered, disjoint stretches in which beats are unknown. An interval that overlaps one is no RR interval. */
  holes: Span[];
}

export type Canceller = "tms" | "mtms" | "mpso";

export interface Card {
  method: string;
  /** Only those that the user set on this card. */
  settings: Settings;
}

/** All that a front end needs to know. */
export interface Catalogue {
  methods: Method[];
  workflows: Workflow[];
  examples: Example[];
  simulators: Simulator[];
  /** The groups of shared settings. */
  groups: Group[];
  /** For each included id, the settings of its entry that it stands for. */
  variants: {
    [k: string]: Settings;
  };
  /** For each kind of recording, what each method that does not fit it would need. */
  objections: Record<Kind, Record<string, string>>;
  /** For each profile, the methods that it gives other defaults, with those. */
  profiles: Record<Profile, Record<string, Settings>>;
  /** The same for the usual profile of each kind of recording. */
  defaults: Record<Kind, Record<string, Settings>>;
}

export interface ChannelInfo {
  name: string;
  role: Role;
  unit: string;
  rate_hz: number;
  samples: number;
}

export type Colour = "blue" | "orange" | "green" | "red" | "purple" | "sky" | "ink" | "grey";

export interface ColumnInfo {
  name: string;
  numeric: boolean;
  /** Whether it is a feature when none are named. */
  measurement: boolean;
  /** Its values, if they are few. */
  levels: string[] | null;
}

/** A stretch of time that includes its start and excludes its end. */
export interface Contraction {
  start_s: Seconds;
  end_s: Seconds;
  peak_s: number;
  /** Above the resting tone, in the monitor's units. */
  height: number;
}

/** What the viewer draws over a cardiotocogram. Channels are positions in the recording's. */
export interface CtgOverlay {
  /** Each foetus with enough signal. */
  hearts: HeartOverlay[];
  toco_channel: number | null;
  /** Empty without uterine activity. */
  contractions: Contraction[];
  /** Where the uterine activity is lost, flat or left out. */
  toco_losses: Span[];
}

/** Which ends of an event border on lost signal, or on an end of the trace. It may have gone on beyond them. */
export interface Cut {
  start: boolean;
  end: boolean;
}

export type Edit =
  | {
      edit: "add-beat";
      time_s: number;
      label: BeatLabel;
    }
  | {
      edit: "delete-beat";
      time_s: number;
    }
  | {
      edit: "move-beat";
      time_s: number;
      to_s: number;
    }
  | {
      edit: "relabel";
      times_s: number[];
      label: BeatLabel;
    }
  | {
      edit: "add-mark";
      channel: string;
      time_s: number;
    }
  | {
      edit: "delete-mark";
      channel: string;
      time_s: number;
    }
  | {
      edit: "exclude";
      start_s: number;
      end_s: number;
    }
  | {
      edit: "include";
      start_s: number;
      end_s: number;
    }
  | {
      edit: "move-limit";
      time_s: number;
      limit: Limit;
      to_s: number | null;
    }
  | {
      edit: "move-median-limit";
      start_s: number;
      end_s: number;
      limit: Limit;
      from_mark_s: number | null;
    };

/** A stretch of time that includes its start and excludes its end. */
export interface Event {
  kind: EventKind;
  start_s: Seconds;
  end_s: Seconds;
  /** Of a deceleration, its nadir. */
  peak_s: number;
  /** Positive for both kinds, as the area is. */
  amplitude_bpm: number;
  /** The beats gained or lost against the baseline. */
  area_beats: number;
  /** The estimated chance that experts would mark it. */
  confidence: number;
  cut: Cut;
}

export type EventKind = "acceleration" | "deceleration";

export interface Example {
  id: string;
  title: string;
  description: string;
}

export type ExportFormat = "csv" | "edf" | "wfdb" | "beats-csv" | "beats-wfdb" | "activations-csv";

export type Field = "ecg" | "hrv" | "fetal" | "electrogram" | "cohort" | "ctg" | "simulation";

export interface Figure {
  title: string;
  panels: Panel[];
  /** Panels fill rows of this many. */
  columns: number;
  /** Set where layers belong to frames, which are shown one at a time. */
  seconds_per_frame?: number;
  /** Whether layers have depths, so that the figure can be turned. */
  solid?: boolean;
}

export interface Group {
  id: string;
  title: string;
  /** Whether its settings name something in one recording, and so belong to that one's work and not to the protocol. */
  is_of_recording: boolean;
}

export interface HeartOverlay {
  /** Those that follow this heart. */
  channels: number[];
  /** The time of the first baseline value. */
  start_s: number;
  step_s: number;
  /** NaN where the signal is lost for long. */
  baseline_bpm: number[];
  events: Event[];
  /** Where the heart rate is lost, rejected or left out. */
  losses: Span[];
}

export type Hertz = number;

/** The data point nearest to the pointer. */
export interface Hover {
  /**
   * @minItems 2
   * @maxItems 2
   */
  at: [number, number];
  lines: string[];
  /** Its time in the recording, if the panel shows that. */
  time_s: number | null;
  /**
   * The parameter that a click on it sets, and to what.
   *
   * @minItems 2
   * @maxItems 2
   */
  pick: [string, number] | null;
}

export interface Info {
  name: string;
  format: string;
  kind: Kind;
  profile: Profile;
  duration_s: number;
  channels: ChannelInfo[];
  /** Of a table. */
  rows?: number;
  columns?: ColumnInfo[];
  /** The number of beats in a recording that has no signal. */
  beats: number | null;
  annotations: number;
  /** The time of day at the start, from midnight. */
  start_clock_s: number | null;
  comments: string[];
  notes: string[];
  /** The workflow that fits. */
  workflow: string | null;
  /** The shared settings that came with an export. */
  settings?: Settings;
}

/** A stretch of time that includes its start and excludes its end. */
export interface InputSummary {
  name: string;
  start_s: Seconds;
  end_s: Seconds;
}

/** One method with its settings. */
export interface Job {
  method: string;
  /** Those that do not follow the shared settings or the defaults. */
  settings: Settings;
  /** The part of them that the user set on its card. */
  card: Settings;
  /** All that it has set, the shared settings that it follows included. */
  effective: Settings;
}

/** What a recording holds, which decides the methods that fit it. A signal's follows from its roles and profile. */
export type Kind = "ecg" | "rr" | "egm" | "fetal-ecg" | "ctg" | "table";

/** How a channel is best laid out. */
export interface Lane {
  millivolts_per_unit: number | null;
  /** The usual lowest and highest values of a few seconds. */
  low: number;
  high: number;
  /** Its row from the top, from 0. */
  place: number;
  /** Whether it is scaled to its own range and not with the surface leads, as an intracardiac channel is. */
  own_scale: boolean;
}

export interface Layer {
  shape: Shape;
  /** Shown in the legend, unless empty. */
  name: string;
  colour: Colour;
  x: Numbers;
  y: Numbers;
  x2?: Numbers;
  y2?: Numbers;
  z?: Numbers;
  text?: string[];
  /** The third coordinate, towards the viewer, in a solid figure. */
  depth?: Numbers;
  frame?: number;
  /** The parameter that a click on a point sets to that point's number, from 1. */
  picks?: string;
}

export type Limit = "p_on" | "p_peak" | "p_off" | "qrs_on" | "qrs_off" | "t_peak" | "t_off";

/** One annotation with every field of the WFDB model. Other formats are put in the same terms. */
export interface Mark {
  time_s: number;
  /** In the file's own time steps, which are frames of the record unless it says otherwise. */
  sample: number;
  /** Such as `N`, `V`, `+` for a change of rhythm, or `(` for the onset of a wave. */
  symbol: string;
  subtype: number;
  channel: number;
  number: number;
  aux: string;
}

/** A catalogue entry. Forms, `--set`, search and the method reference are all derived from it. */
export interface Method {
  id: string;
  title: string;
  /** The question that it answers. */
  question: string;
  /** A line on how to read the result. */
  meaning: string;
  field: Field;
  needs: Needs;
  reference: string;
  /** The ids of solvers, metrics and variants that this entry exposes. */
  includes: string[];
  example: string;
  /** Every value that it can give, in lists that methods may share. */
  outputs: Output[];
  params: {
    [k: string]: Parameter;
  };
}

/** The result format, version 1. */
export interface MethodResult {
  format: number;
  version: string;
  method: string;
  input: InputSummary;
  params: Settings;
  provenance: Provenance;
  values: {
    [k: string]: Value;
  };
  tables: {
    [k: string]: Table;
  };
  figures: Figure[];
  notes: string[];
  /** The table whose rows the page lets the user visit one by one. */
  step_through?: string;
  /** The table that a card shows without being asked. */
  main_table?: string;
  /** Files that the user may save, by what they are, such as `model`. */
  attachments?: {
    [k: string]: Attachment;
  };
  /** Why a step of a workflow gave nothing. */
  error?: string;
}

export interface Model {
  name: string;
  /** The first 12 digits of the SHA-256 of its weight files. */
  checksum: string;
}

export interface MovableLimits {
  limits: BeatLimits;
  /**
   * The earliest and latest time of each limit, in their order.
   *
   * @minItems 7
   * @maxItems 7
   */
  ranges_s: [
    [number, number],
    [number, number],
    [number, number],
    [number, number],
    [number, number],
    [number, number],
    [number, number],
  ];
}

/** A stretch of time that includes its start and excludes its end. */
export interface NamedSpan {
  name: string;
  start_s: Seconds;
  end_s: Seconds;
}

/** The input that a method works on. */
export type Needs =
  | "beats"
  | "beats-or-table"
  | "ecg"
  | "fetal-ecg"
  | "egm"
  | "egm-or-ecg"
  | "map"
  | "table"
  | "ctg"
  | "signal"
  | "anything"
  | "nothing";

/** Numbers in which NaN means "missing". JSON writes it as `null`. */
export type Numbers = (number | null)[];

/** How a number is shown to people. Files for programs keep every digit. */
export interface Output {
  /** A `*` stands for a part that depends on the input or the parameters, such as a lead or a scale. */
  key: string;
  label: string;
  /** The usual one. An uncalibrated signal gives none. */
  unit: string;
  /** After the decimal point, unless they are `significant`. */
  digits: number;
  /** For a quantity without a usual size, such as a power or a p value. Whole digits are never rounded away. */
  significant: boolean;
  /** Whether it is one of the few numbers that a card shows first. */
  headline: boolean;
}

export interface Overlay {
  activations: Activations[];
  /** Absent too if the trace cannot be analysed, for which its cards give the reason. */
  ctg: CtgOverlay | null;
}

export interface Panel {
  title?: string;
  x: Axis;
  y: Axis;
  /** Drawn in order, the last on top. */
  layers: Layer[];
  /** Whether a unit is equally long on both axes. */
  equal_scales: boolean;
  /** Whether seconds and millivolts are drawn on ECG paper, without axes or legend and with the title below. */
  paper?: boolean;
  /** Makes the paper that of a strip chart, with a legend and labels. All panels of the figure need one. */
  ruling?: Ruling;
}

/** One parameter, in the words of JSON Schema. */
export interface Parameter {
  title: string;
  description: string;
  type: ValueType;
  default: Setting;
  /** Whether `null` ("auto") leaves the choice to the method. */
  nullable: boolean;
  minimum?: number;
  maximum?: number;
  unit: string;
  enum?: string[];
  /** What of a table it names: `column`, `columns` or the outcome's `level`. */
  picks?: string;
  /** Whether its value is the text of a file. */
  file?: boolean;
  /** The key of the shared setting that it follows, unless its card has a value of its own. */
  shared?: string;
}

/** A panel's data area in pixels, and the values at its left and right edges. */
export interface Placement {
  left: number;
  top: number;
  width: number;
  height: number;
  /**
   * @minItems 2
   * @maxItems 2
   */
  x_range: [number, number];
}

/** Which frame is shown, and from where. */
export interface Pose {
  frame: number;
  /** In radians: about the vertical axis, and then about the horizontal one. */
  turn: number;
  tilt: number;
}

/** Leaves out the lines above the header, and the columns that identify patients. */
export interface Preview {
  /** Names that [`crate::ReadOptions::channels`] accepts. */
  columns: string[];
  /** As written, with a cell for each column. */
  rows: string[][];
}

export type Profile = "adult" | "foetus";

/** What is the same for all the recordings of a study. */
export interface Protocol {
  /** The shared settings, by `group.parameter`. */
  settings: Settings;
  /** The cards of each workflow that the user has changed, by its id. */
  cards: {
    [k: string]: Card[];
  };
}

export interface Provenance {
  profile: Profile;
  /** The trained models that the result depends on. */
  models: Model[];
  /** How many of the recording's edits found their target. */
  edits_applied: number;
  /** How many found none, as when a later detector no longer marks a beat that was deleted. */
  edits_unmatched: number;
  /** Those edits. */
  unmatched: Edit[];
}

/** What the user says about a file, in place of what would be inferred. */
export interface ReadOptions {
  /** The channels or columns to keep, by name or by number from 1. Empty keeps all. */
  channels?: string[];
  rate?: Hertz;
  /** For a signal: V, mV or uV. For beats: s, ms, bpm or samples. */
  unit?: string;
  kind?: Kind;
  /** By the name of a channel that is kept, or by its number from 1 among those. */
  roles?: {
    [k: string]: Role;
  };
  profile?: Profile;
}

/** Why a span cannot be used. Where the leads fail for different reasons, the recording takes the first listed here. */
export type Reason = "noisy" | "clipped" | "flat" | "missing";

/** Something for the user to choose. */
export interface Remedy {
  /** A field of [`crate::ReadOptions`], or `model`, `method` or `parameter`. */
  option: string;
  /** The values that would do, if they are few. For `parameter`, the methods that have the parameters. */
  choices: string[];
  /** Ends the clause, as in "for a signal". */
  purpose: string;
}

export type Role =
  | "intracardiac"
  | "pulse"
  | "breathing"
  | "heart-rate"
  | "uterine"
  | "trigger"
  | "unknown"
  | "ecg"
  | "abdominal"
  | "other";

/** Each pair is across, then up. */
export interface Ruling {
  /**
   * @minItems 2
   * @maxItems 2
   */
  mm_per_unit: [number, number];
  /**
   * @minItems 2
   * @maxItems 2
   */
  fine: [number, number];
  /**
   * These lines are labelled.
   *
   * @minItems 2
   * @maxItems 2
   */
  bold: [number, number];
}

export type Seconds = number;

export type Seek = "nearest" | "next" | "previous" | "next-doubtful" | "previous-doubtful";

/** A stretch of time that includes its start and excludes its end. */
export interface Shade {
  start_s: Seconds;
  end_s: Seconds;
  /** `None` where the user or a beats file left the span out. */
  reason: Reason | null;
  /** A position in the recording's channels, or `None` for all of them. */
  channel: number | null;
}

export type Shape =
  "dashed-line" | "line" | "points" | "marks" | "labels" | "bars" | "band" | "spans" | "rules" | "heat-map";

export interface Simulator {
  id: string;
  title: string;
  params: {
    [k: string]: Parameter;
  };
}

export type Spacing = "linear" | "log" | "time";

/** A stretch of time that includes its start and excludes its end. */
export interface Span {
  start_s: Seconds;
  end_s: Seconds;
}

export interface Study {
  /** That of every recording without one of its own. */
  protocol: Protocol;
  recordings: Work[];
  /** The trained models of the release that saved it. */
  models: Model[];
  /** What the user should know on opening it. */
  notes?: string[];
}

export interface Summary {
  /** By key; for a workflow, by `method.key`. */
  values: {
    [k: string]: Value;
  };
  usable_percent: number | null;
  /** Why steps of a workflow gave nothing. */
  refusals: string[];
  /** What was analysed. */
  span: Span;
  /** What departs from the defaults, as `NAME=VALUE` with semicolons between. */
  settings: string;
  provenance: Provenance;
}

/** Evenly spaced samples, or the lowest and highest of evenly spaced groups. NaN is a gap. */
export interface Trace {
  start_s: number;
  step_s: number;
  low: number[];
  /** Empty where `low` holds the samples themselves. */
  high: number[];
}

/** What an analysis of a simulated recording should find. */
export interface Truth {
  /** Every setting as it was used. */
  params: Settings;
  values: {
    [k: string]: Value;
  };
  tables: {
    [k: string]: Table;
  };
  figures: Figure[];
  notes: string[];
  /** The table whose rows the page lets the user visit one by one. */
  step_through?: string;
  /** The table that a card shows without being asked. */
  main_table?: string;
  /** Files that the user may save, by what they are, such as `model`. */
  attachments?: {
    [k: string]: Attachment;
  };
  /** Of the foetus, where there is one. */
  beats: Beats | null;
}

/** How a number is shown to people. Files for programs keep every digit. */
export interface Value {
  value: number | null;
  unit: string;
  /** Why there is no value. */
  reason?: string;
  label: string;
  /** After the decimal point, unless they are `significant`. */
  digits: number;
  /** For a quantity without a usual size, such as a power or a p value. Whole digits are never rounded away. */
  significant: boolean;
  /** What must be known to read the number, such as that it is doubtful. The label ends in these too. */
  remarks?: string[];
  /** Whether it is one of the few numbers that a card shows first. */
  headline?: boolean;
}

export type ValueType = "number" | "integer" | "boolean" | "string" | "array";

export interface View {
  traces: Trace[];
  /** The interval before each beat, in ms. */
  intervals: Trace | null;
  beats: BeatMarks;
  shades: Shade[];
  annotations: Annotation[];
  /** False if asking again will fill in more. */
  complete: boolean;
}

/** A stretch of time that includes its start and excludes its end. */
export interface ViewRequest {
  start_s: Seconds;
  end_s: Seconds;
  /** The width in device pixels. */
  columns: number;
  /** Positions in the recording's channels. */
  channels: number[];
  /** Whether to take out baseline wander, mains and muscle noise. */
  filtered?: boolean;
  /** Whether to take the mother's ECG out of abdominal leads. */
  without_mother?: boolean;
}

/** What was done to one recording. */
export interface Work {
  /** The recording's fingerprint, or `example:` and an example's id. */
  hash: string;
  /** These two tell the user which recording is meant. */
  kind: Kind;
  duration_s: number;
  options: ReadOptions;
  /** Those of a file, taken in place of detection. */
  beats: Beats | null;
  edits: Edit[];
  /** What adds the cleaned channels, if there are any. */
  cleaning?: Canceller;
  /** The analysed part, if not the whole. */
  span: Span | null;
  named_spans: NamedSpan[];
  /** Whose cards are shown. */
  workflow: string | null;
  /** The shared settings that name something in this recording, such as a twin or a column. */
  settings?: Settings;
  /** The protocol that it is analysed by. A study file holds it once for all the recordings that share it. */
  protocol?: Protocol;
  /** Its cards with all their settings, as format 1 stored them and as the library still shows and takes them. */
  cards?: Card[];
}

export interface Workflow {
  id: string;
  title: string;
  /** A step may need more, and then says so on its card. */
  needs: Needs;
  methods: string[];
  /** Where a step departs from its method's defaults, as (method, parameter, value). */
  presets: [string, string, string][];
  /** The few results that matter, as (method, value). */
  highlights: [string, string][];
  example: string;
}

export interface WorkflowResult {
  format: number;
  workflow: string;
  results: {
    [k: string]: MethodResult;
  };
}
