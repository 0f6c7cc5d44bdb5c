import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { failedRow, type Row } from "../../batch/rows.js";
import type { Work } from "../../engine/types.js";
import type { Answer, Job } from "./worker.js";

/** Runs the jobs on `count` threads, each of which is this same program. */
export async function runOnThreads(
  jobs: Job[],
  count: number,
  works: Work[],
  done: (job: Job, rows: Row[]) => void,
): Promise<void> {
  const queue = jobs.toReversed();
  const work = async () => {
    let thread: Worker | undefined;
    try {
      for (let job = queue.pop(); job; job = queue.pop()) {
        thread ??= new Worker(new URL(import.meta.url), { workerData: works });
        thread.postMessage(job);
        const { file } = job;
        const failure = (cause: unknown): [Answer] => [{ rows: [failedRow(file, cause)], isSound: false }];
        const [{ rows, isSound }] = (await once(thread, "message").catch(failure)) as [Answer];
        done(job, rows);
        if (isSound) continue;
        await thread.terminate();
        thread = undefined;
      }
    } finally {
      queue.length = 0;
      await thread?.terminate();
    }
  };
  await Promise.all(Array.from({ length: Math.min(count, jobs.length) }, work));
}
