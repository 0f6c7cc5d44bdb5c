/** Episodes against cardiologists' rhythm labels, the fibrillatory frequency against termination, and the workflow. */
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileSource, HeartbenchError, type Mark, type Recording } from "heartbench";
import { type Figure, higher, lower, row } from "../figures.js";
import { type Sample, sampleOf, samplesOf } from "../split.js";
import { type Check, columnOf, mean, type Suite, valueOf, withRecording } from "../suite.js";

const BY_BEAT = "Episodes, by beat";
const BY_RECORD = "Short recordings, by record";
const TERMINATION = "Fibrillatory frequency";
const BEAT_SYMBOLS = new Set("NLRBAaJSVrFejnE/fQ?");
/** Our mark of a beat may lie this far from the reference's. */
const SLACK_S = 0.05;
/** A short recording counts as fibrillation from this burden, in %. */
const MOST_OF_IT = 50;
/** The records of mitdb that hold fibrillation or bigeminy. */
const MITDB = ["106", "119", "201", "203", "207", "223"];

/** A reference beat: the rhythm it was given, and whether it lies in one of our episodes. */
interface Judged {
  rhythm: string;
  isFlagged: boolean;
}

function judge(recording: Recording, beats: Mark[], rhythms: Mark[], pWaves = true): Judged[] {
  const result = recording.run("af-episodes", { settings: { p_waves: pWaves } });
  const [starts, ends] = [columnOf(result, "episodes", "start_s"), columnOf(result, "episodes", "end_s")];
  const changes = rhythms.filter((mark) => mark.aux.startsWith("("));
  let [change, episode] = [-1, 0];
  return beats
    .filter((mark) => BEAT_SYMBOLS.has(mark.symbol))
    .map(({ time_s }) => {
      while ((changes[change + 1]?.time_s ?? Infinity) <= time_s) change++;
      while ((ends[episode] ?? Infinity) + SLACK_S < time_s) episode++;
      return { rhythm: changes[change]?.aux ?? "(N", isFlagged: (starts[episode] ?? Infinity) + SLACK_S < time_s };
    });
}

/** From the record's signal or own beats, or else from the beat file with this extension. */
function judgeRecord(header: string, { beats = "atr", pWaves = true } = {}): Judged[] {
  const source = (extension: string) => fileSource(header.replace(/hea$/, extension));
  return withRecording(header, (recording) => {
    if (beats !== "atr") recording.useBeats(source(beats));
    return judge(recording, recording.marks(source(beats)), recording.marks(source("atr")), pWaves);
  });
}

function percentFlagged(beats: Judged[], isScored: (rhythm: string) => boolean): number {
  return 100 * mean(beats.filter(({ rhythm }) => isScored(rhythm)).map(({ isFlagged }) => Number(isFlagged)));
}

function byBeat(sample: Sample, variant: string, beats: Judged[]): Figure[] {
  const sensitivity = percentFlagged(beats, (rhythm) => rhythm === "(AFIB");
  const specificity = 100 - percentFlagged(beats, (rhythm) => rhythm !== "(AFIB" && rhythm !== "(AFL");
  return row(BY_BEAT, sample, variant, {
    ...(beats.some(({ rhythm }) => rhythm === "(AFIB") && { "Sensitivity, %": higher(sensitivity, 1) }),
    "Specificity, %": higher(specificity, 1),
  });
}

function* episodes(data: string): Iterable<Figure> {
  const judged = ({ paths }: Sample, options = {}) => paths.flatMap((header) => judgeRecord(header, options));
  const afdb = sampleOf(data, "afdb", "first_release");
  yield* byBeat(afdb, "from its unaudited beats", judged(afdb, { beats: "qrs" }));
  for (const sample of samplesOf(data, "cpsc2021")) {
    yield* byBeat(sample, "from the signal", judged(sample));
    yield* byBeat(sample, "with `p_waves=false`", judged(sample, { pWaves: false }));
  }
  const nsrdb = sampleOf(data, "nsrdb", "first_release");
  yield* byBeat(nsrdb, "from its beats", judged(nsrdb));
  const mitdb = sampleOf(data, "mitdb", "first_release").only((header) => MITDB.includes(basename(header, ".hea")));
  const beats = judged(mitdb);
  yield* byBeat(mitdb, "with fibrillation or bigeminy", beats);
  const bigeminy = beats.filter(({ rhythm }) => rhythm === "(B");
  yield* byBeat(mitdb, "their beats in bigeminy", bigeminy);
}

function burdenOf(header: string): number {
  return withRecording(header, (recording) => valueOf(recording.run("af-episodes"), "burden"));
}

/** A recording that the method refuses is not flagged. */
function isFlagged(header: string): boolean {
  try {
    return burdenOf(header) >= MOST_OF_IT;
  } catch (thrown) {
    if (HeartbenchError.from(thrown).kind === "unsuitable") return false;
    throw thrown;
  }
}

/** The labels in a file of two columns, by record. */
function labelsIn(path: string): (header: string) => string {
  const lines = readFileSync(path, "utf8").trim().split(/\s+/);
  const labels = new Map(lines.map((line) => line.split(",") as [string, string]));
  return (header) => labels.get(basename(header, ".hea")) ?? "";
}

function handheld(data: string): Figure[] {
  const sample = sampleOf(data, "cinc2017", "held_out");
  const labelOf = labelsIn(join(data, "cinc2017/labels.csv"));
  // The folder holds every second normal record, so each counts twice.
  const records = sample.paths
    .map((header) => ({ label: labelOf(header), isFlagged: isFlagged(header) }))
    .flatMap((record) => (record.label === "N" ? [record, record] : [record]));
  const flaggedShare = (labels: string) =>
    mean(records.filter(({ label }) => labels.includes(label)).map((record) => Number(record.isFlagged)));
  const sensitivity = flaggedShare("A");
  const precision = mean(records.filter((record) => record.isFlagged).map(({ label }) => Number(label === "A")));
  return row(BY_RECORD, sample, "one handheld lead", {
    "Sensitivity, %": higher(100 * sensitivity, 1),
    "Specificity, %": higher(100 - 100 * flaggedShare("NO~"), 1),
    F1: higher((2 * sensitivity * precision) / (sensitivity + precision), 2),
    "Noisy records flagged, %": lower(100 * flaggedShare("~"), 0),
  });
}

function* twelveLeads(data: string): Iterable<Check | Figure> {
  const flagged = ({ paths }: Sample) => 100 * mean(paths.map((header) => Number(isFlagged(header))));
  const sensitivity = (sample: Sample) => ({ "Sensitivity, %": higher(flagged(sample), 1) });
  const specificity = (sample: Sample) => ({ "Specificity, %": higher(100 - flagged(sample), 1) });
  const fibrillation = sampleOf(data, "cpsc2018/af", "first_release");
  yield* row(BY_RECORD, fibrillation, "", sensitivity(fibrillation));
  const sinus = sampleOf(data, "cpsc2018/sinus", "first_release");
  yield* row(BY_RECORD, sinus, "", specificity(sinus));
  yield { name: "cpsc2018/sinus: mean burden, %", value: mean(sinus.paths.map(burdenOf)), atMost: 1 };
  for (const sample of samplesOf(data, "ludb")) {
    const inRhythm = (rhythm: RegExp) => sample.only((header) => rhythm.test(readFileSync(header, "utf8")));
    const inFibrillation = inRhythm(/Rhythm: Atrial fibrillation/);
    const inSinusRhythm = inRhythm(/Rhythm: (Irregular s|S)inus/);
    if (inFibrillation.paths.length > 0) {
      yield* row(BY_RECORD, inFibrillation, "fibrillation", sensitivity(inFibrillation));
    }
    yield* row(BY_RECORD, inSinusRhythm, "sinus rhythms", specificity(inSinusRhythm));
  }
}

function termination(data: string): Figure[] {
  const sample = sampleOf(data, "aftdb", "first_release");
  const labelOf = labelsIn(join(data, "aftdb/labels.csv"));
  const records = sample.paths.map((header) => ({
    label: labelOf(header),
    frequency: withRecording(header, (recording) => valueOf(recording.run("fwave-frequency"), "frequency")),
  }));
  const of = (labels: string) =>
    records.filter(({ label }) => labels.includes(label)).map(({ frequency }) => frequency);
  const aucAgainst = (labels: string) =>
    mean(of("N").flatMap((sustained) => of(labels).map((ending) => (Math.sign(sustained - ending) + 1) / 2)));
  return row(TERMINATION, sample, "", {
    "AUC against ending at once": higher(aucAgainst("T"), 2),
    "AUC against ending within a minute": higher(aucAgainst("ST"), 2),
  });
}

/** A step may refuse a short or two-lead record, but then it must say what it needs. */
function* workflow(data: string): Iterable<Check> {
  const ludb = [8, 44, 83, 93, 96, 110, 129].map((record) => join(data, "ludb", `${record}.hea`));
  const aftdb = ["n01", "n03", "s01", "s03", "t01", "t03"].map((record) => join(data, "aftdb", `${record}.hea`));
  const cpsc2018 = sampleOf(data, "cpsc2018/af", "first_release").paths;
  for (const [name, headers] of Object.entries({ cpsc2018, ludb, aftdb })) {
    const runs = headers.map((header) => withRecording(header, (open) => open.runWorkflow("atrial-fibrillation")));
    const steps = runs.flatMap(({ results }) => Object.values(results));
    const refusals = steps.flatMap(({ error }) => error ?? []);
    const share = 100 * (1 - refusals.length / steps.length);
    yield { name: `${name}: % of the workflow's steps with a result`, value: share, atLeast: 60 };
    const vague = refusals.filter((reason) => !/^Needs \d/.test(reason));
    yield { name: `${name}: refusals that do not say how much is needed`, value: vague.length, atMost: 0 };
  }
}

export default {
  title: "Atrial fibrillation",
  folders: ["afdb", "aftdb", "cinc2017", "cpsc2018", "cpsc2021", "ludb", "mitdb", "nsrdb"],
  captions: {
    [BY_RECORD]:
      "A record is flagged when `af-episodes` gives it a burden of 50 % or more. `cinc2017` is scored at the " +
      "challenge's own mix of normal, fibrillating, other and noisy records.",
    [BY_BEAT]:
      "Beats in flutter are not scored. The model's constants were chosen with all these patients in view, and the " +
      "figures flatter it: a separate check of the first release on other patients of `afdb`, whose records the " +
      "suite does not have, found a sensitivity of 94.6 % and a specificity of 96.9 %.",
    [TERMINATION]:
      "How well `fwave-frequency` tells fibrillation that goes on from fibrillation that ends. The rules for the lead " +
      "and the span were settled on these records. One record moves the AUC by up to 0.08.",
  },
  *run(data) {
    yield* handheld(data);
    yield* twelveLeads(data);
    yield* episodes(data);
    yield* termination(data);
    yield* workflow(data);
  },
} satisfies Suite;
