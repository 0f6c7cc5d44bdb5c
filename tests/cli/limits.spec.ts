/** Recordings that span weeks. */
import { expect, test } from "@playwright/test";
import { heartbench, json } from "../support/cli.js";
import { beatTimes, ecg, intervals, rrFile, scratch } from "../support/files.js";

test("a step that hits a limit costs a workflow no other step", () => {
  const hours = intervals(3 * 3600);
  const list = scratch("days.txt", Array(40).fill(hours.join("\n")).join("\n"));
  const settings = ["--set", "resampling=20"];
  const { results } = json("run", "hrv", list, ...settings);
  expect(results["psd-periodogram"].error).toMatch(/would take over/);
  expect(results["hrv-time-domain"].values.mean_rr.value).toBeCloseTo(hours.reduce((a, b) => a + b) / hours.length, 6);
  expect(heartbench("run", "psd-periodogram", list, ...settings).status).toBe(2);
  expect(heartbench("run", "hrv", rrFile(), "--set", "resampling=0.5").status).toBe(2);
});

test("beats on both sides of a jump of the clock keep their times", () => {
  const [rate, jump] = [250, 40 * 86_400];
  const rows = (start) =>
    [...ecg(30, rate)].map((value, sample) => `${(start + sample / rate).toFixed(3)},${value.toFixed(3)}`);
  const path = scratch("jump.csv", ["time_s,ecg", ...rows(0), ...rows(jump)].join("\n"));
  const truth = beatTimes(intervals(30));
  const expected = [...truth, ...truth.map((time) => time + jump)];
  expect(json("run", "beats", path).tables.beats.time_s).toEqual(expected.map((time) => expect.closeTo(time, 1)));
});
