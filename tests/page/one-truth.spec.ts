/** After a seeded random sequence of edits, settings and spans, every way to a number gives the same one. */
import { expect } from "@playwright/test";
import { appendFileSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { heartbench, json } from "../support/cli.js";
import { rowsIn, rrFile, scratch } from "../support/files.js";
import { library, withExample } from "../support/library.js";
import { drag, drop, resultOf, saved, settled, test } from "../support/page.js";

/** Another seed is tried with `SEED=2 npx playwright test one-truth`. */
const SEED = Number(process.env.SEED ?? 1);
const ACTIONS = 12;

/** The example and its seconds, and the shared settings with the values to try. */
const CASES = {
  hrv: ["ectopy", 320, { artefacts: ["correct", "keep"], detrend: ["mean", "smoothness-priors"], hf_limit: [0.5] }],
  holter: ["rr-hour", 3600, { artefacts: ["correct", "keep"], prematurity: [10], start_hour: [21.5], lf_limit: [0.2] }],
  "resting-ecg": ["twelve-leads", 10, {}],
  "atrial-fibrillation": ["persistent-af", 40, { leads: ["all"], length: [20], working_rate: [200] }],
  repolarisation: ["dispersed-t-waves", 120, { last_tolerance: [40, 60], fewest_beats: [20, 30], leads: ["all"] }],
  "fetal-ecg": ["pregnancy", 60, { artefacts: ["correct", "keep"], largest_change: [10], hf_limit: [1.2] }],
  electrogram: ["atrial-electrograms", 20, { blanking: [80, 120], cancel: ["off", "tms"], window: [4] }],
  ctg: ["labour", 3000, { rule: ["figo"], criteria: ["either", "both"], fewest_segments: [2] }],
};
const TABLE_CASES = {
  "substrate-map": { point: [7, 40], radius: [5, 8], smoothing: [1] },
  cohort: { positive: [] },
};

/** Mulberry32. */
function randomFrom(text) {
  let state = [...text].reduce((sum, letter) => 31 * sum + letter.charCodeAt(0), SEED) % 2 ** 31;
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  return { next, pick: (items) => items[Math.floor(next() * items.length)] };
}

/** The example as a file that holds no beats beside its signal. */
function fileOf(example, until) {
  return withExample(example, (recording) => {
    const to = recording.info().kind === "rr" ? "beats-csv" : "csv";
    const path = scratch(`source/${example}.csv`, "");
    const write = (name, bytes) => name === `${example}.csv` && appendFileSync(path, bytes);
    recording.export(to, example, write, { until });
    return path;
  });
}

async function setShared(page, name, value) {
  const panel = page.locator(".shared-settings");
  if ((await panel.getAttribute("open")) === null) await panel.locator("summary").click();
  const control = panel.locator(`[title="${name}"] :is(select, input)`).first();
  if (typeof value === "string") await control.selectOption(value);
  else await control.fill(String(value)).then(() => control.press("Enter"));
}

async function pressInViewer(page, ...keys) {
  for (const key of keys) await page.locator(".traces").press(key);
}

/** The things that a user may do. */
function actionsOn(page, random, settings, hasBeats) {
  const overview = page.locator(".overview");
  const onBeat = (key) => async () => {
    const { width } = await overview.boundingBox();
    await overview.click({ position: { x: (0.2 + 0.6 * random.next()) * width, y: 20 } });
    await pressInViewer(page, ".", key);
  };
  const exclude = async () => {
    const from = 0.3 + 0.3 * random.next();
    await page.getByRole("button", { name: "Exclude", exact: true }).click();
    await drag(page, overview, from, from + 0.02 + 0.03 * random.next());
    await page.getByRole("button", { name: "Exclude", exact: true }).click();
  };
  const select = async () => {
    await pressInViewer(page, "Escape");
    await page.keyboard.down("Shift");
    await drag(page, overview, 0.02 + 0.1 * random.next(), 0.85 + 0.1 * random.next());
    await page.keyboard.up("Shift");
    await pressInViewer(page, "e");
  };
  const set = Object.entries(settings).map(
    ([name, values]) =>
      () =>
        setShared(page, name, random.pick(values)),
  );
  const undo = () => pressInViewer(page, "Control+z");
  const edits = hasBeats ? ["Delete", "v", "s", "]", "i"].map(onBeat) : [];
  // The last three make sure that every run has an edit, a span and a setting.
  const drawn = Array.from({ length: ACTIONS - 3 }, () => random.pick([...edits, ...set, exclude, select, undo]));
  return [...drawn, exclude, select, ...set.slice(0, 1)];
}

function numbersOf(results) {
  const values = Object.values(results).flatMap(({ method, values }) =>
    Object.entries(values).map(([key, { value }]) => [`${method}.${key}`, value]),
  );
  return Object.fromEntries(values);
}

async function cardResults(page) {
  await settled(page);
  const cards = await page.locator(".card:has(.outcome)").all();
  const results = {};
  for (const card of cards) {
    const method = await card.getAttribute("data-method");
    results[method] = await resultOf(page, method);
  }
  return results;
}

function numbersInRow(row) {
  const measured = Object.entries(row).filter(
    ([column]) => /^[a-z-]+\.\w/.test(column) && !column.startsWith("joined"),
  );
  return Object.fromEntries(
    measured.map(([column, cell]) => [column.split(" (")[0], cell === "" ? null : Number(cell)]),
  );
}

function readingsIn(html) {
  const lists = [...String(html).matchAll(/<dl class="values">(.*?)<\/dl>/g)].map(([, list]) => list);
  return lists.flatMap((list) => [...list.matchAll(/<dd>([^ <]+)/g)].map(([, text]) => text));
}

/** Whether a reading is the number, to the digits that it shows. */
function isReadingOf(text, value) {
  if (value === null) return text === "–";
  const [, decimals = "", power = 0] = /^-?\d+\.?(\d*)(?:e(.+))?$/.exec(text) ?? [];
  return Math.abs(Number(text) - value) <= 0.5000001 * 10 ** (Number(power) - decimals.length);
}

async function expectReportsAgree(page, numbers, reportPath) {
  const readings = readingsIn(await saved(page, page.getByRole("button", { name: "Report" })));
  expect(readingsIn(readFileSync(reportPath))).toEqual(readings);
  expect(readings).toHaveLength(Object.keys(numbers).length);
  expect(Object.entries(numbers).filter(([, value], index) => !isReadingOf(readings[index], value))).toEqual([]);
}

async function savedStudy(page) {
  return scratch("study.heartbench", await saved(page, page.getByRole("button", { name: "Save study" })));
}

for (const [workflow, [example, seconds, settings]] of Object.entries(CASES)) {
  test(`${workflow}: cards, study, batch, report and export agree`, { tag: "@slow" }, async ({ page }) => {
    test.slow();
    const file = await fileOf(example, seconds);
    await drop(page, file);
    await page.getByLabel("Workflow").selectOption(workflow);
    const untouched = numbersOf(json("run", workflow, file).results);
    await settled(page);
    await page.getByRole("button", { name: "Edit (E)" }).click();
    for (const action of actionsOn(page, randomFrom(workflow), settings, workflow !== "ctg")) await action();

    const cards = await cardResults(page);
    const numbers = numbersOf(cards);
    const { input, provenance } = Object.values(cards)[0];
    expect(numbers).not.toEqual(untouched);
    expect(provenance.edits_applied).toBeGreaterThan(0);
    expect(input.start_s).toBeGreaterThan(0);

    const study = await savedStudy(page);
    const report = scratch("report.html");
    const { results } = json("run", workflow, file, "--study", study, "--report", report);
    expect(numbersOf(results)).toEqual(numbers);
    for (const [method, card] of Object.entries(cards)) expect(results[method].provenance).toEqual(card.provenance);
    await expectReportsAgree(page, numbers, report);

    const table = scratch("table.csv");
    heartbench("batch", workflow, file, "--study", study, "--out", table);
    const [row] = rowsIn(readFileSync(table, "utf8").replace(/^\ufeff/, ""));
    expect(numbersInRow(row)).toEqual(numbers);
    expect([Number(row["start (s)"]), Number(row["end (s)"])]).toEqual([input.start_s, input.end_s]);

    await drop(page, rrFile());
    await page.getByRole("button", { name: "Batch" }).click();
    await page.getByRole("combobox", { name: "Analysis" }).selectOption(workflow);
    await page.getByRole("button", { name: "Analyse 2 recordings" }).click();
    const [pageRow] = rowsIn(
      String(await saved(page, page.getByRole("button", { name: "Save CSV" }))).replace(/^\ufeff/, ""),
    );
    expect(pageRow).toMatchObject(row);

    await expectExportAgrees(workflow, file, study, row, numbers);
  });
}

/** The whole recording is exported with its edits, and analysed over the row's span with the row's settings. */
async function expectExportAgrees(workflow, file, study, row, numbers) {
  const folder = dirname(scratch("export/.keep"));
  const to = workflow === "holter" ? "beats-csv" : "csv";
  const exported = heartbench("export", file, "--study", study, "--from", "0", "--to", to, "--out", folder);
  expect(exported.status, exported.stderr).toBe(0);
  const main = readdirSync(folder).find((name) => name === basename(file)) ?? readdirSync(folder)[0];
  const given = row.settings.split("; ").flatMap((pair) => (pair ? ["--set", pair] : []));
  const span = ["--from", row["start (s)"], "--until", row["end (s)"]];
  const reopened = numbersOf(json("run", workflow, join(folder, main), ...span, ...given).results);
  const differs = ([key, value]) => !(Math.abs(reopened[key] - value) <= 1e-6 * Math.abs(value) + 1e-9);
  const differences = Object.entries(numbers).filter(differs);
  expect(differences.map(([key, value]) => `${key}: ${value} became ${reopened[key]}`)).toEqual([]);
}

for (const [workflow, settings] of Object.entries(TABLE_CASES)) {
  test(`${workflow}: cards, study and report agree`, { tag: "@slow" }, async ({ page }) => {
    test.slow();
    const { workflows, examples } = (await library()).catalogue();
    const { example } = workflows.find(({ id }) => id === workflow);
    await page.getByRole("button", { name: examples.find(({ id }) => id === example).title }).click();
    await settled(page);
    const random = randomFrom(workflow);
    if (workflow === "cohort") {
      const positive = page
        .getByRole("form", { name: "Study design" })
        .locator('[title="positive"] :is(select, input)');
      const { columns } = await withExample(example, (recording) => recording.info());
      const { levels } = columns.find(({ name }) => /^(outcome|group)$/.test(name));
      const level = random.pick(levels);
      await positive.evaluate((control, value) => {
        control.value = value;
        control.dispatchEvent(new Event("change"));
      }, level);
    } else {
      for (const [name, values] of Object.entries(settings)) await setShared(page, name, random.pick(values));
    }
    const cards = await cardResults(page);
    const report = scratch("report.html");
    const { results } = json("run", workflow, "--example", "--study", await savedStudy(page), "--report", report);
    expect(numbersOf(results)).toEqual(numbersOf(cards));
    for (const name of Object.keys(settings)) {
      const used = Object.values(cards).flatMap(({ params }) => params[name] ?? []);
      expect(used.length).toBeGreaterThan(1);
      expect(new Set(used).size, name).toBe(1);
      expect(used[0]).not.toBe("");
    }
    await expectReportsAgree(page, numbersOf(cards), report);
  });
}
