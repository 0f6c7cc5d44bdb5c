/** The heaviest methods on their examples, beside the build whose `dist` folder HEARTBENCH_BASELINE names. */
import { resolve } from "node:path";
import { catalogue, type Settings } from "heartbench";
import { type Benchmark, printRow } from "../benchmark.js";
import { inProcess } from "../processes.js";

const HEAVY: [method: string, settings: Settings][] = [
  ["mtms", { solver: "mpso" }],
  ["hrt-svm-denoise", {}],
  ["hdig-local", {}],
  ["wtmm", {}],
  ["surrogates", {}],
  ["surrogate-test", {}],
  ["fecg-extract", {}],
  ["classify", { model: "mlp" }],
  ["avp-ann", {}],
];

export default {
  title: "The heaviest methods",
  run() {
    const baseline = process.env.HEARTBENCH_BASELINE;
    printRow(["Method", "Example", "Seconds", ...(baseline ? ["Baseline, s", "Ratio"] : [])], true);
    for (const [id, settings] of HEAVY) {
      const example = catalogue().methods.find((method) => method.id === id)?.example ?? "";
      const job = { methods: [id], example, settings, after: example === "rest" ? "beats" : "" };
      const { seconds } = inProcess(job);
      const earlier = baseline ? inProcess({ ...job, build: resolve(baseline) }) : undefined;
      // A baseline may be older than the method.
      const before = earlier && earlier.refusal === undefined ? [earlier.seconds] : [];
      printRow([id, example, seconds, ...before, ...before.map((then) => then / seconds)]);
    }
    return [];
  },
} satisfies Benchmark;
