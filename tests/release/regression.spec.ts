/**
 * A regression snapshot of every entry on its example. It holds Heartbench's own output, so it shows that a number has
 * not moved, and is no evidence that the number is right. `npm run snapshot` rewrites it after a deliberate change.
 */
import { expect, test } from "@playwright/test";
import { library, withExample } from "../support/library.js";
import { readPinned, writePinned } from "./pinned.js";
import { changes, snapshotOf, valuesOf } from "./snapshot.js";

const FIELDS = ["ecg", "hrv", "fetal", "ctg", "electrogram", "cohort", "simulation"];

test.describe.configure({ mode: "parallel" });

function expectUnmoved(name, actual) {
  const file = `regression/${name}.json`;
  if (test.info().config.updateSnapshots === "all") writePinned(file, actual);
  const expected = readPinned(file);
  expect(changes(expected, actual)).toEqual([]);
  expect(changes(actual, expected), "These are not in the snapshot yet").toEqual([]);
}

test("the snapshot covers every field", async () => {
  const { methods } = (await library()).catalogue();
  expect(new Set(methods.map(({ field }) => field))).toEqual(new Set(FIELDS));
});

for (const field of FIELDS) {
  test(`regression snapshot: the entries of ${field}`, async () => {
    const actual = {};
    for (const { id, example } of (await library()).catalogue().methods.filter((method) => method.field === field)) {
      actual[id] = await withExample(example, (recording) => snapshotOf(recording.run(id)));
    }
    expectUnmoved(field, actual);
  });
}

test("regression snapshot: the workflows, with their presets", async () => {
  const actual = {};
  for (const { id, example } of (await library()).catalogue().workflows) {
    const { results } = await withExample(example, (recording) => recording.runWorkflow(id));
    for (const [step, result] of Object.entries(results)) actual[`${id} ${step}`] = valuesOf(result);
  }
  expectUnmoved("workflows", actual);
});
