/** Wave limits against cardiologists' marks, P waves against rhythm labels, and intervals against a machine's. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { fileSource, type Mark, type MethodResult } from "heartbench";
import { type Figure, higher, lower, type Measure, nearZero, row } from "../figures.js";
import { type Sample, sampleOf, samplesOf } from "../split.js";
import { columnOf, mean, standardDeviation, type Suite, valueOf, withRecording } from "../suite.js";

const SCATTER = "SD of the error, ms";
const BIAS = "Mean error, ms";
const FOUND = "Limits that are found, %";
const P_WAVES = "Beats that are given a P wave, %";
const MACHINE = "Largest difference from a GE MUSE system";
const WINDOW_MS = 150;

/** For each limit, the symbol of its wave, the side of that symbol on which it is marked, and its name. */
const LIMITS = {
  p_on_s: ["p", -1, "P onset"],
  p_off_s: ["p", 1, "P end"],
  qrs_on_s: ["qrs", -1, "QRS onset"],
  qrs_off_s: ["qrs", 1, "QRS end"],
  t_off_s: ["t", 1, "T end"],
} as const;
type Limit = keyof typeof LIMITS;

/** Our method and value, the machine's field, and the name of both. */
const MUSE = [
  ["median-beat", "heart_rate", "VentricularRate", "Rate, bpm"],
  ["median-beat", "pr", "PRInterval", "PR, ms"],
  ["median-beat", "qrs", "QRSDuration", "QRS, ms"],
  ["median-beat", "qt", "QTInterval", "QT, ms"],
  ["qtc", "qtc_bazett", "QTCorrected", "QTcB, ms"],
  ["qtc", "qtc_fridericia", "QTcFrederica", "QTcF, ms"],
  ["median-beat", "p_axis", "PAxis", "P axis, °"],
  ["median-beat", "qrs_axis", "RAxis", "QRS axis, °"],
  ["median-beat", "t_axis", "TAxis", "T axis, °"],
] as const;

function markedTimes(marks: Mark[], limit: Limit): number[] {
  const [wave, side] = LIMITS[limit];
  const isWave = (symbol = "(") => (wave === "qrs" ? !"()ptu".includes(symbol) : symbol === wave);
  const isLimit = (mark: Mark, index: number) =>
    mark.symbol === (side < 0 ? "(" : ")") && isWave(marks[index - side]?.symbol);
  return marks.filter(isLimit).map((mark) => mark.time_s);
}

function* agreement(sample: Sample, variant: string, extension: string, channels?: string[]): Iterable<Figure> {
  const records = sample.paths.map((header) => delineated(header, extension, channels));
  for (const limit of Object.keys(LIMITS) as Limit[]) {
    const nearest = records.flatMap(([result, marks]) => {
      const found = columnOf(result, "waves", limit);
      const nearer = (best: number, error: number) => (Math.abs(error) < Math.abs(best) ? error : best);
      return markedTimes(marks, limit).map((mark) => found.map((at) => 1000 * (at - mark)).reduce(nearer, Infinity));
    });
    const errors = nearest.filter((error) => Math.abs(error) <= WINDOW_MS);
    const name = LIMITS[limit][2];
    yield* row(SCATTER, sample, variant, { [name]: lower(standardDeviation(errors), 1) });
    yield* row(BIAS, sample, variant, { [name]: nearZero(mean(errors), 1) });
    yield* row(FOUND, sample, variant, { [name]: higher((100 * errors.length) / nearest.length, 1) });
  }
}

function delineated(header: string, extension: string, channels?: string[]): [MethodResult, Mark[]] {
  return withRecording(
    header,
    (recording) => {
      const marks = recording.marks(fileSource(header.replace(/hea$/, extension)));
      const [from, until] = [Math.max(0, (marks[0]?.time_s ?? 0) - 1), (marks.at(-1)?.time_s ?? 0) + 1];
      return [recording.run("waves", { from, until }), marks];
    },
    channels && { channels },
  );
}

function percentWithP(headers: string[], channels?: string[]): number {
  const run = (header: string) => withRecording(header, (open) => open.run("waves"), channels && { channels });
  const onsets = headers.flatMap((header) => columnOf(run(header), "waves", "p_on_s"));
  return (100 * onsets.filter(Number.isFinite).length) / onsets.length;
}

function pWaves(sample: Sample, rhythm: string, better: (value: number, digits: number) => Measure): Figure[] {
  return row(P_WAVES, sample, rhythm, {
    "Lead II": better(percentWithP(sample.paths, ["II"]), 1),
    "Across leads": better(percentWithP(sample.paths), 1),
  });
}

function againstTheMachine(sample: Sample): Figure[] {
  const records = sample.paths.map((path) => ({
    results: withRecording(path, (recording) => recording.runWorkflow("resting-ecg")).results,
    xml: readFileSync(path, "latin1"),
  }));
  return MUSE.flatMap(([method, key, field, name]) => {
    const differences = records.map(({ results: { [method]: result }, xml }) => {
      const stated = Number(new RegExp(`<${field}>([^<]+)`).exec(xml)?.[1]);
      return Math.abs((result ? valueOf(result, key) : NaN) - stated);
    });
    return row(MACHINE, sample, "", { [name]: lower(Math.max(...differences), 1) });
  });
}

export default {
  title: "Wave limits and the resting ECG",
  folders: ["ludb", "qtdb", "cpsc2018", "cpsc2021", "formats/muse-xml"],
  captions: {
    [SCATTER]:
      "The error is our limit less the cardiologists' mark, for marks with a limit within 150 ms. Beats are " +
      "detected, not given. The network was fitted to the first release's `ludb` records.",
    [BIAS]: "A negative error is early.",
    [FOUND]: "The share of the marks that have a limit within 150 ms.",
    [P_WAVES]:
      "Two of the `cpsc2018` records in fibrillation, A0007 and A0101, show an atrial wave at a fixed distance " +
      "before most beats.",
    [MACHINE]: "The T axis's window was chosen with these files in view.",
  },
  *run(data) {
    for (const sample of samplesOf(data, "ludb")) yield* agreement(sample, "lead II", "ii", ["ii"]);
    for (const sample of samplesOf(data, "qtdb")) yield* agreement(sample, "across leads", "q1c");
    const isPersistent = (header: string) => basename(header).startsWith("data_8_");
    yield* pWaves(sampleOf(data, "cpsc2021", "first_release").only(isPersistent), "persistent fibrillation", lower);
    yield* pWaves(sampleOf(data, "cpsc2018/af", "first_release"), "", lower);
    yield* pWaves(sampleOf(data, "cpsc2018/sinus", "first_release"), "", higher);
    yield* againstTheMachine(sampleOf(data, "muse", "first_release"));
  },
} satisfies Suite;
