import { expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { heartbench, json } from "../support/cli.js";
import { rowsIn, scratch, wfdbRecord } from "../support/files.js";
import { card, drag, drop, resultOf, saved, settled, test } from "../support/page.js";

async function openResting(page) {
  const record = wfdbRecord("resting", 20);
  await drop(page, ...record);
  await settled(page);
  await page.getByRole("button", { name: "Resting ECG" }).click();
  await settled(page);
  return record;
}

const qtOf = async (page, method = "median-beat") => (await resultOf(page, method)).values.qt.value;

test("the median beat's limits move by keys and pointer, undo, and return from autosave and study", async ({
  page,
}) => {
  const record = await openResting(page);
  const before = await qtOf(page);
  const median = card(page, "median-beat");
  await median.getByRole("button", { name: "Correct the limits" }).click();
  const end = median.getByRole("slider", { name: "T end" });
  for (const key of ["Shift+ArrowRight", "Shift+ArrowRight", "ArrowLeft"]) await end.press(key);
  expect(await qtOf(page)).toBeCloseTo(before + 18);
  await page.keyboard.press("Control+z");
  expect(await qtOf(page)).toBeCloseTo(before + 20);

  const xOf = async (name) => (await median.getByRole("slider", { name }).boundingBox()).x;
  const pixelsPerMs = ((await xOf("T end")) - (await xOf("QRS onset"))) / (before + 20);
  await drag(page, end, 0.5, 0.5 + (30 * pixelsPerMs) / (await end.boundingBox()).width);
  const corrected = await qtOf(page);
  expect(Math.abs(corrected - before - 50)).toBeLessThan(2);
  expect(await qtOf(page, "qtc")).toBe(corrected);
  await expect(page.locator('.highlights [data-value="qt"]')).toContainText("corrected by hand");

  await median.getByRole("slider", { name: "P onset" }).press("Delete");
  expect((await resultOf(page, "median-beat")).values.pr.value).toBeNull();
  await median.getByRole("button", { name: "Add P onset" }).click();
  expect((await resultOf(page, "median-beat")).values.pr.label).toContain("corrected by hand");

  const study = scratch("work.heartbench", await saved(page, page.getByRole("button", { name: "Save study" })));
  const report = scratch("report.html");
  expect(json("run", "qtc", record[0], "--study", study, "--report", report).values.qt.value).toBe(corrected);
  expect(readFileSync(report, "utf8")).toMatch(/set t_off_s of the median beat.*QT \(corrected by hand\)/s);

  const table = scratch("table.csv");
  heartbench("batch", "qtc", record[0], "--study", study, "--out", table);
  const [row] = rowsIn(readFileSync(table, "utf8"));
  expect(Number(row["qt (ms)"])).toBeCloseTo(corrected, 1);

  await expect(page.locator("[data-unsaved]")).toHaveAttribute("data-unsaved", "0");
  await page.reload();
  await drop(page, ...record);
  await expect(page.locator('.highlights [data-value="qt"]')).toContainText("corrected by hand");
  expect(await qtOf(page)).toBe(corrected);
});

test("a T end that is dragged over the next QRS complex stops before it", async ({ page }) => {
  await openResting(page);
  const { t_off_s, qrs_on_s } = (await resultOf(page, "waves")).tables.waves;
  await page.getByRole("button", { name: "Edit (E)" }).click();
  await page.getByRole("checkbox", { name: "Waves" }).check();
  const traces = page.locator(".traces");
  await expect(traces).toHaveAttribute("data-waves", /^\d\d/);
  const seconds = (await traces.boundingBox()).width / 100;
  await drag(page, traces, t_off_s[3] / seconds, (t_off_s[3] + 1.2) / seconds);
  await expect(page.locator(".editing .count")).toHaveText("1 edit");
  const study = JSON.parse(String(await saved(page, page.getByRole("button", { name: "Save study" }))));
  expect(study.recordings[0].edits[0].to_s).toBeCloseTo(qrs_on_s[4] - 0.002, 3);
});
