import { expect } from "@playwright/test";
import { unzipSync } from "fflate";
import { card, PAGE, readout, saved, settled, test } from "../support/page.js";

test("a lesson follows its sliders, stands in the address, and saves with its truth", async ({ page }) => {
  await page.getByRole("link", { name: "Breathing, the baroreflex" }).press("Enter");
  await expect(page.getByRole("heading", { level: 1 })).toBeFocused();
  const truth = card(page, "psd-periodogram").locator('[data-value="hf"] .truth');
  await page.getByRole("slider", { name: "Breathing's effect" }).fill("39");
  await page.keyboard.press("ArrowRight");
  await expect(truth).toHaveText("true 800");
  expect(Number(await readout(page, "psd-periodogram", "hf").textContent()) / 800).toBeCloseTo(1, 0.7);
  await expect(page).toHaveURL(`${PAGE}#lesson=breathing&breathing=15&respiratory=40&baroreflex=25`);

  const files = unzipSync(await saved(page, page.getByRole("button", { name: "Save with its truth" })));
  expect(Buffer.from(files["simulated-breathing-truth.csv"]).toString()).toMatch(/^hf,.*,800,ms²/m);

  await page.goto(`${PAGE}#lesson=breathing&respiratory=1e9&baroreflex=%3Cb%3E`);
  await page.reload();
  await expect(truth).toHaveText("true 3200");
  await expect(page.getByRole("slider", { name: "Baroreflex wave" })).toHaveValue("25");

  await page.getByRole("button", { name: "Open as a recording" }).click();
  await expect(page.locator("article h1")).toHaveText("simulated-breathing.csv");
  await settled(page);
  await expect(page).toHaveURL(PAGE);
});
