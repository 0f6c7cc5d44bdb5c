/** The shipped module beside tools from PyPI, on the same files. docs/performance.md says what each side does. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Recording } from "heartbench";
import { ensurePython } from "../../lib/python.mjs";
import { root } from "../../lib/shell.mjs";
import type { Check } from "../../validate/check.js";
import { columnOf } from "../../validate/suite.js";
import { type Benchmark, intervalFile, longRecord, printRow, simulatedLeads } from "../benchmark.js";
import {
  commandLine,
  fastest,
  type Finished,
  inProcess,
  type Job,
  reported,
  type Timing,
  wholeProcess,
} from "../processes.js";
import { writeTable } from "../repeated.js";

const INTERVALS = 106_000;

interface Race {
  work: string;
  tool: string;
  /** The ratio to reach. */
  target?: number;
  ours: Timing;
  theirs: Timing;
}

function peer(work: string, path: string): Finished {
  return wholeProcess(ensurePython("bench"), [join(root, "scripts/bench/peers.py"), work, path]);
}

/** A minute of one lead at 2048 Hz with noise of about 30 µV, which is the most that `swt-denoise` takes. */
function noisyMinute(folder: string): string {
  let state = 1;
  const noise = () => ((state = (state * 16807) % 2147483647) % 101) - 50;
  const samples = (simulatedLeads("rest", 2048)[0] ?? new Int16Array()).slice(0, 60 * 2048).map((uv) => uv + noise());
  writeFileSync(join(folder, "noisy.dat"), samples);
  writeFileSync(join(folder, "noisy.hea"), `noisy 1 2048 ${samples.length}\nnoisy.dat 16 1000/mV 16 0 0 0 0 ECG\n`);
  return join(folder, "noisy.hea");
}

/** `swt-denoise` measures the noise between the beats, and would otherwise search for them. */
function restingBeats(): number[] {
  return columnOf(Recording.example("rest").run("beats"), "beats", "time_s");
}

function dayOfBeats(folder: string): Race {
  const [header] = longRecord(folder, 24, 1, 360);
  const timing = (finished: Finished, values: Timing["values"]) => ({ ...finished, first_s: NaN, values });
  const ours = fastest(5, () => commandLine("run", "beats", header, "--json"));
  const theirs = fastest(5, () => peer("beats", header));
  const { values } = JSON.parse(ours.output) as { values: { beats: { value: number } } };
  return {
    work: "Beats in 24 h of one lead at 360 Hz, whole process",
    tool: "wfdb and sleepecg",
    target: 2,
    ours: timing(ours, { beats: values.beats.value }),
    theirs: timing(theirs, reported(theirs).values),
  };
}

function* races(folder: string): Generator<Race> {
  const race = (work: string, tool: string, target: number, name: string, job: Job & { file: string }): Race => ({
    work,
    tool,
    target,
    ours: inProcess(job),
    theirs: reported(peer(name, job.file)),
  });
  yield dayOfBeats(folder);
  const day = { file: intervalFile(folder, INTERVALS), settings: { artefacts: "keep" } };
  yield race("Sample entropy of 106,000 intervals", "antropy", 20, "sampen", { ...day, methods: ["sample-entropy"] });
  yield race("ApEn of the same", "antropy", 20, "apen", { ...day, methods: ["apen"] });
  const boxes = { ...day.settings, alpha2_from: 4, alpha2_to: INTERVALS / 10 };
  const dfa = { ...day, methods: ["dfa"], settings: boxes };
  const alone = race("DFA of the same", "antropy", 2, "dfa", { ...dfa, after: "poincare" });
  yield alone;
  yield { ...alone, work: "DFA, with labelling and screening the beats", target: undefined, ours: inProcess(dfa) };
  const indices = ["hrv-time-domain", "psd-periodogram"];
  const hrv = race("Time and frequency HRV of the same", "NeuroKit2", 50, "hrv", { ...day, methods: indices });
  yield hrv;
  const work = "HRV, with the peer resampling at 4 Hz instead of its 100";
  yield { ...hrv, work, target: undefined, theirs: reported(peer("hrv-4", day.file)) };
  const [halfHour] = longRecord(folder, 0.5, 1, 360);
  yield race("Beats and wave limits in 30 min", "NeuroKit2", 30, "waves", { file: halfHour, methods: ["waves"] });
  yield race("Stationary wavelet denoising of 122,880 samples", "PyWavelets", 1, "swt", {
    file: noisyMinute(folder),
    beats: writeTable(join(folder, "beats.csv"), { time_s: restingBeats().filter((time) => time < 60) }),
    read: { kind: "fetal-ecg" },
    methods: ["swt-denoise"],
    settings: { cancel: false, levels: 6, rule: "universal" },
    valuesOnly: true,
  });
}

export default {
  title: "Beside the peers",
  *run(folder) {
    const checks: Check[] = [];
    printRow(["Work", "Peer", "Peer, s", "Heartbench, s", "Ratio", "First run, s", "Peer, MB", "Heartbench, MB"], true);
    for (const { work, tool, target, ours, theirs } of races(folder)) {
      if (ours.refusal !== undefined) throw new Error(ours.refusal);
      const [ratio, first] = [theirs.seconds / ours.seconds, Number.isNaN(ours.first_s) ? "" : ours.first_s];
      printRow([work, tool, theirs.seconds, ours.seconds, ratio, first, theirs.peak_mb, ours.peak_mb]);
      checks.push({ name: `${work}: times faster`, value: ratio, atLeast: target });
      for (const [key, value] of Object.entries(theirs.values).filter(([key]) => key in ours.values))
        checks.push({ name: `  ${key}, ours over theirs`, value: (ours.values[key] ?? NaN) / (value ?? NaN) });
    }
    yield* checks;
  },
} satisfies Benchmark;
