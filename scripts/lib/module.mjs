// Puts the WebAssembly module and its bindings in build/wasm.
import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Failure, root, run, say } from "./shell.mjs";
import { WASM_TARGET_FOLDER, wasmEnvironment } from "./tools.mjs";
import { TARGET } from "./wasm-toolchain.mjs";

/** @typedef {"release" | "quick"} Profile */

const FOLDER = join(root, "build/wasm");
const STAMP = "sources.sha256";

/** A hash of all that the module is compiled from. */
function sourceHash() {
  const crates = readdirSync(join(root, "crate"), { recursive: true, encoding: "utf8" })
    .map((name) => `crate/${name.replaceAll("\\", "/")}`)
    .filter((path) => /^crate\/[^/]+\/(src\/|Cargo\.toml$)/.test(path) && statSync(join(root, path)).isFile());
  const hash = createHash("sha256");
  for (const path of ["Cargo.toml", "Cargo.lock", ".cargo/config.toml", ...crates.sort()]) {
    hash.update(`${path}\0`).update(readFileSync(join(root, path)));
  }
  return hash.digest("hex");
}

/**
 * @param {Profile} profile
 * @param {NodeJS.ProcessEnv} [env] Finding it takes a second, so whoever compiles often passes it.
 */
export function compileModule(profile, env = wasmEnvironment()) {
  const sources = sourceHash();
  say("building the WebAssembly module");
  rmSync(join(FOLDER, STAMP), { force: true });
  const what = ["--profile", profile, "--target", TARGET, "--package", "heartbench-wasm"];
  run("cargo", ["build", "--locked", ...what], { env });
  const built = join(WASM_TARGET_FOLDER, TARGET, profile, "heartbench_wasm.wasm");
  const trimming = ["--omit-default-module-path", "--remove-name-section", "--remove-producers-section"];
  run("wasm-bindgen", [built, "--target", "web", "--out-dir", FOLDER, "--out-name", "heartbench", ...trimming], {
    env,
  });
  // Without a stamp, a quick module cannot find its way into a package.
  if (profile === "release") writeFileSync(join(FOLDER, STAMP), sources);
}

/** @param {string} folder The build/wasm of another checkout. */
function reuse(folder) {
  const stamp = join(folder, STAMP);
  if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== sourceHash()) {
    throw new Failure(
      `The module in ${folder} was not built from these sources. Build it again, or unset HEARTBENCH_MODULE.`,
    );
  }
  say(`reusing the module in ${folder}, which was built from the same sources`);
  if (folder !== FOLDER) cpSync(folder, FOLDER, { recursive: true });
}

/** @param {Profile} profile */
export function buildModule(profile) {
  if (process.env.HEARTBENCH_MODULE) reuse(resolve(process.env.HEARTBENCH_MODULE));
  else compileModule(profile);
}
