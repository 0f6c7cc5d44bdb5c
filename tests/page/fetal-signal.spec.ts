import { expect } from "@playwright/test";
import { resultOf, test } from "../support/page.js";

test("a deleted foetal beat returns to its place on a click, and the viewer shows the foetal signal", async ({
  page,
}) => {
  await page.getByRole("button", { name: /A mother and her foetus/ }).click();
  const { beats, maternal_beats } = (await resultOf(page, "fetal-beats")).tables;
  const gap_s = (time_s) => Math.min(...maternal_beats.time_s.map((other_s) => Math.abs(other_s - time_s)));
  const inView_s = beats.time_s.filter((time_s) => time_s > 0.3 && time_s < 5 && gap_s(time_s) > 0.015);
  const [besideMother_s] = inView_s.toSorted((a, b) => gap_s(a) - gap_s(b));
  const traces = page.locator(".traces");
  const picture = () => traces.evaluate((canvas) => canvas.toDataURL());
  const withMother = await picture();
  await page.getByRole("checkbox", { name: "Mother removed" }).check();
  await expect.poll(async () => (await picture()) === withMother).toBe(false);

  await page.getByRole("button", { name: "Edit (E)" }).click();
  const beatsShown = Number(await traces.getAttribute("data-beats"));
  await traces.click({ position: { x: 200 * besideMother_s, y: 60 } });
  await page.keyboard.press("Delete");
  await expect(traces).toHaveAttribute("data-beats", String(beatsShown - 1));
  await traces.click({ position: { x: 200 * besideMother_s + 4, y: 60 } });
  await expect(page.locator(".editing .count")).toHaveText("2 edits");
  const restored_s = (await resultOf(page, "fetal-beats")).tables.beats.time_s;
  expect(restored_s).toEqual(beats.time_s.map((time_s) => expect.closeTo(time_s, 2)));
});
