/** Turbulence from the raw signal against the reference beats, and methods on intervals against NumPy and SciPy. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { fileSource } from "heartbench";
import { type Figure, lower, row } from "../figures.js";
import { pathsOf, sampleOf } from "../split.js";
import { askPeer, type Check, columnOf, mean, type Suite, valueOf, withRecording } from "../suite.js";

const ERRORS = "Mean absolute error of turbulence";
/** Those of the sample that have ten or more ventricular beats and no pacemaker. */
const RECORDS = "106 108 109 114 116 118 119 124 201 203 205 207 208 215 223".split(" ");
const SCALES = [
  { t: 1, s: 2 },
  { t: 5, s: 5 },
  { t: 20, s: 7 },
];
const AS_GIVEN = { artefacts: "keep" };
/** SciPy's Lomb periodogram is quadratic, so it gets an excerpt. */
const EXCERPT = { from: 3600, until: 4800 };

type Values = Record<string, number | null>;

function* turbulence(data: string): Iterable<Check | Figure> {
  const sample = sampleOf(data, "mitdb", "first_release").only((header) => RECORDS.includes(basename(header, ".hea")));
  const paths = sample.paths.map((header) => header.replace(/\.hea$/, ""));
  const measured = new Set<string>();
  const questions = paths.map((record) => ({ ask: "turbulence", record }));
  const expected = askPeer("intervals.py", questions) as Values[];
  const errors = { to: [] as number[], ts: [] as number[] };
  let [largestGap, disagreements] = [0, 0];
  for (const [index, path] of paths.entries()) {
    const [detected, annotated] = withRecording(`${path}.hea`, (recording) => {
      const fromSignal = recording.run("hrt-classic");
      recording.useBeats(fileSource(`${path}.atr`));
      return [fromSignal, recording.run("hrt-classic")];
    });
    const [name, reference] = [basename(path), expected[index] ?? {}];
    for (const key of ["tachograms", "to", "ts"]) {
      const [ours, theirs] = [annotated.values[key]?.value ?? null, reference[key] ?? null];
      largestGap = Math.max(largestGap, ours === theirs ? 0 : Math.abs((ours ?? NaN) - (theirs ?? NaN)));
    }
    yield {
      name: `${name} beats used from the signal; the reference gives ${reference["tachograms"]}`,
      value: valueOf(detected, "tachograms"),
    };
    const [isMeasured, isExpected] = [Number.isFinite(valueOf(detected, "ts")), reference["ts"] !== null];
    if (isMeasured !== isExpected) disagreements += 1;
    if (isMeasured && isExpected) measured.add(`${path}.hea`);
    for (const key of isMeasured && isExpected ? (["to", "ts"] as const) : []) {
      const [value, truth] = [valueOf(detected, key), reference[key] ?? NaN];
      errors[key].push(Math.abs(value - truth));
      yield { name: `${name} ${key} from the signal; the reference gives ${truth.toFixed(2)}`, value };
    }
  }
  yield { name: "Turbulence on the reference beats, largest gap to NumPy", value: largestGap, atMost: 1e-5 };
  yield { name: "Records measured from only one of signal and reference", value: disagreements, atMost: 1 };
  const scored = sample.only((header) => measured.has(header));
  yield* row(ERRORS, scored, "", {
    "Onset, points": lower(mean(errors.to), 2),
    "Slope, ms/beat": lower(mean(errors.ts), 2),
  });
}

function intervalsIn(path: string): number[] {
  return readFileSync(path, "utf8")
    .trim()
    .split(/\s+/)
    .map((seconds) => 1000 * Number(seconds));
}

function excerptOf(intervals: number[]): number[] {
  let end = 0;
  return intervals.filter((interval) => {
    const start = end;
    end += interval / 1000;
    return start >= EXCERPT.from && end < EXCERPT.until;
  });
}

function* againstPeers(path: string): Iterable<Check> {
  const [name, intervals] = [basename(path).slice(0, 6), intervalsIn(path)];
  const plain = { ...AS_GIVEN, window: "rectangular", segment: "auto", detrend: "mean" };
  const { capacities, lomb, model } = withRecording(path, (recording) => ({
    capacities: SCALES.map((scales) => recording.run("prsa", { settings: { ...AS_GIVEN, ...scales } })),
    lomb: recording.run("psd-lomb", { ...EXCERPT, settings: plain }),
    model: recording.run("hdig-stationary", { ...EXCERPT, settings: { ...AS_GIVEN, order: 1 } }),
  }));
  const top = columnOf(lomb, "spectrum", "frequency_hz").findIndex((frequency) => frequency >= 0.4);
  const column = (key: string) => columnOf(lomb, "spectrum", key).slice(1, top);
  const rr_ms = excerptOf(intervals);
  const [density, fit, ...expected] = askPeer("intervals.py", [
    { ask: "lomb", rr_ms, frequencies_hz: column("frequency_hz") },
    { ask: "point-process", rr_ms },
    ...SCALES.map((scales) => ({ ask: "capacities", rr_ms: intervals, ...scales })),
  ]) as [number[], Values, ...Values[]];

  const gaps = capacities.flatMap((result, n) =>
    ["dc", "ac"].map((key) => Math.abs(valueOf(result, key) - (expected[n]?.[key] ?? NaN))),
  );
  yield { name: `${name} DC and AC, largest gap to NumPy in ms`, value: Math.max(...gaps), atMost: 1e-4 };
  const shares = column("density_ms2_per_hz").map((value, bin) => Math.abs(value / (density[bin] ?? NaN) - 1));
  yield { name: `${name} Lomb density, largest relative gap to SciPy`, value: Math.max(...shares), atMost: 1e-4 };
  // Relative for large values only: the weight of the last interval can be nearly zero.
  const misfit = (ours: number, theirs: number) => Math.abs(ours - theirs) / Math.max(1, Math.abs(theirs));
  const misfits = Object.entries(fit).map(([key, value]) => misfit(valueOf(model, key), value ?? NaN));
  yield { name: `${name} point process, largest gap to SciPy`, value: Math.max(...misfits), atMost: 1e-4 };
}

export default {
  title: "Heart rate turbulence",
  folders: ["mitdb", "nsr2db-rr", "chf2db-rr"],
  captions: {
    [ERRORS]:
      "`hrt-classic` on the signal, against a separate NumPy implementation on the cardiologists' beats. Of 15 records " +
      "with ventricular beats, these have five usable ones by both. In the others most come too close together.",
  },
  *run(data) {
    yield* turbulence(data);
    for (const folder of ["nsr2db-rr", "chf2db-rr"]) {
      for (const path of pathsOf(data, folder)) yield* againstPeers(path);
    }
  },
} satisfies Suite;
