import { expect, test } from "@playwright/test";
import { readFileSync } from "node:fs";
import { heartbench, json } from "../support/cli.js";
import { ecg, rowsIn, scratch } from "../support/files.js";

const [SECONDS, RATE] = [12, 500];
/** Einthoven's and Goldberger's equations, as weights of I and II. */
const LIMB_LEADS = { I: [1, 0], II: [0, 1], III: [-1, 1], aVR: [-0.5, -0.5], aVL: [1, -0.5], aVF: [-0.5, 1] };
const WARNING = /gains disagree/;

/** A record whose leads are multiplied by `gains`, each with noise of its own. */
function record(gains, names = Object.keys(LIMB_LEADS)) {
  const wave = ecg(SECONDS, RATE);
  let state = 1;
  const noise = () => 0.1 * ((state = (48271 * state) % 2147483647) / 2147483647 - 0.5);
  const frames = [...wave].flatMap((one, index) => {
    const two = 0.5 * one + 0.8 * (wave[index - 4] ?? 0);
    const level = (name) => LIMB_LEADS[name][0] * one + LIMB_LEADS[name][1] * two;
    return names.map((name) => Math.round(1000 * ((gains[name] ?? 1) * level(name) + noise())));
  });
  scratch("limbs.dat", Int16Array.from(frames));
  const signals = names.map((name) => `limbs.dat 16 1000/mV 16 0 0 0 0 ${name}\n`);
  return scratch("limbs.hea", `limbs ${names.length} ${RATE} ${wave.length}\n${signals.join("")}`);
}

test("a wrong gain in any limb lead is flagged beside the axis and on the sheet", () => {
  for (const gains of [{ I: 1.4 }, { II: 0.7 }, { III: 2 }, { aVR: -1 }, { aVL: 0.5 }, { aVF: 1.3 }]) {
    const { results } = json("run", "resting-ecg", record(gains));
    expect(results["median-beat"].values.qrs_axis.label, JSON.stringify(gains)).toMatch(WARNING);
    for (const method of ["median-beat", "ecg-sheet"]) expect(results[method].notes.join(" ")).toMatch(WARNING);
  }
});

test("a value's remark reaches its row of a batch", () => {
  const remarksOf = (gains) => {
    const table = scratch("table.csv");
    expect(heartbench("batch", "resting-ecg", record(gains), "--out", table).status).toBe(0);
    return rowsIn(readFileSync(table, "utf8"))[0].remarks;
  };
  expect(remarksOf({ II: 0.7 })).toMatch(/median-beat\.qrs_axis.*: lead gains disagree/);
  expect(remarksOf({})).toBe("");
});

test("the mismatch has its closed form", () => {
  // With II doubled, I + III − 2 II leaves half of the largest term.
  const { values } = json("run", "median-beat", record({ II: 2 }, ["I", "II", "III"]));
  expect(Math.abs(values.limb_mismatch.value - 50)).toBeLessThan(1);
});

test("noise, a common gain, a dead lead and too few leads raise no warning", () => {
  const halved = Object.fromEntries(Object.keys(LIMB_LEADS).map((name) => [name, 0.5]));
  for (const [gains, names] of [[{}], [halved], [{ aVL: NaN }], [{ II: 2 }, ["I", "II"]]]) {
    expect(JSON.stringify(json("run", "resting-ecg", record(gains, names)))).not.toMatch(WARNING);
  }
});
