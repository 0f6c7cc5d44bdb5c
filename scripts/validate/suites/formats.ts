/** Every listed recording opens as its kind, and WFDB files give what the reference programs print. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { fileSource, HeartbenchError, type Kind, type Recording } from "heartbench";
import { leaks, pathsOf } from "../split.js";
import { type Check, type Suite, withRecording } from "../suite.js";

/** The data sets of the split, by the kind that their records must open as. */
const SETS: Record<Kind, string> = {
  ecg:
    "mitdb svdb qtdb ludb aftdb vfdb cinc2017 cinc2021-12lead cpsc2018/af cpsc2018/sinus cpsc2019 cpsc2021 ptbdb " +
    "ecg-ppg physiozoo muse",
  rr: "nsrdb afdb sddb-beats nsr2db nsr2db-rr chf2db-rr rr-cohorts/healthy rr-cohorts/heart-failure",
  "fetal-ecg": "cinc2013-set-a adfecgdb daisy ninfea",
  ctg: "ctu-uhb fhrma",
  egm: "iafdb ep-lab-exports",
  table: "uci-ctg",
};
const WFDB_SIGNALS =
  "100_3chan 3000003_0003 310derive 310derive_3 311derive 311derive_3 binformats flacformats mixedsignals test01_00s " +
  "test01_00s_frame test01_00s_skew test01_00s_skewframe multi-segment/041s/041s " +
  "multi-segment/p000878/p000878-2137-10-26-16-57";
/** Single files, by their kind or by the kind of error that they must give. */
const FILES: Record<string, string[]> = {
  ecg: [
    ...WFDB_SIGNALS.split(" ").map((record) => `formats/wfdb/${record}.hea`),
    "formats/bdf/test_generator.bdf",
    "formats/bdf/test_generator_datarec_generator_2.bdf",
    "formats/dicom/Example.dcm",
    "formats/edf/test_generator.edf",
    "formats/hl7-aecg/ecg_hl7.xml",
    "formats/ishne/1-300m.ecg",
    "formats/opensignals/SampleECG.txt",
    "formats/scp-ecg/Example.scp",
    "nstdb-noise/BW.mat",
    "nstdb-noise/EM.mat",
  ],
  rr: [
    "formats/edf/test_edfann.edf",
    "formats/polar/Polar_Sense_PPI.txt",
    "formats/polar/exercise_rri.hrm",
    "formats/rr-text/beat_ascii.txt",
    "formats/rr-text/rest_rri.txt",
    "formats/wfdb/1003.hea",
    "formats/wfdb/huge.qrs",
  ],
  table: ["aftdb/labels.csv", "ecgrdvq/SCR-002.Clinical.Data.csv", "formats/polar/Polar_Sense_HR.txt"],
  // Its signal file is absent, and its annotations hold no beat.
  incomplete: ["formats/wfdb/12726.hea"],
};
/** These do not state their rate. */
const RATES = { "nstdb-noise/": 360, "cpsc2019/": 500, "formats/wfdb/huge.qrs": 10_000 };

interface Reference {
  file: string;
  header: string;
  /** The frames per second of the reference, and its first frame. */
  rate: number;
  first?: number;
  channels?: string[];
  /** For a reference of stored integers, each column's gain and baseline, and what stands for a missing sample. */
  stored?: { scales: [gain: number, baseline: number][]; missing?: number };
}

const gainOf = (gain: number): Reference["stored"] => ({ scales: [[gain, 0]] });
const REFERENCES: Reference[] = [
  { file: "record-1a", header: "test01_00s", rate: 500, stored: gainOf(100) },
  { file: "record-1d", header: "3000003_0003", rate: 125, first: 125, channels: ["2"] },
  { file: "record-1f.gz", header: "binformats", rate: 200, stored: gainOf(200) },
  { file: "record-flac.gz", header: "flacformats", rate: 200, stored: gainOf(200) },
  { file: "record-2c", header: "100_3chan", rate: 360 },
  { file: "record-2d", header: "310derive", rate: 250, first: 2, stored: gainOf(200) },
  { file: "record-2e", header: "311derive", rate: 250, first: 1 },
  { file: "record-4a", header: "test01_00s_skewframe", rate: 500, stored: gainOf(100) },
  { file: "record-4d", header: "test01_00s_skewframe", rate: 1000 },
  {
    file: "record-multi-fixed-d.gz",
    header: "multi-segment/041s/041s",
    rate: 500,
    channels: ["4", "3", "2"],
    stored: {
      scales: [
        [20, -1600],
        [2000, 0],
        [2000, 0],
      ],
      missing: -2048,
    },
  },
  {
    file: "record-multi-variable-d",
    header: "multi-segment/p000878/p000878-2137-10-26-16-57",
    rate: 125,
    first: 3550,
    channels: ["1", "2"],
    stored: {
      scales: [
        [255, -128],
        [127, -64],
      ],
      missing: -128,
    },
  },
];

function outcomeOf(data: string, path: string): string {
  const rate = Object.entries(RATES).find(([start]) => path.startsWith(join(data, start)))?.[1];
  try {
    return withRecording(path, (recording) => recording.info().kind, { rate });
  } catch (thrown) {
    return HeartbenchError.from(thrown).kind;
  }
}

function opening(data: string): Check {
  const expected = [
    ...Object.entries(SETS).map(
      ([kind, sets]) => [kind, sets.split(" ").flatMap((set) => pathsOf(data, set))] as const,
    ),
    ...Object.entries(FILES).map(([kind, files]) => [kind, files.map((file) => join(data, file))] as const),
  ];
  const outcomes = expected.flatMap(([kind, paths]) =>
    paths.map((path) => {
      const outcome = outcomeOf(data, path);
      if (outcome !== kind) console.error(`${path} is ${outcome}, not ${kind}.`);
      return outcome === kind;
    }),
  );
  return mismatches("kinds of recordings", outcomes);
}

function expectedRows(folder: string, file: string): string[][] {
  const bytes = readFileSync(join(folder, "expected", file));
  const lines = (file.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString().trim().split("\n");
  return lines.map((line) => line.trim().split(/\s+/));
}

/** Each channel's samples, by way of the CSV export. */
function samplesOf(recording: Recording): { rate: number; values: number[] }[] {
  const blocks: Uint8Array[] = [];
  recording.export("csv", "", (_, bytes) => blocks.push(bytes));
  const lines = Buffer.concat(blocks).toString().split("\n").slice(1, -1);
  const rows = lines.map((line) => line.split(",").map((cell) => parseFloat(cell)));
  return recording.info().channels.map(({ rate_hz: rate }, index) => {
    const own = rows.filter(([time = NaN]) => Math.abs(time * rate - Math.round(time * rate)) < 1e-3);
    return { rate, values: own.map((row) => row[index + 1] ?? NaN) };
  });
}

/** Whether each number of a reference is matched: an integer exactly, a physical value to its eight decimals. */
function matches(folder: string, { file, header, rate, first = 0, channels, stored }: Reference): boolean[] {
  const signals = withRecording(join(folder, `${header}.hea`), samplesOf, { channels });
  return expectedRows(folder, file).flatMap((row, index) =>
    row.map((cell, column) => {
      const { rate: own, values } = signals[column] ?? { rate, values: [] };
      // rdsamp repeats the samples of a slower signal, and cuts the mean of a faster one's towards zero.
      const start = Math.floor(((first + index) * own) / rate);
      const frame = values.slice(start, start + Math.ceil(own / rate));
      if (!stored) return Math.abs((frame[0] ?? NaN) - Number(cell)) < 0.51e-8;
      const [gain, baseline] = stored.scales[column] ?? stored.scales[0] ?? [NaN, NaN];
      const integers = frame.map((value) => (isNaN(value) ? stored.missing : Math.round(value * gain + baseline)));
      return (
        Math.trunc(integers.reduce((sum: number, value) => sum + (value ?? NaN), 0) / frame.length) === Number(cell)
      );
    }),
  );
}

function marksMatch(folder: string, annotations: string, rate: number, file: string): boolean[] {
  const read = (recording: Recording) => recording.marks(fileSource(join(folder, annotations)));
  const marks = withRecording(join(folder, "test01_00s.hea"), read, { rate });
  const found = marks.map(({ time_s, symbol, subtype, channel, number, aux }) =>
    [Math.round(time_s * rate), symbol, subtype, channel, number, ...aux.split(/\s+/)].join(" ").trim(),
  );
  const expected = expectedRows(folder, file).map((row) => row.slice(1).join(" "));
  return Array.from({ length: Math.max(found.length, expected.length) }, (_, at) => found[at] === expected[at]);
}

function mismatches(what: string, outcomes: boolean[]): Check {
  return {
    name: `${what} that differ, of ${outcomes.length}`,
    value: outcomes.filter((same) => !same).length,
    atMost: 0,
  };
}

export default {
  title: "File formats",
  folders: ["formats"],
  *run(data) {
    yield { name: "patients on both sides of the split", value: leaks().length, atMost: 0 };
    yield opening(data);
    const folder = join(data, "formats/wfdb");
    yield mismatches(
      "rdsamp, samples",
      REFERENCES.flatMap((reference) => matches(folder, reference)),
    );
    const marks = [marksMatch(folder, "12726.anI", 250, "ann-2"), marksMatch(folder, "1003.atr", 360, "ann-3")];
    yield mismatches("rdann, annotations", marks.flat());
  },
} satisfies Suite;
