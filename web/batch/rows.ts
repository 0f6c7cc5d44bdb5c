/** The rows that one recording gives a batch. The page and the command line both come here. */
import type { Recording } from "../engine/engine.js";
import { HeartbenchError } from "../engine/errors.js";
import type { NamedSpan, Settings, Span, Value } from "../engine/types.js";

export interface Plan {
  /** A method or a workflow. */
  id: string;
  settings: Settings;
}

export interface Row {
  file: string;
  /** What was analysed. It has a name if a table of spans gave it. */
  span?: Span & { name?: string };
  /** Why it failed, if it did. */
  reason?: string;
  quality?: number | null;
  edits?: number;
  unmatched?: number;
  /** The method or workflow, and what departs from its defaults. A model that is trained on the table keeps both. */
  analysis?: string;
  settings?: string;
  /** By column name, which ends in the unit. */
  values: Record<string, number | null>;
  /** The columns that matter most. */
  headlines: string[];
  /** Why values are absent. */
  missing: string[];
  /** For each remark, such as `doubtful`, the keys of the values that have it. */
  remarks: Record<string, string[]>;
  comments: string[];
}

export interface Assignment extends Plan {
  file: string;
  /** The part to analyse, where no spans are named. Without one, it is that of the work. */
  span: Partial<Span> | null;
  spans: NamedSpan[];
}

const IN_ASCII: Record<string, string> = { "²": "^2", "³": "^3", µ: "u", μ: "u", "·": "*", "°": "deg" };

/** Units are spelt in ASCII, which every spreadsheet and statistics package reads alike. */
function columnName(key: string, unit: string): string {
  return unit ? `${key} (${unit.replace(/[^ -~]/g, (sign) => IN_ASCII[sign] ?? sign)})` : key;
}

export function failedRow(file: string, cause: unknown, span?: NamedSpan): Row {
  return {
    file,
    span,
    reason: HeartbenchError.from(cause).message,
    values: {},
    headlines: [],
    missing: [],
    remarks: {},
    comments: [],
  };
}

/** For each thing that is said of some values, their keys. */
function keysBy(values: Record<string, Value>, saidOf: (value: Value) => string[]): Record<string, string[]> {
  const keysOf = new Map<string, string[]>();
  for (const [key, value] of Object.entries(values)) {
    for (const said of saidOf(value)) keysOf.set(said, [...(keysOf.get(said) ?? []), key]);
  }
  return Object.fromEntries(keysOf);
}

function rowOf(recording: Recording, { file, id, settings, span: whole }: Assignment, span?: NamedSpan): Row {
  const { start_s: from, end_s: until } = span ?? whole ?? {};
  const summary = recording.summarise(id, { settings, from, until });
  const { values, refusals, provenance } = summary;
  const entries = Object.entries(values);
  const reasons = keysBy(values, ({ reason }) => (reason ? [reason] : []));
  return {
    file,
    span: { ...span, ...summary.span },
    quality: summary.usable_percent,
    edits: provenance.edits_applied + provenance.edits_unmatched,
    unmatched: provenance.edits_unmatched,
    analysis: id,
    settings: summary.settings,
    values: Object.fromEntries(entries.map(([key, { value, unit }]) => [columnName(key, unit), value])),
    headlines: entries.filter(([, { headline }]) => headline).map(([key, { unit }]) => columnName(key, unit)),
    missing: [...refusals, ...Object.entries(reasons).map(([reason, keys]) => `${keys.join(", ")}: ${reason}`)],
    remarks: keysBy(values, ({ value, remarks = [] }) => (value === null ? [] : remarks)),
    comments: [],
  };
}

/** A span that fails costs its own row only. A trap is thrown on, since it leaves the module unsound. */
export function rowsOf(recording: Recording, assignment: Assignment): Row[] {
  const { comments } = recording.info();
  return (assignment.spans.length > 0 ? assignment.spans : [undefined]).map((span) => {
    try {
      return { ...rowOf(recording, assignment, span), comments };
    } catch (thrown) {
      if (HeartbenchError.from(thrown).kind === "internal") throw thrown;
      return { ...failedRow(assignment.file, thrown, span), comments };
    }
  });
}
