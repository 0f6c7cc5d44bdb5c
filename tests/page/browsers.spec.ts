/** The page outside a current Chromium. */
import { expect, test } from "@playwright/test";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { clinicSheet, recorderFolder, recorderOf } from "../support/cohort.js";
import { intervals, scratch, truth, wfdbRecord } from "../support/files.js";
import { canDrag, dropInFirefox, withFirefox } from "../support/firefox.js";
import { PAGE } from "../support/page.js";

/** Whether a canvas in the element shows more than a background and its rules. */
function isPainted(selector) {
  const canvas = document.querySelector(`${selector} canvas`);
  if (!canvas?.width) return false;
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  return new Set(new Uint32Array(copy.getImageData(0, 0, canvas.width, canvas.height).data.buffer)).size > 50;
}

test("Firefox goes from a lesson and a dropped ECG to a report", async () => {
  const downloads = dirname(scratch("downloads/report"));
  await withFirefox({ "browser.download.folderList": 2, "browser.download.dir": downloads }, async (page) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    const text = (selector) => page.evaluate((selector) => document.querySelector(selector)?.textContent, selector);
    const number = async (selector) => Number(await text(selector));
    await page.goto(PAGE);

    await (await page.waitForSelector('a[href*="lesson=breathing"]')).click();
    const hf = '.card[data-method="psd-periodogram"] [data-value="hf"] b';
    await expect.poll(() => number(hf)).toBeGreaterThan(0);
    const before = await number(hf);
    await (await page.$$('input[type="range"]'))[1].press("End");
    await expect.poll(() => number(hf)).toBeGreaterThan(2 * before);

    await dropInFirefox(page, ...wfdbRecord("made", 130));
    await expect.poll(() => text("article h1")).toContain("made");
    const card = '.card[data-method="hrv-time-domain"]';
    await expect
      .poll(async () => (await number(`${card} [data-value="rmssd"] b`)) / truth(intervals(130)).rmssd)
      .toBeCloseTo(1, 1);
    await expect.poll(() => page.evaluate(isPainted, ".viewer")).toBe(true);
    await (await page.$(card)).scrollIntoView();
    await expect.poll(() => page.evaluate(isPainted, card)).toBe(true);

    await page.locator("button::-p-text(Report)").click();
    const report = () => readdirSync(downloads).map((name) => readFileSync(join(downloads, name), "utf8"));
    await expect(() => expect(report().join("")).toMatch(/RMSSD[^]*<svg[^]*<\/html>/)).toPass({ timeout: 30_000 });
    expect(faults).toEqual([]);
  });
});

test("Firefox joins the outcomes in a dropped folder", async () => {
  test.skip(!canDrag(), "Needs Xvfb, xdotool and the GTK 3 bindings of Python");
  const folder = recorderFolder();
  await clinicSheet("clinic/sheets/outcomes.xlsx", ".txt");
  await withFirefox({}, async (page) => {
    await page.goto(PAGE);
    await page.waitForSelector(".drop-zone");
    await dropInFirefox(page, folder);
    await page.locator("button::-p-text(Batch)").click();
    await page.locator("button::-p-text(Analyse 16 recordings)").click();
    const rows = () => page.$$eval(".batch tbody tr", (all) => all.map((row) => row.innerText.replace(/\s+/g, " ")));
    const file = `${recorderOf(1)}.txt`;
    await expect.poll(rows).toContainEqual(expect.stringContaining(`clinic/${file} ok 1 ${file} <20`));
  });
});

test("a browser without WebAssembly SIMD gets a plain message", async ({ page }) => {
  await page.addInitScript(() => {
    // 0x7b is the type of a 128-bit vector.
    const { validate } = WebAssembly;
    WebAssembly.validate = (bytes) => validate(bytes) && !new Uint8Array(bytes).includes(0x7b);
  });
  await page.goto(PAGE);
  await expect(page.getByRole("alert")).toHaveText(/needs WebAssembly with SIMD.*Open it in a current version/);
  await expect(page.locator(".drop-zone")).toHaveCount(0);
});

test("the footer opens the licences", async ({ page }) => {
  await page.goto(PAGE);
  await page.getByRole("button", { name: "Licences" }).click();
  const shown = await page.getByRole("region", { name: "Licence texts" }).textContent();
  expect(shown === readFileSync(new URL("LICENCES.txt", PAGE), "utf8")).toBe(true);
});
