/** The recording that a command works on, as its options and study set it up. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { needsOf } from "../engine/engine.js";
import type { Work } from "../engine/types.js";
import { NO_WORK, workAmong } from "../engine/work.js";
import { filesOfRecord, onDisk } from "../node/files.js";
import {
  fileSource,
  fingerprints,
  HeartbenchError,
  type Kind,
  type Located,
  locateOne,
  type ReadOptions,
  readStudy,
  Recording,
  type Study,
} from "../node/index.js";
import { cleaningOf, type Options, readOptions, spanOf } from "./arguments.js";
import { warn } from "./terminal.js";

export interface Input {
  recording: Recording;
  /** Left open, it is the study's. */
  span: { from?: number; until?: number };
  work: Work | undefined;
}

export function studyAt(path: string): Study {
  const text = onDisk("read", path, () => readFileSync(path, "utf8"));
  const study = readStudy(text, basename(path));
  study.notes?.forEach(warn);
  return study;
}

function workFor(name: string, hashes: () => string[], { study }: Options): Work | undefined {
  if (study === undefined) return undefined;
  const { recordings } = studyAt(study);
  const work = workAmong(recordings, hashes());
  if (work) return work;
  throw new HeartbenchError(
    `${basename(study)} was not made from ${name}, or that has changed since; name the recording that it was saved with.`,
    "unsuitable",
  );
}

function setUp(open: () => Recording, work: Work | undefined, options: Options): Input {
  const span = spanOf(options);
  const cleaning = cleaningOf(options);
  const recording = open();
  recording.apply({
    ...(work ?? NO_WORK),
    ...(options.beats !== undefined && { beats: recording.readBeats(fileSource(options.beats)) }),
    ...(cleaning !== undefined && { cleaning: cleaning ?? undefined }),
  });
  return { recording, span, work };
}

/** The kind of recording that a method or workflow takes for granted, where a file's contents may suggest another. */
export function impliedKind(id: string): "table" | "fetal-ecg" | undefined {
  const needs = needsOf(id);
  return needs === "table" || needs === "fetal-ecg" ? needs : undefined;
}

function openAs(implied: Kind | undefined, { sources, main }: Located, options: ReadOptions): Recording {
  if (options.kind) return Recording.open(sources, main, options);
  if (implied === "table" && /\.(csv|tsv|txt|xlsx)$/i.test(main)) {
    return Recording.open(sources, main, { ...options, kind: implied });
  }
  const recording = Recording.open(sources, main, options);
  const isStated = options.roles !== undefined || options.profile === "adult";
  if (implied !== "fetal-ecg" || isStated || recording.info().kind !== "ecg") return recording;
  recording.close();
  warn(`${basename(main)} does not name its leads as abdominal; they are taken to be.`);
  return Recording.open(sources, main, { ...options, kind: implied });
}

/** Results that were saved beside a record under its name. It gathers such files, but has no use for them. */
const SAVED_RESULT = /^[^.]*\.(txt|csv|xlsx)$|\.(json|html?|md|log|out)$/i;

/** The paths of the files that a command reads. */
export function inputsOf(path: string | undefined, { beats, study, model }: Options): string[] {
  const record = path === undefined ? [] : filesOfRecord(path);
  const main = record.length > 1 && path !== undefined ? locateOne(path).main : record[0];
  const needed = record.filter((file) => file === main || !SAVED_RESULT.test(basename(file)));
  return [...needed, path, beats, study, model].filter((file) => file !== undefined);
}

export function openInput(path: string, options: Options, implied?: Kind): Input {
  const given = readOptions(options);
  const located = locateOne(path);
  const work = workFor(basename(path), () => fingerprints(located.sources, located.main), options);
  return setUp(() => openAs(implied, located, { ...work?.options, ...given }), work, options);
}

export function openExample(id: string, options: Options): Input {
  return setUp(
    () => Recording.example(id),
    workFor("this example", () => [`example:${id}`], options),
    options,
  );
}
