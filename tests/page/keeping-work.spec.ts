/** No action, second tab or older file destroys work without asking, and every change can be undone. */
import { expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { heartbench, json } from "../support/cli.js";
import { beatTimes, intervals, rowsIn, rrFile, scratch, wfdbRecord } from "../support/files.js";
import { card, drop, PAGE, readout, resultOf, saved, settled, test } from "../support/page.js";

const TIMES = beatTimes(intervals(320));

async function startEditing(page) {
  await drop(page, ...wfdbRecord());
  await settled(page);
  await page.getByRole("button", { name: "Edit (E)" }).click();
}

async function markVentricular(page, beat) {
  await page.locator(".traces").click({ position: { x: 100 * TIMES[beat], y: 80 } });
  await page.keyboard.press("v");
}

async function expectVentricular(page, count) {
  await expect(readout(page, "beats", "ventricular")).toHaveText(String(count));
  await expect(page.locator("[data-unsaved]")).toHaveAttribute("data-unsaved", "0");
}

async function reopen(page, ...paths) {
  await expect(page.locator("[data-unsaved]")).toHaveAttribute("data-unsaved", "0");
  await page.reload();
  await expect(page.locator(".drop-zone")).toBeVisible();
  await drop(page, ...paths);
}

async function secondTab(context) {
  const tab = await context.newPage();
  await tab.goto(PAGE);
  await expect(tab.locator(".drop-zone")).toBeVisible();
  return tab;
}

async function setOnCard(page, method, name, value) {
  const form = card(page, method).locator("form");
  if (!(await form.isVisible())) await card(page, method).getByRole("button", { name: "Parameters" }).click();
  await form.locator(`[title="${name}"] select`).selectOption(value);
}

async function paramOf(page, method, name) {
  return (await resultOf(page, method)).params[name];
}

async function readAtRate(page, rate) {
  await page.getByRole("button", { name: "Change" }).click();
  await page.getByRole("dialog").getByLabel("Sampling rate").fill(rate);
  await page.getByRole("button", { name: "Read the file this way" }).click();
  await expect(page.getByRole("dialog")).toBeHidden();
}

test("two tabs keep the edits of both, and ask where they contradict each other", async ({ page, context }) => {
  const tab = await secondTab(context);
  await startEditing(page);
  await startEditing(tab);
  await markVentricular(page, 3);
  await expectVentricular(page, 1);
  await markVentricular(tab, 6);
  await expectVentricular(tab, 2);
  await expect(tab.getByRole("alert")).toContainText("another tab");

  await page.keyboard.press("Control+z");
  await page.getByRole("button", { name: "Take the other tab's work" }).click();
  await expectVentricular(page, 2);
  await reopen(page, ...wfdbRecord());
  await expectVentricular(page, 2);
});

test("an older study replaces newer work only if the user says so, and that can be undone", async ({ page }) => {
  await startEditing(page);
  await markVentricular(page, 3);
  await expectVentricular(page, 1);
  const older = scratch("older.heartbench", await saved(page, page.getByRole("button", { name: "Save study" })));
  await markVentricular(page, 6);
  await expectVentricular(page, 2);
  await setOnCard(page, "dfa", "artefacts", "keep");

  await reopen(page, older, ...wfdbRecord());
  await page.getByRole("button", { name: "Keep the work in this browser" }).click();
  await expectVentricular(page, 2);
  await drop(page, older);
  await page.getByRole("button", { name: "Use the study" }).click();
  await expectVentricular(page, 1);
  expect(await paramOf(page, "dfa", "artefacts")).toBe("exclude");
  await page.getByRole("button", { name: "Undo" }).click();
  await expectVentricular(page, 2);
  expect(await paramOf(page, "dfa", "artefacts")).toBe("keep");
});

test("edits stay on their beats at another rate, and starting afresh can be undone", async ({ page }) => {
  await startEditing(page);
  await markVentricular(page, 3);
  await page.locator(".traces").press("a");
  await page.getByLabel("Name this span").fill("first");
  await page.keyboard.press("Enter");
  const ventricularTimes = async () => {
    const { time_s, label } = (await resultOf(page, "beats")).tables.beats;
    return time_s.filter((_, beat) => label[beat] === "V");
  };
  await readAtRate(page, "400");
  expect(await ventricularTimes()).toEqual([expect.closeTo(0.9 * TIMES[3], 2)]);
  await readAtRate(page, "");
  expect(await ventricularTimes()).toEqual([expect.closeTo(TIMES[3], 2)]);
  await page.getByRole("button", { name: "Undo" }).click();
  await expect(page.locator("article .facts").first()).toContainText("400 Hz");

  await reopen(page, ...wfdbRecord());
  await page.getByRole("button", { name: "Start afresh" }).click();
  await expectVentricular(page, 0);
  await expect(page.locator(".chip")).toHaveCount(0);
  await page.getByRole("button", { name: "Undo" }).click();
  await expectVentricular(page, 1);
  await expect(page.locator(".chip")).toContainText("first");
});

test("without storage, the page asks before it is closed until the study is saved", async ({ page }) => {
  await page.evaluate(() => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("Full", "QuotaExceededError");
    };
  });
  const wouldAsk = () => page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
  await startEditing(page);
  expect(await wouldAsk()).toBe(false);
  await markVentricular(page, 3);
  await expect(page.getByRole("alert")).toContainText("cannot be autosaved");
  expect(await wouldAsk()).toBe(true);
  await page.getByRole("button", { name: "Close made.hea" }).click();
  await drop(page, ...wfdbRecord());
  await expectVentricular(page, 1);
  await saved(page, page.getByRole("button", { name: "Save study" }));
  expect(await wouldAsk()).toBe(false);
});

test("a shared setting reaches every card and recording, and a card that departs from it says so", async ({ page }) => {
  await drop(page, rrFile("a.txt"), rrFile("b.txt", 300));
  await setOnCard(page, "hrv-time-domain", "artefacts", "correct");
  for (const method of ["psd-ar", "dfa"]) expect(await paramOf(page, method, "artefacts")).toBe("correct");
  await setOnCard(page, "psd-periodogram", "window", "hamming");
  await card(page, "psd-periodogram").locator('.field:has([title="artefacts"])').getByLabel("This card only").check();
  await setOnCard(page, "psd-periodogram", "artefacts", "keep");

  await page.getByLabel("Workflow").selectOption("holter");
  expect(await paramOf(page, "prsa", "artefacts")).toBe("correct");
  await page.getByLabel("Workflow").selectOption("hrv");
  await page.getByRole("button", { name: /^b\.txt/ }).click();
  await expect(page.locator("article h1")).toHaveText("b.txt");
  await expect(card(page, "psd-periodogram").locator(".departures")).toContainText("keep");
  expect((await resultOf(page, "psd-periodogram")).params).toMatchObject({ window: "hamming", artefacts: "keep" });
  expect(await paramOf(page, "poincare", "artefacts")).toBe("correct");

  await reopen(page, rrFile("b.txt", 300));
  expect(await paramOf(page, "poincare", "artefacts")).toBe("correct");
});

test("a recording that was saved with other settings keeps them, and changes no other", async ({ page }) => {
  await drop(page, rrFile("a.txt"));
  await setOnCard(page, "dfa", "artefacts", "keep");
  await reopen(page, rrFile("b.txt", 300));
  await settled(page);
  await drop(page, rrFile("a.txt"));
  await expect(page.getByText("keeps the cards and settings")).toBeVisible();
  expect(await paramOf(page, "dfa", "artefacts")).toBe("keep");

  await page.getByRole("button", { name: "Batch" }).click();
  await page.getByRole("button", { name: "Analyse 2 recordings" }).click();
  await expect(page.getByText("do not all have the same settings")).toBeVisible();
  await page.getByRole("button", { name: "Use the batch's for all" }).click();
  await page.getByRole("button", { name: "Resume with 1 left" }).click();
  const rows = rowsIn(String(await saved(page, page.getByRole("button", { name: "Save CSV" }))));
  expect(rows.map(({ settings }) => settings)).toEqual(["", ""]);
});

test("a study keeps the protocol of recordings that are still loading, and the work on closed ones", async ({
  page,
}) => {
  const others = Array.from({ length: 10 }, (_, index) => rrFile(`rest${index}.txt`, 200 + 10 * index));
  await startEditing(page);
  await markVentricular(page, 3);
  await setOnCard(page, "dfa", "artefacts", "keep");
  await expectVentricular(page, 1);
  await reopen(page, ...wfdbRecord(), ...others);
  const save = async () => JSON.parse(String(await saved(page, page.getByRole("button", { name: "Save study" }))));
  expect((await save()).protocol.settings).toEqual({ "intervals.artefacts": "keep" });
  await page.getByRole("button", { name: "Close made.hea" }).click();
  expect((await save()).recordings.filter(({ edits }) => edits.length === 1)).toHaveLength(1);
});

test("a change in the batch can be undone there, and a cohort that it has outdated says so", async ({ page }) => {
  await drop(page, rrFile("a.txt"), rrFile("b.txt", 300));
  await page.getByRole("button", { name: "Batch" }).click();
  await page.getByRole("button", { name: "Analyse 2 recordings" }).click();
  await page.getByRole("button", { name: "Analyse as a cohort" }).click();
  await expect(page.locator("article h1")).toHaveText("hrv-batch.csv");
  await expect(page.getByText("The batch has changed")).toBeHidden();

  await page.getByRole("button", { name: /^Batch/ }).click();
  await page.locator(".shared-settings summary").click();
  const artefacts = page.locator('.shared-settings [title="artefacts"] select');
  await artefacts.selectOption("keep");
  await page.getByRole("button", { name: "Undo" }).click();
  await expect(artefacts).toHaveValue("exclude");
  await page.getByRole("button", { name: "Redo" }).click();
  await page.getByRole("button", { name: /^hrv-batch/ }).click();
  await expect(page.getByText("The batch has changed")).toBeVisible();
});

test("a method that opens its own example joins that example's cards", async ({ page }) => {
  await page.getByLabel("Search methods").fill("psd-lomb");
  await page.keyboard.press("Enter");
  await expect(card(page, "psd-lomb").locator(".outcome")).toBeVisible();
  await expect(card(page, "hrv-time-domain")).toBeVisible();
});

test("a batch takes its workflow from the recordings, though a spreadsheet sorts first", async ({ page }) => {
  const rows = Array.from({ length: 4800 }, (_, sample) => `${sample / 4},${140 + 5 * Math.sin(sample / 20)},10`);
  const traces = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((id) =>
    scratch(`t${id}.csv`, ["time_s,FHR,UC", ...rows.slice(id)].join("\n")),
  );
  await drop(page, scratch("outcomes.csv", "id,group\nt1,a\nt2,b\nt3,a\n"), ...traces);
  await page.getByRole("button", { name: "Batch" }).click();
  await expect(page.getByRole("combobox", { name: "Analysis" })).toHaveValue("ctg");
});

test("an edit that finds no beat is named in the page, on the command line and in the batch", async ({ page }) => {
  await startEditing(page);
  await markVentricular(page, 3);
  await expectVentricular(page, 1);
  const content = JSON.parse(String(await saved(page, page.getByRole("button", { name: "Save study" }))));
  content.recordings[0].edits.push({ edit: "delete-beat", time_s: (TIMES[40] + TIMES[41]) / 2 });
  const study = scratch("study.heartbench", JSON.stringify(content));
  await drop(page, study);
  await expect(page.locator(".unmatched")).toContainText("1 edit found no target");

  const [header] = wfdbRecord();
  expect(heartbench("run", "dfa", header, "--study", study).stderr).toContain("1 edit found no target");
  const { provenance } = json("run", "dfa", header, "--study", study);
  expect(provenance).toMatchObject({ profile: "adult", edits_applied: 1, edits_unmatched: 1 });
  expect(provenance.models.map(({ name }) => name)).toEqual(["beats"]);
  heartbench("batch", "dfa", header, "--study", study, "--out", scratch("table.csv"));
  expect(rowsIn(readFileSync(scratch("table.csv"), "utf8"))).toMatchObject([{ edits: "2", "unmatched edits": "1" }]);
});
