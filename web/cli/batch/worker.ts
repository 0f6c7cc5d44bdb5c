/** A thread that analyses one recording at a time. */
import { parentPort } from "node:worker_threads";
import { type Assignment, failedRow, type Row, rowsOf } from "../../batch/rows.js";
import type { Work } from "../../engine/types.js";
import { NO_WORK, workAmong } from "../../engine/work.js";
import {
  type Canceller,
  fileSource,
  fingerprints,
  HeartbenchError,
  type ReadOptions,
  Recording,
} from "../../node/index.js";

export interface Job extends Assignment {
  main: string;
  paths: string[];
  options: ReadOptions;
  /** In place of the study's. */
  cleaning?: Canceller | null;
}

export interface Answer {
  rows: Row[];
  /** False after a trap, when the thread must be replaced. */
  isSound: boolean;
}

/** The last of `works` is for the recordings that no other is meant for. */
function analyse(job: Job, works: Work[]): Row[] {
  const sources = job.paths.map(fileSource);
  const hashes = works.length > 1 ? fingerprints(sources, job.main) : [];
  const work = workAmong(works, hashes) ?? works.at(-1) ?? NO_WORK;
  const recording = Recording.open(sources, job.main, { ...work.options, ...job.options });
  try {
    const cleaning = job.cleaning === undefined ? work.cleaning : (job.cleaning ?? undefined);
    recording.apply({ ...work, cleaning });
    return rowsOf(recording, job);
  } finally {
    recording.close();
  }
}

export function serveJobs(works: Work[]): void {
  parentPort?.on("message", (job: Job) => {
    let answer: Answer;
    try {
      answer = { rows: analyse(job, works), isSound: true };
    } catch (thrown) {
      answer = { rows: [failedRow(job.file, thrown)], isSound: HeartbenchError.from(thrown).kind !== "internal" };
    }
    parentPort?.postMessage(answer);
  });
}
