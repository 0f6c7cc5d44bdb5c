/** A study of the size of CTU-UHB's, on the command line, from the files to the report. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Recording } from "heartbench";
import type { Benchmark } from "../benchmark.js";
import { commandLine } from "../processes.js";

const RECORDS = 276;
const DURATION_S = 4800;

/** One in five has late decelerations and a low pH. */
function writeLabour(folder: string, seed: number): string {
  const [isAcidotic, chunks] = [seed % 5 === 0, new Array<Uint8Array>()];
  const labour = Recording.simulate("labour", { seed, duration: DURATION_S, lag: (seed % 23) + (isAcidotic ? 15 : 0) });
  labour.export("edf", `r${seed}`, (_, bytes) => chunks.push(bytes));
  labour.close();
  writeFileSync(join(folder, `r${seed}.edf`), Buffer.concat(chunks));
  return `r${seed},${isAcidotic ? 7.1 : 7.3}`;
}

export default {
  title: "A pilot study",
  *run(folder) {
    const labours = join(folder, "labours");
    mkdirSync(labours);
    const [outcomes, table] = [join(folder, "outcomes.csv"), join(folder, "labours.csv")];
    const rows = Array.from({ length: RECORDS }, (_, seed) => writeLabour(labours, seed));
    writeFileSync(outcomes, ["id,pH", ...rows].join("\n"));
    const batch = commandLine("batch", "ctg", labours, "--outcomes", outcomes, "--out", table).seconds;
    const design = ["--set", "outcome=joined.pH", "--set", "positive=<7.15"];
    const cohort = commandLine("run", "cohort", table, ...design, "--report", join(folder, "report.html")).seconds;
    yield { name: `ctg on ${RECORDS} labours of 80 min, on all cores, s`, value: batch };
    yield { name: "cohort on their table, with its report, s", value: cohort };
    yield { name: "both, s", value: batch + cohort, atMost: 30 };
  },
} satisfies Benchmark;
