/** A model measures a recording as its training batch measured the rows. */
import { expect, test } from "@playwright/test";
import { dirname, join } from "node:path";
import { heartbench, json } from "../support/cli.js";
import { intervals, scratch } from "../support/files.js";

const SUBJECTS = 20;

/** Each subject has premature beats, so that the rule for artefacts matters. */
function cohort() {
  const outcomes = ["id,group"];
  for (let subject = 0; subject < SUBJECTS; subject++) {
    const swing = (subject % 2 ? 0.8 : 1) + subject / 40;
    const shift = (beat) => ({ 20: -250, 21: 250 })[beat % (40 + subject)] ?? 0;
    const rr = intervals(200).map((interval, beat) => 850 + subject + swing * (interval - 850) + shift(beat));
    scratch(`pilot/s${subject}.txt`, rr.join("\n"));
    outcomes.push(`s${subject},${subject % 2 ? "ill" : "well"}`);
  }
  return { folder: dirname(scratch("pilot/s0.txt")), outcomes: scratch("outcomes.csv", outcomes.join("\n")) };
}

for (const [analysis, table] of [
  ["hrv", "table.csv"],
  ["hrv-time-domain", "table.xlsx"],
]) {
  test(`a model from a batch of ${analysis} gives a recording the probability of its row`, () => {
    const { folder, outcomes } = cohort();
    const model = scratch("model.json");
    heartbench("batch", analysis, folder, "--set", "artefacts=keep", "--outcomes", outcomes, "--out", scratch(table));
    json("run", "classify", scratch(table), "--set", "permutations=0", "--save-model", model);
    const { file, probability } = json("run", "apply-model", scratch(table), "--model", model).tables.predictions;
    const probabilityOf = (...flags) =>
      json("run", "apply-model", join(folder, file[3]), "--model", model, ...flags).values.probability.value;
    expect(probabilityOf()).toBeCloseTo(probability[3], 9);
    expect(probabilityOf("--set", "settings=artefacts=exclude")).not.toBeCloseTo(probability[3], 3);
  });
}
