/** Each recording gets its own patient's outcomes, as they were typed, or none. */
import { expect, test } from "@playwright/test";
import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { heartbench, json } from "../support/cli.js";
import {
  clinicSheet,
  ejectionFractionOf,
  patientFile,
  patientOf,
  PATIENTS,
  recorderFolder,
  recorderOf,
} from "../support/cohort.js";
import { rowsIn, scratch } from "../support/files.js";

function batch(folder, sheet, ...args) {
  const out = scratch("table.csv");
  const { status, stderr } = heartbench("batch", "hrv-time-domain", folder, "--outcomes", sheet, "--out", out, ...args);
  return { status, stderr, rows: existsSync(out) ? rowsIn(readFileSync(out, "utf8")) : [] };
}

function expectOwnPatients({ rows, stderr }) {
  expect(
    rows.map((row) => Number(row["joined.Patient"])),
    stderr,
  ).toEqual(rows.map(patientOf));
  expect(rows).toHaveLength(16);
}

/** The outcome that each of these files gets, with what was said. */
function joined(files, csv) {
  files.forEach((name, patient) => patientFile(`in/${name}`, patient));
  const { rows, stderr } = batch(dirname(scratch("in/any")), scratch("sheet.csv", csv));
  return { outcomes: Object.fromEntries(rows.map((row) => [row.file, row["joined.outcome"]])), stderr };
}

test("exact file names win over patient numbers, and cells stay as typed up to the analysis", async () => {
  const folder = recorderFolder();
  scratch("clinic/~$sheet.xlsx", Buffer.alloc(165, 7));
  const result = batch(folder, await clinicSheet("clinic/sheet.xlsx", ".txt"));
  expectOwnPatients(result);
  for (const row of result.rows) expect(row["joined.LVEF"]).toBe(String(ejectionFractionOf(patientOf(row))));

  const design = json("run", "study-design", scratch("table.csv"), "--set", "outcome=LVEF", "--set", "positive=<40");
  // Below 40 are patients 1, 2 and 4 to 8. Patient 3 may lie on either side.
  expect(design.tables.groups.rows).toEqual([8, 7]);
  expect(design.notes.join(" ")).toMatch(/Could not use 1 cell of joined\.LVEF.*"35-45"/);
});

test("columns that fit and disagree are refused until --join chooses", async () => {
  const [folder, sheet] = [recorderFolder(), await clinicSheet("sheet.xlsx", "")];
  expect(batch(folder, sheet)).toEqual({
    status: 1,
    stderr: expect.stringContaining('--join "Holter file"'),
    rows: [],
  });
  const unheaded = ["Patient,Tape", ...PATIENTS.map((patient) => `${patient},${Number(recorderOf(patient))}`)];
  expect(batch(folder, scratch("tapes.csv", unheaded.join("\n"))).stderr).toContain('--join "Tape"');
  expect(batch(folder, sheet, "--join", "Ward")).toMatchObject({ status: 2, stderr: expect.stringContaining("LVEF") });
  expectOwnPatients(batch(folder, sheet, "--join", "holter file"));
});

test("a hospital number joins, and is neither written nor shown", () => {
  const folder = dirname(PATIENTS.map((patient) => patientFile(`in/${884400 + patient}.txt`, patient))[0]);
  const lines = [...PATIENTS, 99].map((patient) => `${patient},${884400 + patient}`);
  const sheet = scratch("sheet.csv", ["Patient,Hospital number", ...lines].join("\n"));
  for (const args of [[], ["--join", "Hospital number"]]) {
    const result = batch(folder, sheet, ...args);
    expectOwnPatients(result);
    expect(Object.keys(result.rows[0]).join() + result.stderr).not.toMatch(/joined\.Hospital|884499/);
  }
});

test("a visit's number is never taken for a patient's", () => {
  const files = ["P01/visit2.txt", "P02/visit3.txt", "P03/visit1.txt"];
  const { outcomes } = joined(files, "Patient,outcome\n1,a\n2,b\n3,c");
  expect(Object.values(outcomes)).toEqual(["a", "b", "c"]);
});

test("a folder and a file's name that point to different patients join neither", () => {
  const { outcomes, stderr } = joined(["1/3.txt", "2/1.txt", "3/2.txt"], "Patient,outcome\n1,a\n2,b\n3,c");
  expect(Object.values(outcomes)).toEqual([undefined, undefined, undefined]);
  expect(stderr).toContain("several recordings, so not joined: 1, 2, 3.");
});

test("folders of visits do not keep numbered files from their patients", () => {
  const files = ["visit1/3.txt", "visit1/4.txt", "visit1/5.txt", "visit2/1.txt", "visit2/2.txt"];
  const { outcomes } = joined(files, "Patient,outcome\n1,a\n2,b\n3,c\n4,d\n5,e");
  expect(Object.values(outcomes)).toEqual(["c", "d", "e", "a", "b"]);
});

test("a running number does not win over longer ids", () => {
  const sheet = "Patient,Holter,outcome\n1,ECG003,a\n2,ECG001,b\n3,ECG002,c";
  expect(joined(["001.txt", "002.txt", "003.txt"], sheet).stderr).toContain('--join "Holter"');
});

test("a running number does not win over patients' names", () => {
  const sheet = "Patient,Name,outcome\n1,Mary Brown,a\n2,Ann Jones,b\n3,John Smith,c";
  expect(joined(["Smith_1.txt", "Brown_2.txt", "Jones_3.txt"], sheet).stderr).toContain('--join "Name"');
});

test("a part of a name or a folder matches where it is unique, with a note", () => {
  const files = ["chf201_rr_secs.txt", "chf2011_rr.txt", "a1_rest.txt", "a1_tilt.txt", "p7/rr.txt", "b2_redo.txt"];
  const { outcomes, stderr } = joined(files, "id,outcome\nchf201,A\nchf20,B\na1,C\nP07,D\nb2,E\nb2_redo,F\n");
  expect(files.map((file) => outcomes[file])).toEqual(["A", "", "", "", "D", "F"]);
  expect(stderr).toMatch(/part of the path.*chf201 to chf201_rr_secs\.txt/);
});

test("a path from another computer matches, and one from another visit does not", () => {
  const csv = "file,outcome\nC:\\data\\a.txt,A\nvisit2/b.txt,B\nvisit2/c.txt,C\n";
  const { outcomes } = joined(["visit1/a.txt", "visit1/b.txt", "visit2/c.txt"], csv);
  expect(Object.values(outcomes)).toEqual(["A", "", "C"]);
});

test("scores and row numbers do not join by chance", () => {
  const rows = [1, 2, 3, 4, 5, 6].map((row) => `${row},x${row},${(row % 3) + 1},dead`);
  const { outcomes, stderr } = joined(["1.txt", "2.txt", "3.txt", "4.txt"], [",id,NYHA,outcome", ...rows].join("\n"));
  expect(Object.values(outcomes).filter(Boolean)).toEqual([]);
  expect(stderr).toContain("No column of the outcomes names any recording");
});

test("an analysis names the features and cells that hold text", () => {
  const cell = (row, every, text) => (row % every === 0 ? text : 40 + ((7 * row) % 31));
  const rows = Array.from(
    { length: 30 },
    (_, row) => `s${row},${row % 2},${cell(row, 4, "<30")},${cell(row + 1, 15, "lost")}`,
  );
  const table = scratch("cohort.csv", ["id,group,sdnn,rmssd", ...rows].join("\n"));
  const notes = json("run", "group-tests", table).notes.join(" ");
  expect(notes).toMatch(/cells are text: sdnn\./);
  expect(notes).toMatch(/2 cells of rmssd.*"lost" in row 15, "lost" in row 30/);
  const named = json("run", "cohort-stats", table, "--set", "features=sdnn");
  expect([named.tables.descriptives.n, named.notes.join(" ")]).toEqual([
    [22],
    expect.stringContaining("8 cells of sdnn"),
  ]);
  // Of the 22 numbers none is under 40, and the level <30 is a threshold too.
  const groups = (positive) =>
    json("run", "study-design", table, "--set", "outcome=sdnn", "--set", `positive=${positive}`);
  for (const positive of ["<40", "<30"]) expect(groups(positive).tables.groups.rows).toEqual([22, 8]);
});
