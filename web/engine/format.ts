/** Numbers in words, alike on the page and on the command line. */
import type { Edit, Info, Kind, Profile, Provenance, Role, Setting, Value } from "./types.js";

export const KIND_NAMES: Record<Kind, string> = {
  ecg: "ECG",
  rr: "RR series",
  egm: "Electrograms",
  "fetal-ecg": "Foetal ECG",
  ctg: "Cardiotocogram",
  table: "Table",
};

export const ROLE_NAMES: Record<Role, string> = {
  ecg: "ECG lead",
  intracardiac: "Intracardiac",
  abdominal: "Abdominal",
  pulse: "Pulse wave",
  breathing: "Breathing",
  "heart-rate": "Heart rate",
  uterine: "Uterine",
  trigger: "Trigger",
  other: "Something else",
  unknown: "Unknown",
};

export const PROFILE_NAMES: Record<Profile, string> = { adult: "Adult", foetus: "Foetus" };

/** Whole numbers in full, others to three or four significant digits. */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e9 || (size < 1e-4 && size > 0)) return value.toExponential(2);
  if (Number.isInteger(value) || size >= 1000) return value.toFixed(0);
  if (size >= 10) return value.toFixed(1);
  return size >= 1 ? value.toFixed(2) : value.toPrecision(3);
}

/** To the digits that its method declares, as in a report. */
export function formatValue({ value, digits, significant }: Value): string {
  if (value === null) return "–";
  const magnitude = Math.floor(Math.log10(Math.abs(value)));
  if (value !== 0 && (magnitude >= 9 || (significant && magnitude < -4))) return value.toExponential(2);
  const forSignificance = Number.isInteger(value) ? 0 : Math.max(0, digits - 1 - magnitude);
  const text = value.toFixed(significant ? forSignificance : digits);
  return Number(text) === 0 ? text.replace("-", "") : text;
}

export function formatSetting(setting: Setting): string {
  return setting === null ? "auto" : String(setting);
}

/** `m:ss`, or `h:mm:ss` from one hour on. */
export function formatTime(seconds: number, decimals = 0): string {
  const total = Number(Math.max(0, seconds).toFixed(decimals));
  const [hours, minutes] = [Math.floor(total / 3600), Math.floor((total % 3600) / 60)];
  const rest = (total % 60).toFixed(decimals).padStart(decimals > 0 ? decimals + 3 : 2, "0");
  return hours > 0 ? `${hours}:${String(minutes).padStart(2, "0")}:${rest}` : `${minutes}:${rest}`;
}

/** Seconds, `m:ss` or `h:mm:ss`; NaN for anything else. */
export function parseTime(text: string): number {
  return text.split(":").reduce((total, part) => 60 * total + Number(part.replace(",", ".")), 0);
}

export function formatDuration(seconds: number): string {
  if (seconds < 59.95) return `${Number(seconds.toPrecision(3))} s`;
  const inHours = seconds >= 3599.5;
  const parts = Math.round(inHours ? seconds / 60 : seconds);
  const [large, small] = inHours ? ["h", "min"] : ["min", "s"];
  return `${Math.floor(parts / 60)} ${large}${parts % 60 === 0 ? "" : ` ${parts % 60} ${small}`}`;
}

export function plural(count: number, thing: string): string {
  return `${count} ${thing}${count === 1 ? "" : "s"}`;
}

/** What was inferred about a recording, as a few short facts. */
export function facts(info: Info): string[] {
  const distinct = (texts: string[]) => [...new Set(texts)].join(", ");
  const { channels } = info;
  const rates = distinct(channels.map(({ rate_hz }) => String(Number(rate_hz.toPrecision(6)))));
  const signal = [
    channels.length > 3 ? plural(channels.length, "channel") : channels.map(({ name }) => name).join(", "),
    `${rates} Hz`,
    distinct(channels.map(({ unit }) => unit || "uncalibrated")),
  ];
  return [
    KIND_NAMES[info.kind],
    // The other kinds say so by their names.
    ...(info.profile === "foetus" && !["fetal-ecg", "ctg"].includes(info.kind) ? [PROFILE_NAMES.foetus] : []),
    ...(channels.length > 0 ? signal : []),
    ...(info.beats === null ? [] : [plural(info.beats, "beat")]),
    ...(info.kind === "table"
      ? [plural(info.rows ?? 0, "row"), plural(info.columns?.length ?? 0, "column")]
      : [formatDuration(info.duration_s)]),
  ];
}

const MOST_EDITS_LISTED = 5;

export function timeOfEdit(edit: Edit): number {
  if ("times_s" in edit) return edit.times_s[0] ?? 0;
  return "time_s" in edit ? edit.time_s : edit.start_s;
}

export function describeEdit(edit: Edit): string {
  return `${edit.edit.replaceAll("-", " ")} at ${formatTime(timeOfEdit(edit), 3)}`;
}

export function unmatchedEdits({ unmatched }: Provenance): string {
  const listed = unmatched.slice(0, MOST_EDITS_LISTED).map(describeEdit).join("; ");
  const more = unmatched.length > MOST_EDITS_LISTED ? "; …" : "";
  return `${plural(unmatched.length, "edit")} found no target, so look at the trace there: ${listed}${more}.`;
}
