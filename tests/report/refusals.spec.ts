import { expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { catalogue } from "../../dist/index.mjs";
import { json } from "../support/cli.js";
import { scratch, wfdbRecord } from "../support/files.js";
import { drop, saved, settled, test } from "../support/page.js";

test("the page's report and the command line's list each refused card with its reason", async ({ page, context }) => {
  const [record, report] = [wfdbRecord("one-lead", 20), scratch("report.html")];
  const { results } = json("run", "repolarisation", record[0], "--report", report);
  const titleOf = (id) => catalogue().methods.find((method) => method.id === id).title;
  const refusals = Object.values(results).flatMap(({ method, error }) => (error ? [titleOf(method), error] : []));
  expect(refusals).not.toEqual([]);

  await drop(page, ...record);
  await settled(page);
  await page.getByRole("button", { name: "Repolarisation" }).click();
  await settled(page);
  const fromPage = String(await saved(page, page.getByRole("button", { name: "Report" })));
  const reader = await context.newPage();
  for (const html of [fromPage, readFileSync(report, "utf8")]) {
    await reader.setContent(html);
    await expect(reader.locator(".refusals :is(dt, dd)")).toHaveText(refusals);
  }
});
