// The suite or test that gives each method its level of evidence.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Failure, root } from "../lib/shell.mjs";
import { code } from "./markdown.mjs";

/** The strongest first. */
export const LEVELS = {
  reference: { name: "Real references", meaning: "Scored on real recordings against their annotations or outcomes" },
  peer: { name: "Independent tool", meaning: "Compared on the same input with another program or implementation" },
  simulation: { name: "Simulation only", meaning: "A named test holds its core to simulated truth or a closed form" },
  snapshot: {
    name: "No truth",
    meaning: "Only a regression snapshot holds its numbers, which is no evidence of accuracy",
  },
};

/** @type {Record<string, { reference?: string[], peer?: string[] }>} */
const SUITES = {
  beats: { reference: ["beats"] },
  waves: { reference: ["waves"], peer: ["median-beat", "qtc"] },
  "hrv-from-signal": { reference: ["hrv-time-domain"] },
  "hrv-peers": {
    peer: [
      ...["hrv-time-domain", "poincare", "rr-density-hti", "psd-periodogram", "psd-ar", "psd-lomb", "spectral-slope"],
      ...["apen", "sample-entropy", "multiscale-entropy", "dfa", "recurrence-quantification"],
    ],
  },
  turbulence: {
    reference: ["hrt-classic"],
    peer: ["hrt-classic", "prsa", "psd-lomb", "hdig-stationary"],
  },
  "atrial-fibrillation": { reference: ["af-episodes", "fwave-frequency"] },
  fetal: { reference: ["fetal-beats", "fecg-extract", "fecg-lowrank-bss"] },
  ctg: { reference: ["ctg-events", "fhr-accel-decel"] },
  "statistics-peers": {
    peer: [
      "group-tests",
      "cohort-stats",
      "feature-screening",
      "roc-loocv",
      "bland-altman",
      "ablation-amplitude-regression",
    ],
  },
  "learning-peers": {
    reference: ["classify"],
    peer: ["classify", "lr-multilead", "af-lda", "avp-svm", "avp-knn", "avp-ann"],
  },
};

/** For a method in no suite, the Rust test that holds it to a known truth. */
const SIMULATION_TESTS = /** @type {Record<string, string | undefined>} */ (
  JSON.parse(readFileSync(join(root, "scripts/docs/simulation-tests.json"), "utf8"))
);

/** The file of each Rust test that runs by default, by the test's name. */
const TEST_FILES = new Map(
  readdirSync(join(root, "crate"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".rs"))
    .map((name) => `crate/${name.replaceAll("\\", "/")}`)
    .sort()
    .flatMap((file) => {
      const tests = readFileSync(join(root, file), "utf8").matchAll(/#\[test\]\s+fn (\w+)/g);
      return [...tests].map(([, test]) => /** @type {const} */ ([test, file]));
    }),
);

/** A suite's code, with that of the peers which it asks. @param {string} suite */
function sourceOf(suite) {
  /** @param {string} path */
  const read = (path) => readFileSync(join(root, "scripts/validate", path), "utf8");
  const own = read(`suites/${suite}.ts`);
  return own + [...own.matchAll(/askPeer\("([^"]+)"/g)].map(([, name = ""]) => read(`peers/${name}`)).join("");
}

/** @param {string} id @param {"reference" | "peer"} level */
function suitesOf(id, level) {
  const suites = Object.keys(SUITES).filter((suite) => SUITES[suite]?.[level]?.includes(id));
  const absent = suites.find((suite) => !new RegExp(`["\`]${id}["\`.{]`).test(sourceOf(suite)));
  if (absent) throw new Failure(`The suite ${absent} does not run ${id}.`);
  return suites.map((suite) => `suite [${code(suite)}](../../scripts/validate/suites/${suite}.ts)`);
}

/** @param {string} id */
function simulationTestOf(id) {
  const test = SIMULATION_TESTS[id];
  if (test === undefined) return [];
  const file = TEST_FILES.get(test);
  if (!file)
    throw new Failure(`There is no Rust test ${test}, which scripts/docs/simulation-tests.json names for ${id}.`);
  return [`test [${code(test)}](../../${file})`];
}

/**
 * Each level that a method reaches, the strongest first, with links from docs/methods to what shows it.
 * @param {string} id
 */
export function evidenceFor(id) {
  const reached = [
    { name: LEVELS.reference.name, links: suitesOf(id, "reference") },
    { name: LEVELS.peer.name, links: suitesOf(id, "peer") },
    { name: LEVELS.simulation.name, links: simulationTestOf(id) },
  ].filter(({ links }) => links.length > 0);
  const snapshot = {
    name: LEVELS.snapshot.name,
    links: ["[regression snapshot](../../tests/release/regression.spec.ts)"],
  };
  return reached.length > 0 ? reached : [snapshot];
}
