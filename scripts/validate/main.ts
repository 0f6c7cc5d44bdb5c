/**
 * Runs the suites side by side, prints their figures, and fails if one is out of bounds or differs from the accuracy
 * page. With --publish it rewrites that page, and moves the floors up to the figures.
 */
import { fork } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ensurePython } from "../lib/python.mjs";
import { isPublished, publish, sectionOf } from "./accuracy-page.js";
import { holds, line } from "./check.js";
import { checkOf, readFloors, tightened, writeFloors } from "./figures.js";
import type { Suite } from "./suite.js";

const flags = process.argv.slice(2).filter((argument) => argument.startsWith("--"));
const [data = "", ...asked] = process.argv.slice(2).filter((argument) => !flags.includes(argument));
const isPublishing = flags.includes("--publish");
const known = readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.ts$/, ""));

/** In a process of its own. It sends its section of the page to the parent, the only one that writes there. */
async function runHere(name: string): Promise<boolean> {
  const { default: suite } = (await import(`./suites/${name}.ts`)) as { default: Suite };
  const missing = suite.folders.filter((folder) => !existsSync(join(data, folder)));
  if (missing.length > 0) {
    console.log(`${suite.title} (${name}): SKIPPED, because the data folder lacks ${missing.join(", ")}.\n`);
    return true;
  }
  const measured = [...suite.run(data)];
  const figures = measured.filter((item) => "table" in item);
  const floors = isPublishing ? tightened(figures, readFloors(name)) : readFloors(name);
  const checks = measured.map((item) => ("table" in item ? checkOf(item, floors) : item));
  const seconds = (performance.now() / 1000).toFixed(0);
  console.log([`${suite.title} (${name}, ${seconds} s)`, ...checks.map((check) => line(check, "FAIL")), ""].join("\n"));
  const passed = checks.length > 0 && checks.every(holds);
  if (passed && figures.length > 0) {
    if (isPublishing) writeFloors(name, floors);
    process.send?.(sectionOf(name, suite, figures));
  }
  return passed;
}

async function runApart(names: string[]): Promise<boolean> {
  // Before the suites start, so that two of them never install at once.
  ensurePython("peers");
  const failed: string[] = [];
  const stale: string[] = [];
  const work = async () => {
    for (let name = names.shift(); name !== undefined; name = names.shift()) {
      const child = fork(fileURLToPath(import.meta.url), [data, name, ...flags]);
      child.on("message", (section: string) => {
        if (isPublishing) publish(section);
        else if (!isPublished(section)) stale.push(name ?? "");
      });
      const [status] = (await once(child, "close")) as [number | null];
      if (status !== 0) failed.push(name);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  console.log(failed.length > 0 ? `Failed: ${failed.join(", ")}.` : "Every figure that was measured is within bounds.");
  if (stale.length > 0) console.log(`docs/accuracy.md is stale. Run ${stale.join(" and ")} again with --publish.`);
  return failed.length + stale.length === 0;
}

const unknown = asked.find((name) => !known.includes(name));
if (!existsSync(data) || unknown !== undefined) {
  console.error(
    unknown ? `There is no suite "${unknown}"; choose from ${known.join(", ")}.` : `There is no folder ${data}.`,
  );
  process.exitCode = 2;
} else {
  const passed = process.send ? await runHere(asked[0] ?? "") : await runApart(asked.length > 0 ? asked : known);
  process.exitCode = passed ? 0 : 1;
}
