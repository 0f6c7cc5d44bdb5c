/** The built page in headless Chromium, opened from disk. */
import { type Browser, chromium, type Page } from "@playwright/test";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../../lib/shell.mjs";
import { chromiumFlags, ensureChromium } from "../../lib/tools.mjs";
import type { Check } from "../../validate/check.js";
import { type Benchmark, longRecord } from "../benchmark.js";

const PAGE = join(root, "dist/heartbench.html");
const SETTLING_MS = 2000;
const EDIT_EVERY_MS = 50;
const TRACE = '.traces:not([data-samples="0"])[data-samples]';
const SETTLED = 'article:has(.outcome):not(:has(.card[aria-busy="true"], .progress))';

async function opened(browser: Browser): Promise<{ page: Page; ready_s: number }> {
  const page = await browser.newPage({ viewport: { width: 1440, height: 1000 } });
  page.setDefaultTimeout(900_000);
  // The browser's own start-up is still using the cores.
  await page.waitForTimeout(SETTLING_MS);
  await page.goto(pathToFileURL(PAGE).href);
  return { page, ready_s: await appears(page, "[data-ready] .drop-zone") };
}

/** In seconds on the page's own clock. Polling at every frame would take a good part of a core from the page. */
async function appears(page: Page, selector: string): Promise<number> {
  const moment = await page.evaluate(`new Promise((resolve) => {
    const look = () => document.querySelector(${JSON.stringify(selector)}) && (watch.disconnect(), resolve(performance.now()));
    const watch = new MutationObserver(look);
    watch.observe(document, { subtree: true, childList: true, attributes: true });
    look();
  })`);
  return Number(moment) / 1000;
}

async function drop(page: Page, files: string[]): Promise<number> {
  await page.evaluate(
    `addEventListener("change", () => (window.dropped = performance.now()), { capture: true, once: true })`,
  );
  await page.locator(".drop-zone input").setInputFiles(files);
  return Number(await page.evaluate("window.dropped")) / 1000;
}

/** The resident memory of the page's process with its workers, in MB at its highest so far. Linux only. */
async function peakMegabytes(browser: Browser): Promise<number> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const statuses = processInfo.filter(({ type }) => type === "renderer").map(({ id }) => `/proc/${id}/status`);
  const peaks = statuses
    .filter(existsSync)
    .map((path) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(path, "utf8"))?.[1]) / 1000);
  return peaks.length > 0 ? Math.max(...peaks) : NaN;
}

async function* dayOfHolter(browser: Browser, folder: string): AsyncGenerator<Check> {
  const files = longRecord(folder, 24, 2, 250);
  const { page, ready_s } = await opened(browser);
  yield { name: "ready after opening, s", value: ready_s, atMost: 1 };
  await page.evaluate(`window.longest = 0; new PerformanceObserver((tasks) => {
    for (const { duration } of tasks.getEntries()) window.longest = Math.max(window.longest, duration);
  }).observe({ type: "longtask" })`);
  const start = await drop(page, files);
  yield { name: "24 h of two leads: trace shown, s", value: (await appears(page, TRACE)) - start, atMost: 0.5 };
  yield { name: "24 h of two leads: workflow done, s", value: (await appears(page, SETTLED)) - start, atMost: 8 };
  yield {
    name: "longest task of the page over 50 ms, or 0",
    value: Number(await page.evaluate("window.longest")),
    atMost: 50,
  };
}

/** The page's own work per frame, painting included, while the wheel pans and zooms at every frame. */
async function millisecondsPerFrame(page: Page, frames = 60): Promise<number> {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable");
  const busy = async () =>
    (await session.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration")?.value ?? NaN;
  const before = await busy();
  await page.evaluate(`(async () => {
    for (let frame = 0; frame < ${frames}; frame++) {
      const turn = frame % 2 ? { deltaX: 12 } : { deltaY: frame % 20 < 10 ? -10 : 10 };
      document.querySelector(".traces").dispatchEvent(new WheelEvent("wheel", { ...turn, clientX: 800 }));
      await new Promise(requestAnimationFrame);
    }
  })()`);
  return (1000 * ((await busy()) - before)) / frames;
}

async function* panAndZoom(browser: Browser, folder: string): AsyncGenerator<Check> {
  const { page } = await opened(browser);
  await drop(page, longRecord(folder, 24, 2, 250));
  await appears(page, TRACE);
  const frame = async (when: string) => ({
    name: `pan and zoom ${when}, ms a frame`,
    value: await millisecondsPerFrame(page),
    atMost: 16,
  });
  yield await frame("during the analysis");
  await appears(page, SETTLED);
  for (const scale of ["12 s", "4 min", "80 min", "24 h"]) {
    yield await frame(`at about ${scale}`);
    // Twenty times wider.
    await page.locator(".traces").dispatchEvent("wheel", { deltaY: 1200, clientX: 800 });
    await page.waitForTimeout(1000);
  }
}

/** From the click until the worker that ran the job has been ended. */
async function* cancel(browser: Browser, folder: string): AsyncGenerator<Check> {
  const { page } = await opened(browser);
  await page.evaluate(`addEventListener("click", () => (window.clicked = performance.now()), { capture: true });
    const end = Worker.prototype.terminate;
    Worker.prototype.terminate = function () {
      end.call(this);
      document.body.dataset.ended = performance.now() - window.clicked;
    };0`);
  await drop(page, longRecord(folder, 24, 12, 250));
  await page.locator(".title .progress", { hasText: "Finding beats" }).getByRole("button").click();
  await appears(page, "body[data-ended]");
  yield { name: "cancel, ms", value: Number(await page.locator("body").getAttribute("data-ended")), atMost: 100 };
}

async function* hugeHolter(browser: Browser, folder: string): AsyncGenerator<Check> {
  const files = longRecord(folder, 24, 12, 1000);
  const { page } = await opened(browser);
  const start = await drop(page, files);
  const name = `${(statSync(files[1]).size / 1e9).toFixed(1)} GB of 12 leads`;
  yield { name: `${name}: trace shown, s`, value: (await appears(page, TRACE)) - start };
  for (let step = 1; step < 40; step++) {
    await page.locator(".overview").click({ position: { x: 30 * step, y: 20 } });
    await page.locator(".traces").press("PageDown");
  }
  yield { name: `${name}: peak memory while scrolling, MB`, value: await peakMegabytes(browser), atMost: 500 };
  yield { name: `${name}: workflow done, s`, value: (await appears(page, SETTLED)) - start };
  yield { name: `${name}: peak memory by then, MB`, value: await peakMegabytes(browser) };
}

async function* edit(browser: Browser, folder: string): AsyncGenerator<Check> {
  const { page } = await opened(browser);
  await drop(page, longRecord(folder, 5 / 60, 2, 500));
  await appears(page, SETTLED);
  await page.getByRole("button", { name: "Edit (E)" }).click();
  await page.getByRole("button", { name: "Next beat" }).click();
  await page.evaluate(`addEventListener("keydown", () => (window.pressed = performance.now()), { capture: true })`);
  const delays: number[] = [];
  for (let count = 1; count <= 5; count++) {
    await page.waitForTimeout(500);
    await page.keyboard.press("Delete");
    const end = await appears(page, `${SETTLED}:has(.count[data-edits="${count}"])`);
    delays.push(1000 * end - Number(await page.evaluate("window.pressed")));
  }
  yield {
    name: "an edit in 5 min updates the cards, median ms",
    value: delays.sort((a, b) => a - b)[2] ?? NaN,
    atMost: 100,
  };
}

/** A hundred edits at the pace of a held key: each a step to the next beat and a label. */
async function* quickEdits(browser: Browser, folder: string): AsyncGenerator<Check> {
  const edits = 100;
  const { page } = await opened(browser);
  await drop(page, longRecord(folder, 24, 2, 250));
  await appears(page, SETTLED);
  await page.getByRole("button", { name: "Edit (E)" }).click();
  await page.getByRole("button", { name: "Next beat" }).click();
  await page.waitForTimeout(SETTLING_MS);
  const typing = page.evaluate(`(async () => {
    const start = performance.now();
    for (let count = 0; count < ${edits}; count++) {
      await new Promise((resolve) => setTimeout(resolve, start + ${EDIT_EVERY_MS} * count - performance.now()));
      for (const key of [".", "v"]) {
        document.querySelector(".traces").dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
      }
    }
    return start + ${EDIT_EVERY_MS * (edits - 1)};
  })()`);
  const count = `.count[data-edits="${edits}"]`;
  const applied_s = await appears(page, count);
  const settled_s = await appears(page, `${SETTLED}:has(${count})`);
  const lastKey_s = Number(await typing) / 1000;
  const name = `${edits} edits in 24 h, ${1000 / EDIT_EVERY_MS} a second`;
  yield { name: `${name}: the last is applied after, s`, value: applied_s - lastKey_s, atMost: 0.1 };
  yield { name: `${name}: the cards settle after, s`, value: settled_s - lastKey_s, atMost: 1 };
}

export default {
  title: "The page",
  async *run(folder) {
    yield { name: "file size, MB", value: statSync(PAGE).size / 1e6, atMost: 6 };
    for (const measure of [dayOfHolter, panAndZoom, cancel, edit, quickEdits, hugeHolter]) {
      const browser = await chromium.launch({ executablePath: ensureChromium().browser, args: chromiumFlags() });
      try {
        yield* measure(browser, folder);
      } finally {
        await browser.close();
      }
    }
  },
} satisfies Benchmark;
