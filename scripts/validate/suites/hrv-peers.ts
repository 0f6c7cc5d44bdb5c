/** Each HRV index against NeuroKit2, antropy or SciPy under equal settings. docs/hrv-settings.md explains the gaps. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { MethodResult, Settings } from "heartbench";
import { pathsOf } from "../split.js";
import { askPeer, columnOf, mean, type Suite, valueOf, withRecording } from "../suite.js";

const FOLDERS = ["nsr2db-rr", "chf2db-rr"];
const SKIPPED_BEATS = 10_000;
/** From the first interval's end to the last one's. Welch's segments then tile it, which SciPy needs. */
const LENGTH_MS = 3_599_800;
/** A longer interval is lost signal. Heartbench splits a spectrum there, and the peers would draw a spline across. */
const LONGEST_MS = 10_000;
/** The beats of the short series, as in the peer. */
const SHORT = 600;
/** In per cent: agreement but for rounding. */
const SAME = 1e-4;
/** The box sizes that antropy takes for the short series. */
const ANTROPY_BOXES = [4, 5, 6, 8, 9, 11, 14, 17, 20, 24, 29, 35, 42, 51];

interface Comparison {
  peer: string;
  method: string;
  settings?: Settings;
  short?: boolean;
  /** The peer's name for each index, and ours or how to derive it. */
  indices: Record<string, string | ((result: MethodResult) => number)>;
  /** The largest difference in per cent. Null only reports it, where the definitions differ. */
  within?: number | null;
}

/** NeuroKit2 divides by the intervals, not by their differences. */
const ofIntervals = (key: string) => (result: MethodResult) =>
  (valueOf(result, key) * valueOf(result, "differences")) / valueOf(result, "intervals");

function slopeAtAntropyBoxes(result: MethodResult): number {
  const [sizes, rms] = [columnOf(result, "fluctuation", "box_beats"), columnOf(result, "fluctuation", "rms_ms")];
  const centre = mean(ANTROPY_BOXES.map(Math.log));
  const moment = (of: (size: number) => number) =>
    mean(ANTROPY_BOXES.map((size) => (Math.log(size) - centre) * Math.log(of(size))));
  return moment((size) => rms[sizes.indexOf(size)] ?? NaN) / moment((size) => size);
}

const POWERS = ["vlf", "lf", "hf", "total_power", "lf_hf", "lf_nu", "hf_nu"];
const prefixed = (prefix: string, keys: string[]) => Object.fromEntries(keys.map((key) => [`${prefix} ${key}`, key]));

const COMPARISONS: Comparison[] = [
  {
    peer: "NeuroKit2",
    method: "hrv-time-domain",
    indices: {
      MeanNN: "mean_rr",
      MedianNN: "median_rr",
      MinNN: "min_rr",
      MaxNN: "max_rr",
      SDNN: "sdnn",
      RMSSD: "rmssd",
      SDSD: "sdsd",
      IQRNN: "iqr",
      SDANN5: "sdann",
      SDNNI5: "sdnn_index",
      CVNN: (result) => valueOf(result, "cv") / 100,
      pNN50: ofIntervals("pnn50"),
      pNN20: ofIntervals("pnn20"),
    },
  },
  // NeuroKit2 rounds the scale factor to 1.4826.
  { peer: "NeuroKit2", method: "hrv-time-domain", indices: { MadNN: "mad" }, within: 1e-3 },
  { peer: "NeuroKit2", method: "rr-density-hti", settings: { grid: "from-zero" }, indices: { HTI: "hti" } },
  {
    peer: "NeuroKit2",
    method: "rr-density-hti",
    settings: { grid: "from-zero" },
    indices: { TINN: "tinn" },
    within: null,
  },
  {
    peer: "NeuroKit2",
    method: "poincare",
    short: true,
    indices: { SD1: "sd1", SD2: "sd2", SD1SD2: "sd1_sd2", S: "area" },
  },
  { peer: "NeuroKit2", method: "apen", indices: { ApEn: "apen" } },
  { peer: "NeuroKit2", method: "sample-entropy", indices: { SampEn: "sampen" } },
  { peer: "NeuroKit2", method: "multiscale-entropy", settings: { scales: 10 }, indices: { MSEn: "complexity_index" } },
  { peer: "NeuroKit2", method: "dfa", indices: { "alpha1 with flat boxes": "alpha1", alpha2: "alpha2" } },
  { peer: "NeuroKit2", method: "dfa", indices: { alpha1: "alpha1" }, within: null },
  {
    peer: "NeuroKit2",
    method: "dfa",
    short: true,
    settings: { alpha1_to: 11 },
    indices: { DFA_alpha1: "alpha1" },
    within: null,
  },
  { peer: "NeuroKit2", method: "recurrence-quantification", short: true, indices: { REC: "rec" } },
  // NeuroKit2's trapezoids stop at the last bin inside a band, and so lose about a bin of it.
  {
    peer: "NeuroKit2",
    method: "psd-periodogram",
    settings: { detrend: "mean" },
    indices: { LF: "lf", HF: "hf", LFHF: "lf_hf" },
    within: 5,
  },
  { peer: "antropy", method: "apen", indices: { app_entropy: "apen" } },
  { peer: "antropy", method: "sample-entropy", indices: { sample_entropy: "sampen" } },
  { peer: "antropy", method: "dfa", short: true, indices: { detrended_fluctuation: slopeAtAntropyBoxes } },
  { peer: "SciPy", method: "psd-periodogram", indices: prefixed("welch", [...POWERS, "lf_peak", "hf_peak"]) },
  {
    peer: "SciPy",
    method: "psd-lomb",
    short: true,
    settings: { segment: null, window: "rectangular", detrend: "mean" },
    indices: prefixed("lomb", POWERS),
  },
  { peer: "SciPy", method: "psd-ar", settings: { order: 16 }, indices: prefixed("ar", POWERS) },
  { peer: "SciPy", method: "spectral-slope", indices: { slope: "alpha" } },
  // Each side finds the peak on its own grid.
  { peer: "SciPy", method: "rr-density-hti", settings: { bandwidth: 10 }, indices: { kde: "hti_kernel" }, within: 0.2 },
];

/** An hour of a day's intervals in ms, with its ectopic beats. The last one is cut or stretched to end the hour. */
function hourOf(path: string): number[] {
  const day = readFileSync(path, "utf8").trim().split(/\s+/).slice(SKIPPED_BEATS);
  const [first = NaN, ...rest] = day
    .map((seconds) => (Math.round(128 * Number(seconds)) * 1000) / 128)
    .filter((interval) => interval <= LONGEST_MS);
  let left = LENGTH_MS;
  const hour = [first];
  for (const interval of rest) {
    if (left - interval < 400) break;
    hour.push(interval);
    left -= interval;
  }
  return [...hour, left];
}

export default {
  title: "HRV indices against their peers",
  folders: FOLDERS,
  *run(data) {
    const series = FOLDERS.flatMap((folder) => pathsOf(data, folder)).map(hourOf);
    const answers = askPeer("hrv.py", series) as Record<string, number>[];
    const scratch = mkdtempSync(join(tmpdir(), "heartbench-"));
    const path = join(scratch, "rr.txt");
    try {
      for (const { peer, method, settings, short, indices, within = SAME } of COMPARISONS) {
        const results = series.map((intervals) => {
          writeFileSync(path, (short ? intervals.slice(0, SHORT) : intervals).join("\n"));
          return withRecording(path, (rr) => rr.run(method, { settings: { artefacts: "keep", ...settings } }));
        });
        for (const [name, ours] of Object.entries(indices)) {
          const differences = results.map((result, index) => {
            const [own, other] = [
              typeof ours === "string" ? valueOf(result, ours) : ours(result),
              answers[index]?.[name],
            ];
            return own === other ? 0 : 100 * Math.abs(own / (other ?? NaN) - 1);
          });
          const bound = within === null ? {} : { atMost: within };
          yield {
            name: `${method}: ${peer} ${name}, worst difference in %`,
            value: Math.max(...differences),
            ...bound,
          };
        }
      }
    } finally {
      rmSync(scratch, { recursive: true });
    }
  },
} satisfies Suite;
