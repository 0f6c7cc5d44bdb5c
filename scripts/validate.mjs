// Builds, then scores dist/ on public recordings: validate.mjs DATA_FOLDER [SUITE]... [--skip-build] [--publish]
import { resolve } from "node:path";
import { Failure, main, run } from "./lib/shell.mjs";

await main(() => {
  const [folder, ...suites] = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
  if (folder === undefined)
    throw new Failure("Name the folder of recordings: npm run validate -- DATA_FOLDER [SUITE]...");
  if (!process.argv.includes("--skip-build")) run(process.execPath, ["scripts/build.mjs"]);
  const data = resolve(process.env.INIT_CWD ?? ".", folder);
  const flags = process.argv.filter((argument) => argument === "--publish");
  run(process.execPath, ["--import", "tsx", "scripts/validate/main.ts", data, ...suites, ...flags], {
    stdio: "inherit",
  });
});
