/** SDNN and RMSSD from the raw signal, against those of the reference normal-to-normal intervals. */
import { basename } from "node:path";
import { fileSource, type Mark } from "heartbench";
import { type Figure, lower, row } from "../figures.js";
import { type Sample, sampleOf, samplesOf } from "../split.js";
import { mean, median, standardDeviation, type Suite, valueOf, withRecording } from "../suite.js";

const ERRORS = "Error of SDNN and RMSSD, %";
const SINUS_RECORDS = ["101", "112", "115", "122", "220"];
const BEAT_SYMBOLS = new Set("NLRBAaJSVrFejnE/fQ?");

/** Each interval in ms, or NaN unless both its beats are normal. */
function normalIntervals(marks: Mark[]): number[] {
  const intervals: number[] = [];
  let previous: Mark | undefined;
  let broken = false;
  for (const mark of marks) {
    // The annotators' sign that no signal can be read, so that beats may be missing.
    broken ||= mark.symbol === "~" && mark.subtype === -1;
    if (!BEAT_SYMBOLS.has(mark.symbol)) continue;
    const isNormal = previous?.symbol === "N" && mark.symbol === "N" && !broken;
    intervals.push(previous && isNormal ? 1000 * (mark.time_s - previous.time_s) : NaN);
    [previous, broken] = [mark, false];
  }
  return intervals;
}

function indices(intervals: number[]): Record<string, number> {
  const steps = intervals.map((interval, index) => interval - (intervals[index - 1] ?? NaN)).filter(Number.isFinite);
  return {
    sdnn: standardDeviation(intervals.filter(Number.isFinite)),
    rmssd: Math.sqrt(mean(steps.map((step) => step ** 2))),
  };
}

function errors(sample: Sample, variant: string): Figure[] {
  const records = sample.paths.map((header) =>
    withRecording(header, (recording) => ({
      result: recording.run("hrv-time-domain"),
      reference: indices(normalIntervals(recording.marks(fileSource(header.replace(/hea$/, "atr"))))),
    })),
  );
  return ["sdnn", "rmssd"].flatMap((key) => {
    const all = records.map(
      ({ result, reference }) => 100 * Math.abs(valueOf(result, key) / (reference[key] ?? NaN) - 1),
    );
    return row(ERRORS, sample, variant, {
      [`${key.toUpperCase()}, median record`]: lower(median(all), 1),
      [`${key.toUpperCase()}, worst record`]: lower(Math.max(...all), 1),
    });
  });
}

export default {
  title: "HRV from the raw signal",
  folders: ["mitdb", "svdb"],
  captions: {
    [ERRORS]:
      "`hrv-time-domain` on the signal, against the intervals between the reference's normal beats. An interval across " +
      "a span that the reference calls unreadable does not count. The patients of `svdb` have many early beats, and " +
      "each one that is missed raises RMSSD: review the labels of such a recording before you use its HRV.",
  },
  *run(data) {
    for (const sample of samplesOf(data, "svdb")) yield* errors(sample, "");
    const mitdb = sampleOf(data, "mitdb", "first_release");
    yield* errors(
      mitdb.only((header) => SINUS_RECORDS.includes(basename(header, ".hea"))),
      "in sinus rhythm",
    );
  },
} satisfies Suite;
