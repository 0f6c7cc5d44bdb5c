// Installs what is missing, then runs every check. Naming steps runs only those: test.mjs [STEP]... | --quick
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ensurePython } from "./lib/python.mjs";
import { Failure, main, root, run, say } from "./lib/shell.mjs";
import {
  ensureChromium,
  ensureDragTools,
  ensureFirefox,
  ensureNodeModules,
  ensureRustLinters,
  wasmEnvironment,
} from "./lib/tools.mjs";
import { testInWorker } from "./lib/wasm-test.mjs";

/** @param {string[]} args */
function node(...args) {
  run(process.execPath, args, { stdio: "inherit" });
}

/** @param {string[]} options */
function playwright(...options) {
  process.env.CHROMIUM = ensureChromium().browser;
  process.env.FIREFOX = ensureFirefox();
  ensureDragTools();
  node("node_modules/@playwright/test/cli.js", "test", ...options);
}

/** @type {Record<string, () => void>} */
const STEPS = {
  build() {
    node("scripts/build.mjs");
  },
  "quick-build"() {
    node("scripts/build.mjs", "--quick");
  },
  docs() {
    node("scripts/docs.mjs", "--check");
  },
  "lint-rust"() {
    ensureRustLinters();
    run("cargo", ["fmt", "--all", "--check"]);
    run("cargo", ["clippy", "--locked", "--workspace", "--all-targets", "--", "-D", "warnings"]);
  },
  "lint-web"() {
    node("node_modules/prettier/bin/prettier.cjs", "--check", "--log-level", "warn", "web", "scripts", "tests");
    node("node_modules/eslint/bin/eslint.js", "--max-warnings", "0");
  },
  types() {
    node("node_modules/typescript/bin/tsc");
  },
  "lint-python"() {
    const python = ensurePython("linters");
    run(python, ["-m", "ruff", "check", "scripts"]);
    run(python, ["-m", "mypy", "scripts"]);
  },
  native() {
    run("cargo", ["test", "--locked", "--workspace", "--exclude", "heartbench-wasm"], { stdio: "inherit" });
  },
  "generated-types"() {
    node("scripts/types.mjs", "--check");
  },
  worker: testInWorker,
  browser() {
    playwright();
  },
  "quick-browser"() {
    playwright("tests/cli", "tests/release", "--grep-invert", "@slow");
  },
  validate() {
    const data = join(root, "../shared/data");
    if (existsSync(data)) node("scripts/validate.mjs", data, ...SUITES_IN_EVERY_RUN, "--skip-build");
    else say("SKIPPED validation on real recordings, because ../shared/data does not exist");
  },
};

/** Those that score patients, and the quick checks of files. `npm run validate` adds the slow comparisons with peers. */
const SUITES_IN_EVERY_RUN = [
  "beats",
  "waves",
  "atrial-fibrillation",
  "hrv-from-signal",
  "turbulence",
  "repolarisation",
  "fetal",
  "ctg",
  "pilot",
  "export",
  "readers",
];

/** Each of these has stretches that use one core only, so they run side by side. */
const LANES = [
  ["build", "docs", "lint-web", "types", "worker"],
  ["lint-rust", "native", "generated-types", "lint-python"],
];

const AFTER_THE_LANES = ["browser", "validate"];
const QUICK_LANES = [["quick-build", "docs", "types", "quick-browser"], ["native"]];

/** @param {string[][]} lanes */
async function runLanes(lanes) {
  // First, so that two lanes never install at once.
  ensureRustLinters();
  wasmEnvironment();
  ensureChromium();
  ensurePython("linters");
  const script = fileURLToPath(import.meta.url);
  const exits = lanes.map((steps) => once(spawn(process.execPath, [script, ...steps], { stdio: "inherit" }), "exit"));
  const statuses = await Promise.all(exits);
  const failed = lanes.filter((_, lane) => statuses[lane]?.[0] !== 0).flat();
  if (failed.length > 0) throw new Failure(`One of the steps ${failed.join(", ")} failed; see above.`);
}

await main(async () => {
  ensureNodeModules();
  const asked = process.argv.slice(2);
  if (asked[0] === "--quick") return runLanes(QUICK_LANES);
  if (asked.length === 0) await runLanes(LANES);
  for (const name of asked.length > 0 ? asked : AFTER_THE_LANES) {
    const step = STEPS[name];
    if (!step) throw new Failure(`There is no step "${name}"; choose from ${Object.keys(STEPS).join(", ")}.`);
    const start = performance.now();
    say(`step ${name}`);
    step();
    say(`step ${name} passed in ${((performance.now() - start) / 1000).toFixed(0)} s`);
  }
});
