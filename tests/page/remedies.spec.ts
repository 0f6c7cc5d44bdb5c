/** One refusal in the words of the page, the command line and the library. */
import { expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { heartbench } from "../support/cli.js";
import { ecg, intervals, rrFile, scratch } from "../support/files.js";
import { library } from "../support/library.js";
import { drop, test } from "../support/page.js";

const FLAG_OR_COMMAND = /--[a-z]|heartbench [a-z]/;

const samples = () => [...ecg(20, 250)].map((value) => value.toFixed(3));
const slowWave = () => Array.from({ length: 2000 }, (_, index) => (500 + 50 * Math.sin(index / 40)).toFixed(1));

const REFUSALS = [
  { name: "no-rate.csv", lines: () => ["ECG", ...samples()], option: "rate", labels: ["Sampling rate (Hz)"] },
  { name: "no-name.txt", lines: slowWave, option: "rate", labels: ["Sampling rate (Hz)", "Kind"] },
  { name: "wrong-unit.txt", lines: () => ["RR (s)", ...intervals(200)], option: "unit", labels: ["Unit"] },
  {
    name: "counted.txt",
    lines: () => ["RR (samples)", ...intervals(200).map(Math.round)],
    option: "rate",
    labels: ["Sampling rate (Hz)"],
  },
];

for (const { name, lines, option, labels } of REFUSALS) {
  test(`the refusal of ${name} names a control in the page and a flag on the command line`, async ({ page }) => {
    const path = scratch(name, lines().join("\n"));
    await drop(page, path);
    const dialog = page.getByRole("dialog");
    for (const label of labels) {
      await expect(dialog.getByRole("alert")).toContainText(`"${label}"`);
      await expect(dialog.getByLabel(label)).toBeVisible();
    }
    await expect(page.locator("body")).not.toContainText(FLAG_OR_COMMAND, { useInnerText: true });

    expect(heartbench("info", path).stderr).toContain(`--${option}`);

    const { openFile } = await library();
    const message = expect.not.stringMatching(FLAG_OR_COMMAND);
    expect(() => openFile(path)).toThrow(expect.objectContaining({ kind: "ambiguous", option, message }));
  });
}

test("a wrong choice in the reading dialog is answered with the dialog's own choices", async ({ page }) => {
  await drop(page, rrFile());
  await page.getByRole("button", { name: "Change" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Kind").selectOption("rr");
  await dialog.getByLabel("Unit").selectOption("mV");
  await dialog.getByRole("button", { name: "Read the file this way" }).click();
  await expect(dialog.getByRole("alert")).toContainText('set "Unit" to s, ms, bpm or samples.');
});

test("a batch on the command line names the flag in the row of a refused file", () => {
  const refused = scratch("no-rate.csv", ["ECG", ...samples()].join("\n"));
  const table = scratch("table.csv");
  heartbench("batch", "hrv-time-domain", refused, rrFile(), "--jobs", "2", "--out", table);
  expect(readFileSync(table, "utf8")).toContain("--rate");
});
