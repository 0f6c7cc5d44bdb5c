/** Every method on its example and on ten times as much. HEARTBENCH_METHODS, a regular expression, picks some. */
import { catalogue, type Method } from "heartbench";
import { type Benchmark, printRow } from "../benchmark.js";
import { inProcess, type Job } from "../processes.js";
import { repeatedExample } from "../repeated.js";

/** Ten times the input may cost this much more: the logarithm of a sort or a transform, and slower caches. */
const PROPORTIONATE = 20;
/** The growth of a run this short is mostly noise. */
const NEGLIGIBLE_S = 0.1;
/** What makes a simulator's output longer, in order of preference. */
const SIZES = ["duration", "beats", "intervals", "length", "points", "runs"];

type Pair = [usual: Partial<Job>, tenfold: Partial<Job>];

/** Where ten times the default is out of range, the pair ends at the top of the range. */
function simulated({ params, example }: Method): Pair | undefined {
  const name = SIZES.find((size) => size in params) ?? "";
  const { default: usual, minimum = 0, maximum = Infinity } = params[name] ?? {};
  if (typeof usual !== "number") return undefined;
  const large = Math.min(10 * usual, maximum);
  const sized = (size: number) => ({ example, settings: { [name]: size } });
  return [sized(Math.max(minimum, Math.ceil(large / 10))), sized(large)];
}

function recorded(folder: string, example: string): Pair {
  const sized = (times: number) => {
    const { file, kind } = repeatedExample(folder, example, times);
    // Detection is linear, and would hide the growth of what follows it.
    return { file, read: { kind }, after: kind === "ecg" || kind === "fetal-ecg" ? "beats" : "" };
  };
  return [sized(1), sized(10)];
}

export default {
  title: "Each method at its usual size and at ten times that",
  *run(folder) {
    const wanted = new RegExp(process.env.HEARTBENCH_METHODS ?? "");
    const written = new Map<string, Pair>();
    const [steep, refusals]: [string[], string[]] = [[], []];
    let [longest, largest] = [0, 0];
    printRow(["Method", "Example", "Usual, s", "Tenfold, s", "Growth", "Usual, MB", "Tenfold, MB"], true);
    for (const method of catalogue().methods.filter(({ id }) => wanted.test(id))) {
      const { id, example, needs } = method;
      if (needs !== "nothing" && !written.has(example)) written.set(example, recorded(folder, example));
      const pair = needs === "nothing" ? simulated(method) : written.get(example);
      if (!pair) continue;
      const detects = id === "beats" || id === "fetal-beats";
      const measure = (job: Partial<Job>) =>
        inProcess({ ...job, methods: [id], runs: 3, after: detects ? "" : job.after });
      const [usual, tenfold] = [measure(pair[0]), measure(pair[1])];
      const refusal = usual.refusal ?? tenfold.refusal;
      if (refusal !== undefined) {
        refusals.push(`${id} refuses after ${(usual.refusal ? usual : tenfold).seconds.toFixed(2)} s: ${refusal}`);
        continue;
      }
      const [growth, memory] = [tenfold.seconds / usual.seconds, [usual.engine_mb ?? NaN, tenfold.engine_mb ?? NaN]];
      const sizes = pair.flatMap(({ settings }) => Object.values(settings ?? {})).join(" and ");
      const input = sizes ? `${Object.keys(pair[0].settings ?? {}).join()} ${sizes}` : example;
      printRow([id, input, usual.seconds, tenfold.seconds, growth, ...memory]);
      const swelling = (memory[1] ?? NaN) / (memory[0] ?? NaN);
      if ((growth > PROPORTIONATE && tenfold.seconds > NEGLIGIBLE_S) || swelling > 10) steep.push(id);
      [longest, largest] = [Math.max(longest, tenfold.seconds), Math.max(largest, tenfold.peak_mb)];
    }
    refusals.forEach((refusal) => console.log(refusal));
    yield { name: `methods that grow out of proportion ${steep.join(", ")}`, value: steep.length, atMost: 0 };
    yield { name: "longest run, s", value: longest };
    yield { name: "highest peak of a process, MB", value: largest, atMost: 1000 };
  },
} satisfies Benchmark;
