/** The command line on a week of Holter and on a folder of recordings. */
import { linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { WorkflowResult } from "heartbench";
import { type Benchmark, longRecord } from "../benchmark.js";
import { commandLine, fastest } from "../processes.js";

const RECORDS = 60;

export default {
  title: "A week of Holter, and a batch",
  *run(folder) {
    const [week, samples] = longRecord(folder, 7 * 24, 3, 250);
    const { seconds, peak_mb, output } = commandLine("run", "holter", week, "--json");
    rmSync(samples);
    const refusals = Object.values((JSON.parse(output) as WorkflowResult).results).filter(({ error }) => error);
    yield { name: "holter on 7 days of 3 leads at 250 Hz, whole process, s", value: seconds };
    yield { name: "its peak memory, MB", value: peak_mb, atMost: 1000 };
    yield { name: "its steps that refuse", value: refusals.length, atMost: 0 };

    const cohort = join(folder, "cohort");
    mkdirSync(cohort);
    const [header, signal] = longRecord(folder, 4, 2, 250);
    for (let index = 0; index < RECORDS; index++) {
      const text = readFileSync(header, "utf8").replaceAll(basename(header, ".hea"), `r${index}`);
      writeFileSync(join(cohort, `r${index}.hea`), text);
      linkSync(signal, join(cohort, `r${index}.dat`));
    }
    const batch = (jobs: number) => commandLine("batch", "holter", cohort, `--out=${cohort}.csv`, `--jobs=${jobs}`);
    const [one, two] = [fastest(2, () => batch(1)), fastest(2, () => batch(2))];
    yield { name: `holter on ${RECORDS} recordings of 4 h, one worker, s`, value: one.seconds };
    yield { name: "two workers, s", value: two.seconds };
    yield { name: "their throughput over that of one", value: one.seconds / two.seconds, atLeast: 1.7 };
  },
} satisfies Benchmark;
