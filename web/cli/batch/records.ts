/** The recordings that a batch's paths stand for. */
import { existsSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { filesOfRecord, onDisk } from "../../node/files.js";
import { HeartbenchError, locate } from "../../node/index.js";
import { identityOf } from "../output/identity.js";
import type { Job } from "./worker.js";

function sharedFolder(paths: string[]): string {
  let folder = dirname(paths[0] ?? "");
  while (folder !== dirname(folder) && paths.some((path) => !path.startsWith(`${folder}/`))) folder = dirname(folder);
  return folder;
}

function recordsAt(path: string): [main: string, files: string[]][] {
  const isFolder = onDisk("read", path, () => statSync(path)).isDirectory();
  return locate(path).map(({ main, sources }) => {
    const isAlone = !isFolder && existsSync(main);
    return [main, isAlone ? filesOfRecord(path) : sources.map((source) => source.path)];
  });
}

/** Each record once, named from the folder that they all share. The `skipped` files are no recordings. */
export function recordsIn(paths: string[], skipped: string[]): Pick<Job, "file" | "main" | "paths">[] {
  // A member of a zip has only its path.
  const keyOf = (path: string) => identityOf(path) ?? resolve(path);
  const skippedKeys = new Set(skipped.map(keyOf));
  const isWanted = (path: string) => !skippedKeys.has(keyOf(path));
  const records = [...new Map(paths.flatMap(recordsAt))].filter(([main]) => isWanted(main));
  if (records.length === 0)
    throw new HeartbenchError(`${paths.join(", ")} holds no recording. Check the path.`, "unreadable");
  const folder = sharedFolder(records.map(([main]) => main));
  return records.map(([main, files]) => ({
    file: relative(folder, main).split(sep).join("/"),
    main,
    paths: files.filter(isWanted),
  }));
}
