/** Events against the experts' consensus in FHRMA, and the whole workflow on every labour of CTU-UHB. */
import { readFileSync } from "node:fs";
import type { MethodResult, Settings } from "heartbench";
import { type Figure, higher, row } from "../figures.js";
import { type Sample, sampleOf } from "../split.js";
import { type Check, columnOf, type Suite, valueOf, withRecording } from "../suite.js";

type Span = [number, number];

const RATE_HZ = 4;
const KINDS = { acceleration: "ACC", deceleration: "DEC" };
const EVENTS = "Accelerations and decelerations";
const RULES: { title: string; method: string; settings?: Settings }[] = [
  { title: "`ctg-events`", method: "ctg-events" },
  { title: "`ctg-events` with `rule=figo`", method: "ctg-events", settings: { rule: "figo" } },
  { title: "`fhr-accel-decel`", method: "fhr-accel-decel" },
];
const WORKFLOW = [
  ...["ctg-events", "fhr-accel-decel"],
  ...["toco-contractions", "fhr-variability", "fhr-spectrum", "ctg-prsa", "ctg-features"],
  ...["ctg-quality-artifacts", "fhr-baseline"],
];

function marked(path: string, kind: string): Span[] {
  const lines = readFileSync(`${path}h`, "utf8").matchAll(new RegExp(`(\\d+) \\$ ${kind} (\\d+)`, "g"));
  return [...lines].map(([, first, length]) => [Number(first) / RATE_HZ, (Number(first) + Number(length)) / RATE_HZ]);
}

/** FHRMA scores no event in an unreliable span or the last minute, nor one with over a third of its signal lost. */
function scoring(path: string): (event: Span) => boolean {
  const frames = readFileSync(path).subarray(4);
  const lost = Array.from({ length: frames.length / 6 }, (_, index) => frames.readUInt32LE(6 * index) === 0);
  const unreliable = marked(path, "URS");
  return ([start, end]) => {
    const own = lost.slice(start * RATE_HZ, end * RATE_HZ);
    const isUnreliable = unreliable.some(([from, to]) => from < (start + end) / 2 && (start + end) / 2 < to);
    return !isUnreliable && 3 * own.filter(Boolean).length <= own.length && start < lost.length / RATE_HZ - 60;
  };
}

function found(result: MethodResult, kind: string): Span[] {
  const ends = columnOf(result, "events", "end_s");
  const spans = columnOf(result, "events", "start_s").map((start, row): Span => [start, ends[row] ?? NaN]);
  return spans.filter((_, row) => result.tables.events?.kind?.[row] === kind);
}

function pairs(events: Span[], marks: Span[]): number {
  const free = new Set(marks);
  for (const [start, end] of events) {
    const partner = [...free].find(([from, to]) => Math.min(end, to) - Math.max(start, from) > 5);
    if (partner) free.delete(partner);
  }
  return marks.length - free.size;
}

function* agreement(sample: Sample, { title, method, settings = {} }: (typeof RULES)[number]): Iterable<Figure> {
  const records = sample.paths.map((path) => {
    return {
      path,
      isScored: scoring(path),
      result: withRecording(path, (recording) => recording.run(method, { settings })),
    };
  });
  for (const [kind, mark] of Object.entries(KINDS)) {
    let [agreed, total] = [0, 0];
    for (const { path, isScored, result } of records) {
      const [events, marks] = [found(result, kind).filter(isScored), marked(path, mark).filter(isScored)];
      agreed += pairs(events, marks);
      total += events.length + marks.length;
    }
    yield* row(EVENTS, sample, title, { [`F of ${kind}s`]: higher((2 * agreed) / total, 2) });
  }
}

function* labours({ paths }: Sample): Iterable<Check> {
  let [failed, unexplained, withoutStv, seconds] = [0, 0, 0, 0];
  for (const path of paths) {
    try {
      const started = performance.now();
      const results = withRecording(path, (recording) => WORKFLOW.map((method) => recording.run(method)));
      seconds += (performance.now() - started) / 1000;
      const values = results.flatMap((result) => Object.values(result.values));
      unexplained += values.filter(({ value, reason }) => value === null && !reason).length;
      withoutStv += Number(results.every((result) => Number.isNaN(valueOf(result, "stv"))));
    } catch (error) {
      console.error(`${path}: ${String(error)}`);
      failed += 1;
    }
  }
  yield { name: "CTU-UHB records", value: paths.length };
  yield { name: "Records on which a method fails", value: failed, atMost: 0 };
  yield { name: "Missing values without a reason", value: unexplained, atMost: 0 };
  yield { name: "Records with too much loss for Sassi's variability", value: withoutStv };
  yield { name: "Seconds a record, for all methods", value: seconds / paths.length };
}

export default {
  title: "Cardiotocography",
  folders: ["fhrma", "ctu-uhb"],
  captions: {
    [EVENTS]:
      "Events pair one to one with the experts' consensus when they overlap by over 5 s. Those with over a third of " +
      "their signal lost, in unreliable spans or in the last minute are not scored. The default rule of `ctg-events` " +
      "was designed on these records and its coefficients were fitted to them, so expect less on others. The best " +
      "published figures, on FHRMA's closed test set, are near 0.80 for both kinds.",
  },
  *run(data) {
    for (const rule of RULES) yield* agreement(sampleOf(data, "fhrma", "first_release"), rule);
    yield* labours(sampleOf(data, "ctu-uhb", "first_release"));
  },
} satisfies Suite;
