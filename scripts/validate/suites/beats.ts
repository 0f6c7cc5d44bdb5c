/** Beats and their labels against the annotators', matched within 150 ms as in ANSI/AAMI EC57. */
import { readFileSync } from "node:fs";
import { inflateSync } from "node:zlib";
import { fileSource, type Mark, type Recording } from "heartbench";
import { type Figure, higher, lower, type Measure, row } from "../figures.js";
import { electrodeMotion, withNoise } from "../noise-stress.js";
import { type Sample, sampleOf, samplesOf } from "../split.js";
import { columnOf, median, standardDeviation, type Suite, withRecording } from "../suite.js";

const DETECTION = "Detection";
const LABELS = "Labels";
const REVIEW = "Timing and doubt";
const TOLERANCE_S = 0.15;
const DOUBTFUL_BELOW = 0.8;
/** F is a fusion of a ventricular and a normal beat; Q is unclassified, or a fusion with a paced beat. */
const CLASSES = Object.entries({ N: "NLRBej", S: "AaJSn", V: "VEr", F: "F", P: "/", Q: "fQ?" });
const NOISE_RATIOS_DB = [12, 6, 0];
/** The rules of CPSC 2019, whose strips last 10 s. */
const STRIP = { rate_hz: 500, tolerance_s: 0.075, from_s: 0.5, until_s: 9.5 };

interface Beat {
  time_s: number;
  label: string;
  isDoubtful?: boolean;
}

/** A reference beat and its mark. One of them is absent where the beat is missed or the mark is false. */
interface Pair {
  truth?: Beat;
  found?: Beat;
}

function referenceBeats(marks: Mark[]): Beat[] {
  return marks.flatMap(({ time_s, symbol }) =>
    CLASSES.filter(([, symbols]) => symbols.includes(symbol)).map(([label]) => ({ time_s, label })),
  );
}

function detectedBeats(recording: Recording): Beat[] {
  const result = recording.run("beats");
  const labels = result.tables.beats?.label ?? [];
  const confidence = columnOf(result, "beats", "confidence");
  return columnOf(result, "beats", "time_s").map((time_s, index) => ({
    time_s,
    label: String(labels[index]),
    isDoubtful: (confidence[index] ?? 0) < DOUBTFUL_BELOW,
  }));
}

/** Pairs two beats that are close, unless the next beat of either list is closer still. */
function paired(reference: Beat[], detected: Beat[], tolerance_s = TOLERANCE_S): Pair[] {
  const apart = (a?: Beat, b?: Beat) => (a && b ? Math.abs(a.time_s - b.time_s) : Infinity);
  const pairs: Pair[] = [];
  for (let [r, d] = [0, 0]; r < reference.length || d < detected.length;) {
    const [truth, found] = [reference[r], detected[d]];
    const rival = Math.min(apart(reference[r + 1], found), apart(truth, detected[d + 1]));
    if (truth && found && apart(truth, found) <= Math.min(tolerance_s, rival)) {
      pairs.push({ truth, found });
      [r, d] = [r + 1, d + 1];
    } else if (truth && truth.time_s <= (found?.time_s ?? Infinity)) {
      pairs.push({ truth });
      r += 1;
    } else if (found) {
      pairs.push({ found });
      d += 1;
    }
  }
  return pairs;
}

function outsideFlutter(pairs: Pair[], marks: Mark[]): Pair[] {
  const limits = marks.filter(({ symbol }) => symbol === "[" || symbol === "]");
  return pairs.filter(({ truth, found }) => {
    const time_s = (truth ?? found)?.time_s ?? 0;
    return limits.filter((limit) => limit.time_s <= time_s).pop()?.symbol !== "[";
  });
}

function percent(pairs: Pair[], test: (pair: Pair) => unknown): number {
  return (100 * pairs.filter(test).length) / pairs.length;
}

function f1(pairs: Pair[]): number {
  const matched = pairs.filter(({ truth, found }) => truth && found).length;
  return (200 * matched) / (matched + pairs.length);
}

/** Calling a fusion or unclassified beat ventricular or paced is neither right nor wrong. */
function labelScores(pairs: Pair[], label: string): Record<string, Measure> {
  const isExcused = (truth = "") => truth === "Q" || (truth === "F" && label === "V");
  const present = pairs.filter(({ truth }) => truth?.label === label);
  const called = pairs.filter(({ truth, found }) => found?.label === label && !isExcused(truth?.label));
  const isRight = ({ truth, found }: Pair) => truth?.label === found?.label;
  return {
    [`${label} sensitivity, %`]: higher(percent(present, isRight), 1),
    [`${label} precision, %`]: higher(percent(called, isRight), 1),
  };
}

function detection(sample: Sample, byRecord: Pair[][], variant = ""): Figure[] {
  const measures = {
    "F1, %": higher(f1(byRecord.flat()), 2),
    "F1 of the worst record, %": higher(Math.min(...byRecord.map(f1)), 1),
  };
  return row(DETECTION, sample, variant, measures);
}

function review(sample: Sample, byRecord: Pair[][]): Figure[] {
  const marked = byRecord.flat().filter(({ truth, found }) => found && truth?.label !== "F" && truth?.label !== "Q");
  const wrong = marked.filter(({ truth, found }) => truth?.label !== found?.label);
  const isDoubtful = ({ found }: Pair) => found?.isDoubtful;
  const errorsOf = (pairs: Pair[]) =>
    pairs.flatMap(({ truth, found }) => (truth?.label === "N" && found ? 1000 * (found.time_s - truth.time_s) : []));
  return row(REVIEW, sample, "", {
    "Timing SD, ms": lower(median(byRecord.map(errorsOf).map(standardDeviation)), 1),
    "Doubtful, % of marks": lower(percent(marked, isDoubtful), 1),
    "Doubtful, % of mistakes": higher(percent(wrong, isDoubtful), 0),
  });
}

function annotated(header: string, extension: string, channels?: string[]): { marks: Mark[]; detected: Beat[] } {
  const read = (recording: Recording) => ({
    marks: recording.marks(fileSource(header.replace(/hea$/, extension))),
    detected: detectedBeats(recording),
  });
  return withRecording(header, read, channels ? { channels } : {});
}

function scoredRecord(header: string) {
  const { marks, detected } = annotated(header, "atr");
  const reference = referenceBeats(marks);
  const score = (beats: Beat[]) => outsideFlutter(paired(reference, beats), marks);
  const isPaced = reference.some(({ label }) => label === "P");
  return { header, reference, score, isPaced, pairs: score(detected), withFlutter: paired(reference, detected) };
}

type ScoredRecord = ReturnType<typeof scoredRecord>;

function* beatsAndLabels(sample: Sample, records: ScoredRecord[]): Iterable<Figure> {
  const pairsOf = ({ pairs }: ScoredRecord) => pairs;
  yield* detection(sample, records.map(pairsOf));
  const unpaced = records.filter(({ isPaced }) => !isPaced);
  const unpacedSample = sample.only((header) => unpaced.some((record) => record.header === header));
  const pooled = unpaced.flatMap(pairsOf);
  yield* row(LABELS, unpacedSample, "", { ...labelScores(pooled, "V"), ...labelScores(pooled, "S") });
  if (unpaced.length < records.length) {
    yield* row(LABELS, sample, "with the paced records", labelScores(records.flatMap(pairsOf), "P"));
  }
  yield* review(unpacedSample, unpaced.map(pairsOf));
}

function* mitdb(data: string): Iterable<Figure> {
  const sample = sampleOf(data, "mitdb", "first_release");
  const records = sample.paths.map(scoredRecord);
  yield* beatsAndLabels(sample, records);
  const withFlutter = records.map((record) => record.withFlutter);
  yield* detection(sample, withFlutter, "with ventricular flutter");
  const firstLead = records.map(({ header, score }) => score(annotated(header, "atr", ["1"]).detected));
  yield* detection(sample, firstLead, "the first lead alone");
  const motion = electrodeMotion(data);
  for (const ratio_db of NOISE_RATIOS_DB) {
    const noisy = records.map(({ header, reference, score }) => {
      const times_s = reference.map(({ time_s }) => time_s);
      return score(withNoise(header, times_s, motion, ratio_db, detectedBeats));
    });
    yield* detection(sample, noisy, `electrode motion at ${ratio_db} dB`);
  }
}

/** Only some beats are annotated, so a mark is false only between two that are neighbours. */
function qtdbPairs(header: string): Pair[] {
  const { marks, detected } = annotated(header, "q1c");
  const reference = referenceBeats(marks);
  const gaps = reference.map(({ time_s }, index) => time_s - (reference[index - 1]?.time_s ?? -Infinity));
  const cycle_s = [...gaps].sort((a, b) => a - b)[gaps.length >> 2] ?? 0;
  const isInRun = (beat: Beat) =>
    (gaps[reference.findIndex(({ time_s }) => time_s > beat.time_s)] ?? Infinity) < 1.5 * cycle_s;
  return paired(reference, detected).filter(({ truth, found }) => truth ?? (found && isInRun(found)));
}

/** The file is one compressed MAT matrix named `R_peak`, of 16-bit sample numbers from 1. */
function stripReference(path: string): Beat[] {
  const matrix = inflateSync(readFileSync(path.replace(/data([\\/])data_(?=\d+\.mat$)/, "ref$1R_")).subarray(136));
  const tag = matrix.indexOf("R_peak") + 8;
  const samples = new Uint16Array(
    Uint8Array.from(matrix.subarray(tag + 8)).buffer,
    0,
    matrix.readUInt32LE(tag + 4) / 2,
  );
  if (matrix.readUInt32LE(tag) !== 4) throw new Error(`The reference of ${path} is not of 16-bit integers.`);
  return [...samples].map((sample) => ({ time_s: (sample - 1) / STRIP.rate_hz, label: "Q" }));
}

function stripPairs(path: string): Pair[] {
  const detected = withRecording(path, detectedBeats, { rate: STRIP.rate_hz });
  return paired(stripReference(path), detected, STRIP.tolerance_s).filter(({ truth, found }) => {
    const time_s = (truth ?? found)?.time_s ?? 0;
    return STRIP.from_s <= time_s && time_s <= STRIP.until_s;
  });
}

export default {
  title: "Beats",
  folders: ["mitdb", "nstdb-noise", "svdb", "qtdb", "cpsc2019", "cpsc2021"],
  captions: {
    [DETECTION]:
      "A mark matches a reference beat within 150 ms, as in ANSI/AAMI EC57, or within 75 ms in the noisy 10 s strips " +
      "of `cpsc2019`. F1 is pooled over the records, without ventricular flutter unless stated. `qtdb` annotates only " +
      "some beats. Electrode motion is added to both leads throughout, from the half of the MIT-BIH noise recording " +
      "that training never sees.",
    [LABELS]:
      "V is ventricular, S supraventricular and P paced. V and S are scored on records without a pacemaker, and " +
      "calling a fusion beat V is no error. Supraventricular escape beats count as normal. `svdb` is sampled at only 128 Hz.",
    [REVIEW]:
      "The timing SD is that of normal beats about the reference, in the median record. Reference marks are whole " +
      "samples, of 2.8 ms in `mitdb` and 7.8 ms in `svdb`. A mistake is a false mark or a wrong label.",
  },
  *run(data) {
    for (const sample of samplesOf(data, "svdb")) yield* beatsAndLabels(sample, sample.paths.map(scoredRecord));
    for (const sample of samplesOf(data, "qtdb")) yield* detection(sample, sample.paths.map(qtdbPairs));
    for (const sample of samplesOf(data, "cpsc2019")) yield* detection(sample, sample.paths.map(stripPairs));
    for (const sample of samplesOf(data, "cpsc2021")) {
      const byRecord = sample.paths.map((header) => scoredRecord(header).pairs);
      yield* detection(sample, byRecord);
    }
    yield* mitdb(data);
  },
} satisfies Suite;
