// Serves the page on this computer, rebuilds what an edit touches, and reloads the browser: dev.mjs [PORT]
import { once } from "node:events";
import { readdirSync, watch } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { compileModule } from "./lib/module.mjs";
import { page } from "./lib/page.mjs";
import { Failure, main, root, say } from "./lib/shell.mjs";
import { ensureNodeModules, wasmEnvironment } from "./lib/tools.mjs";

const LOOPBACK = "127.0.0.1";
const USUAL_PORT = 4748;
/** An editor saves a file in several steps. */
const QUIET_MS = 50;
const RELOADER = 'new EventSource("/changes").onmessage = () => location.reload();';

/** Rebuilding a stage rebuilds those after it. */
const STAGES = /** @type {const} */ (["module", "worker", "page"]);
/** @typedef {(typeof STAGES)[number]} Stage */

/**
 * Calls back with the first stage that a saved file goes into.
 * @param {(stage: Stage) => void} onChange
 */
function watchSources(onChange) {
  const watched = new Set();
  // Each folder by itself: on Linux, Node 20's recursive watch loses a file that an editor replaces.
  const watchFolders = () => {
    const entries = ["crate", "web"].flatMap((top) =>
      readdirSync(join(root, top), { recursive: true, withFileTypes: true }),
    );
    const folders = entries.filter((entry) => entry.isDirectory()).map((entry) => join(entry.parentPath, entry.name));
    for (const folder of folders.filter((path) => !watched.has(path))) {
      watched.add(folder);
      const isUnder = (/** @type {string} */ part) => folder.startsWith(join(root, part));
      watch(folder, (event) => {
        if (event === "rename") watchFolders();
        onChange(isUnder("crate") ? "module" : isUnder("web/page") ? "page" : "worker");
      });
    }
  };
  watchFolders();
  watch(root, (_, name) => {
    if (name === "index.html") onChange("page");
    if (name === "Cargo.toml" || name === "Cargo.lock") onChange("module");
  });
}

/** Gives a function that rebuilds from a stage on, and returns the page. */
async function builder() {
  ensureNodeModules();
  const { bundlePage, bundleWorker, packModule, writePrograms } = await import("./lib/bundle.mjs");
  const environment = wasmEnvironment();
  const parts = { worker: "", module: "", catalogue: "", licences: "`npm run build` gathers the licences." };
  return async (/** @type {Stage} */ stage) => {
    if (stage === "module") compileModule("quick", environment);
    if (stage !== "page") {
      await writePrograms();
      parts.worker = (await bundleWorker()).script;
    }
    if (stage === "module") Object.assign(parts, packModule("quick"));
    const { script, style } = await bundlePage();
    return page({ ...parts, style, script: RELOADER + script }, ["connect-src 'self'"]);
  };
}

await main(async () => {
  const rebuild = await builder();
  let html = "The first build failed. The terminal says why.";
  /** @type {Set<import("node:http").ServerResponse>} */
  const browsers = new Set();
  /** @type {Set<Stage>} */
  const stale = new Set(["module"]);

  const refresh = async () => {
    const stage = STAGES.find((candidate) => stale.has(candidate));
    if (!stage) return;
    stale.clear();
    const start = performance.now();
    try {
      html = await rebuild(stage);
      say(`rebuilt the ${stage} in ${((performance.now() - start) / 1000).toFixed(1)} s`);
      for (const browser of browsers) browser.write("data: rebuilt\n\n");
    } catch (error) {
      // The last good page stays, and the next edit tries this stage again.
      stale.add(stage);
      say(error instanceof Error ? error.message : String(error));
    }
  };

  const server = createServer((request, response) => {
    if (request.url === "/changes") {
      response.writeHead(200, { "Content-Type": "text/event-stream" }).flushHeaders();
      browsers.add(response);
      response.on("close", () => browsers.delete(response));
    } else {
      response.writeHead(200, { "Content-Type": "text/html; charset=utf-8", "Cache-Control": "no-store" }).end(html);
    }
  });
  const port = Number(process.argv[2] ?? USUAL_PORT);
  await once(server.listen(port, LOOPBACK), "listening").catch(() => {
    throw new Failure(`Port ${port} is not free. Name another: npm run dev -- PORT`);
  });

  let builds = refresh();
  /** @type {NodeJS.Timeout | undefined} */
  let timer;
  watchSources((stage) => {
    stale.add(stage);
    clearTimeout(timer);
    timer = setTimeout(() => (builds = builds.then(refresh)), QUIET_MS);
  });
  await builds;
  say(`the page is at http://${LOOPBACK}:${port}/ and follows your edits (Ctrl+C stops it)`);
});
