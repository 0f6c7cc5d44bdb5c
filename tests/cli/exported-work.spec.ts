/** Every card gives the same numbers on an export as on the edited recording that it came from. */
import { expect, test } from "@playwright/test";
import { appendFileSync } from "node:fs";
import { scratch } from "../support/files.js";
import { library } from "../support/library.js";

function valuesOf(recording, workflow) {
  const { results } = recording.runWorkflow(workflow);
  return Object.fromEntries(Object.keys(results).map((method) => [method, results[method].values]));
}

for (const [example, workflow] of [
  ["loose-electrodes", "resting-ecg"],
  ["labour", "ctg"],
  ["atrial-electrograms", "electrogram"],
]) {
  test(`the work on ${example} comes back with its export`, async () => {
    const { Recording, openFile } = await library();
    const source = Recording.example(example);
    const { duration_s, channels } = source.info();
    source.setEdits([
      { edit: "exclude", start_s: 0.5 * duration_s, end_s: 0.56 * duration_s },
      { edit: "add-mark", channel: channels.at(-1).name, time_s: 0.3 * duration_s },
    ]);
    source.export("csv", "copy", (name, bytes) => appendFileSync(scratch(name), bytes), { withWork: true });
    const copy = openFile(scratch("copy.csv"));
    copy.setEdits([]);
    const rounded = (values) =>
      JSON.stringify(values, (_, value) => (typeof value === "number" ? value.toPrecision(5) : value), 1);
    expect(rounded(valuesOf(copy, workflow))).toEqual(rounded(valuesOf(source, workflow)));
    source.close();
    copy.close();
  });
}

test("the chosen bipole and the cleaning come back with an export", async () => {
  const { Recording, openFile, readStudy, writeStudy } = await library();
  const source = Recording.example("atrial-electrograms");
  const usual = source.run("cycle-length").values.cycle_length.value;
  const { channel, activations } = source.run("activation-detect").tables.channels;
  const slowest = channel[activations.indexOf(Math.min(...activations))];
  const blank = {
    hash: "",
    kind: "egm",
    duration_s: 0,
    options: {},
    beats: null,
    edits: [],
    span: null,
    named_spans: [],
  };
  const work = { ...blank, workflow: null, cleaning: "mtms", settings: { "bipole.channel": slowest } };
  source.apply(readStudy(writeStudy({ recordings: [work] })).recordings[0]);
  source.export("csv", "copy", (name, bytes) => appendFileSync(scratch(name), bytes), { withWork: true });
  const [expected, reopened] = [source, openFile(scratch("copy.csv"))].map((recording) =>
    recording.run("cycle-length"),
  );
  expect(expected.values.cycle_length.value).not.toBeCloseTo(usual, 1);
  expect(reopened.values.cycle_length.value).toBeCloseTo(expected.values.cycle_length.value, 3);
  expect(reopened.notes).toEqual(expected.notes);
});
