import { expect } from "@playwright/test";
import { card, readout, resultOf, settled, test } from "../support/page.js";

test("foetal beats can be edited under foetal defaults, and a labour is drawn on paper", async ({ page }) => {
  await page.getByRole("button", { name: /A mother and her foetus/ }).click();
  const { values, tables } = await resultOf(page, "fetal-beats");
  expect(Math.abs(values.fetal_hr.value - 141)).toBeLessThan(3);
  expect(Math.abs(values.maternal_hr.value - 82)).toBeLessThan(3);
  const spectrum = page.locator('.card[data-method^="psd-"]').first();
  await spectrum.getByRole("button", { name: "Parameters" }).click();
  await expect(spectrum.locator('[title="hf_limit"] input')).toHaveValue("1");
  await page.getByRole("button", { name: "Edit (E)" }).click();
  await page.getByRole("button", { name: "Next beat" }).click();
  await page.keyboard.press("Delete");
  await expect(page.locator(".editing .count")).toHaveText("1 edit");
  expect((await resultOf(page, "fetal-beats")).tables.beats.time_s).toHaveLength(tables.beats.time_s.length - 1);

  await page.getByRole("button", { name: "Heartbench" }).click();
  await page.getByRole("button", { name: /An hour of labour/ }).click();
  await settled(page);
  expect(Math.abs(Number(await readout(page, "ctg-events", "baseline").textContent()) - 138)).toBeLessThan(3);
  const events = card(page, "ctg-events");
  await expect(events.getByText(/^Strip from/)).toHaveCount(3);
  await events.getByRole("button", { name: "Parameters" }).click();
  await events.locator('[title="paper_speed"] input').fill("3");
  await page.keyboard.press("Enter");
  await expect(events.getByText(/^Strip from/)).toHaveCount(8);
  await expect(events.locator("canvas[data-drawn]").first()).toBeVisible();
});
