/** The `heartbench` library. Importing it starts the engine. */
import { readFileSync } from "node:fs";
import { start } from "../engine/engine.js";

// The build puts the module beside the bundle.
const MODULE = "heartbench.wasm";
start(new WebAssembly.Module(readFileSync(new URL(MODULE, import.meta.url))));

export { catalogue, check, figureToSvg, group, preview, Recording } from "../engine/engine.js";
export { type ErrorKind, HeartbenchError } from "../engine/errors.js";
export { writeExercise } from "../engine/exercise.js";
export { fingerprint, fingerprints, plan, readStudy, replay, settingsIn, writeStudy } from "../engine/study.js";
export type { StoredStudy as Study, StoredWork as Work } from "../engine/study.js";
export type * from "../engine/types.js";
export { fileSource, locate, type Located, locateOne, openFile } from "./files.js";
