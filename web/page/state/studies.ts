/** Saves and opens study files. */
import { formatDuration, KIND_NAMES } from "../../engine/format.js";
import type { Work } from "../../engine/types.js";
import type { DroppedFile } from "../../worker/protocol.js";
import { download } from "../files.js";
import { catalogue, painter } from "../workers/workers.js";
import { noteStudySaved } from "./autosave.js";
import { fromFile, isSame } from "./comparison.js";
import { current, entries, openExample } from "./desk.js";
import type { Entry } from "./entry.js";
import { complain, tell } from "./messages.js";
import { NO_PROTOCOL, studyProtocol } from "./protocol.js";
import { awaited, closed, OpenedStudy, recall, resumeWork, takeProtocol } from "./recall.js";

const MOST_BYTES = 400e6;
const MOST_DESCRIBED = 5;

export async function isStudy({ file }: DroppedFile): Promise<boolean> {
  if (/\.heartbench$/i.test(file.name)) return true;
  return /\.json$|\.heartbench\./i.test(file.name) && (await file.slice(0, 200).text()).includes("heartbench-study");
}

export async function saveStudy(): Promise<void> {
  try {
    // The one in view goes first, since its protocol may become the study's.
    if (current.value) await recall(current.value);
    await Promise.all(entries.value.map(recall));
    const open = entries.value.filter(({ work }) => work.value.workflow !== null || work.value.duration_s > 0);
    // Work on recordings that were never dropped again is carried over, and follows the protocol if it did.
    const carried = [...awaited.values()].map(({ work, study }) =>
      study && isSame(work.protocol, study.protocol) ? { ...work, protocol: undefined } : work,
    );
    const works = [...closed.values(), ...carried, ...open.map((entry) => entry.stored)];
    const recordings = [...new Map(works.map((work) => [work.hash, work])).values()];
    const text = await painter.call("writeStudy", { protocol: studyProtocol.value, recordings });
    download(new Blob([text]), "study.heartbench");
    noteStudySaved();
  } catch (thrown) {
    complain(thrown);
  }
}

/** Gives each work in a study file to its recording, now or when that is dropped. A damaged file changes nothing. */
export async function openStudy({ file }: DroppedFile): Promise<void> {
  try {
    if (file.size > MOST_BYTES) {
      tell(`${file.name} is too large to be a study; choose a file saved with Save study.`);
      return;
    }
    const content = await painter.call("readStudy", { name: file.name, text: await file.text() });
    content.notes?.forEach(tell);
    const study = new OpenedStudy(file.name, content.protocol ?? NO_PROTOCOL);
    tellOfMissing(await resume(content.recordings.map(fromFile), study));
  } catch (thrown) {
    complain(thrown);
  }
}

/** Gives the works whose recordings are not open. */
async function resume(works: Work[], study: OpenedStudy): Promise<Work[]> {
  const hashed = await Promise.all(entries.value.map(async (entry) => ({ entry, hashes: await entry.hashes })));
  const entryOf = new Map<Work, Entry>();
  for (const work of works) {
    const example = catalogue.examples.find(({ id }) => work.hash === `example:${id}`);
    const entry = example ? await openExample(example) : hashed.find(({ hashes }) => hashes.includes(work.hash))?.entry;
    if (entry) entryOf.set(work, entry);
  }
  // What this browser holds comes first, so that the study is compared with it.
  for (const entry of entryOf.values()) await recall(entry);
  const shown = current.value ?? [...entryOf.values()][0];
  const takeAll = async () => {
    await takeProtocol(study, shown);
    for (const [work, entry] of entryOf) await resumeWork(entry, work, study);
  };
  await (shown ? shown.history.asOneStep(takeAll) : takeAll());
  const missing = works.filter((work) => !entryOf.has(work));
  for (const work of missing) awaited.set(work.hash, { work, study });
  return missing;
}

function tellOfMissing(works: Work[]): void {
  const recordings = works.filter(({ kind }) => kind !== "table");
  const described = recordings.map(({ kind, duration_s }) => `${KIND_NAMES[kind]} of ${formatDuration(duration_s)}`);
  const listed = described.slice(0, MOST_DESCRIBED).join("; ") + (described.length > MOST_DESCRIBED ? "; …" : "");
  const which = recordings.length === 1 ? "recording" : `${recordings.length} recordings`;
  if (recordings.length > 0) tell(`A study holds no samples, so drop the ${which} that it was made from (${listed}).`);
  if (recordings.length < works.length) {
    tell("The study's work on a table returns when you drop that table, or analyse the batch as a cohort again.");
  }
}
