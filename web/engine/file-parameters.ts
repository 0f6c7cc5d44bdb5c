/** Parameters whose setting is the text of a file. */
import { HeartbenchError } from "./errors.js";
import type { Method } from "./types.js";

export const MOST_PARAMETER_BYTES = 100e6;

export function fileParameters({ params }: Method): string[] {
  return Object.keys(params).filter((name) => params[name]?.file);
}

export function tooLarge(file: string, parameter: string): HeartbenchError {
  return new HeartbenchError(`${file} is too large to be a ${parameter}; choose a saved one.`, "unreadable");
}
