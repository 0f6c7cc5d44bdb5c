// Installs whichever build and test tools are missing.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { linkedCrates } from "./crates.mjs";
import { aptInstall, cache, Failure, output, root, run, say, which } from "./shell.mjs";
import { wasmToolchain } from "./wasm-toolchain.mjs";

const WASM_PACK_VERSION = "0.15.1";

export const WASM_TARGET_FOLDER = resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "wasm");

const NODE_STAMP = join(root, "node_modules/.heartbench-lock");

function lockHash() {
  return createHash("sha256")
    .update(readFileSync(join(root, "package-lock.json")))
    .digest("hex");
}

/** Records that node_modules matches the lock file. */
export function markNodeModules() {
  writeFileSync(NODE_STAMP, lockHash());
}

export function ensureNodeModules() {
  if (existsSync(NODE_STAMP) && readFileSync(NODE_STAMP, "utf8") === lockHash()) return;
  say("installing the npm packages");
  // An npm that runs this script hands down its own options.
  const here = ["--global=false", "--dry-run=false", "--json=false", "--prefix", root];
  run("npm", ["ci", "--ignore-scripts", "--include=dev", "--no-audit", "--prefer-offline", ...here]);
  markNodeModules();
}

/**
 * The flags of .cargo/config.toml, and those that keep this computer's folders out of the module's panic messages.
 * @param {NodeJS.ProcessEnv} env
 */
function rustFlags(env) {
  const configured = readFileSync(join(root, ".cargo/config.toml"), "utf8").match(/(?<=")-[^"]+/g) ?? [];
  const registries = new Set(linkedCrates().map(({ folder }) => dirname(folder)));
  const library = join(output(env.RUSTC ?? "rustc", ["--print", "sysroot"], { env }) ?? "", "lib/rustlib/src/rust");
  const renamed = [...[...registries].map((folder) => `${folder}=crates`), `${library}=rust`];
  return [...configured, ...renamed.map((pair) => `--remap-path-prefix=${pair}`)];
}

/**
 * The environment for building the WebAssembly module, with `wasm-bindgen` on its PATH.
 * @returns {NodeJS.ProcessEnv}
 */
export function wasmEnvironment() {
  // The tool refuses a module made by any other version of the crate.
  const version = /name = "wasm-bindgen"\r?\nversion = "(.+)"/.exec(
    readFileSync(join(root, "Cargo.lock"), "utf8"),
  )?.[1];
  if (!version) throw new Failure("Cargo.lock does not list wasm-bindgen. Restore it with `git checkout Cargo.lock`.");
  const toolchain = wasmToolchain();
  const bindgen = cargoTool("wasm-bindgen-cli", version, "wasm-bindgen", 1);
  // Its own target folder: this compiler may differ from the native one, and each would undo the other's work.
  return {
    ...toolchain,
    PATH: bindgen + delimiter + (toolchain.PATH ?? ""),
    CARGO_TARGET_DIR: WASM_TARGET_FOLDER,
    CARGO_ENCODED_RUSTFLAGS: rustFlags(toolchain).join("\x1f"),
  };
}

export function ensureWasmPack() {
  return join(cargoTool("wasm-pack", WASM_PACK_VERSION, "wasm-pack", 0), "wasm-pack");
}

export function ensureRustLinters() {
  for (const [command, component] of Object.entries({ fmt: "rustfmt", clippy: "clippy" })) {
    if (output("cargo", [command, "--version"]) !== null) continue;
    say(`installing ${component}`);
    run("rustup", ["component", "add", component]);
  }
}

/** @returns {{ browser: string, driver: string }} */
export function ensureChromium() {
  const find = () => ({
    browser:
      process.env.CHROMIUM ??
      which(
        "chromium",
        "chromium-browser",
        "google-chrome",
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "/Applications/Chromium.app/Contents/MacOS/Chromium",
      ),
    driver: process.env.CHROMEDRIVER ?? which("chromedriver"),
  });
  const advice = "Install Chrome or Chromium and its chromedriver, or set CHROMIUM and CHROMEDRIVER to their paths.";
  if (Object.values(find()).includes(undefined)) {
    if (which("brew") && process.platform === "darwin") {
      const casks = [...(find().browser ? [] : ["google-chrome"]), ...(find().driver ? [] : ["chromedriver"])];
      say(`installing ${casks.join(" and ")} with Homebrew`);
      run("brew", ["install", "--cask", ...casks]);
    } else {
      aptInstall(["chromium", "chromium-driver"], advice);
    }
  }
  const { browser, driver } = find();
  if (!browser || !driver) throw new Failure(advice);
  return { browser, driver };
}

export function ensureFirefox() {
  const find = () =>
    process.env.FIREFOX ?? which("firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox");
  const advice = "Install Firefox, or set FIREFOX to its path.";
  if (!find() && which("brew") && process.platform === "darwin") {
    say("installing firefox with Homebrew");
    run("brew", ["install", "--cask", "firefox"]);
  } else if (!find()) {
    aptInstall(["firefox-esr"], advice);
  }
  const browser = find();
  if (!browser) throw new Failure(advice);
  return browser;
}

/** No protocol of Firefox can drop a file from the disk, so its tests drag one with a mouse. Elsewhere they say that they skip that. */
export function ensureDragTools() {
  const hasGtk = output("/usr/bin/python3", ["-c", "import gi; gi.require_version('Gtk', '3.0')"]) !== null;
  if (!which("apt-get") || (hasGtk && which("Xvfb") && which("xdotool"))) return;
  aptInstall(["xvfb", "xdotool", "python3-gi", "gir1.2-gtk-3.0"], "Install Xvfb, xdotool and Python's GTK 3 bindings.");
}

/** Keeps the browser under test from calling home. */
export function chromiumFlags() {
  const quiet = ["--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update"];
  return ["--disable-gpu", "--disable-sync", ...quiet, ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])];
}

/**
 * The folder that holds a crate's program, installed first if need be.
 * @param {string} crate @param {string} version @param {string} program
 * @param {0 | 1} optimisation These tools take far longer to compile than to run, so only one in the edit loop gets any.
 */
function cargoTool(crate, version, program, optimisation) {
  const home = join(cache, `${crate}-${version}-O${optimisation}`);
  if (!existsSync(join(home, "bin", program))) {
    say(`installing ${crate} ${version} (a few minutes, once)`);
    const profile = {
      CARGO_PROFILE_DEV_DEBUG: "false",
      CARGO_PROFILE_DEV_DEBUG_ASSERTIONS: "false",
      CARGO_PROFILE_DEV_OPT_LEVEL: String(optimisation),
    };
    run("cargo", ["install", "--debug", "--root", home, "--version", version, crate], {
      env: { ...process.env, ...profile },
    });
  }
  return join(home, "bin");
}
