/** What each release stored opens whole, and gives what it gave then. A release's folder in `stored/` is never edited. */
import { expect } from "@playwright/test";
import { readdirSync } from "node:fs";
import { json } from "../support/cli.js";
import { drop, resultOf, settled, test } from "../support/page.js";
import { pathOf, readPinned } from "./pinned.js";

/** A better detector may move a mark by a sample. A lost edit, span or setting moves some value by more. */
const TOLERANCE = 0.01;

function expectValues(result, expected) {
  for (const [key, value] of Object.entries(expected)) {
    const error = Math.abs(result.values[key].value - value);
    expect(error, `${result.method} ${key}`).toBeLessThanOrEqual(TOLERANCE * Math.abs(value));
  }
}

async function expectWorkInPage(page, recording, { edits, values }) {
  await drop(page, recording);
  await expect(page.locator("article h1")).toHaveText(recording.split(/[\\/]/).at(-1));
  await settled(page);
  await page.getByRole("button", { name: "Edit (E)" }).click();
  await expect(page.locator(".editing .count")).toHaveAttribute("data-edits", String(edits));
  for (const [method, expected] of Object.entries(values)) expectValues(await resultOf(page, method), expected);
}

/** Leaves the browser's storage as the release left it. */
async function seedStorage({ database, version, store, entries }) {
  const finished = (request, event) => new Promise((resolve) => request.addEventListener(event, resolve));
  await finished(indexedDB.deleteDatabase(database), "success");
  const opening = indexedDB.open(database, version);
  opening.onupgradeneeded = () => {
    const objects = opening.result.createObjectStore(store);
    for (const [hash, text] of Object.entries(entries)) objects.put(text, hash);
  };
  await finished(opening, "success");
  opening.result.close();
}

for (const release of readdirSync(pathOf("stored"))) {
  const stored = (name) => pathOf(`stored/${release}/${name}`);
  const { works, models } = readPinned(`stored/${release}/expected.json`);

  test.describe(`stored by release ${release}`, () => {
    test("its study replays on the command line, and the recordings alone give something else", () => {
      for (const [name, { values }] of Object.entries(works)) {
        for (const [method, expected] of Object.entries(values)) {
          expectValues(json("run", method, stored(name), "--study", stored("study.heartbench")), expected);
        }
        const expectAllWithoutStudy = () => {
          for (const [method, expected] of Object.entries(values)) {
            expectValues(json("run", method, stored(name)), expected);
          }
        };
        expect(expectAllWithoutStudy, name).toThrow();
      }
    });

    test("its study opens in the page", { tag: "@slow" }, async ({ page }) => {
      await drop(page, stored("study.heartbench"));
      await expect(page.getByRole("alert")).toContainText("5 recordings");
      for (const [name, work] of Object.entries(works)) await expectWorkInPage(page, stored(name), work);
    });

    test("its autosave returns in the page", async ({ page }) => {
      await page.evaluate(seedStorage, readPinned(`stored/${release}/autosave.json`));
      await page.reload();
      await expect(page.locator(".drop-zone")).toBeVisible();
      for (const [name, work] of Object.entries(works)) await expectWorkInPage(page, stored(name), work);
    });

    test("its models give the same probabilities", () => {
      for (const [name, { input, probabilities }] of Object.entries(models)) {
        const { tables, values } = json("run", "apply-model", stored(input), "--model", stored(name));
        const actual = tables.predictions?.probability ?? [values.probability.value];
        expect(actual, name).toEqual(probabilities.map((probability) => expect.closeTo(probability, 6)));
      }
    });
  });
}
