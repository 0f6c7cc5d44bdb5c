import { expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { heartbench } from "../support/cli.js";
import {
  clinicSheet,
  ejectionFractionOf,
  patientOf,
  PATIENTS,
  recorderFolder,
  recorderOf,
  workbook,
} from "../support/cohort.js";
import { intervals, rowsIn, scratch } from "../support/files.js";
import { drop, resultOf, saved, settled, test } from "../support/page.js";

/** Subjects whose intervals swing less when they are ill, with a spreadsheet that says who is. */
function cohortFolder(count) {
  const outcomes = ["id,state"];
  for (let subject = 0; subject < count; subject++) {
    const swing = (subject % 2 ? 0.5 : 1) + subject / 200;
    scratch(
      `pilot/s${subject}.txt`,
      intervals(200)
        .map((rr) => (850 + subject + swing * (rr - 850)).toFixed(1))
        .join("\n"),
    );
    outcomes.push(`s${subject},${subject % 2 ? "ill" : "well"}`);
  }
  return dirname(scratch("pilot/outcomes.csv", outcomes.join("\n")));
}

async function runBatch(page, folder, count) {
  await drop(page, folder);
  await page.getByRole("button", { name: "Batch" }).click();
  await page.getByRole("button", { name: `Analyse ${count} recordings` }).click();
  await expect(page.getByText(`${count} rows and`)).toBeVisible();
}

async function savedRows(page) {
  return rowsIn(String(await saved(page, page.getByRole("button", { name: "Save CSV" }))));
}

function commandLineRows(folder, ...args) {
  heartbench("batch", "hrv", folder, ...args, "--out", scratch("table.csv"));
  const rows = rowsIn(readFileSync(scratch("table.csv"), "utf8"));
  return rows.map((row) => ({ ...row, file: `${basename(folder)}/${row.file}` }));
}

function joinedCells(page, file) {
  return page.getByRole("row", { name: file }).locator(".joined");
}

test("a batch gives the command line's table, and follows an edit", async ({ page }) => {
  const folder = cohortFolder(10);
  await runBatch(page, folder, 10);
  expect(await savedRows(page)).toEqual(commandLineRows(folder, "--outcomes", `${folder}/outcomes.csv`));
  expect((await saved(page, page.getByRole("button", { name: "Save xlsx" }))).toString("latin1", 0, 2)).toBe("PK");

  await page.getByRole("row", { name: "s3.txt" }).click();
  await expect(page.locator("article h1")).toHaveText("s3.txt");
  await settled(page);
  await page.getByRole("button", { name: "Edit (E)" }).click();
  await page.getByRole("button", { name: "Next beat" }).click();
  await page.getByRole("button", { name: "Label as ventricular" }).click();
  await expect(page.locator(".editing .count")).toHaveText("1 edit");
  await page.getByRole("button", { name: "Batch" }).click();
  await expect(page.getByText("10 rows and")).toBeVisible();
  expect((await savedRows(page))[3]).toMatchObject({ edits: "1", "hrv-time-domain.excluded": "2" });
});

test("a folder and its outcomes become a cohort's report", async ({ page }) => {
  await runBatch(page, cohortFolder(24), 24);
  await page.getByRole("button", { name: "Analyse as a cohort" }).click();
  await page.getByRole("form", { name: "Study design" }).getByLabel("Outcome").selectOption("joined.state");
  const result = await resultOf(page, "classify");
  expect(result.values.auc.value).toBeGreaterThan(0.95);
  expect(result.tables.coefficients.feature.filter((name) => name.startsWith("joined."))).toEqual([]);

  await page.getByRole("button", { name: /^Batch/ }).click();
  await page.getByRole("button", { name: "Analyse as a cohort" }).click();
  await expect(page.getByRole("button", { name: /^hrv-batch\.csv/ })).toHaveCount(1);
  expect((await resultOf(page, "classify")).values).toEqual(result.values);

  const report = scratch("cohort.html", await saved(page, page.getByRole("button", { name: "Report" })));
  const viewer = await page.context().browser().newPage();
  await viewer.goto(pathToFileURL(report).href);
  for (const part of [/joined\.state/, /Held-out AUC/i, /SHA-256/, /not a medical device/]) {
    await expect(viewer.locator("body")).toContainText(part);
  }
  expect(await viewer.locator("svg").count()).toBeGreaterThan(4);
  expect(await viewer.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);
  await viewer.close();
});

test("a clinic's folder and workbook give each recording its own patient, as on the command line", async ({ page }) => {
  const [folder, sheet] = [recorderFolder(), await clinicSheet("clinic/sheet.xlsx", ".txt")];
  scratch("clinic/~$sheet.xlsx", Buffer.alloc(165, 7));
  await runBatch(page, folder, 16);
  await expect(page.getByLabel("Join by")).toHaveValue("Holter file");
  await expect(joinedCells(page, `${recorderOf(1)}.txt`)).toHaveText(["1", `${recorderOf(1)}.txt`, "<20"]);
  const rows = await savedRows(page);
  expect(rows.map((row) => row["joined.LVEF"])).toEqual(rows.map((row) => String(ejectionFractionOf(patientOf(row)))));
  expect(rows).toEqual(commandLineRows(folder, "--outcomes", sheet));
});

test("where columns disagree, nothing is joined until the user has chosen", async ({ page }) => {
  const [folder, sheet] = [recorderFolder(), await clinicSheet("clinic/sheet.xlsx", "")];
  await runBatch(page, folder, 16);
  await expect(page.getByRole("alert")).toContainText("Patient and Holter file");
  await expect(page.locator(".joined")).toHaveCount(0);
  await page.getByRole("button", { name: "Join by Holter file" }).click();
  expect(await savedRows(page)).toEqual(commandLineRows(folder, "--outcomes", sheet, "--join", "Holter file"));
  await page.getByLabel("Join by").selectOption("Patient");
  await expect(joinedCells(page, "001.txt").first()).toHaveText("1");
});

test("the sheet that came last gives the outcomes, also with dates of follow-up or two columns", async ({ page }) => {
  const followUp = (patient) => [patient, "HF", "2020-01-15", `2023-03-${10 + patient}`];
  await workbook("clinic/old.xlsx", [
    ["ID", "Condition", "Start of follow-up", "End of follow-up"],
    ...PATIENTS.map(followUp),
  ]);
  await runBatch(page, recorderFolder(), 16);
  await expect(joinedCells(page, "002.txt")).toHaveText(["2", "HF", "2020-01-15", "2023-03-12"]);
  for (const died of [0, 1]) {
    const lines = PATIENTS.map((patient) => `${patient},${(patient + died) % 2}`);
    await drop(page, scratch(`version-${died}/new.csv`, ["ID,Died", ...lines].join("\n")));
    await expect(joinedCells(page, "002.txt")).toHaveText(["2", String(died)]);
  }
  await expect(page.getByRole("columnheader", { name: "Died" })).toBeVisible();
  await drop(page, scratch("spans.csv", "file,name,start (s),end (s)\n001,rest,0,60\n001,tilt,60,120\n"));
  await page.getByRole("button", { name: "Analyse 16 recordings" }).click();
  await expect(page.getByText("17 rows and")).toBeVisible();
});
