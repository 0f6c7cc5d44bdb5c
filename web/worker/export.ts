import type { ExportFormat, Progress, Span } from "../engine/types.js";
import type { Subject } from "./protocol.js";
import { recordingOf } from "./recordings.js";

interface Request {
  subject: Subject;
  to: ExportFormat;
  stem: string;
  span: Span | null;
}

export function exportFiles({ subject, to, stem, span }: Request, progress: Progress) {
  const parts = new Map<string, Blob[]>();
  const write = (name: string, bytes: Uint8Array<ArrayBuffer>) => {
    if (!parts.has(name)) parts.set(name, []);
    // The browser may keep a blob on disk, which it cannot do with an array.
    parts.get(name)?.push(new Blob([bytes]));
  };
  const options = { from: span?.start_s, until: span?.end_s, withWork: true, progress };
  const notes = recordingOf(subject).export(to, stem, write, options);
  return {
    notes,
    files: [...parts].map(([name, blobs]) => new File(blobs, name, { type: "application/octet-stream" })),
  };
}
