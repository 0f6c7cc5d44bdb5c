// Writes the method reference from the built catalogue and the Rust doc comments. With --check, fails if it is stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pages } from "./docs/pages.mjs";
import { checkReadme } from "./docs/readme.mjs";
import { Failure, main, root } from "./lib/shell.mjs";

await main(() => {
  mkdirSync(join(root, "docs/methods"), { recursive: true });
  for (const { path, text } of pages()) {
    const file = join(root, "docs", path);
    if (!process.argv.includes("--check")) writeFileSync(file, text);
    else if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
      throw new Failure(`docs/${path} is stale. Run \`npm run docs\` and commit the result.`);
    }
  }
  checkReadme();
});
