/** Files on disk as sources for the engine. */
import { closeSync, existsSync, openSync, readdirSync, readFileSync, readSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { group, Recording } from "../engine/engine.js";
import { HeartbenchError } from "../engine/errors.js";
import type { ReadOptions, Source } from "../engine/types.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EACCES: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of it is no folder",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk is full",
};

/** Runs a file operation, and puts its failure into plain words. */
export function onDisk<T>(verb: string, path: string, operation: () => T): T {
  try {
    return operation();
  } catch (thrown) {
    const { code = "", message } = thrown as NodeJS.ErrnoException;
    const remedy = code === "ENOSPC" || code === "EDQUOT" ? "Make room, or write elsewhere" : "Check the path";
    throw new HeartbenchError(`Cannot ${verb} ${path}: ${CAUSES[code] ?? message}. ${remedy}.`, "unreadable");
  }
}

function withSlashes(path: string): string {
  return resolve(path).split(sep).join("/");
}

function stemOf(path: string): string {
  return basename(path)
    .replace(/\.[^.]*$/, "")
    .toLowerCase();
}

export function fileSource(path: string): Source {
  const status = onDisk("read", path, () => statSync(path));
  if (!status.isFile()) {
    // A pipe cannot seek.
    const bytes = onDisk("read", path, () => readFileSync(path));
    return {
      path: withSlashes(path),
      size: bytes.length,
      read: (at, into) => bytes.copy(into, 0, at, at + into.length),
    };
  }
  return {
    path: withSlashes(path),
    size: status.size,
    // Opened for each read, so that a folder of thousands of files holds no descriptors.
    read(offset, into) {
      const descriptor = openSync(path, "r");
      try {
        for (let done = 0; done < into.length;) {
          const count = readSync(descriptor, into, done, into.length - done, offset + done);
          if (count === 0) throw new Error("it has become shorter");
          done += count;
        }
      } finally {
        closeSync(descriptor);
      }
    },
  };
}

/** The readable files in a folder. */
function sourcesIn(folder: string, recursive: boolean): Source[] {
  const attempt = <T>(operation: () => T[]): T[] => {
    try {
      return operation();
    } catch {
      return [];
    }
  };
  const paths = attempt(() => readdirSync(folder, { recursive, encoding: "utf8" })).map((name) => join(folder, name));
  return paths.sort().flatMap((path) => attempt(() => (statSync(path).isFile() ? [fileSource(path)] : [])));
}

export interface Located {
  /** The path of the file that names the record. It may lead into a zip. */
  main: string;
  sources: Source[];
}

/** The records that a path stands for: those in a folder or a zip, or the one that a file belongs to. */
export function locate(path: string): Located[] {
  const isFolder = onDisk("read", path, () => statSync(path)).isDirectory();
  if (isFolder) return grouped(sourcesIn(path, true));
  const given = fileSource(path);
  const sources = [given, ...sourcesIn(dirname(path), false).filter((source) => source.path !== given.path)];
  // Grouping only namesakes keeps the other records of a large folder unread.
  const isArchive = (source: Source) => /\.zip$/i.test(source.path);
  const namesakes = sources.filter(
    (source) => source === given || (stemOf(source.path) === stemOf(given.path) && !isArchive(source)),
  );
  const records = grouped(namesakes).filter((record) => record.sources.includes(given));
  const inside = records.filter(({ main }) => main.startsWith(`${given.path}/`));
  if (inside.length > 0) return inside;
  return [{ main: records[0]?.main ?? given.path, sources }];
}

function grouped(sources: Source[]): Located[] {
  return group(sources).map(({ main, files }) => ({ main, sources: files.flatMap((index) => sources[index] ?? []) }));
}

/** The one record that a path stands for. A record inside a zip is `archive.zip/record.hea`. */
export function locateOne(path: string): Located {
  const archive = /^(.*?\.zip)[\\/]./i.exec(path)?.[1];
  const inArchive = archive !== undefined && statSync(archive, { throwIfNoEntry: false })?.isFile() === true;
  const records = inArchive ? locate(archive).filter(({ main }) => main === withSlashes(path)) : locate(path);
  const [record, another] = records;
  if (!record) throw new HeartbenchError(`${path} holds no recording. Check the path.`, "unreadable");
  if (another) {
    const example = path + record.main.slice(withSlashes(path).length);
    throw new HeartbenchError(
      `${path} holds ${records.length} recordings; name one, such as ${example}.`,
      "unreadable",
    );
  }
  return record;
}

export function openFile(path: string, options: ReadOptions = {}): Recording {
  const { sources, main } = locateOne(path);
  return Recording.open(sources, main, options);
}

/** The paths of the files that make up the record at a path. */
export function filesOfRecord(path: string): string[] {
  if (existsSync(path) && statSync(path).isFIFO()) return [];
  const { sources, main } = locateOne(path);
  const record = grouped(sources).find((other) => other.main === main);
  // A segment's header is no record of the folder, but opens with its namesakes.
  const members = record?.sources ?? sources.filter((source) => stemOf(source.path) === stemOf(main));
  return members.map((source) => source.path);
}
