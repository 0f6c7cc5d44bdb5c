/** Dropped files as sources for the engine. */
import type { Source } from "../engine/types.js";
import type { Bulk } from "./bulk.js";
import type { DroppedFile } from "./protocol.js";

declare class FileReaderSync {
  readAsArrayBuffer(blob: Blob): ArrayBuffer;
  readAsText(blob: Blob): string;
}

/** Each read of a file costs a round trip to the browser's own process, so small ones fetch ahead. */
const LEAST_READ = 65_536;

const reader = new FileReaderSync();

/**
 * Chromium frees its own copy of each read only in a full garbage collection, and starts one only when buffers pile up.
 * A buffer that is never written to costs no memory, but counts towards that pile.
 */
const ballast: ArrayBuffer[] = [];
const BALLAST_PER_BYTE = 8;
const MOST_BALLAST = 64 << 20;

function load(file: File, offset: number, length: number): Uint8Array<ArrayBuffer> {
  ballast[0] = new ArrayBuffer(Math.min(BALLAST_PER_BYTE * length, MOST_BALLAST));
  return new Uint8Array(reader.readAsArrayBuffer(file.slice(offset, offset + length)));
}

export function sourceOf({ path, file }: DroppedFile): Source {
  let held = { offset: 0, bytes: new Uint8Array() };
  return {
    path,
    size: file.size,
    read(offset, into) {
      if (into.length >= LEAST_READ) {
        into.set(load(file, offset, into.length));
        return;
      }
      if (offset < held.offset || offset + into.length > held.offset + held.bytes.length) {
        held = { offset, bytes: load(file, offset, LEAST_READ) };
      }
      into.set(held.bytes.subarray(offset - held.offset, offset - held.offset + into.length));
    },
  };
}

export function textOf(data: Bulk): string {
  return typeof data === "string" ? data : reader.readAsText(data);
}
