/** Knows a file under any of its names. */
import { fstatSync, lstatSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

/** The same for every link to a regular file, or for a descriptor of it. Pipes, devices and absent files have none. */
export function identityOf(file: string | number): string | undefined {
  try {
    const status = typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    if (!status.isFile()) return undefined;
    // Some network drives number no files.
    return status.ino === 0n && typeof file === "string" ? realpathSync.native(file) : `${status.dev}:${status.ino}`;
  } catch {
    return undefined;
  }
}

/** Where a write to `path` lands, also through a link to a file that is not there yet. */
export function realTarget(path: string): string {
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
  const folder = realpathSync.native(dirname(path));
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? realTarget(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
}
