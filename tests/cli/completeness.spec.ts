/** Every method of the theses is in the catalogue, and an included id does what its name says. */
import { expect, test } from "@playwright/test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { heartbench, json } from "../support/cli.js";
import { root, rowsIn, rrFile, scratch } from "../support/files.js";
import { library } from "../support/library.js";

/** The included ids that select no choice, each with the value, table, figure or parameter that shows its work. */
const SHOWN_BY = {
  axis: "qrs_axis",
  "psd-welch": "overlap",
  "metric-se": "se_yen",
  "svm-eps-huber": "epsilon",
  "svm-bootstrap-tuning": "Bootstrap tuning",
  "ridge-cv-bootstrap": "scl_effect_low",
  rqa: "rec",
  tinn: "tinn",
  "stress-index": "stress_index",
  "aa-qse": "qse",
  "aa-negentropy": "negentropy",
  "cancel-pp": "pp_above_mtms",
  "od-at": "od_at",
  "od-shape": "od_shape",
  "optimal-shrinkage": "Shrinkage",
  "nonlocal-median": "fetal_neighbours",
  "deshape-stft": "De-shaping",
  "deshape-rpeaks": "maternal_beats",
  "fecg-sqi": "candidates",
  "pt-fqrs": "Energy detector",
  "beat-morphology": "pearson",
  "pca-performance-index": "Principal components",
  "hotelling-t2": "hotelling",
  "kaplan-meier": "kaplan_meier",
  "log-rank": "log_rank_p",
  "cox-regression": "cox",
  logda: "auc_logistic",
  ...Object.fromEntries(["lda", "qda", "knn", "svm", "mlp"].map((id) => [id, `auc_${id}`])),
};

test("every id in the headings of the method sheets is an entry or is included in one", () => {
  const folder = join(root, "../shared/methods");
  if (!existsSync(folder)) console.log("SKIPPED the method sheets, because ../shared/methods does not exist");
  test.skip(!existsSync(folder));
  const headings = readdirSync(folder).flatMap(
    (name) => readFileSync(join(folder, name), "utf8").match(/^##.*/gm) ?? [],
  );
  const ids = headings.flatMap(
    (heading) => heading.match(/(?<=`)[a-z][a-z\d-]*(?=`)|(?<=^#+ )[a-z][a-z\d-]*(?= \()/g) ?? [],
  );
  expect(ids.length).toBeGreaterThan(100);
  const known = json("methods").flatMap(({ id, includes }) => [id, ...includes]);
  expect(ids.filter((id) => !known.includes(id))).toEqual([]);
});

test("an included id selects its choice, or names something that its entry gives", { tag: "@slow" }, async () => {
  const { catalogue, Recording } = await library();
  const { methods, variants } = catalogue();
  for (const method of methods.filter(({ includes }) => includes.length > 0)) {
    const recording = Recording.example(method.example);
    const selecting = method.includes.filter((id) => Object.keys(variants[id]).length > 0);
    const stages = method.includes.filter((id) => !selecting.includes(id));
    if (stages.length > 0) {
      const { values, tables, figures, params } = recording.run(stages[0]);
      const shown = [...Object.keys({ ...values, ...tables, ...params }), ...figures.map(({ title }) => title)];
      for (const id of stages) expect(shown, id).toContain(SHOWN_BY[id]);
    }
    // Each run of wd-review applies every recipe, so two of them will do.
    const outcomes = selecting.slice(0, method.id === "wd-review" ? 2 : undefined).map((id) => {
      const { params, values, tables } = recording.run(id);
      expect(params, id).toMatchObject(variants[id]);
      return JSON.stringify([values, tables]);
    });
    expect(new Set(outcomes).size, method.id).toBe(outcomes.length);
    for (const id of selecting) expect(id.endsWith(Object.values(variants[id])[0]), id).toBe(true);
    recording.close();
  }
});

test("run and batch take an included id, and --set overrides it", () => {
  const path = rrFile();
  const byName = json("run", "aaft", path);
  expect(byName).toEqual(json("run", "surrogates", path, "--set", "variant=aaft"));
  expect(json("run", "aaft", path, "--set", "variant=phase").params.variant).toBe("phase");
  const table = scratch("table.csv");
  expect(heartbench("batch", "aaft", path, "--out", table).status).toBe(0);
  const [row] = rowsIn(readFileSync(table, "utf8"));
  for (const [key, { value }] of Object.entries(byName.values)) expect(Number(row[key]), key).toBeCloseTo(value, 4);
});
