// Installs what is missing and builds dist/. --quick compiles incrementally, and --skip-wasm reuses the last module.
import { buildModule } from "./lib/module.mjs";
import { main } from "./lib/shell.mjs";
import { ensureNodeModules } from "./lib/tools.mjs";

await main(async () => {
  const profile = process.argv.includes("--quick") ? "quick" : "release";
  ensureNodeModules();
  if (!process.argv.includes("--skip-wasm")) buildModule(profile);
  // Imported late, because it needs the npm packages.
  const { bundle } = await import("./lib/bundle.mjs");
  await bundle(profile);
});
