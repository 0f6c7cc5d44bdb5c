// What Cargo knows of the crates in the WebAssembly module.
import { dirname } from "node:path";
import { Failure, output } from "./shell.mjs";
import { TARGET } from "./wasm-toolchain.mjs";

/** @typedef {{ name: string, version: string, license: string | null, source: string | null, manifest_path: string }} Manifest */

/** @param {string[]} args */
function cargo(...args) {
  const printed = output("cargo", [...args, "--locked"], { maxBuffer: 2 ** 28, stdio: ["ignore", "pipe", 2] });
  if (printed === null) throw new Failure(`\`cargo ${args[0] ?? ""}\` failed, so the module's crates are unknown.`);
  return printed;
}

/** The crates of others that are linked into the module. Macros and build scripts leave no code of their own in it. */
export function linkedCrates() {
  /** @type {unknown} */
  const metadata = JSON.parse(cargo("metadata", "--format-version", "1", "--filter-platform", TARGET));
  const { packages } = /** @type {{ packages: Manifest[] }} */ (metadata);
  const edges = ["--edges", "normal,no-proc-macro", "--prefix", "none"];
  const tree = new Set(cargo("tree", "--package", "heartbench-wasm", "--target", TARGET, ...edges).split(/\r?\n/));
  return packages
    .filter(({ name, version, source }) => source !== null && tree.has(`${name} v${version}`))
    .map(({ name, version, license, manifest_path }) => ({ name, version, license, folder: dirname(manifest_path) }));
}
