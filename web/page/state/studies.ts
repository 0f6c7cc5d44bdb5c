/** Saves and opens study files. */
import { formatDuration, KIND_NAMES } from "../../engine/format.js";
import type { Work } from "../../engine/study-types.js";
import type { DroppedFile } from "../../worker/protocol.js";
import { download } from "../files.js";
import { catalogue, painter } from "../workers/workers.js";
import { awaited, workOn } from "./autosave.js";
import { entries, openExample } from "./desk.js";
import { complain, tell } from "./messages.js";

const MOST_BYTES = 400e6;
const MOST_DESCRIBED = 5;

export async function isStudy({ file }: DroppedFile): Promise<boolean> {
  if (/\.heartbench$/i.test(file.name)) return true;
  return /\.json$|\.heartbench\./i.test(file.name) && (await file.slice(0, 200).text()).includes("heartbench-study");
}

export async function saveStudy(): Promise<void> {
  try {
    const open = await Promise.all(entries.value.map(workOn));
    // Work on recordings that were never dropped again is carried over.
    const works = [...awaited.values(), ...open.flatMap((work) => work ?? [])];
    const recordings = [...new Map(works.map((work) => [work.hash, work])).values()];
    download(new Blob([await painter.call("writeStudy", { recordings })]), "study.heartbench");
  } catch (thrown) {
    complain(thrown);
  }
}

/** The work in a study file. If it cannot be read, the user is told and nothing changes. */
export async function readStudy({ file }: DroppedFile): Promise<Work[]> {
  try {
    if (file.size <= MOST_BYTES)
      return (await painter.call("readStudy", { name: file.name, text: await file.text() })).recordings;
    tell(`${file.name} is too large to be a study; choose a file saved with Save study.`);
  } catch (thrown) {
    complain(thrown);
  }
  return [];
}

/** Gives each work to its recording, now or when that is dropped. */
export async function resume(works: Work[]): Promise<void> {
  const missing: string[] = [];
  if (works.length === 0) return;
  const open = new Map(await Promise.all(entries.value.map(async (entry) => [await entry.hash, entry] as const)));
  for (const work of works) {
    const example = catalogue.examples.find(({ id }) => work.hash === `example:${id}`);
    const entry = example ? await openExample(example) : open.get(work.hash);
    if (!entry) missing.push(`${KIND_NAMES[work.kind]} of ${formatDuration(work.duration_s)}`);
    if (!entry?.isRecalled.value) awaited.set(work.hash, work);
    else if (await entry.restore(work)) entry.analyse();
  }
  if (missing.length === 0) return;
  const listed = missing.slice(0, MOST_DESCRIBED).join("; ") + (missing.length > MOST_DESCRIBED ? "; …" : "");
  tell(
    `A study holds no samples, so drop the ${missing.length === 1 ? "recording" : `${missing.length} recordings`} that it was made from (${listed}).`,
  );
}
