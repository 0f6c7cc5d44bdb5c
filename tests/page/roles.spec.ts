/** Roles and profiles, as the command line, the page, a batch and a study each take them. */
import { expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { heartbench, json } from "../support/cli.js";
import { ecg, intervals, rowsIn, scratch, truth } from "../support/files.js";
import { drop, resultOf, saved, settled, test } from "../support/page.js";

const SECONDS = 130;
const RATE = 250;
const AMPLITUDE_MS = 6;

/** The ECG lies in the channel `Aux`. The one that is called ECG holds nothing. */
function misnamed() {
  const rows = [...ecg(SECONDS, RATE)].map((value, index) => `${index / RATE},0,${value.toFixed(4)}`);
  return scratch("misnamed.csv", ["time (s),ECG (mV),Aux (mV)", ...rows].join("\n"));
}

/** Intervals of 400 ms with a rhythm at 0.7 Hz, which lies in a foetus's HF and above an adult's. */
function foetalIntervals(name) {
  const rr = [];
  for (let time = 0; time < 400; time += rr.at(-1) / 1000) rr.push(400 + AMPLITUDE_MS * Math.sin(1.4 * Math.PI * time));
  return scratch(name, rr.map((interval) => interval.toFixed(3)).join("\n"));
}

test("a role decides which channel is analysed, alike in the page, its study and a batch", async ({ page }) => {
  const path = misnamed();
  const roles = ["--role", "ECG=other", "--role", "2=ecg"];
  expect(json("info", path).channels.map(({ role }) => role)).toEqual(["ecg", "unknown"]);
  expect(json("info", path, ...roles).channels.map(({ role }) => role)).toEqual(["other", "ecg"]);
  const { values } = json("run", "hrv-time-domain", path, ...roles);
  expect(values.rmssd.value / truth(intervals(SECONDS)).rmssd).toBeCloseTo(1, 1);

  await drop(page, path);
  await settled(page);
  await page.getByRole("button", { name: "Change" }).click();
  await page.getByText("What each channel is").click();
  await page.getByLabel("Role of ECG").selectOption("other");
  await page.getByLabel("Role of Aux").selectOption("ecg");
  await page.getByRole("button", { name: "Read the file this way" }).click();
  await expect.poll(async () => (await resultOf(page, "hrv-time-domain")).values).toEqual(values);

  const study = scratch("study.heartbench", await saved(page, page.getByRole("button", { name: "Save study" })));
  expect(json("run", "hrv-time-domain", path, "--study", study).values).toEqual(values);
  for (const options of [roles, ["--study", study]]) {
    const table = scratch("table.csv");
    expect(heartbench("batch", "hrv-time-domain", path, "--out", table, ...options).status).toBe(0);
    expect(Number(rowsIn(readFileSync(table, "utf8"))[0]["rmssd (ms)"])).toBeCloseTo(values.rmssd.value, 4);
  }
});

test("a foetus's intervals get foetal bands, by the profile or by the file's name", async ({ page }) => {
  const path = foetalIntervals("rr.txt");
  const hf = (...args) => json("run", "psd-periodogram", ...args).values.hf.value / (AMPLITUDE_MS ** 2 / 2);
  expect(hf(path)).toBeLessThan(0.01);
  expect(hf(path, "--profile", "foetus")).toBeCloseTo(1, 0.7);
  expect(hf(foetalIntervals("foetal_rr.txt"))).toBeCloseTo(1, 0.7);
  expect(hf(foetalIntervals("foetal_rr.txt"), "--profile", "adult")).toBeLessThan(0.01);

  await drop(page, path);
  await settled(page);
  await page.getByRole("button", { name: "Change" }).click();
  await page.getByLabel("Whose heart").selectOption("foetus");
  await page.getByRole("button", { name: "Read the file this way" }).click();
  await expect(page.locator(".title .facts").first()).toContainText("Foetus");
  const { values } = json("run", "psd-periodogram", path, "--profile", "foetus");
  expect((await resultOf(page, "psd-periodogram")).values).toEqual(values);
});

test("the profile chooses between the two hearts of abdominal leads", () => {
  const folder = scratch("simulated");
  heartbench("simulate", "abdomen", "--set", "maternal_hr=80", "--set", "fetal_hr=140", "--out", folder);
  const rate = (...args) =>
    json("run", "hrv-time-domain", `${folder}/simulated-abdomen.edf`, ...args).values.mean_hr.value;
  expect(Math.abs(rate() - 140)).toBeLessThan(7);
  expect(Math.abs(rate("--profile", "adult") - 80)).toBeLessThan(7);
});

test("a wrong role, channel or profile is named, with the choices", () => {
  for (const [option, message] of [
    [["--role", "Aux=lead"], /one of ecg, intracardiac.*not "lead"/],
    [["--role", "Aux"], /CHANNEL=ROLE/],
    [["--role", "V9=ecg"], /no channel "V9"; choose from ECG, Aux/],
    [["--profile", "rat"], /one of adult, foetus/],
  ]) {
    expect(heartbench("info", misnamed(), ...option).stderr).toMatch(message);
  }
});
