/** Corrections of wave limits. Expected values are a result without edits, plus the size of the edit. */
import { expect, test } from "@playwright/test";
import { Recording } from "../../dist/index.mjs";

const LIMITS = ["p_on", "p_peak", "p_off", "qrs_on", "qrs_off", "t_peak", "t_off"];
const REMARK = "(corrected by hand)";

function heart(duration, leads = 3) {
  const recording = Recording.simulate("ecg", { duration, leads, heart_rate: 60 });
  const { waves } = recording.run("waves").tables;
  const { limits } = recording.run("median-beat").tables;
  return {
    recording,
    waves,
    qt: (method, options = {}) => recording.run(method, options).values.qt,
    moveBeat: (beat, limit, by_s) => ({
      edit: "move-limit",
      time_s: waves.r_s[beat],
      limit,
      to_s: Math.max(0, waves[`${limit}_s`][beat] + by_s),
    }),
    moveMedian: (limit, by_s) => ({
      edit: "move-median-limit",
      start_s: 0,
      end_s: duration,
      limit,
      from_mark_s: limits.from_mark_ms[LIMITS.indexOf(limit)] / 1000 + by_s,
    }),
  };
}

test("corrections of up to half of the beats leave the median beat alone, and those of most move it", () => {
  const { recording, waves, qt, moveBeat } = heart(10);
  const before = qt("median-beat");
  const edits = waves.t_off_s.flatMap((time_s, beat) => (time_s === null ? [] : [moveBeat(beat, "t_off", 0.06)]));
  for (const count of [1, 2, edits.length >> 1]) {
    recording.setEdits(edits.slice(0, count));
    expect([qt("median-beat"), qt("qtc")]).toEqual([before, before]);
    expect(qt("waves").label).toContain(REMARK);
  }
  recording.setEdits(edits);
  for (const method of ["median-beat", "qtc"]) {
    expect(qt(method)).toMatchObject({ value: expect.closeTo(before.value + 60, 0), label: `QT ${REMARK}` });
  }
});

for (const [duration, leads, methods] of [
  [10, 3, ["median-beat", "qtc", "waves"]],
  [130, 12, ["median-beat", "qtc", "waves", "v-index"]],
]) {
  test(`a correction of the median beat reaches every QT of ${duration} s, and different ones differ in name`, () => {
    const { recording, qt, moveMedian } = heart(duration, leads);
    const options = (method) => (method === "v-index" ? { settings: { fewest_beats: 10 } } : {});
    const before = methods.map((method) => qt(method, options(method)));
    expect(new Set(before.map(({ label }) => label)).size).toBe(new Set(before.map(({ value }) => value)).size);
    const pr = recording.run("median-beat").values.pr;

    recording.setEdits([moveMedian("t_off", 0.01), moveMedian("t_off", 0.04)]);
    expect(methods.map((method) => qt(method, options(method)))).toMatchObject(
      before.map(({ value, label }) => ({ value: expect.closeTo(value + 40, 0), label: `${label} ${REMARK}` })),
    );
    expect(recording.run("qtc").values.qtc_bazett.label).toContain(REMARK);
    expect(recording.run("median-beat").values.pr).toEqual(pr);
    expect(recording.summarise("resting-ecg").values["qtc.qt"].value).toBe(qt("qtc").value);
  });
}

test("a correction of the median beat holds within its span, and spares a limit that was set in a beat", () => {
  const { recording, waves, qt, moveBeat, moveMedian } = heart(40);
  const [inside, outside] = [
    { from: 5, until: 15 },
    { from: 25, until: 40 },
  ];
  const before = [inside, outside].map((span) => qt("median-beat", span));
  const [ofBeat, ofMedian] = [moveBeat(3, "t_off", -0.02), { ...moveMedian("t_off", 0.05), end_s: 20 }];
  recording.setEdits([ofBeat, ofMedian]);
  expect(Math.abs(qt("median-beat", inside).value - before[0].value - 50)).toBeLessThan(5);
  expect(qt("median-beat", outside)).toEqual(before[1]);
  expect(recording.run("waves").tables.waves.t_off_s[3]).toBeCloseTo(waves.t_off_s[3] - 0.02, 3);
});

test("no limit passes its neighbours or another QRS complex, in a beat at the span's edge or in the median", () => {
  const { recording, waves, moveBeat, moveMedian } = heart(10);
  const expectAscending = (times, edit) => expect(times, JSON.stringify(edit)).toEqual(times.toSorted((a, b) => a - b));
  const alone = { from: waves.r_s[4] - 0.1, until: waves.r_s[4] + 0.1 };
  const columns = LIMITS.map((limit) => `${limit}_s`).toSpliced(4, 0, "r_s");
  for (const limit of LIMITS) {
    for (const by_s of [-1.1, 1.1]) {
      const ofBeat = moveBeat(4, limit, by_s);
      recording.setEdits([ofBeat]);
      const moved = recording.run("waves", alone).tables.waves;
      expect(Math.sign(moved[`${limit}_s`][0] - waves[`${limit}_s`][4])).toBe(Math.sign(by_s));
      expectAscending([waves.qrs_off_s[3], ...columns.map((column) => moved[column][0]), waves.qrs_on_s[5]], ofBeat);

      const ofMedian = moveMedian(limit, by_s);
      recording.setEdits([ofMedian]);
      const { values, tables } = recording.run("median-beat");
      expectAscending(
        [values.qrs.value - values.rr.value, ...tables.limits.from_qrs_onset_ms, values.rr.value],
        ofMedian,
      );
    }
  }
});

test("a T end stops at a span that is left out, and at the end of the recording", () => {
  const { recording, waves, moveBeat } = heart(10);
  const last = waves.t_off_s.findLastIndex((time_s) => time_s !== null);
  const hole = { edit: "exclude", start_s: waves.r_s[3] - 0.2, end_s: waves.r_s[5] + 0.5 };
  recording.setEdits([hole, moveBeat(2, "t_off", 2), moveBeat(last, "t_off", 30)]);
  const ends_s = recording.run("waves").tables.waves.t_off_s;
  expect(ends_s[2]).toBeLessThan(hole.start_s);
  expect(Math.max(...ends_s)).toBeLessThan(10);
});
