/** A thread that analyses one recording at a time. */
import { parentPort } from "node:worker_threads";
import { type Assignment, failedRow, type Row, rowsOf } from "../../batch/rows.js";
import {
  type Canceller,
  fileSource,
  fingerprint,
  HeartbenchError,
  type ReadOptions,
  Recording,
  replay,
  type Work,
} from "../../node/index.js";

export interface Job extends Omit<Assignment, "edits"> {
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

function analyse(job: Job, works: Work[]): Row[] {
  const sources = job.paths.map(fileSource);
  const hash = works.length > 0 ? fingerprint(sources, job.main) : undefined;
  const work = works.find((other) => other.hash === hash);
  const recording = Recording.open(sources, job.main, { ...work?.options, ...job.options });
  try {
    if (work) replay(recording, work);
    if (job.cleaning !== undefined) recording.setCleaning(job.cleaning);
    return rowsOf(recording, { ...job, span: job.span ?? work?.span ?? null, edits: work?.edits.length ?? 0 });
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
