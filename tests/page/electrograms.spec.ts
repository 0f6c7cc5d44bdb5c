import { expect } from "@playwright/test";
import { writeFileSync } from "node:fs";
import { json } from "../support/cli.js";
import { card, drag, resultOf, saved, settled, test } from "../support/page.js";

async function openExample(page, title) {
  await page.locator(".tiles").getByRole("button", { name: title }).click();
  await settled(page);
}

/** Does `action`, and waits until the canvas shows something else. */
async function expectRedrawn(canvas, action) {
  const pixels = () => canvas.evaluate((element) => element.toDataURL());
  await expect(canvas).toHaveAttribute("data-drawn");
  const before = await pixels();
  await action();
  await expect.poll(pixels).not.toBe(before);
}

test("a map turns, takes any colour and shows a clicked point, and the automaton plays", async ({ page }) => {
  await openExample(page, /map of a scarred ventricle/);
  const map = card(page, "substrate-features");
  const canvas = map.locator("canvas");
  await expectRedrawn(canvas, () => drag(page, canvas, 0.25, 0.3));
  await expectRedrawn(canvas, () => page.keyboard.press("ArrowUp"));
  const { width, height } = await canvas.boundingBox();
  await canvas.click({ position: { x: 0.27 * width, y: 0.45 * height } });
  await expect(map.locator('[data-value="at_point"] dt')).not.toHaveText("At point 1");
  await map.getByRole("button", { name: "Parameters" }).click();
  await map.getByLabel("Colour").selectOption("speed");
  await expect(map.locator("figcaption")).toContainText("Conduction velocity (simulated)");

  await page.getByLabel("Search methods").fill("sim-automaton-egm");
  await page.keyboard.press("Enter");
  const film = card(page, "sim-automaton-egm");
  await expectRedrawn(film.locator("canvas"), () => film.getByRole("button", { name: "Play" }).click());
});

test("cleaned channels and corrected activations reach the cards, the study and the command line", async ({
  page,
}, testInfo) => {
  await openExample(page, "Electrograms in atrial fibrillation");
  await page.getByLabel("Cleaned channels").selectOption("mtms");
  await expect(card(page, "cycle-length")).toContainText("cancelled by mtms");
  const marks = async () => (await resultOf(page, "activation-detect")).tables.activations.time_s.length;
  const before = await marks();
  await page.getByRole("button", { name: "Edit (E)" }).click();
  // The lowest lane is a cleaned one. A click there adds a mark, or deletes the one under it.
  const { width, height } = await page.locator(".traces").boundingBox();
  await page.locator(".traces").click({ position: { x: width / 2, y: height - 40 } });
  await expect.poll(async () => Math.abs((await marks()) - before)).toBe(1);

  const study = testInfo.outputPath("study.heartbench");
  writeFileSync(study, await saved(page, page.getByRole("button", { name: "Save study" })));
  const replayed = json("run", "cycle-length", "--example", "--study", study);
  expect(replayed.values).toEqual((await resultOf(page, "cycle-length")).values);
  expect(json("run", "cycle-length", "--example", "--study", study, "--clean", "off").values).not.toEqual(
    replayed.values,
  );
});

test("examples open in their workflow, and fibrillation in another one points to its own", async ({ page }) => {
  await openExample(page, "Atrial fibrillation in 12 leads");
  const workflow = page.getByLabel("Workflow", { exact: true });
  await expect(workflow).toHaveValue("atrial-fibrillation");
  await page.getByRole("button", { name: "Heart rate variability", exact: true }).click();
  await expect(card(page, "hrv-time-domain")).toContainText("as irregular as in atrial fibrillation");
  await page.getByRole("button", { name: "Measure the fibrillation" }).click();
  await expect(workflow).toHaveValue("atrial-fibrillation");
});
