import { expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { heartbench } from "../support/cli.js";
import { intervals, rowsIn, scratch } from "../support/files.js";
import { resultOf, saved, settled, test } from "../support/page.js";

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
  await page.getByLabel("Choose a folder").setInputFiles(folder);
  await page.getByRole("button", { name: "Batch" }).click();
  await page.getByRole("button", { name: `Analyse ${count} recordings` }).click();
  await expect(page.getByText(`Outcomes joined to ${count} of ${count}`)).toBeVisible();
}

test("a batch gives the command line's table, and follows an edit", async ({ page }) => {
  const folder = cohortFolder(10);
  await runBatch(page, folder, 10);
  const save = async () => rowsIn(String(await saved(page, page.getByRole("button", { name: "Save CSV" }))));
  heartbench("batch", "hrv", folder, "--outcomes", `${folder}/outcomes.csv`, "--out", scratch("table.csv"));
  const expected = rowsIn(readFileSync(scratch("table.csv"), "utf8")).map((row) => ({
    ...row,
    file: `pilot/${row.file}`,
  }));
  expect(await save()).toEqual(expected);
  expect((await saved(page, page.getByRole("button", { name: "Save xlsx" }))).toString("latin1", 0, 2)).toBe("PK");

  await page.getByRole("row", { name: "s3.txt" }).click();
  await expect(page.locator("article h1")).toHaveText("s3.txt");
  await settled(page);
  await page.getByRole("button", { name: "Edit (E)" }).click();
  await page.getByRole("button", { name: "Next beat" }).click();
  await page.getByRole("button", { name: "Label as ventricular" }).click();
  await expect(page.locator(".editing .count")).toHaveText("1 edit");
  await page.getByRole("button", { name: "Batch" }).click();
  await page.getByRole("button", { name: "Resume with 1 left" }).click();
  expect((await save())[3]).toMatchObject({ edits: "1", "hrv-time-domain.excluded": "2" });
});

test("a folder and its outcomes become a cohort's report", async ({ page }) => {
  await runBatch(page, cohortFolder(24), 24);
  await page.getByRole("button", { name: "Analyse as a cohort" }).click();
  await page.getByRole("form", { name: "Study design" }).getByLabel("Outcome").selectOption("joined.state");
  const result = await resultOf(page, "classify");
  expect(result.values.auc.value).toBeGreaterThan(0.95);
  expect(result.tables.coefficients.feature.filter((name) => name.startsWith("joined."))).toEqual([]);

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
