// What each validation suite shows of which methods. A method that stands nowhere here was tested on simulation only.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Failure, root } from "../lib/shell.mjs";

/** The strongest first. */
export const LEVELS = {
  reference: { name: "Real references", meaning: "Scored on real recordings against their annotations or outcomes" },
  peer: { name: "Independent tool", meaning: "Compared on the same input with another program or implementation" },
  simulation: { name: "Simulation only", meaning: "Tested against simulated truth and closed forms, and nothing else" },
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

/** A suite's code, with that of the peers which it asks. @param {string} suite */
function sourceOf(suite) {
  /** @param {string} path */
  const read = (path) => readFileSync(join(root, "scripts/validate", path), "utf8");
  const own = read(`suites/${suite}.ts`);
  return own + [...own.matchAll(/askPeer\("([^"]+)"/g)].map(([, name = ""]) => read(`peers/${name}`)).join("");
}

/**
 * Each level that a method reaches, with the suites that show it.
 * @param {string} id
 * @returns {{ name: string, suites: string[] }[]}
 */
export function evidenceFor(id) {
  const levels = /** @type {const} */ (["reference", "peer"]).map((level) => ({
    name: LEVELS[level].name,
    suites: Object.keys(SUITES).filter((suite) => SUITES[suite]?.[level]?.includes(id)),
  }));
  for (const suite of levels.flatMap(({ suites }) => suites)) {
    if (!new RegExp(`["\`]${id}["\`.{]`).test(sourceOf(suite))) {
      throw new Failure(`The suite ${suite} does not run ${id}.`);
    }
  }
  const reached = levels.filter(({ suites }) => suites.length > 0);
  return reached.length > 0 ? reached : [{ name: LEVELS.simulation.name, suites: [] }];
}
