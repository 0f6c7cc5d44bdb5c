/** One place that a command writes to. */
import { randomBytes } from "node:crypto";
import { accessSync, closeSync, constants, openSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { onDisk } from "../../node/files.js";
import { STANDARD_ERROR, STANDARD_OUTPUT, writeAll } from "../terminal.js";
import { identityOf, realTarget } from "./identity.js";
import { announceDraft } from "./interruption.js";

export abstract class Output {
  /** The same for two outputs that would write over each other. None for a pipe or a device. */
  abstract readonly identity: string | undefined;

  /** Whether nobody reads it any more. */
  isAbandoned = false;

  constructor(readonly name: string) {}

  abstract write(content: string | Uint8Array): void;

  writeLine(text: string): void {
    this.write(`${text}\n`);
  }
}

/** Standard output, a pipe or a device, which cannot be replaced and so is written as it is. */
export class Stream extends Output {
  readonly identity: string | undefined;

  constructor(
    name: string,
    private target: string | number,
  ) {
    super(name);
    this.identity = identityOf(target);
  }

  write(content: string | Uint8Array): void {
    onDisk("write", this.name, () => {
      if (typeof this.target === "string") this.target = openSync(this.target, "w");
      try {
        writeAll(this.target, content);
      } catch (thrown) {
        // A reader such as `head` may leave before the output ends.
        if ((thrown as NodeJS.ErrnoException).code !== "EPIPE") throw thrown;
        this.isAbandoned = true;
      }
    });
  }
}

/** A file that is written under another name, and takes its place only when it is whole. */
export class Draft extends Output {
  readonly identity: string;
  private readonly target: string;
  private readonly path: string;
  private descriptor: number | undefined;
  private isBegun = false;

  constructor(name: string) {
    super(name);
    this.target = realTarget(name);
    const existing = identityOf(name);
    this.identity = existing ?? this.target;
    // A rename would go over a file that is protected from writing.
    if (existing) accessSync(name, constants.W_OK);
    accessSync(dirname(this.target), constants.W_OK);
    this.path = join(dirname(this.target), `.heartbench-${randomBytes(6).toString("hex")}.tmp`);
  }

  write(content: string | Uint8Array): void {
    onDisk("write", this.name, () => writeAll(this.descriptor ?? this.begin(), content));
  }

  private begin(): number {
    announceDraft(this.path);
    const earlier = statSync(this.target, { throwIfNoEntry: false });
    this.descriptor = openSync(this.path, "wx", earlier?.mode);
    this.isBegun = true;
    return this.descriptor;
  }

  /** A full disk may show only here. */
  close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) onDisk("write", this.name, () => closeSync(descriptor));
  }

  /** Whether there was anything to put in place. */
  commit(): boolean {
    if (!this.isBegun) return false;
    onDisk("write", this.name, () => renameSync(this.path, this.target));
    this.isBegun = false;
    return true;
  }

  discard(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    if (this.isBegun) rmSync(this.path, { force: true });
  }
}

/** The descriptor that a path such as `/dev/stdout` stands for. Opened anew, a redirected file would be emptied. */
function descriptorOf(path: string): number | undefined {
  const numbered = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (numbered !== undefined) return Number(numbered);
  return path === "/dev/stdout" ? STANDARD_OUTPUT : path === "/dev/stderr" ? STANDARD_ERROR : undefined;
}

/** Whether it is standard output, a pipe or a device. */
export function isStream(path: string | undefined): boolean {
  return outputAt(path) instanceof Stream;
}

/** Throws at once if the path cannot be written. Without a path, standard output. */
export function outputAt(path: string | undefined): Output {
  if (path === undefined) return new Stream("standard output", STANDARD_OUTPUT);
  const descriptor = descriptorOf(path);
  if (descriptor !== undefined) return new Stream(path, descriptor);
  return onDisk("write", path, () => {
    const status = statSync(path, { throwIfNoEntry: false });
    if (status?.isDirectory() ?? /[\\/]$/.test(path)) throw new Error("it is a folder");
    return status && !status.isFile() ? new Stream(path, path) : new Draft(path);
  });
}
