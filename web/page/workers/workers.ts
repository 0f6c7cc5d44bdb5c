/** Starts the workers that run the module which the page carries. Jobs can be given to them at once. */
import type { Catalogue } from "../../engine/types.js";
import { Pool } from "./pool.js";

const MOST_WORKERS = 8;

function takeEmbedded(id: string): string {
  const element = document.getElementById(id);
  element?.remove();
  return element?.textContent ?? "";
}

/** The build writes it into the page, which so need not wait for the module. */
export const catalogue = JSON.parse(takeEmbedded("catalogue")) as Catalogue;

let script: string;
/** Not known to the first worker, which unpacks it. */
let module: Promise<WebAssembly.Module> | undefined;

function spawn(): Worker {
  const worker = new Worker(script);
  module?.then(
    (compiled) => worker.postMessage(compiled),
    () => worker.terminate(),
  );
  return worker;
}

export const analysts = new Pool(spawn, Math.min(MOST_WORKERS, Math.max(2, navigator.hardwareConcurrency)));
/** The viewer and the figures each have their own worker, so that they stay live during analysis. */
export const viewer = new Pool(spawn, 1);
export const painter = new Pool(spawn, 1);

export function hasSimd(): boolean {
  // A module whose only content is the type of a function that returns a 128-bit vector.
  const probe = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 0, 1, 0x7b);
  return typeof WebAssembly === "object" && WebAssembly.validate(probe);
}

export async function startWorkers(): Promise<void> {
  script = URL.createObjectURL(new Blob([takeEmbedded("worker")], { type: "text/javascript" }));
  module = viewer.call("start", takeEmbedded("module"));
  analysts.warm();
  await module;
}
