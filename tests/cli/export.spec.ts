/** Exported work comes back, under names of its own, and takes the place of no foreign recording. */
import { expect, test } from "@playwright/test";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { heartbench, json } from "../support/cli.js";
import { beatTimes, intervals, publicData, rowsIn, rrFile, scratch, wfdbRecord } from "../support/files.js";
import { library, withExample } from "../support/library.js";

function exportTo(out, source, to, ...flags) {
  const { status, stderr } = heartbench("export", source, "--to", to, "--out", out, ...flags);
  expect(status, stderr).toBe(0);
  return out;
}

const rowsOf = (csv) => rowsIn(csv.replaceAll("\n", "\r\n"));
const folder = (name) => `${dirname(scratch(`${name}/any`))}/`;

test("a span of a signal comes back with the beats that were in use", () => {
  const [header] = wfdbRecord("made", 60);
  // No detector would leave out every third beat.
  const given = beatTimes(intervals(60)).filter((_, index) => index % 3 > 0);
  const beats = scratch("given.csv", `time_s\n${given.join("\n")}`);
  const expected = given.filter((time) => time >= 20).map((time) => expect.closeTo(time - 20, 6));
  for (const [to, name] of [
    ["csv", "copy.csv"],
    ["edf", "copy.edf"],
    ["wfdb", "copy.hea"],
  ]) {
    const copy = exportTo(scratch(name), header, to, "--beats", beats, "--from", "20");
    const { stdout, stderr } = heartbench("export", copy, "--to", "beats-csv");
    expect(rowsOf(stdout).map((row) => Number(row.time_s))).toEqual(expected);
    expect(stderr).toContain(`The beats that were exported to ${name}-work are used`);
  }
});

test("the library writes one file unless it is asked for the work", async () => {
  await withExample("labour", (recording) => {
    const namesWith = (options) => {
      const names = new Set();
      recording.export("edf", "copy", (name) => names.add(name), options);
      return [...names];
    };
    expect([namesWith({}), namesWith({ withWork: true })]).toEqual([["copy.edf"], ["copy.edf", "copy.edf-work"]]);
  });
});

test("signal and beats get a name each in one folder, however often they are exported", () => {
  const [header] = wfdbRecord("made", 20);
  for (const [first, second, name] of [
    ["csv", "beats-csv", "made_beats.csv"],
    ["beats-csv", "csv", "made_signal.csv"],
  ]) {
    for (const to of [first, second, first, second]) exportTo(folder(first), header, to);
    expect(readdirSync(folder(first)).sort()).toEqual(["made.csv", "made.csv-work", name, `${name}-work`]);
  }
});

test("an export replaces an earlier export, and no recording from elsewhere", () => {
  const [header] = wfdbRecord("made", 20);
  for (const to of ["csv", "edf", "wfdb", "beats-csv", "beats-wfdb"]) {
    for (const until of ["20", "15"]) exportTo(folder(to), header, to, "--until", until);
  }
  const sheet = scratch("outcomes.csv", "file,age,state\nrest.txt,61,ill\nother.csv,58,well\n");
  for (let run = 0; run < 2; run++) {
    exportTo(folder("table"), sheet, "csv");
    expect(heartbench("simulate", "ecg", "--to", "wfdb", "--out", folder("simulated")).status).toBe(0);
  }

  const [otherHeader, otherSamples] = wfdbRecord("simulated-ecg", 10);
  const list = rrFile("other.csv");
  for (const [victim, ...command] of [
    [list, "export", header, "--to", "csv", "--out", list],
    [list, "export", sheet, "--to", "csv", "--out", list],
    [otherSamples, "export", header, "--to", "wfdb", "--out", otherHeader],
    [otherSamples, "simulate", "ecg", "--to", "wfdb", "--out", dirname(otherHeader)],
  ]) {
    const before = readFileSync(victim);
    const { status, stderr } = heartbench(...command);
    expect([status, stderr], command.join(" ")).toEqual([2, expect.stringMatching(/would destroy/)]);
    expect(readFileSync(victim).equals(before)).toBe(true);
  }
});

test("activations are exported with the user's marks", async () => {
  const recording = (await library()).Recording.simulate("atrial-electrogram", {});
  const { name: channel } = recording.info().channels.find(({ role }) => role === "intracardiac");
  const timesFrom = (from) => {
    const chunks = [];
    recording.export("activations-csv", "marks", (_, bytes) => chunks.push(bytes), { from });
    const rows = rowsOf(Buffer.concat(chunks).toString()).filter((row) => row.channel === channel);
    return rows.map((row) => Number(row.time_s));
  };
  const deleted = timesFrom(0).find((time) => time > 2);
  recording.setEdits([
    { edit: "delete-mark", channel, time_s: deleted },
    { edit: "add-mark", channel, time_s: 3.25 },
  ]);
  expect(timesFrom(1)).toContain(2.25);
  expect(timesFrom(1)).not.toContainEqual(expect.closeTo(deleted - 1, 2));
  recording.close();
  expect(heartbench("export", rrFile(), "--to", "activations-csv").stderr).toContain("has no intracardiac channel");
});

test("exported beats of public records give the numbers of their source", () => {
  for (const [record, method] of [
    ["nsrdb/16265.hea", "pauses"],
    ["mitdb/119.hea", "hrv-time-domain"],
  ]) {
    const source = publicData(record);
    if (!source) continue;
    const { values } = json("run", method, source);
    for (const [to, name] of [
      ["beats-csv", "copy.csv"],
      ["beats-wfdb", "copy.atr"],
    ]) {
      const copy = json("run", method, exportTo(join(folder(method), name), source, to)).values;
      for (const key of Object.keys(values)) expect(copy[key].value, key).toBeCloseTo(values[key].value, 3);
    }
  }
});
