// Installs what is missing and builds dist/. With --skip-wasm, reuses the last WebAssembly module.
import { buildModule } from "./lib/module.mjs";
import { main } from "./lib/shell.mjs";
import { ensureNodeModules } from "./lib/tools.mjs";

await main(async () => {
  ensureNodeModules();
  if (!process.argv.includes("--skip-wasm")) buildModule();
  // Imported late, because it needs the npm packages.
  const { bundle } = await import("./lib/bundle.mjs");
  await bundle();
});
