/** A table of spans: file, name, start, end. */
import { HeartbenchError } from "../engine/errors.js";
import { parseTime } from "../engine/format.js";
import type { NamedSpan, Table } from "../engine/types.js";
import { listed, matcher } from "./matching.js";

const HEADINGS = [
  /^(file|record|id\b)/i,
  /^(name|span|label|phase|condition)/i,
  /^(start|from|begin)/i,
  /^(end|until|stop)/i,
];

function headingsOf(table: Table): (string | undefined)[] {
  return HEADINGS.map((pattern) => Object.keys(table).find((name) => pattern.test(name)));
}

function seconds(cell: number | string | null | undefined, heading: string): number {
  const scale = /[_([ ]min/i.test(heading) ? 60 : /[_([ ]ms/i.test(heading) ? 0.001 : 1;
  if (typeof cell === "number") return scale * cell;
  return cell ? parseTime(cell) * (cell.includes(":") ? 1 : scale) : NaN;
}

/** A bound and at most its unit, as in `start_s` and `End time (min)`, but not `End of follow-up`. */
const PLAIN_BOUND =
  /^(start|from|begin|end|until|stop)([ _.-]?time)?[ _([]*(s|secs?|seconds|ms|mins?|minutes|[hms]+(:[ms]+)+)?[)\]]?$/i;

/** For a table that came without a word on what it is. Outcomes have starts and ends too, such as dates of follow-up. */
export function isSpanTable(table: Table): boolean {
  const [file, name, start, end] = headingsOf(table);
  const holdsTimes = (heading = "") => {
    const cells = table[heading] ?? [];
    const times = cells.filter((cell) => seconds(cell, heading) >= 0);
    return PLAIN_BOUND.test(heading) && 2 * times.length > cells.length;
  };
  return file !== undefined && name !== undefined && holdsTimes(start) && holdsTimes(end);
}

export function spansByFile(table: Table, files: string[]): { spans: Map<string, NamedSpan[]>; remarks: string[] } {
  const [file, name, start, end] = headingsOf(table);
  if (!file || !name || !start || !end) {
    throw new HeartbenchError(
      "A table of spans needs the columns file, name, start and end; add a header row that names them.",
      "unreadable",
    );
  }
  const [spans, unknown, partial] = [new Map<string, NamedSpan[]>(), new Set<string>(), new Set<string>()];
  for (const [row, match] of matcher(files)(table[file] ?? []).entries()) {
    const span = {
      name: String(table[name]?.[row] ?? ""),
      start_s: seconds(table[start]?.[row], start),
      end_s: seconds(table[end]?.[row], end),
    };
    if (!(span.start_s >= 0 && span.start_s < span.end_s)) {
      throw new HeartbenchError(
        `Span ${row + 1} of the table has no start before its end; give both in seconds or as h:mm:ss.`,
        "unreadable",
      );
    }
    const [only, another] = match.files;
    if (!only || another) {
      unknown.add(match.id);
      continue;
    }
    spans.set(only, [...(spans.get(only) ?? []), span]);
    if (match.isPartial) partial.add(`${match.id} to ${only}`);
  }
  const whole = files.filter((other) => !spans.has(other));
  const remarks = [
    ...(partial.size > 0 ? [`Spans matched by a part of the path, so check them: ${listed(partial)}.`] : []),
    ...(unknown.size > 0 ? [`Spans that match no single recording: ${listed(unknown)}.`] : []),
    ...(whole.length > 0 ? [`Recordings without spans, analysed whole: ${listed(whole)}.`] : []),
  ];
  return { spans, remarks };
}
