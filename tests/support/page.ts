import { test as base, expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./files.js";

export const PAGE = pathToFileURL(join(root, "dist/heartbench.html")).href;

/** Opens the page from disk. Every test fails on a request or an uncaught error. */
export const test = base.extend({
  page: async ({ page, context }, use) => {
    const faults = [];
    context.on("request", (request) => {
      if (request.url().split("#")[0] !== PAGE && !/^(blob|data):/.test(request.url())) faults.push(request.url());
    });
    page.on("pageerror", (error) => faults.push(error.stack));
    await page.goto(PAGE);
    await expect(page.locator(".drop-zone")).toBeVisible();
    await use(page);
    expect(faults).toEqual([]);
  },
});

/** Drops files and folders from the disk, as a file manager would. */
export async function drop(page, ...paths) {
  const session = await page.context().newCDPSession(page);
  const { width, height } = page.viewportSize();
  const data = { items: [], files: paths, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: width / 2, y: height / 2, data });
  }
  await session.detach();
}

export function card(page, method) {
  return page.locator(`.card[data-method="${method}"]`).first();
}

export function readout(page, method, key) {
  return card(page, method).locator(`[data-value="${key}"] b`);
}

export async function settled(page) {
  await expect(page.locator(".card").first()).toBeVisible();
  await expect(page.locator('.card[aria-busy="true"], .progress')).toHaveCount(0);
}

/** The text of the file that a click saves. */
export async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await download.path());
}

export async function resultOf(page, method) {
  await settled(page);
  const details = card(page, method).locator("details");
  if ((await details.getAttribute("open")) === null) await details.locator("summary").click();
  return JSON.parse(String(await saved(page, details.getByRole("button", { name: "Save everything as JSON" }))));
}

/** Drags between two fractions of an element's width, at half its height. */
export async function drag(page, element, from, to) {
  await element.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await element.boundingBox();
  await page.mouse.move(x + from * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + to * width, y + height / 2, { steps: 4 });
  await page.mouse.up();
}
