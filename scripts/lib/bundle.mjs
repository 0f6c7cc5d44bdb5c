// Packs the TypeScript and the WebAssembly module into dist/.
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { notices } from "./notices.mjs";
import { inAscii, page } from "./page.mjs";
import { Failure, output, root, run, say } from "./shell.mjs";

/** @typedef {import("vite").Rolldown.RolldownOutput} Output */

const DIST = join(root, "dist");
const MODULE = join(root, "build/wasm/heartbench_bg.wasm");

/** @param {import("vite").BuildEnvironmentOptions} options */
async function compile(options) {
  const result = await build({
    root,
    configFile: false,
    logLevel: "warn",
    publicDir: false,
    ssr: { noExternal: true },
    build: { write: false, target: "es2022", ...options },
  });
  const [{ output: files }] = /** @type {[Output]} */ ([result].flat());
  return files.map((file) =>
    file.type === "chunk"
      ? { name: file.fileName, text: file.code, sources: file.moduleIds }
      : { name: file.fileName, text: String(file.source), sources: [] },
  );
}

/** @param {string} entry */
async function forBrowser(entry) {
  const files = await compile({ lib: { entry, formats: ["iife"], name: "heartbench", cssFileName: "page" } });
  /** @param {string} extension */
  const text = (extension) => files.find(({ name }) => name.endsWith(extension))?.text ?? "";
  const sources = files.flatMap((file) => file.sources);
  return { script: inAscii(text(".js")).replace(/<(\/script|!--)/gi, "\\x3c$1"), style: text(".css"), sources };
}

export function bundlePage() {
  return forBrowser("web/page/main.tsx");
}

export function bundleWorker() {
  return forBrowser("web/worker/main.ts");
}

/** Writes the command line and the library, and gives the source files that went into them. */
export async function writePrograms() {
  const programs = await compile({
    ssr: true,
    rolldownOptions: {
      input: { cli: "web/cli/main.ts", index: "web/node/index.ts" },
      output: { entryFileNames: "[name].mjs", chunkFileNames: "engine.mjs" },
    },
  });
  mkdirSync(DIST, { recursive: true });
  copyFileSync(MODULE, join(DIST, "heartbench.wasm"));
  for (const { name, text } of programs) {
    if (name === "cli.mjs") writeFileSync(join(DIST, name), `#!/usr/bin/env node\n${text}`, { mode: 0o755 });
    else writeFileSync(join(DIST, name), text);
  }
  return programs.flatMap(({ sources }) => sources);
}

/**
 * The module and its catalogue, as the page carries them. The library must be in dist/.
 * @param {import("./module.mjs").Profile} profile
 */
export function packModule(profile) {
  // In a process of its own, since this one could load the library only once.
  const program = 'console.log(JSON.stringify((await import("./dist/index.mjs")).catalogue()))';
  const catalogue = output(process.execPath, ["--input-type=module", "--eval", program], { maxBuffer: 2 ** 26 });
  if (catalogue === null) throw new Failure("The built library does not start. Run `node dist/cli.mjs` to see why.");
  const level = profile === "release" ? 9 : 1;
  return { catalogue, module: gzipSync(readFileSync(MODULE), { level }).toString("base64") };
}

/** @param {import("./module.mjs").Profile} profile */
export async function bundle(profile) {
  const main = await bundlePage();
  const worker = await bundleWorker();
  rmSync(DIST, { recursive: true, force: true });
  const licences = notices([...main.sources, ...worker.sources, ...(await writePrograms())]);
  writeFileSync(join(DIST, "LICENCES.txt"), licences);
  const html = page({ ...main, worker: worker.script, licences, ...packModule(profile) });
  writeFileSync(join(DIST, "heartbench.html"), html);
  run(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "web/node/tsconfig.json"]);
  say(`built dist/heartbench.html (${(html.length / 1e6).toFixed(1)} MB) and dist/cli.mjs`);
}
