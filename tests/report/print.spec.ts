import { expect, test } from "@playwright/test";
import { catalogue, figureToSvg, Recording } from "../../dist/index.mjs";
import { gridSpacing, printed } from "./pdf.js";

const PAPERS = ["A4", "Letter"];
const SCALE = /mm\/s|mm\/mV|cm\/min ·/;
/** No page has a smaller margin. */
const MARGIN_MM = 8.5;

function reportOn(example, run) {
  const recording = Recording.example(example);
  const html = recording.report(run(recording));
  recording.close();
  return html;
}

const sheetReport = (settings = {}) => reportOn("twelve-leads", (ecg) => ecg.run("ecg-sheet", { settings }));
const landscape = (sheets) => sheets.filter(({ width, height }) => width > height);
const within = (expected) => expected.map((mm) => expect.closeTo(mm, 2));

for (const paper of PAPERS) {
  test(`every layout of the 12-lead sheet prints whole on ${paper}, at 25 mm/s and 10 mm/mV`, async ({ page }) => {
    for (const [layout, rows] of Object.entries({ "3x4": 4, "6x2": 7, "12x1": 12 })) {
      await page.setContent(sheetReport({ layout }));
      const pulses = [];
      for (const sheet of landscape(await printed(page, paper))) {
        expect(sheet.words).toContain("25 mm/s · 10 mm/mV");
        expect(sheet.words).toContain(catalogue().examples.find(({ id }) => id === "twelve-leads").title);
        const paths = await sheet.paths();
        expect(gridSpacing(paths)).toEqual(within([1, 1]));
        pulses.push(...paths.filter((path) => path.length === 6));
      }
      // A calibration pulse is 0.2 s of 1 mV.
      const sizes = pulses.map(([, foot, start, end]) => [end[0] - start[0], start[1] - foot[1]]);
      expect(sizes, layout).toEqual(Array(rows).fill([expect.closeTo(5, 0.8), expect.closeTo(10, 0.8)]));
    }
  });

  test(`the CTG strip prints on ${paper} at its paper speed and 20 bpm/cm`, async ({ page }) => {
    // Fine lines lie 5 bpm apart, and 30 s at 1 cm/min or 10 s at 3 cm/min.
    for (const paper_speed of [1, 3]) {
      const run = (ctg) => ctg.run("ctg-events", { settings: { paper_speed }, until: 1800 });
      await page.setContent(reportOn("labour", run));
      const strips = landscape(await printed(page, paper));
      expect(strips).toHaveLength(Math.ceil((30 * paper_speed) / 24));
      for (const strip of strips) {
        expect(strip.words).toContain(`${paper_speed} cm/min · 20 bpm/cm`);
        expect(gridSpacing(await strip.paths())).toEqual(within([5, 2.5]));
      }
    }
  });
}

test("a sheet claims no scale on a screen, on paper too small for it, or in height without calibration", async ({
  page,
}) => {
  await page.setContent(sheetReport());
  for (const claim of await page.getByText(SCALE).all()) await expect(claim).toBeHidden();
  expect((await printed(page, "A5")).map(({ words }) => words).join(" ")).not.toMatch(SCALE);

  // The page draws a figure from its data alone.
  const [figure] = Recording.example("twelve-leads").run("ecg-sheet").figures;
  expect(JSON.stringify(figure)).not.toMatch(SCALE);
  expect(figureToSvg(figure)).toContain("25 mm/s · 10 mm/mV");
  figure.panels[0].y.unit = "";
  expect(figureToSvg(figure)).not.toContain("mm/mV");
});

async function expectNothingCutOff(page, html) {
  // Few fonts are wider than these, and the last is on every computer.
  for (const [paper, font] of [
    ["A4", "Verdana, 'DejaVu Sans', sans-serif"],
    ["Letter", "monospace"],
  ]) {
    await page.setContent(html.replace("</style>", `body { font-family: ${font}; }</style>`));
    const sheets = await printed(page, paper);
    const isOff = ({ width, height }, { left, right, y }) =>
      left < MARGIN_MM || right > width - MARGIN_MM || y < MARGIN_MM || y > height - MARGIN_MM;
    expect(sheets.flatMap((sheet) => sheet.texts.filter((text) => isOff(sheet, text)))).toEqual([]);
    // Chromium shrinks every page if anything is too wide, and the title is set in 17 points.
    expect(sheets[0].texts[0].points).toBeCloseTo(17, 1);
  }
}

for (const { id, example } of catalogue().workflows) {
  test(`nothing in the ${id} report is wider than the page`, { tag: "@slow" }, async ({ page }) => {
    const html = reportOn(example, (recording) => recording.runWorkflow(id));
    await expectNothingCutOff(page, html);
  });
}

test("a table of many columns and long names keeps every cell", async ({ page }) => {
  const columns = Array.from({ length: 30 }, (_, column) => [`${"W".repeat(10 * column)}_${column}`, [-1e6 - column]]);
  const tables = { wide: Object.fromEntries([["name", ["M".repeat(200)]], ...columns]) };
  await expectNothingCutOff(
    page,
    reportOn("rr-hour", (rr) => ({ ...rr.run("poincare"), figures: [], tables, main_table: "wide" })),
  );
  const words = (await printed(page, "A4")).map((sheet) => sheet.words).join(" ");
  for (const [, [number]] of columns) expect(words).toContain(String(number));
});
