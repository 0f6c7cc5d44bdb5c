/** The shapes that cross the WebAssembly boundary. */
import type { Beats, Provenance } from "./study-types.js";

export type Kind = "ecg" | "rr" | "egm" | "fetal-ecg" | "ctg" | "table";
/** What a channel is. */
export type Role =
  | "ecg"
  | "intracardiac"
  | "abdominal"
  | "pulse"
  | "breathing"
  | "heart-rate"
  | "uterine"
  | "trigger"
  | "other"
  | "unknown";
/** Whose heart is analysed. */
export type Profile = "adult" | "foetus";
export type BeatLabel = "N" | "S" | "V" | "P" | "Q";

export interface Span {
  start_s: number;
  end_s: number;
}

/** A file, read a range at a time. */
export interface Source {
  path: string;
  size: number;
  /** Fills `into` with the bytes from `offset`, or throws. */
  read(offset: number, into: Uint8Array): void;
}

/** What the user says about a file, in place of what would be inferred. */
export interface ReadOptions {
  /** By name, or by number from 1. */
  channels?: string[];
  /** In Hz. */
  rate?: number;
  unit?: string;
  kind?: Kind;
  /** By the name of a channel that is kept, or by its number from 1 among those. */
  roles?: Record<string, Role>;
  profile?: Profile;
}

export interface Grouped {
  /** The path of the file that names the record. */
  main: string;
  /** The positions of the given files that it needs. */
  files: number[];
}

/** The first rows of a file, without the lines above its header and the columns that identify patients. */
export interface Preview {
  /** Names that `ReadOptions.channels` accepts. */
  columns: string[];
  rows: string[][];
}

export interface ColumnInfo {
  name: string;
  numeric: boolean;
  /** Whether it is a feature when none are named. */
  measurement: boolean;
  /** Its values, if they are few. */
  levels: string[] | null;
}

export interface Info {
  name: string;
  format: string;
  kind: Kind;
  profile: Profile;
  duration_s: number;
  channels: { name: string; role: Role; unit: string; rate_hz: number; samples: number }[];
  /** Of a table. */
  rows?: number;
  columns?: ColumnInfo[];
  beats: number | null;
  annotations: number;
  start_clock_s: number | null;
  comments: string[];
  notes: string[];
  workflow: string | null;
}

/** One mark of an annotation file. */
export interface Mark {
  time_s: number;
  symbol: string;
  subtype: number;
  channel: number;
  number: number;
  aux: string;
}

export type Setting = string | number | boolean | number[] | null;
export type Settings = Record<string, Setting>;

export interface Parameter {
  title: string;
  description: string;
  type: "number" | "integer" | "boolean" | "string" | "array";
  default: Setting;
  nullable: boolean;
  /** Whether its setting is the text of a file. */
  file?: boolean;
  minimum?: number;
  maximum?: number;
  unit: string;
  enum?: string[];
  /** What of a table it names. */
  picks?: "column" | "columns" | "level";
  /** The key of the shared setting that it follows. */
  shared?: string;
}

export interface Method {
  id: string;
  title: string;
  question: string;
  meaning: string;
  field: string;
  needs: string;
  reference: string;
  includes: string[];
  example: string;
  params: Record<string, Parameter>;
}

export interface Workflow {
  id: string;
  title: string;
  needs: string;
  methods: string[];
  /** Where a step departs from its method's defaults. */
  presets: [method: string, parameter: string, value: string][];
  highlights: [method: string, value: string][];
  example: string;
}

export interface Example {
  id: string;
  title: string;
  description: string;
}

export interface Simulator {
  id: string;
  title: string;
  params: Record<string, Parameter>;
}

export interface Truth {
  params: Settings;
  values: Record<string, Value>;
  tables: Record<string, Table>;
  /** Of the foetus, where there is one. */
  beats: Beats | null;
}

export interface Catalogue {
  methods: Method[];
  workflows: Workflow[];
  examples: Example[];
  simulators: Simulator[];
  groups: { id: string; title: string; is_of_recording: boolean }[];
  /** For each included id, the settings of its entry that it stands for. */
  variants: Record<string, Settings>;
  /** For each kind of recording, what each method that does not fit it would need. */
  objections: Record<Kind, Record<string, string>>;
  /** For each profile, the methods that it gives other defaults, with those. */
  profiles: Record<Profile, Record<string, Settings>>;
  /** The same for the usual profile of each kind of recording. */
  defaults: Record<Kind, Record<string, Settings>>;
}

export interface Value {
  value: number | null;
  unit: string;
  /** Why there is no value. */
  reason?: string;
  label: string;
  digits: number;
  significant: boolean;
  /** What must be known to read the number, such as that it is doubtful. The label ends in these too. */
  remarks?: string[];
  headline?: boolean;
}

export type Table = Record<string, (number | string | null)[]>;

export interface Axis {
  label: string;
  unit: string;
  spacing: "linear" | "log" | "time";
  range?: [number, number];
  categories?: string[];
}

export interface Layer {
  shape: string;
  name: string;
  colour: string;
  x: (number | null)[];
  y: (number | null)[];
  x2?: (number | null)[];
  y2?: (number | null)[];
  z?: (number | null)[];
  text?: string[];
  depth?: (number | null)[];
  frame?: number;
  picks?: string;
}

export interface Figure {
  title: string;
  columns: number;
  panels: { title?: string; x: Axis; y: Axis; layers: Layer[]; equal_scales: boolean; paper?: boolean }[];
  seconds_per_frame?: number;
  solid?: boolean;
}

export interface MethodResult {
  format: 1;
  version: string;
  method: string;
  input: { name: string } & Span;
  params: Settings;
  provenance: Provenance;
  values: Record<string, Value>;
  tables: Record<string, Table>;
  figures: Figure[];
  notes: string[];
  /** The table whose rows are moments to visit. */
  step_through?: string;
  /** The table that is the result itself. */
  main_table?: string;
  /** Files that may be saved, by what they are, such as `model`. */
  attachments?: Record<string, { extension: string; text: string }>;
  /** Why a step of a workflow gave nothing. */
  error?: string;
}

export interface WorkflowResult {
  format: 1;
  workflow: string;
  results: Record<string, MethodResult>;
}

export interface Summary {
  /** By key; for a workflow, by `method.key`. */
  values: Record<string, Value>;
  usable_percent: number | null;
  /** Why steps of a workflow gave nothing. */
  refusals: string[];
  span: Span;
  settings: string;
  provenance: Provenance;
}

/** Hears how much of a job is done, from 0 to 1. */
export type Progress = (done: number) => void;

export interface RunOptions {
  settings?: Settings;
  /** Seconds from the start of the recording. */
  from?: number;
  until?: number;
  progress?: Progress;
}

export type ExportFormat = "csv" | "edf" | "wfdb" | "beats-csv" | "beats-wfdb" | "activations-csv";
/** `withWork` adds the files that bring the beats and edits back when the export is opened. */
export type ExportOptions = Omit<RunOptions, "settings"> & { withWork?: boolean };
