import { expect } from "@playwright/test";
import axe from "axe-core";
import { wfdbRecord } from "../support/files.js";
import { card, drop, resultOf, settled, test } from "../support/page.js";

async function expectNoSeriousFault(page, view) {
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    const described = serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`));
    expect.soft(described, `${view}, ${colorScheme}`).toEqual([]);
  }
}

test("axe-core finds no serious fault in any view, light or dark", async ({ page }) => {
  const press = (name, within = page) => within.getByRole("button", { name }).first().press("Enter");
  await page.evaluate(axe.source);
  await expectNoSeriousFault(page, "start page");

  await page.getByRole("link", { name: "From ECG to beats" }).press("Enter");
  await settled(page);
  await expectNoSeriousFault(page, "lesson");

  await drop(page, ...wfdbRecord());
  await expect(page.locator(".traces")).toBeVisible();
  await settled(page);
  await press("Edit (E)");
  await press("Parameters", card(page, "psd-periodogram"));
  await card(page, "beats").locator("summary").press("Enter");
  await page.getByRole("combobox", { name: "Search methods" }).fill("entropy");
  await expectNoSeriousFault(page, "recording");
  await press("Change");
  await expectNoSeriousFault(page, "how to read it");
  await page.keyboard.press("Escape");

  await press("Heartbench");
  await press("Simulated pilot study");
  await expect(page.getByRole("form", { name: "Study design" })).toBeVisible();
  await settled(page);
  await expectNoSeriousFault(page, "cohort");
  await press("Choose Features");
  await expectNoSeriousFault(page, "choice of features");
  await page.keyboard.press("Escape");

  await press("Batch");
  await press("Analyse 1 recording");
  await expect(page.getByRole("button", { name: "Save CSV" })).toBeVisible();
  await expectNoSeriousFault(page, "batch");
});

test("the keyboard's pointer drags over a trace, and reads and clicks a figure", async ({ page }) => {
  const keys = async (...all) => {
    for (const key of all) await page.keyboard.press(key);
  };
  await drop(page, ...wfdbRecord());
  await settled(page);
  await page.getByRole("button", { name: /^Select the span/ }).press("Enter");
  await page.locator(".traces").focus();
  // At 25 mm/s, 25 steps of 12 pixels are 3 s.
  await keys("k", "Space", ...Array(25).fill("ArrowRight"), "Space");
  const { start_s, end_s } = (await resultOf(page, "beats")).input;
  expect(end_s - start_s).toBeCloseTo(3);

  await page.locator(".traces").focus();
  await keys("0", "a", "Home", "+", "+", "+", "+", "+", "Home");
  await settled(page);
  const tachogram = card(page, "hrv-time-domain");
  await tachogram.locator("canvas[data-drawn]").focus();
  await keys("k");
  await expect(tachogram.locator(".tip")).toContainText("ms");
  await keys("Enter");
  await expect(page.getByLabel("Start of the view")).toHaveValue(/^2:/);
});
