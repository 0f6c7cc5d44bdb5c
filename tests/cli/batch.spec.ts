import { expect, test } from "@playwright/test";
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { CLI, heartbench, json } from "../support/cli.js";
import { intervals, rowsIn, rrFile, scratch, truth, wfdbRecord } from "../support/files.js";

function batch(...args) {
  const out = scratch("table.csv");
  const { status, stderr } = heartbench("batch", ...args, "--out", out);
  expect(status, stderr).toBe(0);
  return { rows: rowsIn(readFileSync(out, "utf8")), stderr };
}

test("each recording gets a row, a bad file costs only its own, and outcomes are joined", () => {
  const folder = dirname(rrFile("in/007.txt", 200));
  for (const name of ["=1+1.txt", "twice.txt"]) rrFile(`in/${name}`);
  scratch("in/empty.txt", "");
  const outcomes = scratch("outcomes.csv", "group,id\nill,7\nwell,twice\nill,twice\nill,nobody\n");
  const { rows, stderr } = batch("hrv-time-domain", folder, "--outcomes", outcomes, "--jobs", "2");
  expect(rows.map(({ file, status }) => [file, status])).toEqual([
    ["007.txt", "ok"],
    ["'=1+1.txt", "ok"],
    ["empty.txt", "failed"],
    ["twice.txt", "ok"],
  ]);
  expect(Number(rows[0]["sdnn (ms)"])).toBeCloseTo(truth(intervals(200)).sdnn, 6);
  expect(rows[0].missing).toContain("Needs 10 minutes");
  expect(rows[2].reason).toContain("empty");
  expect(rows.map((row) => row["joined.group"])).toEqual(["ill", "", "", ""]);
  expect(stderr).toMatch(/no recording: nobody.*differing rows.*twice\.txt/s);
  expect(JSON.parse(readFileSync(scratch("table.settings.json"), "utf8"))).toMatchObject({
    analysis: "hrv-time-domain",
    "hrv-time-domain.artefacts": "exclude",
  });
});

test("a table of spans gives a row each, with the numbers of run, and header comments are joined", () => {
  const [header] = wfdbRecord();
  scratch("made.hea", `${readFileSync(header)}#pH           7.14\n# Posture: sitting\n`);
  const spans = scratch("spans.csv", "file,name,start,end\nmade,rest,0,150\nmade,tilt,160,300\nmade,late,900,999\n");
  const { rows } = batch("hrv", header, "--spans", spans);
  expect(rows.map(({ span, status }) => `${span} ${status}`)).toEqual(["rest ok", "tilt ok", "late failed"]);
  const { values } = json("run", "psd-ar", header, "--from", "160", "--until", "300");
  expect(rows[1]).toMatchObject({
    "psd-ar.lf (ms^2)": String(values.lf.value),
    "joined.pH": "7.14",
    "joined.Posture": "sitting",
  });
});

test("a workbook reads back with its text as text", () => {
  const out = scratch("table.xlsx");
  expect(heartbench("batch", "poincare", rrFile("=2+2.txt"), rrFile("b.txt"), "--out", out).status).toBe(0);
  const script = `import { openFile } from "heartbench"; console.log(JSON.stringify(openFile(process.argv[1], { kind: "table" }).table()))`;
  const table = JSON.parse(String(spawnSync(process.execPath, ["--input-type=module", "-e", script, out]).stdout));
  expect(table.file).toEqual(["=2+2.txt", "b.txt"]);
  expect(table["sd1 (ms)"][1]).toBeCloseTo(truth(intervals(320)).rmssd / Math.SQRT2, 1);
});

test("an interrupted batch goes on where it stopped", async () => {
  const paths = Array.from({ length: 100 }, (_, index) => rrFile(`in/${index}.txt`));
  const args = ["hrv", dirname(paths[0]), "--jobs", "1"];
  const partial = scratch("table.csv.partial");
  const first = spawn(process.execPath, [CLI, "batch", ...args, "--out", scratch("table.csv")]);
  await expect
    .poll(() => existsSync(partial) && readFileSync(partial, "utf8").includes("]]\n"), { intervals: [5] })
    .toBe(true);
  first.kill("SIGKILL");
  await once(first, "exit");
  const { rows, stderr } = batch(...args);
  expect(stderr).toMatch(/Resuming, with [1-9]\d* of 100/);
  expect(rows.filter(({ status }) => status === "ok")).toHaveLength(100);
  expect(existsSync(partial)).toBe(false);
});

test("a report holds values, figures, settings and the input's hash, and its text stays text", async ({ page }) => {
  const [path, report] = [rrFile("<b>rest.txt"), scratch("report.html")];
  expect(heartbench("run", "hrv", path, "--report", report).status).toBe(0);
  await page.goto(`file://${report}`);
  await expect(page.locator("h1")).toContainText("<b>rest.txt");
  await expect(page.locator("b, script")).toHaveCount(0);
  const text = await page.locator("main").innerText();
  expect(text).toContain(createHash("sha256").update(readFileSync(path)).digest("hex"));
  expect(text).toContain(`${truth(intervals(320)).sdnn.toFixed(1)} ms`);
  expect(text).toMatch(/not a medical device.*artefacts = exclude.*Circulation 93/s);
  expect(await page.locator("figure svg").count()).toBeGreaterThan(4);
});

test("outcomes join by their id and not by row numbers, and a small table is read as one", () => {
  const folder = dirname([1, 2, 3].map((id) => scratch(`numbered/${id}.txt`, intervals(60).join("\n")))[0]);
  const outcomes = scratch("from-r.csv", ",id,outcome\n1,3,dead\n2,1,alive\n3,9,dead\n");
  heartbench("batch", "poincare", folder, "--outcomes", outcomes, "--out", scratch("joined.csv"));
  const rows = rowsIn(readFileSync(scratch("joined.csv"), "utf8"));
  expect(rows.map((row) => row["joined.outcome"])).toEqual(["alive", "", "dead"]);

  const small = scratch("small.csv", ["RR,label", ...intervals(30).map((rr, row) => `${rr},${row % 2}`)].join("\n"));
  expect(json("run", "group-tests", small).values.tests.value).toBe(1);
});

test("the foetal workflow takes leads of any name as abdominal, and never measures the mother", () => {
  const folder = scratch("abdomen");
  heartbench("simulate", "abdomen", "--to", "csv", "--out", folder);
  const text = readFileSync(`${folder}/simulated-abdomen.csv`, "utf8");
  const names = text.split("\n", 1)[0].split(",");
  const header = names.map((name, column) => (column === 0 ? name : `ch${column}`)).join(",");
  const unnamed = scratch("unnamed.csv", text.replace(/^.*/, header));
  const truth = rowsIn(readFileSync(`${folder}/simulated-abdomen-truth-beats.csv`, "utf8"));
  const trueInterval = (1000 * (truth.at(-1).time_s - truth[0].time_s)) / (truth.length - 1);
  const { mean_rr } = json("run", "fetal-ecg", unnamed).results["hrv-time-domain"].values;
  expect(mean_rr.value / trueInterval).toBeCloseTo(1, 1);
  expect(heartbench("run", "fetal-ecg", unnamed, "--kind", "ecg").status).toBe(1);
});
