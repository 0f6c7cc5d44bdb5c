import { expect, test } from "@playwright/test";
import { readFileSync } from "node:fs";
import { catalogue, Recording } from "../../dist/index.mjs";
import { exhibitSettings, parameterOf, simulatorSettings, startOf } from "../../web/lessons/lesson.js";
import { LESSONS } from "../../web/lessons/lessons.js";
import { fragmentOf, readFragment } from "../../web/lessons/link.js";
import { heartbench, json } from "../support/cli.js";
import { rowsIn, scratch } from "../support/files.js";

function exhibitsAt(lesson, positions) {
  return lesson.exhibits.map((exhibit) => {
    const recording = lesson.simulator
      ? Recording.simulate(lesson.simulator.id, simulatorSettings(lesson, positions, catalogue()))
      : Recording.example("rr-hour");
    const truth = recording.truth();
    if (exhibit.onTrueBeats) recording.useBeats(truth.beats);
    try {
      return {
        exhibit,
        truth,
        result: recording.run(exhibit.method, { settings: exhibitSettings(exhibit, positions, catalogue()) }),
      };
    } finally {
      recording.close();
    }
  });
}

function within(parameter, slider) {
  if (slider.choices) return slider.choices.every((choice) => parameter.enum.includes(choice));
  return slider.from >= parameter.minimum && slider.to <= (parameter.maximum ?? Infinity);
}

test("every lesson's sliders fit their parameters, and its exhibits have the values and figures that it names", () => {
  for (const lesson of LESSONS) {
    for (const slider of lesson.sliders) {
      expect(within(parameterOf(lesson, slider, catalogue()), slider), `${lesson.id}: ${slider.name}`).toBe(true);
    }
    expect(readFragment(fragmentOf(lesson, startOf(lesson)))).toEqual({ lesson, positions: startOf(lesson) });
    for (const { exhibit, truth, result } of exhibitsAt(lesson, startOf(lesson))) {
      const shown = exhibit.values.map((key) => result.values[key]);
      const trueOnes = Object.values(exhibit.truths ?? {}).map((key) => truth.values[key]);
      for (const value of [...shown, ...trueOnes]) expect(value?.value, exhibit.method).toEqual(expect.any(Number));
      for (const [key, trueKey] of Object.entries(exhibit.truths ?? {})) {
        expect(result.values[key].unit, `${exhibit.method}: ${key}`).toBe(truth.values[trueKey].unit);
      }
      if (exhibit.figure) expect(result.figures.map(({ title }) => title)).toContain(exhibit.figure);
    }
  }
});

test("what the lessons ask a student to try does happen", () => {
  const value = (id, positions, method, key) => {
    const lesson = LESSONS.find((other) => other.id === id);
    const alone = { ...lesson, exhibits: lesson.exhibits.filter((exhibit) => exhibit.method === method) };
    return exhibitsAt(alone, { ...startOf(lesson), ...positions })[0].result.values[key].value;
  };
  expect(value("beats", { noise: 0, wander: 3 }, "beat-match", "f1")).toBe(100);
  expect(value("beats", { noise: 0.6 }, "beat-match", "missed")).toBeGreaterThan(0);
  expect(value("breathing", {}, "psd-periodogram", "hf") / (35 ** 2 / 2)).toBeCloseTo(1, 0.7);
  expect(value("breathing", { breathing: 7.5 }, "psd-periodogram", "lf_hf")).toBeGreaterThan(20);
  const rmssd = (positions) => value("ectopy", positions, "hrv-time-domain", "rmssd");
  expect(rmssd({ ectopics: 1 })).toBeGreaterThan(2 * rmssd({ ectopics: 0 }));
  for (const exponent of [0, 1, 2])
    expect(value("noise", { exponent }, "dfa", "alpha2")).toBeCloseTo((exponent + 1) / 2, 0.7);
  const slope = (ectopics) => value("turbulence", { turbulence: 0, ectopics }, "hrt-classic", "ts");
  expect(slope(5)).toBeGreaterThan(2 * slope(100));
  expect(value("harmonics", {}, "dominant-frequency", "dominant_frequency")).toBeGreaterThan(9);
  expect(value("harmonics", {}, "foa", "f0")).toBeCloseTo(5, 1);
  expect(value("pacemaker", { coupling: 1.5 }, "kuramoto", "order")).toBeGreaterThan(0.9);
});

test("a simulated recording is written with its truth, which the analysis of the file recovers", () => {
  const folder = scratch("exercise");
  expect(heartbench("simulate", "ecg", "--set", "heart_rate=90", "--out", folder).status).toBe(0);
  const truth = rowsIn(readFileSync(`${folder}/simulated-ecg-truth-beats.csv`, "utf8"));
  const found = json("run", "beats", `${folder}/simulated-ecg.edf`).tables.beats.time_s;
  expect(Math.abs(truth.length - 90)).toBeLessThan(3);
  expect(found).toEqual(truth.map(({ time_s }) => expect.closeTo(Number(time_s), 1.7)));
  for (const { id } of catalogue().simulators) {
    const kind = Recording.simulate(id).info().kind;
    heartbench("simulate", id, "--out", folder);
    expect(json("info", `${folder}/simulated-${id}.${kind === "rr" ? "csv" : "edf"}`).kind, id).toBe(kind);
  }
  expect(heartbench("simulate", "ecg", "--set", "noise=9")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("from 0 to 1"),
  });
});
