import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./files.js";

/** The built library, as a program would import it. */
export function library() {
  return import(pathToFileURL(join(root, "dist/index.mjs")).href);
}

/** Opens an example for as long as `use` takes. */
export async function withExample(id, use) {
  const recording = (await library()).Recording.example(id);
  try {
    return use(recording);
  } finally {
    recording.close();
  }
}
