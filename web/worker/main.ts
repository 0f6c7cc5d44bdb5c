/** A worker: it takes one job at a time, once it has unpacked the module or has been given it. */
import { HeartbenchError, setWording } from "../engine/errors.js";
import type { Progress } from "../engine/types.js";
import { jobs } from "./jobs.js";
import type { FromWorker, JobName, ToWorker } from "./protocol.js";
import { freshProducts } from "./recordings.js";
import { begin, begun } from "./start.js";
import { CONTROL_WORDING } from "./wording.js";

setWording(CONTROL_WORDING);

const PROGRESS_EVERY_MS = 80;

function send(message: FromWorker): void {
  postMessage(message);
}

function reporter(): Progress {
  let due = performance.now() + PROGRESS_EVERY_MS;
  return (progress) => {
    if (performance.now() < due) return;
    due = performance.now() + PROGRESS_EVERY_MS;
    send({ progress });
  };
}

onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  if (data instanceof WebAssembly.Module) {
    begin(data);
    return;
  }
  try {
    if (data.name !== "start") await begun;
    const named = jobs as Record<JobName, (request: unknown, progress: Progress) => unknown>;
    const response = await named[data.name](data.request, reporter());
    send({ response, products: data.sharesProducts ? freshProducts() : undefined });
  } catch (thrown) {
    const { message, kind, option } = HeartbenchError.from(thrown);
    send({ failure: { message, kind, option } });
  }
};
