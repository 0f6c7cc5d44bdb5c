// Times one job of `processes.ts` and prints the outcome. Plain JavaScript, so that no compiler adds to its memory.
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** @type {Required<import("./processes.js").Job>} */
const job = JSON.parse(process.argv[2] ?? "");

// The module's memory never shrinks, so its last size is its peak.
/** @type {WebAssembly.Memory | undefined} */
let memory;
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, /** @type {[WebAssembly.Module, WebAssembly.Imports]} */ parts) {
    const instance = new Instance(...parts);
    memory = /** @type {WebAssembly.Memory} */ (instance.exports.memory);
    return instance;
  },
});

/** @type {typeof import("heartbench")} */
const { fileSource, openFile, Recording, HeartbenchError } = await import(
  pathToFileURL(join(job.build, "index.mjs")).href
);

let start = 0;

/** Each run opens the recording anew, so that none finds what the last one worked out. */
function once() {
  const recording = job.example ? Recording.example(job.example) : openFile(job.file, job.read);
  if (job.beats) recording.useBeats(fileSource(job.beats));
  if (job.after) recording.summarise(job.after);
  start = performance.now();
  const results = job.methods.map((id) =>
    job.valuesOnly ? recording.summarise(id, job) : recording.runToJson(id, job),
  );
  const seconds = (performance.now() - start) / 1000;
  recording.close();
  return { seconds, results };
}

/** @returns {Omit<import("./processes.js").Timing, "peak_mb">} */
function measure() {
  const { seconds: first_s, results } = once();
  const engine_mb = (memory?.buffer.byteLength ?? NaN) / 1e6;
  const runs = [first_s];
  const deadline = performance.now() + 1000 * (3 - first_s);
  while (runs.length < job.runs && performance.now() < deadline) runs.push(once().seconds);
  const values = results.flatMap((result) => {
    /** @type {Partial<Pick<import("heartbench").Summary, "values">>} */
    const { values = {} } = typeof result === "string" ? JSON.parse(result) : result;
    return Object.entries(values).map(([key, { value }]) => [key, value]);
  });
  return { seconds: Math.min(...runs), first_s, engine_mb, values: Object.fromEntries(values) };
}

try {
  console.log(JSON.stringify(measure()));
} catch (thrown) {
  const { kind, message } = HeartbenchError.from(thrown);
  if (kind !== "unsuitable" && kind !== "usage") throw thrown;
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ seconds, first_s: seconds, values: {}, refusal: message }));
}
