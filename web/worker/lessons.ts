/** What lessons ask of a worker, beside running methods. */
import { zipSync } from "fflate";
import { writeExercise } from "../engine/exercise.js";
import { NO_WORK } from "../engine/work.js";
import { bulk } from "./bulk.js";
import type { Subject } from "./protocol.js";
import { recordingOf } from "./recordings.js";

function exerciseFiles(subject: Subject, stem: string): Record<string, Uint8Array<ArrayBuffer>> {
  const files: Record<string, Uint8Array<ArrayBuffer>> = {};
  writeExercise(recordingOf(subject), stem, (name, bytes) => {
    const earlier = files[name] ?? [];
    const whole = (files[name] = new Uint8Array(earlier.length + bytes.length));
    whole.set(earlier);
    whole.set(bytes, earlier.length);
  });
  return files;
}

export const lessonJobs = {
  truth(subject: Subject) {
    const { values = {}, beats = null } = recordingOf(subject).truth() ?? {};
    return { values, work: { revision: 1, data: bulk(JSON.stringify({ ...NO_WORK, beats })) } };
  },

  /** The recording alone, and a zip of it with its truth. */
  exercise({ subject, stem }: { subject: Subject; stem: string }) {
    const files = exerciseFiles(subject, stem);
    const [name = "", bytes = new Uint8Array()] = Object.entries(files)[0] ?? [];
    const zip = new File([new Uint8Array(zipSync(files))], `${stem}.zip`, { type: "application/zip" });
    return { recording: new File([bytes], name), zip };
  },
};
