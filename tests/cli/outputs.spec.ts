/** No command writes over what it reads, or leaves half a file. */
import { expect, test } from "@playwright/test";
import { zipSync } from "fflate";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
} from "node:fs";
import { dirname } from "node:path";
import { CLI, heartbench } from "../support/cli.js";
import { beatTimes, intervals, rowsIn, rrFile, scratch, wfdbRecord } from "../support/files.js";
import { library } from "../support/library.js";

function expectRefusal(victim, ...args) {
  const before = readFileSync(victim);
  const { status, stderr } = heartbench(...args);
  expect([status, stderr], args.join(" ")).toEqual([2, expect.stringMatching(/would destroy the input/)]);
  expect(readFileSync(victim).equals(before)).toBe(true);
}

function withOutput(descriptor, ...args) {
  return spawnSync(process.execPath, [CLI, ...args], { stdio: ["ignore", descriptor, "pipe"], encoding: "utf8" });
}

test("no output may be an input, under any of its names", async () => {
  const list = rrFile();
  const [header, samples] = wfdbRecord("made", 20);
  const beats = scratch("beats.csv", `time_s\n${beatTimes(intervals(20)).join("\n")}`);
  const zip = scratch("one.zip", zipSync({ "a/rr.txt": readFileSync(list) }));
  const study = scratch("work.heartbench", (await library()).writeStudy({ recordings: [] }));
  const model = scratch("a.model.json", "{}");
  symlinkSync(list, scratch("soft"));
  linkSync(list, scratch("hard"));

  for (const flag of ["--out", "--report", "--save-model"]) expectRefusal(list, "run", "hrv", list, flag, list);
  for (const link of ["soft", "hard"]) expectRefusal(list, "info", list, "--out", scratch(link));
  expectRefusal(samples, "run", "beats", header, "--out", samples);
  expectRefusal(header, "info", samples, "--out", header);
  expectRefusal(samples, "export", header, "--to", "wfdb", "--out", dirname(header));
  expectRefusal(beats, "export", header, "--beats", beats, "--to", "beats-csv", "--out", beats);
  expectRefusal(zip, "run", "hrv", `${zip}/a/rr.txt`, "--out", zip);
  expectRefusal(study, "run", "hrv", list, "--study", study, "--report", study);
  expectRefusal(model, "run", "apply-model", list, "--model", model, "--out", model);
  expect(withOutput(openSync(list, "a"), "info", list).status).toBe(2);
});

test("a batch writes over its earlier table, and over no recording or sheet", () => {
  const recording = rrFile("in/s01.csv");
  const folder = dirname(rrFile("in/s02.csv"));
  const sheet = scratch("in/sheet.csv", "file,name,start,end\ns01,rest,0,100\n");
  expectRefusal(recording, "batch", "poincare", folder, "--out", recording);
  for (const flag of ["--outcomes", "--spans"])
    expectRefusal(sheet, "batch", "poincare", folder, flag, sheet, "--out", sheet);
  for (const [link, out] of [
    ["a.settings.json", "a.csv"],
    ["b.csv.partial", "b.csv"],
  ]) {
    symlinkSync(recording, scratch(link));
    expectRefusal(recording, "batch", "poincare", folder, "--out", scratch(out));
  }
  for (const name of ["table.xlsx", "table.csv"]) {
    const again = dirname(rrFile(`${name}-folder/s01.csv`));
    for (let run = 0; run < 2; run++) {
      expect(heartbench("batch", "poincare", again, "--out", `${again}/${name}`).stderr).toMatch(
        /Wrote 1 row.*0 failed/,
      );
    }
  }
  expect(rowsIn(readFileSync(scratch("table.csv-folder/table.csv"), "utf8"))).toHaveLength(1);
});

test("a mistyped flag destroys no recording, sheet or study that the command does not read", async () => {
  const [list, other] = [rrFile(), rrFile("other.csv")];
  const [header, samples] = wfdbRecord("made", 20);
  const sheet = scratch("outcomes.csv", "file,age,state\nrest.txt,61,ill\nother.csv,58,well\n");
  const study = scratch("work.heartbench", (await library()).writeStudy({ recordings: [] }));
  for (const victim of [other, header, samples, sheet, study]) {
    const before = readFileSync(victim);
    const commands = [
      ["run", "poincare", list, "--out"],
      ["run", "poincare", list, "--report"],
      ["info", list, "--out"],
      ...(victim.endsWith(".csv") ? [["batch", "poincare", list, "--out"]] : []),
      ...(victim === study ? [["export", list, "--to", "beats-csv", "--out"]] : []),
    ];
    for (const command of commands) {
      const { status, stderr } = heartbench(...command, victim);
      expect([status, stderr], `${command.join(" ")} ${victim}`).toEqual([2, expect.stringMatching(/would destroy/)]);
    }
    expect(readFileSync(victim).equals(before)).toBe(true);
  }
});

test("a result is written over an earlier one of any kind, whatever its name", () => {
  const list = rrFile();
  const commands = [
    ["run", "hrv", list],
    ["run", "beats", list, "--json"],
    ["info", list],
    ["methods"],
    ["info", list],
  ];
  for (const out of [scratch("result.txt"), scratch("result.csv")]) {
    for (const command of commands) expect(heartbench(...command, "--out", out).status, command.join(" ")).toBe(0);
  }
});

test("two outputs cannot share a file, and a bad path is found before the work", () => {
  const [list, out] = [rrFile(), scratch("result")];
  symlinkSync(out, scratch("link"));
  expect(heartbench("run", "hrv", list, "--out", out, "--report", scratch("link")).stderr).toMatch(/are one file/);
  expect(heartbench("run", "hrv", scratch("empty.txt", ""), "--out", `${out}/below`).stderr).toMatch(/Cannot write/);
  expect(existsSync(out)).toBe(false);
});

test("an earlier result is replaced, keeping its link and its permissions", () => {
  const [header] = wfdbRecord("made", 20);
  const result = scratch("made.json", '{"old": true}');
  chmodSync(result, 0o600);
  symlinkSync(result, scratch("latest"));
  expect(heartbench("info", header, "--json", "--out", scratch("latest")).status).toBe(0);
  expect(JSON.parse(readFileSync(result, "utf8")).duration_s).toBe(20);
  expect([lstatSync(scratch("latest")).isSymbolicLink(), statSync(result).mode & 0o777]).toEqual([true, 0o600]);
});

test("an interrupted export leaves the older file, and nothing else", async () => {
  const samples = 500_000_000;
  const header = scratch("long.hea", `long 1 1000 ${samples}\nlong.dat 16 1000/mV 16 0\n`);
  truncateSync(scratch("long.dat", ""), 2 * samples);
  const out = scratch("out/long.csv", "older");
  const running = spawn(process.execPath, [CLI, "export", header, "--to", "csv", "--out", out]);
  try {
    await expect.poll(() => readdirSync(dirname(out)).length, { intervals: [10] }).toBe(2);
  } finally {
    running.kill("SIGINT");
  }
  expect(await once(running, "exit")).toEqual([null, "SIGINT"]);
  expect([readdirSync(dirname(out)), readFileSync(out, "utf8")]).toEqual([["long.csv"], "older"]);
});

test("standard output may be named, appended to, or left by its reader", () => {
  const log = scratch("log.txt", "first\n");
  expect(withOutput(openSync(log, "a"), "info", rrFile(), "--out", "/dev/stdout").status).toBe(0);
  expect(readFileSync(log, "utf8")).toMatch(/^first\nrest\.txt/);
  const script = 'set -o pipefail; "$0" "$1" export "$2" --to csv --out /dev/stdout | head -n 1';
  const piped = spawnSync("bash", ["-c", script, process.execPath, CLI, wfdbRecord()[0]], { encoding: "utf8" });
  expect(piped).toMatchObject({ status: 0, stdout: expect.stringMatching(/^time_s/), stderr: "" });
});

test("a full disk is one line, whichever command meets it", () => {
  test.skip(!existsSync("/dev/full"), "Needs the device of Linux that is always full");
  const [header] = wfdbRecord("made", 20);
  for (const args of [
    ["--help"],
    ["methods"],
    ["simulate"],
    ["info", header],
    ["run", "beats", header],
    ["export", header, "--to", "csv"],
  ]) {
    const { status, stderr } = withOutput(openSync("/dev/full", "w"), ...args);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^heartbench: .*the disk is full.*\n$/)]);
  }
});
