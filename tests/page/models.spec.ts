import { expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { heartbench, json } from "../support/cli.js";
import { scratch } from "../support/files.js";
import { card, drop, readout, resultOf, saved, settled, test } from "../support/page.js";

test("a model saved in the page is the command line's, and both apply it alike", async ({ page }) => {
  await page
    .locator(".tiles")
    .getByRole("button", { name: /pilot study/ })
    .click();
  await settled(page);
  const text = String(await saved(page, card(page, "classify").getByRole("button", { name: "Save model" })));
  const model = scratch("pilot.model.json");
  json("run", "classify", "--example", "--save-model", model);
  expect(readFileSync(model, "utf8").trim()).toBe(text);

  await drop(page, model);
  await expect(readout(page, "apply-model", "rows")).toHaveText("80");
  const expected = json("run", "apply-model", "--example", "--model", model);
  expect((await resultOf(page, "apply-model")).tables).toEqual(expected.tables);

  const newer = scratch("newer.model.json", text.replace('"format":2', '"format":99'));
  await card(page, "apply-model").getByLabel("Open another model").setInputFiles(newer);
  await expect(card(page, "apply-model").locator(".problem")).toContainText("update Heartbench");
  expect(heartbench("run", "apply-model", "--example", "--model", newer).status).toBe(1);
  expect(heartbench("run", "classify", "--example", "--model", model).status).toBe(2);
});
