/** Electrogram methods against simulated truth, and their estimates of rate against each other on public recordings. */
import { join } from "node:path";
import { fileSource, type MethodResult, Recording } from "heartbench";
import { type Figure, higher, row } from "../figures.js";
import { type Sample, samplesOf } from "../split.js";
import { type Check, columnOf, mean, type Suite, valueOf, withRecording } from "../suite.js";

const AGREEMENT = "Channels on which a spectral rate is within 0.5 Hz of 1 / cycle length, %";
const CLOSE_HZ = 0.5;
const RATES = [
  ["dominant-frequency", "dominant_frequency"],
  ["foa", "f0"],
  ["correntropy-f0", "f0"],
] as const;

function failures(results: Record<string, MethodResult>): number {
  return Object.values(results).filter((result) => Object.keys(result.values).length === 0).length;
}

function* simulated(): Iterable<Check> {
  const any = Recording.example("two-wavefronts");
  for (const [rhythm, atLeast] of Object.entries({ "wells-1": 68, "wells-2": 48, "wells-3": 27 })) {
    const value = valueOf(any.run("cancel-nmse", { settings: { rhythm } }), "improvement");
    yield { name: `simulated ${rhythm}: NMSE of mtms below tms, %`, value, atLeast };
  }
  const trains = any.run("sim-af-pseudoreal", { settings: { snr: 0, runs: 10 } });
  yield { name: "spike trains: dominant frequency off, %", value: valueOf(trains, "dominant_misses") };
  for (const key of ["foa", "correntropy"]) {
    yield { name: `spike trains: ${key}, largest error in Hz`, value: valueOf(trains, `${key}_worst`), atMost: 0.1 };
  }
  const value = valueOf(any.run("sim-scarred-ventricle"), "velocity_error");
  yield { name: "simulated map: error of the velocity, %", value, atMost: 10 };
}

/** Each channel's rate by a method, less 1 / cycle length. */
function differences(recording: Recording, method: string, key: string): number[] {
  const rates = columnOf(recording.run(method), "channels", `${key}_hz`);
  const references = columnOf(recording.run("cycle-length"), "channels", "rate_hz");
  return references.map((reference, channel) => (rates[channel] ?? NaN) - reference);
}

function* atrial(sample: Sample): Iterable<Check | Figure> {
  const records = sample.paths.map((header) =>
    withRecording(header, (recording) => ({
      failed: failures(recording.runWorkflow("electrogram").results),
      byMethod: RATES.map(([method, key]) => differences(recording, method, key)),
    })),
  );
  const failed = records.reduce((sum, record) => sum + record.failed, 0);
  yield { name: `iafdb ${sample.part}: steps without a result`, value: failed, atMost: 0 };
  for (const [index, [method]] of RATES.entries()) {
    const all = records.flatMap(({ byMethod }) => byMethod[index] ?? []);
    const share = 100 * mean(all.map((difference) => Number(Math.abs(difference) <= CLOSE_HZ)));
    yield* row(AGREEMENT, sample, "", { [`\`${method}\``]: higher(share, 0) });
  }
}

/** The annotated spans of fibrillation that last over half a minute. */
function ventricular(recording: Recording, path: string, record: string): Check[] {
  const marks = recording.marks(fileSource(`${path}.atr`));
  return marks.flatMap(({ aux, time_s: from }, index) => {
    const until = marks[index + 1]?.time_s ?? from;
    if (!/^\(VF(IB)?\b/.test(aux) || until - from < 30) return [];
    const { results } = recording.runWorkflow("electrogram", { from, until });
    const name = `vfdb ${record} from ${Math.round(from)} s`;
    const rates = [["cycle-length", "rate"], ...RATES.slice(0, 2)] as const;
    return rates.map(([method, key]) => ({
      name: `${name}: ${method}, Hz`,
      value: results[method]?.values[key]?.value ?? NaN,
      atLeast: 2,
      atMost: 10,
    }));
  });
}

export default {
  title: "Intracardiac electrograms",
  folders: ["iafdb", "ep-lab-exports", "vfdb"],
  captions: {
    [AGREEMENT]:
      "No intracardiac record has reference activations, so this shows agreement between methods and not accuracy. " +
      "A channel without one of the two rates counts as a disagreement.",
  },
  *run(data) {
    yield* simulated();
    for (const sample of samplesOf(data, "iafdb")) yield* atrial(sample);
    for (const file of ["bard-avnrt.txt", "bard-pac-svt.txt", "prucka.txt"]) {
      const { results } = withRecording(join(data, "ep-lab-exports", file), (own) => own.runWorkflow("electrogram"));
      yield { name: `${file}: steps without a result`, value: failures(results), atMost: 0 };
    }
    for (const record of ["422", "426"]) {
      const path = join(data, "vfdb", record);
      yield* withRecording(`${path}.hea`, (recording) => ventricular(recording, path, record));
    }
  },
} satisfies Suite;
