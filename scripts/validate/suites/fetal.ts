/** Foetal beats against the reference marks, and the ranking of the wavelet denoisers. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { fileSource, HeartbenchError, Recording } from "heartbench";
import { type Figure, higher, row } from "../figures.js";
import { type Sample, sampleOf } from "../split.js";
import { type Check, columnOf, mean, type Suite, valueOf, withRecording } from "../suite.js";

const BEATS = "Foetal beats";
const TOLERANCE_S = 0.05;
/** Their references are inaccurate (Behar, Oster and Clifford, Comput Cardiol 40:297, 2013). */
const UNRELIABLE = ["a33", "a38", "a47", "a52", "a54", "a71", "a74"];

/** In %, from the first reference beat to the last, since some references start late or stop early. */
function f1(reference: number[], found: number[]): number {
  const [first = 0, last = 0] = [reference[0], reference.at(-1)];
  const scored = found.filter((time) => time >= first - TOLERANCE_S && time <= last + TOLERANCE_S);
  let [next, matched] = [0, 0];
  for (const time of reference) {
    while ((scored[next] ?? Infinity) < time - TOLERANCE_S) next++;
    if ((scored[next] ?? Infinity) <= time + TOLERANCE_S) [next, matched] = [next + 1, matched + 1];
  }
  return (200 * matched) / (reference.length + scored.length);
}

/** A method that finds no foetus scores 0. */
function score(recording: Recording, method: string, reference: number[]): number {
  try {
    return f1(reference, columnOf(recording.run(method), "beats", "time_s"));
  } catch (thrown) {
    if (HeartbenchError.from(thrown).kind === "unsuitable") return 0;
    throw thrown;
  }
}

function figures(sample: Sample, variant: string, scores: number[]): Figure[] {
  return row(BEATS, sample, variant, {
    "Mean F1, %": higher(mean(scores), 2),
    "F1 of the worst record, %": higher(Math.min(...scores), 1),
  });
}

function challengeScore(header: string, method: string): number {
  const samples = readFileSync(header.replace(/\.hea$/, ".fqrs.txt"), "utf8").match(/\d+/g) ?? [];
  const reference = samples.map((sample) => Number(sample) / 1000);
  return withRecording(header, (recording) => score(recording, method, reference));
}

function* challenge(data: string): Iterable<Figure> {
  const all = sampleOf(data, "cinc2013-set-a", "first_release");
  const isReliable = (header: string) => !UNRELIABLE.includes(basename(header, ".hea"));
  const scoresOn = ({ paths }: Sample, method: string) => paths.map((header) => challengeScore(header, method));
  const reliable = all.only(isReliable);
  const scores = scoresOn(reliable, "fetal-beats");
  yield* figures(reliable, "`fetal-beats`", scores);
  const others = all.only((header) => !isReliable(header));
  yield* figures(all, "`fetal-beats`, with the inaccurate references", [...scores, ...scoresOn(others, "fetal-beats")]);
  yield* figures(reliable, "`fecg-extract`", scoresOn(reliable, "fecg-extract"));
}

function* labour(data: string): Iterable<Figure> {
  const sample = sampleOf(data, "adfecgdb", "first_release");
  for (const method of ["fetal-beats", "fecg-extract", "fecg-lowrank-bss"]) {
    const scores = sample.paths.map((path) =>
      withRecording(path, (recording) => {
        const reference = recording.marks(fileSource(`${path}.qrs`)).map((mark) => mark.time_s);
        return score(recording, method, reference);
      }),
    );
    yield* figures(sample, `\`${method}\``, scores);
  }
}

function* denoisers(): Iterable<Check> {
  const recording = Recording.example("pregnancy");
  const result = recording.run("wd-review", { settings: { simulated: 10 } });
  recording.close();
  const published = { "wd-baldazzi": 2, "wd-jadhav": 3, "wd-martinek": 10, "wd-swarnalatha": 13 };
  for (const [preset, place] of Object.entries(published)) {
    const rank = (result.tables.ranking?.preset?.findIndex((id) => id === preset) ?? NaN) + 1;
    yield { name: `wd-review, 10 simulated leads, rank of ${preset}`, value: rank, atLeast: place, atMost: place };
  }
  yield { name: "wd-review, % of the variance in two components", value: valueOf(result, "explained"), atLeast: 91 };
}

export default {
  title: "Foetal ECG",
  folders: ["cinc2013-set-a", "adfecgdb"],
  captions: {
    [BEATS]:
      "A mark matches within 50 ms, from the first reference beat to the last. A record in which no foetus is found " +
      "scores 0. The references of a33, a47 and a71 are inaccurate. Eight records of set A are minutes of `adfecgdb`. " +
      "On the same reliable records, the method of Varanini et al. (2014) has a mean F1 of 99.22 %, as rerun by Jaeger " +
      "et al. (Physiol Meas 45:055009, 2024).",
  },
  *run(data) {
    yield* challenge(data);
    yield* labour(data);
    yield* denoisers();
  },
} satisfies Suite;
