/** Everything that the page can ask of a worker. */
import { group, preview } from "../engine/engine.js";
import { fingerprints, plan, readStudy, rescale, writeStudy } from "../engine/study.js";
import type { MethodResult, Progress, Seek, Settings, Span, ViewRequest, Work } from "../engine/types.js";
import { batchJobs } from "./batch.js";
import type { Bulk } from "./bulk.js";
import { exportFiles } from "./export.js";
import { figureJobs } from "./figures.js";
import { sourceOf, textOf } from "./files.js";
import { lessonJobs } from "./lessons.js";
import { headOf, outcomeOf, resultCsv } from "./outcome.js";
import type { Dropped, DroppedFile, Subject } from "./protocol.js";
import { recordingOf } from "./recordings.js";
import { unpack } from "./start.js";

interface Moment {
  subject: Subject;
  time_s: number;
}

export const jobs = {
  ...figureJobs,
  ...batchJobs,
  ...lessonJobs,
  resultCsv,
  export: exportFiles,

  start: unpack,

  group: (files: DroppedFile[]) => group(files.map(sourceOf)),

  open(subject: Subject) {
    const recording = recordingOf(subject);
    return { info: recording.info(), lanes: recording.lanes() };
  },

  tableHead: (subject: Subject) => headOf(recordingOf(subject).table()),

  view: ({ subject, ...request }: ViewRequest & { subject: Subject }) => recordingOf(subject).view(request),

  seekBeat: ({ subject, time_s, seek }: Moment & { seek: Seek }) => recordingOf(subject).seekBeat(time_s, seek),

  waves: ({ subject, span }: { subject: Subject; span: Span }) => recordingOf(subject).waves(span.start_s, span.end_s),

  overlay: ({ subject, span, channels }: { subject: Subject; span: Span; channels: number[] }) =>
    recordingOf(subject).overlay(span.start_s, span.end_s, channels),

  clusterOf: ({ subject, time_s }: Moment) => recordingOf(subject).clusterOf(time_s),

  nearestPeak: ({ subject, time_s, channel }: Moment & { channel: number }) =>
    recordingOf(subject).nearestPeak(channel, time_s),

  readBeats: ({ subject, file }: { subject: Subject; file: DroppedFile }) =>
    recordingOf(subject).readBeats(sourceOf(file)),

  preview: ({ main, files }: Dropped) => preview(files.map(sourceOf), main),

  fingerprints: ({ main, files }: Dropped) => fingerprints(files.map(sourceOf), main),

  readStudy: ({ name, text }: { name: string; text: string }) => readStudy(text, name),

  writeStudy,

  plan: (work: Work) => plan(work),

  rescale: ({ work, factor }: { work: Work; factor: number }) => rescale(work, factor),

  report({ subject, results, workflow }: { subject: Subject; results: Bulk[]; workflow: string | undefined }) {
    const html = recordingOf(subject).report(
      results.map((json) => JSON.parse(textOf(json)) as MethodResult),
      workflow,
    );
    return new Blob([html], { type: "text/html" });
  },

  detect(subject: Subject, progress: Progress) {
    recordingOf(subject).detect(progress);
    return true;
  },

  fibrillationCaveat: (subject: Subject) => recordingOf(subject).fibrillationCaveat(),

  run: ({ subject, ...job }: { subject: Subject; method: string; settings: Settings }, progress: Progress) =>
    outcomeOf(recordingOf(subject).runJob(job, progress)),
};
