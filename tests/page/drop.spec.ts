import { expect } from "@playwright/test";
import { zipSync } from "fflate";
import { once } from "node:events";
import { createServer } from "node:http";
import { dirname } from "node:path";
import { json } from "../support/cli.js";
import { ecg, intervals, picture, publicData, rrFile, scratch, truth, wfdbRecord } from "../support/files.js";
import { card, drop, PAGE, readout, resultOf, saved, settled, test } from "../support/page.js";

test("a dropped record shows its trace, beats, HRV and spectrum, as the command line has them", async ({ page }) => {
  const real = publicData("mitdb/101.hea");
  const files = real ? [real, real.replace(/hea$/, "dat")] : wfdbRecord();
  await drop(page, ...files);
  await expect(page.locator(".traces")).toHaveAttribute("data-samples", /^\d{4}$/);
  await expect(page.locator(".traces")).toHaveAttribute("data-beats", /^\d\d$/);
  await expect(card(page, "psd-periodogram").locator("canvas[data-drawn]").first()).toBeVisible();
  const { results } = json("run", "hrv", files[0]);
  for (const key of ["sdnn", "rmssd"]) {
    await expect(readout(page, "hrv-time-domain", key)).toHaveText(
      results["hrv-time-domain"].values[key].value.toFixed(1),
    );
  }
  for (const method of ["hrv-time-domain", "psd-periodogram"]) {
    expect((await resultOf(page, method)).values).toEqual(results[method].values);
  }
});

test("the numbers are those of the beats that went into the signal", async ({ page }) => {
  await page.locator(".drop-zone input").setInputFiles(wfdbRecord());
  const { values } = await resultOf(page, "hrv-time-domain");
  for (const [key, expected] of Object.entries(truth(intervals(320))))
    expect(values[key].value).toBeCloseTo(expected, 0);
});

test("neither the page nor a worker can reach a server", async ({ browser }) => {
  const heard = [];
  const server = createServer((request, response) => {
    heard.push(request.url);
    response.writeHead(200, { "Access-Control-Allow-Origin": "*" }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `http://127.0.0.1:${server.address().port}`;
  const attempt = (url) =>
    fetch(url).then(
      () => "reached",
      () => "blocked",
    );
  const page = await browser.newPage();
  try {
    await page.goto(`file://${scratch("open.html", "<p>No policy")}`);
    expect(await page.evaluate(attempt, `${address}/control`)).toBe("reached");
    await page.goto(PAGE);
    await page.locator(".drop-zone input").setInputFiles(rrFile());
    await settled(page);
    expect(page.workers().length).toBeGreaterThan(1);
    for (const scope of [page, ...page.workers()])
      expect(await scope.evaluate(attempt, `${address}/leak`)).toBe("blocked");
    expect(heard).toEqual(["/control"]);
  } finally {
    await page.close();
    server.close();
  }
});

test("a bad file gets one sentence, and what was open stays open", async ({ page }) => {
  await drop(page, rrFile());
  const sdnn = truth(intervals(320)).sdnn.toFixed(1);
  await expect(readout(page, "hrv-time-domain", "sdnn")).toHaveText(sdnn);
  for (const [path, cause] of [
    [picture(), /^photo\.png .*(picture|image)/],
    [scratch("empty.csv", ""), /^empty\.csv .*empty/],
    [wfdbRecord()[1], /^made\.dat .*made\.hea/],
  ]) {
    await drop(page, path);
    await expect(page.getByRole("alert")).toHaveText(cause);
    await expect(page.getByRole("alert")).not.toHaveText(/\. ./);
    await expect(page.locator("nav li")).toHaveCount(1);
    await expect(readout(page, "hrv-time-domain", "sdnn")).toHaveText(sdnn);
  }
});

test("the files of a record may come one at a time", async ({ page }) => {
  const [header, signal] = wfdbRecord();
  await drop(page, signal);
  await expect(page.getByRole("alert")).toBeVisible();
  await drop(page, header);
  await settled(page);
  await expect(page.locator("article .facts").first()).toContainText("360 Hz");
});

test("samples that came first open once their description follows", async ({ page }) => {
  await drop(
    page,
    scratch("lab.txt", [...ecg(30, 1000)].map((value) => `${value.toFixed(3)} ${(-value).toFixed(3)}`).join("\n")),
  );
  await expect(page.getByRole("dialog")).toBeVisible();
  const description =
    "Points for Each Channel = 30000\nData Sampling Rate = 1000 points/second\nChannel Number Channel Label\n1 I\n2 II\n";
  await drop(page, scratch("lab.inf", description));
  await expect(page.locator("article .facts").first()).toContainText("1000 Hz");
  await expect(page.locator("nav li")).toHaveCount(1);
});

test("namesakes in a zip, in a folder or side by side are all listed, each with its folder", async ({ page }) => {
  const lists = [1, 2, 3].map((patient) => [`p${patient}/rr.txt`, Buffer.from(intervals(60 * patient).join("\n"))]);
  const paths = lists.map(([name, content]) => scratch(`cohort/${name}`, content));
  const labels = lists.map(([name]) => name);
  for (const [dropped, expected] of [
    [[scratch("cohort.zip", zipSync(Object.fromEntries(lists)))], labels],
    [[dirname(dirname(paths[0]))], labels],
    [paths, ["rr (1).txt", "rr (2).txt", "rr.txt"]],
  ]) {
    await page.goto(PAGE);
    await expect(page.locator(".drop-zone")).toBeVisible();
    for (let time = 0; time < 2; time++) {
      await drop(page, ...dropped);
      await settled(page);
      await expect(page.locator("nav li strong")).toHaveText(["Batch", ...expected]);
    }
  }
});

test("a browser that cannot read a dropped folder says so, and offers to choose it", async ({ page }) => {
  await page.evaluate(() => delete DataTransferItem.prototype.getAsFileSystemHandle);
  const folder = dirname(rrFile("cohort/rest.txt"));
  await drop(page, folder);
  await expect(page.getByRole("alert")).toContainText("cannot read the dropped folder cohort");
  await page.getByRole("alert").getByLabel("Choose a folder").setInputFiles(folder);
  await expect(page.locator("article h1")).toHaveText("rest.txt");
});

test("a file without a rate asks for it", async ({ page }) => {
  await drop(page, scratch("bare.csv", `ECG\n${[...ecg(90, 250)].map((value) => value.toFixed(3)).join("\n")}`));
  const dialog = page.getByRole("dialog");
  await expect(dialog.getByRole("alert")).toContainText("rate");
  await expect(dialog.getByRole("columnheader")).toHaveText(["ECG"]);
  await dialog.getByLabel("Sampling rate").fill("250");
  await dialog.getByRole("button", { name: "Read the file this way" }).click();
  expect((await resultOf(page, "hrv-time-domain")).values.mean_rr.value).toBeCloseTo(truth(intervals(90)).mean_rr, 0);
});

test("a file's name stays text", async ({ page }) => {
  await drop(page, rrFile("<img src=x onerror=alert(1)>.txt"));
  await expect(page.locator("article h1")).toHaveText("<img src=x onerror=alert(1)>.txt");
  await expect(page.locator("img")).toHaveCount(0);
});

test("an exported signal is saved with its beats, which are used when both are dropped", async ({ page }) => {
  await drop(page, ...wfdbRecord("made", 20));
  const paths: Promise<string>[] = [];
  page.on("download", (download) => {
    const path = scratch(download.suggestedFilename());
    paths.push(download.saveAs(path).then(() => path));
  });
  await page.getByRole("button", { name: "Export" }).click();
  await page.getByRole("button", { name: "Save", exact: true }).click();
  await expect.poll(() => paths.length).toBe(2);
  await drop(page, ...(await Promise.all(paths)));
  await expect(page.getByText("The beats that were exported to made_export.csv-work are used")).toBeVisible();
});

test("the signal exports with its values", async ({ page }) => {
  await drop(page, ...wfdbRecord("made", 20));
  await page.getByRole("button", { name: "Export" }).click();
  const rows = String(await saved(page, page.getByRole("button", { name: "Save", exact: true })))
    .trim()
    .split("\n");
  expect(rows.slice(1).map((row) => Number(row.split(",")[1]))).toEqual(
    [...ecg(20, 360)].map((value) => expect.closeTo(value, 2)),
  );
});
