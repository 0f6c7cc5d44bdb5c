import { expect } from "@playwright/test";
import { intervals, rrFile, scratch, truth, wfdbRecord } from "../support/files.js";
import { card, drag, drop, readout, resultOf, saved, settled, test } from "../support/page.js";

test("changing a parameter reruns its card, and a wrong one is explained", async ({ page }) => {
  const rr = intervals(320);
  rr.splice(100, 2, rr[100] + rr[101]);
  await drop(page, scratch("missed.txt", rr.join("\n")));
  expect((await resultOf(page, "hrv-time-domain")).values.sdnn.value).toBeCloseTo(truth(intervals(320)).sdnn, 0);
  await card(page, "hrv-time-domain").getByRole("button", { name: "Parameters" }).click();
  await card(page, "hrv-time-domain").locator('[title="artefacts"] select').selectOption("keep");
  await expect(readout(page, "hrv-time-domain", "sdnn")).toHaveText(truth(rr).sdnn.toFixed(1));

  await card(page, "psd-ar").getByRole("button", { name: "Parameters" }).click();
  await card(page, "psd-ar").locator('[title="order"] input').fill("-3");
  await page.keyboard.press("Enter");
  await expect(card(page, "psd-ar").locator(".problem")).toContainText("order");
  await card(page, "psd-ar").getByRole("button", { name: "Back to the defaults" }).click();
  await expect(card(page, "psd-ar").locator("canvas[data-drawn]").first()).toBeVisible();
});

test("search adds a method, and says what an unfit one needs", async ({ page }) => {
  await drop(page, rrFile());
  await page.getByRole("button", { name: "Remove Poincaré" }).click();
  await page.keyboard.press("/");
  await expect(page.getByRole("option").filter({ hasText: "Needs an ECG signal" }).first()).toBeVisible();
  await page.keyboard.type("poincare");
  await page.keyboard.press("Enter");
  const steps = intervals(320).flatMap((rr, index, all) => (index > 0 ? rr - all[index - 1] : []));
  await expect(readout(page, "poincare", "sd1")).toHaveText((truth(steps).sdnn / Math.SQRT2).toFixed(1));
});

test("a figure shows values, zooms, leads to the viewer and saves", async ({ page }) => {
  await drop(page, ...wfdbRecord());
  await settled(page);
  const figure = card(page, "hrv-time-domain").locator("figure").first();
  const canvas = figure.locator("canvas[data-drawn]");
  await canvas.hover();
  await expect(figure.locator(".tip p")).toContainText(/\d ms/);
  await canvas.click();
  await expect(page.getByLabel("Start of the view")).toHaveValue(/^2:/);
  await drag(page, canvas, 0.3, 0.5);
  await figure.getByRole("button", { name: "Reset zoom" }).click();
  const file = (name) => saved(page, figure.getByRole("button", { name }));
  expect(String(await file("SVG"))).toMatch(/<svg.*\(ms\).*<\/svg>/s);
  expect((await file("PNG")).toString("latin1", 1, 4)).toBe("PNG");
  expect(String(await file("CSV")).split("\n").length).toBeGreaterThan(intervals(320).length);
});

test("every example opens with results", async ({ page }) => {
  const count = await page.locator(".tiles").first().getByRole("button").count();
  expect(count).toBeGreaterThan(0);
  for (let index = 0; index < count; index++) {
    await page.locator(".tiles").first().getByRole("button").nth(index).click();
    await settled(page);
    await expect(page.locator(".card canvas[data-drawn]").first()).toBeVisible();
    await page.getByRole("button", { name: "Heartbench" }).click();
  }
});

test("a cancelled job can be run again", async ({ page }) => {
  const files = wfdbRecord("long", 6000);
  // Cancels as soon as the button is there, however fast the machine is.
  await page.evaluate(() => {
    new MutationObserver((_, observer) => {
      const button = document.querySelector('[aria-label="Finding beats"] + button');
      if (button) observer.disconnect();
      button?.click();
    }).observe(document.body, { childList: true, subtree: true });
  });
  await page.locator(".drop-zone input").setInputFiles(files);
  await card(page, "hrv-time-domain").getByRole("button", { name: "Run again" }).click();
  expect((await resultOf(page, "hrv-time-domain")).values.sdnn.value).toBeCloseTo(truth(intervals(6000)).sdnn, 0);
});

test("cards that lack the same thing say it once", async ({ page }) => {
  await drop(page, ...wfdbRecord("brief", 4));
  await settled(page);
  await page.getByLabel("Workflow").selectOption("atrial-fibrillation");
  await settled(page);
  await expect(page.locator(".shared-refusal").first()).toContainText("Needs");
  const folded = await page.locator(".card").count();
  await page.getByRole("button", { name: "Show their cards" }).first().click();
  await expect(page.locator(".shared-refusal")).toHaveCount(0);
  expect(await page.locator(".card").count()).toBeGreaterThanOrEqual(folded + 4);
});
