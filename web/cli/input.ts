/** The recording that a command works on, as its options and study set it up. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { onDisk } from "../node/files.js";
import {
  fileSource,
  fingerprint,
  HeartbenchError,
  locateOne,
  readStudy,
  Recording,
  replay,
  type Work,
} from "../node/index.js";
import { cleaningOf, type Options, readOptions, spanOf } from "./arguments.js";

export interface Input {
  recording: Recording;
  span: { from?: number; until?: number };
  work: Work | undefined;
}

export function worksIn(study: string): Work[] {
  const text = onDisk("read", study, () => readFileSync(study, "utf8"));
  return readStudy(text, basename(study)).recordings;
}

function workFor(name: string, hash: () => string, { study }: Options): Work | undefined {
  if (study === undefined) return undefined;
  const recordings = worksIn(study);
  const wanted = hash();
  const work = recordings.find((other) => other.hash === wanted);
  if (work) return work;
  throw new HeartbenchError(
    `${basename(study)} was not made from ${name}, or that has changed since; name the recording that it was saved with.`,
    "unsuitable",
  );
}

function setUp(open: () => Recording, work: Work | undefined, options: Options): Input {
  const { from, until } = spanOf(options);
  const cleaning = cleaningOf(options);
  const recording = open();
  if (work) replay(recording, work);
  if (options.beats !== undefined) recording.useBeats(fileSource(options.beats));
  if (cleaning !== undefined) recording.setCleaning(cleaning);
  const isGiven = from !== undefined || until !== undefined;
  return { recording, work, span: isGiven ? { from, until } : { from: work?.span?.start_s, until: work?.span?.end_s } };
}

export function openInput(path: string, options: Options): Input {
  const given = readOptions(options);
  const { sources, main } = locateOne(path);
  const work = workFor(basename(path), () => fingerprint(sources, main), options);
  return setUp(() => Recording.open(sources, main, { ...work?.options, ...given }), work, options);
}

export function openExample(id: string, options: Options): Input {
  return setUp(
    () => Recording.example(id),
    workFor("this example", () => `example:${id}`, options),
    options,
  );
}
