/** What the viewer asks of the engine about abdominal leads, against the simulator's true beats. */
import { expect, test } from "@playwright/test";
import { openFile, Recording } from "../../dist/index.mjs";
import { scratch } from "../support/files.js";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function pregnancy() {
  const recording = Recording.simulate("abdomen", { duration: 40 });
  const { tables } = recording.run("fetal-beats");
  return { recording, true_s: recording.truth().beats.times_s.slice(2, -2), maternal_s: tables.maternal_beats.time_s };
}

test("an added foetal beat snaps to its own complex, also beside the mother's", () => {
  const { recording, true_s, maternal_s } = pregnancy();
  const besideMother_s = true_s.filter((time_s) => maternal_s.some((other_s) => Math.abs(other_s - time_s) < 0.08));
  expect(besideMother_s.length).toBeGreaterThan(10);
  for (const [index, time_s] of besideMother_s.entries()) {
    recording.setEdits([{ edit: "delete-beat", time_s }]);
    const snapped_s = recording.nearestPeak(index % 4, time_s + (index % 2 ? 0.03 : -0.03));
    expect(Math.abs(snapped_s - time_s)).toBeLessThan(0.008);
  }
});

test("the viewer's foetal signal keeps the foetus and loses the mother, across its blocks", () => {
  const { recording, true_s, maternal_s } = pregnancy();
  const apart = (times_s, others_s) =>
    times_s.filter(
      (time_s) => time_s > 20 && time_s < 39 && others_s.every((other) => Math.abs(other - time_s) > 0.12),
    );
  const heights = (without_mother, times_s) =>
    times_s.map((time_s) => {
      const span = { start_s: time_s - 0.03, end_s: time_s + 0.03 };
      const [{ low }] = recording.view({ ...span, columns: 1000, channels: [0], without_mother }).traces;
      return Math.max(...low) - Math.min(...low);
    });
  const kept = (times_s) => median(heights(true, times_s)) / median(heights(false, times_s));
  expect(kept(apart(maternal_s, true_s))).toBeLessThan(0.2);
  expect(Math.abs(kept(apart(true_s, maternal_s)) - 1)).toBeLessThan(0.2);
});

test("a maternal beat whose peak is missing is removed too", () => {
  const { recording, true_s, maternal_s } = pregnancy();
  const { traces } = recording.view({ start_s: 0, end_s: 20, columns: 16384, channels: [0, 1, 2, 3] });
  const [{ step_s, low: first }] = traces;
  const clipped_s = maternal_s.find(
    (time_s) => time_s > 8 && true_s.every((other_s) => Math.abs(other_s - time_s) > 0.12),
  );
  const scale = 20_000 / Math.max(...traces.flatMap(({ low }) => low.map(Math.abs)));
  // WFDB's mark of a missing sample is -32768.
  const frame = (_, index) =>
    traces.map(({ low }, lead) =>
      lead === 0 && Math.abs(index * step_s - clipped_s) < 0.003 ? -32768 : scale * low[index],
    );
  scratch("clipped.dat", Int16Array.from(first.flatMap(frame)));
  const signals = traces.map((_, lead) => `clipped.dat 16 1000/mV 16 0 0 0 0 AECG${lead + 1}\n`).join("");
  const clipped = openFile(scratch("clipped.hea", `clipped 4 ${Math.round(1 / step_s)} ${first.length}\n${signals}`));
  const size = (without_mother) => {
    const span = { start_s: clipped_s - 0.04, end_s: clipped_s + 0.04 };
    const samples = clipped.view({ ...span, columns: 1000, channels: [0], without_mother }).traces[0].low;
    return Math.max(...samples.filter(Number.isFinite)) - Math.min(...samples.filter(Number.isFinite));
  };
  expect(size(true) / size(false)).toBeLessThan(0.3);
});
