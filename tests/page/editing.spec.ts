import { expect } from "@playwright/test";
import { heartbench, json } from "../support/cli.js";
import { beatTimes, intervals, rrFile, scratch, wfdbRecord } from "../support/files.js";
import { card, drag, drop, readout, resultOf, saved, settled, test } from "../support/page.js";

const TIMES = beatTimes(intervals(320));

/** At 25 mm/s, from the start. */
const at = (time) => ({ position: { x: 100 * time, y: 80 } });

async function startEditing(page) {
  await drop(page, ...wfdbRecord());
  await settled(page);
  await page.getByRole("button", { name: "Edit (E)" }).click();
}

async function beatsAfter(page, edits) {
  await expect(page.locator(".editing .count")).toHaveText(new RegExp(`^${edits} edit`));
  return (await resultOf(page, "beats")).tables.beats;
}

async function reload(page) {
  await expect(page.locator("[data-unsaved]")).toHaveAttribute("data-unsaved", "0");
  await page.reload();
  await expect(page.locator(".drop-zone")).toBeVisible();
}

test("beats are deleted, added on their peak, moved and relabelled, and each step can be undone", async ({ page }) => {
  await startEditing(page);
  const traces = page.locator(".traces");
  await traces.click(at(TIMES[3]));
  await page.keyboard.press("Delete");
  expect((await beatsAfter(page, 1)).time_s[3]).toBeCloseTo(TIMES[4], 2);

  await traces.click(at(TIMES[3] + 0.04));
  await page.keyboard.press("v");
  const restored = await beatsAfter(page, 3);
  expect(restored.time_s[3]).toBeCloseTo(TIMES[3], 2);
  expect(restored.label.slice(2, 5)).toEqual(["N", "V", "N"]);

  const { width } = await traces.boundingBox();
  await drag(page, traces, (100 * TIMES[5]) / width, (100 * TIMES[5] + 20) / width);
  expect((await beatsAfter(page, 4)).time_s[5]).toBeCloseTo(TIMES[5] + 0.2, 1);

  await traces.press("Shift+P");
  expect((await beatsAfter(page, 5)).label.filter((label) => label === "P").length).toBeGreaterThan(0.9 * TIMES.length);

  for (let step = 0; step < 5; step++) await page.keyboard.press("Control+z");
  expect((await beatsAfter(page, 0)).time_s).toEqual(TIMES.map((time) => expect.closeTo(time, 2)));
  await page.keyboard.press("Control+Shift+z");
  expect((await beatsAfter(page, 1)).time_s).toHaveLength(TIMES.length - 1);
});

test("beat-match steps to each beat that was changed", async ({ page }) => {
  await startEditing(page);
  await page.getByLabel("Start of the view").fill("2:00");
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Next beat" }).click();
  await page.keyboard.press("Delete");
  await expect(page.locator(".editing .count")).toHaveText("1 edit");
  await page.keyboard.press("Home");
  await page.getByLabel("Search methods").fill("beat-match");
  await page.keyboard.press("Enter");
  await expect(readout(page, "beat-match", "extra")).toHaveText("1");
  await card(page, "beat-match").getByRole("button", { name: "Next of the disagreements" }).click();
  await expect(page.getByLabel("Start of the view")).toHaveValue(/^2:0[01]/);
});

test("a study replays with the same numbers, on the command line and in a fresh page", async ({ page }) => {
  await startEditing(page);
  await page.locator(".traces").click(at(TIMES[3]));
  await page.keyboard.press("s");
  await page.getByRole("button", { name: "Exclude" }).click();
  await drag(page, page.locator(".overview"), 0.5, 0.6);
  expect((await beatsAfter(page, 2)).time_s.filter((time) => time > 161 && time < 191)).toEqual([]);
  await card(page, "hrv-time-domain").getByRole("button", { name: "Parameters" }).click();
  await card(page, "hrv-time-domain").locator('[title="artefacts"] select').selectOption("correct");
  const { values } = await resultOf(page, "hrv-time-domain");
  expect(values.corrected.value).toBe(2);

  const text = String(await saved(page, page.getByRole("button", { name: "Save study" })));
  expect(text).not.toContain("made");
  const study = scratch("study.heartbench", text);
  expect(json("run", "hrv", wfdbRecord()[0], "--study", study).results["hrv-time-domain"].values).toEqual(values);
  expect(heartbench("run", "hrv", rrFile(), "--study", study)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not made from"),
  });

  await page.getByRole("button", { name: "Forget everything" }).click();
  await page.getByRole("button", { name: "Delete them" }).click();
  await expect(page.getByRole("alert")).toContainText("forgotten");
  await reload(page);
  await drop(page, study);
  await expect(page.getByRole("alert")).toContainText("ECG of 5 min 20 s");
  await drop(page, ...wfdbRecord());
  expect((await resultOf(page, "hrv-time-domain")).values).toEqual(values);
});

test("edits return after a reload until they are forgotten, and a bad study changes nothing", async ({ page }) => {
  await startEditing(page);
  await page.locator(".traces").click(at(TIMES[3]));
  await page.keyboard.press("v");
  await expect(readout(page, "beats", "ventricular")).toHaveText("1");
  const text = String(await saved(page, page.getByRole("button", { name: "Save study" })));
  for (const [content, cause] of [
    [text.slice(0, -30), "damaged"],
    [text.replace('"format":2', '"format":99'), "newer release"],
  ]) {
    await drop(page, scratch("bad.heartbench", content));
    await expect(page.getByRole("alert")).toContainText(cause);
  }
  await reload(page);
  await drop(page, ...wfdbRecord());
  await expect(readout(page, "beats", "ventricular")).toHaveText("1");
  await page.getByRole("button", { name: "Forget everything" }).click();
  await page.getByRole("button", { name: "Delete them" }).click();
  await expect(page.getByRole("alert")).toContainText("forgotten");
  await reload(page);
  await drop(page, ...wfdbRecord());
  await expect(readout(page, "beats", "ventricular")).toHaveText("0");
});

test("a dragged T end reaches the waves table", async ({ page }) => {
  await drop(page, ...wfdbRecord("short", 20));
  await settled(page);
  await page.getByLabel("Search methods").fill("waves");
  await page.keyboard.press("Enter");
  const before = (await resultOf(page, "waves")).tables.waves.t_off_s;
  await page.getByRole("button", { name: "Edit (E)" }).click();
  await page.getByRole("checkbox", { name: "Waves" }).check();
  const traces = page.locator(".traces");
  await expect(traces).toHaveAttribute("data-waves", /^\d\d/);
  const { width } = await traces.boundingBox();
  await drag(page, traces, (100 * before[3]) / width, (100 * before[3] + 10) / width);
  await expect(page.locator(".editing .count")).toHaveText("1 edit");
  expect((await resultOf(page, "waves")).tables.waves.t_off_s).toEqual(
    before.with(3, expect.closeTo(before[3] + 0.1, 1.5)),
  );
});
