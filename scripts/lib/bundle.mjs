// Packs the TypeScript and the WebAssembly module into dist/.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { notices } from "./notices.mjs";
import { root, run, say } from "./shell.mjs";

/** @typedef {import("vite").Rolldown.RolldownOutput} Output */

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
  const [{ output }] = /** @type {[Output]} */ ([result].flat());
  return output.map((file) =>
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

/** @param {string} text */
function hashOf(text) {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

/** For JSON and JavaScript. A page that is all ASCII is parsed in half the time. @param {string} source */
function inAscii(source) {
  return source.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/**
 * @param {Buffer} module @param {{ script: string, style: string }} main
 * @param {{ worker: string, licences: string, catalogue: unknown }} carried
 */
function page(module, { script, style }, { worker, licences, catalogue }) {
  // No directive allows a connection, so nothing can leave the page or its workers.
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
    `style-src ${hashOf(style)}`,
    "img-src data:",
    "worker-src blob:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  /** @type {Record<string, string>} */
  const parts = {
    policy,
    style,
    script,
    worker,
    licences: licences.replace(/[&<\u0080-\u{10ffff}]/gu, (character) => `&#${String(character.codePointAt(0))};`),
    catalogue: inAscii(JSON.stringify(catalogue)).replaceAll("<", "\\u003c"),
    module: gzipSync(module, { level: 9 }).toString("base64"),
  };
  const template = readFileSync(join(root, "index.html"), "utf8");
  return template.replace(/\{\{(\w+)\}\}/g, (_, /** @type {string} */ name) => parts[name] ?? "");
}

export async function bundle() {
  const dist = join(root, "dist");
  const module = readFileSync(join(root, "build/wasm/heartbench_bg.wasm"));
  const [main, worker] = [await forBrowser("web/page/main.tsx"), await forBrowser("web/worker/main.ts")];
  const programs = await compile({
    ssr: true,
    rolldownOptions: {
      input: { cli: "web/cli/main.ts", index: "web/node/index.ts" },
      output: { entryFileNames: "[name].mjs", chunkFileNames: "engine.mjs" },
    },
  });
  const licences = notices([main, worker, ...programs].flatMap(({ sources }) => sources));
  rmSync(dist, { recursive: true, force: true });
  mkdirSync(dist);
  writeFileSync(join(dist, "LICENCES.txt"), licences);
  writeFileSync(join(dist, "heartbench.wasm"), module);
  for (const { name, text } of programs) {
    const isCommand = name === "cli.mjs";
    writeFileSync(join(dist, name), isCommand ? `#!/usr/bin/env node\n${text}` : text, {
      mode: isCommand ? 0o755 : 0o644,
    });
  }
  /** @type {{ catalogue(): unknown }} */
  const library = await import(pathToFileURL(join(dist, "index.mjs")).href);
  const html = page(module, main, { worker: worker.script, licences, catalogue: library.catalogue() });
  writeFileSync(join(dist, "heartbench.html"), html);
  run(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "web/node/tsconfig.json"]);
  say(`built dist/heartbench.html (${(html.length / 1e6).toFixed(1)} MB) and dist/cli.mjs`);
}
