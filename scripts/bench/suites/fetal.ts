import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openFile, Recording } from "heartbench";
import { type Benchmark, simulatedLeads, timed } from "../benchmark.js";

const LEADS = 4;
const RATE_HZ = 1000;

/** Writes a WFDB record that repeats the simulated pregnancy, and gives the path of its header. */
function abdominalRecord(folder: string, minutes: number): string {
  const [name, length] = [`abdomen_${minutes}`, minutes * 60 * RATE_HZ];
  const leads = simulatedLeads("pregnancy", RATE_HZ, 10);
  const period = leads[0]?.length ?? 1;
  const sample = (_: unknown, index: number) => leads[index % LEADS]?.[Math.floor(index / LEADS) % period] ?? 0;
  writeFileSync(join(folder, `${name}.dat`), Int16Array.from({ length: length * LEADS }, sample));
  const lines = Array.from({ length: LEADS }, (_, lead) => `${name}.dat 16 10/uV 16 0 0 0 0 AECG${lead + 1}\n`);
  writeFileSync(join(folder, `${name}.hea`), `${name} ${LEADS} ${RATE_HZ} ${length}\n${lines.join("")}`);
  return join(folder, `${name}.hea`);
}

function labour(folder: string): string {
  const [path, chunks] = [join(folder, "labour.csv"), new Array<Uint8Array>()];
  Recording.example("labour").export("csv", "labour", (_, bytes) => chunks.push(bytes));
  writeFileSync(path, Buffer.concat(chunks));
  return path;
}

/** Each run opens the file anew, since a recording remembers its beats and its baseline. */
function seconds(path: string, id: string): number {
  return timed(() => {
    const recording = openFile(path);
    recording.runToJson(id);
    recording.close();
  });
}

export default {
  title: "The foetal heart, in seconds with the reading of the file",
  *run(folder) {
    const [minute, five, hour] = [abdominalRecord(folder, 1), abdominalRecord(folder, 5), labour(folder)];
    yield { name: "fetal-beats, a minute of 4 leads", value: seconds(minute, "fetal-beats"), atMost: 0.5 };
    yield { name: "fecg-extract, 5 minutes of 4 leads", value: seconds(five, "fecg-extract"), atMost: 5 };
    yield { name: "the ctg workflow, an hour", value: seconds(hour, "ctg"), atMost: 0.2 };
  },
} satisfies Benchmark;
