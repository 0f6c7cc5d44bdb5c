import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import type { ExportFormat, Info } from "../../engine/types.js";
import { download, stemOf } from "../files.js";
import type { Entry } from "../state/entry.js";
import { tell } from "../state/messages.js";
import { Task } from "../state/task.js";
import { analysts } from "../workers/workers.js";
import { Dialog } from "./Dialog.js";
import { Progress } from "./Progress.js";

interface Choice {
  format: ExportFormat;
  title: string;
  /** Ends the files' name. WFDB annotations share the signal's, as that is how they are matched to it. */
  suffix: string;
  fits: (info: Info) => boolean;
}

const hasSignal = (info: Info) => info.channels.length > 0;
const hasBeats = (info: Info) => info.kind !== "ctg";
const hasActivations = (info: Info) => info.channels.some(({ role }) => role === "intracardiac");

const CHOICES: Choice[] = [
  { format: "csv", title: "Signal as CSV", suffix: "export", fits: hasSignal },
  { format: "edf", title: "Signal as EDF+", suffix: "export", fits: hasSignal },
  { format: "wfdb", title: "Signal as WFDB", suffix: "export", fits: hasSignal },
  { format: "beats-csv", title: "Beats as CSV", suffix: "beats", fits: hasBeats },
  { format: "beats-wfdb", title: "Beats as WFDB annotations", suffix: "export", fits: hasBeats },
  { format: "activations-csv", title: "Activations as CSV", suffix: "activations", fits: hasActivations },
];

export function ExportDialog({ entry, onClose }: { entry: Entry; onClose: () => void }) {
  const info = entry.opened.value?.info;
  const choices = CHOICES.filter(({ fits }) => info && fits(info));
  const chosen = useSignal(choices[0]);
  const task = useMemo(() => new Task(), []);
  useEffect(() => () => task.cancel(), []);

  const save = async () => {
    if (!chosen.value) return;
    const request = {
      subject: entry.subject.value,
      span: entry.span.value,
      to: chosen.value.format,
      stem: `${stemOf(entry.name)}_${chosen.value.suffix}`,
    };
    const made = await task.run((job) => analysts.call("export", request, job));
    if (!made) return;
    for (const file of made.files) download(file, file.name);
    made.notes.forEach(tell);
    onClose();
  };

  return (
    <Dialog title={`Export ${entry.name}`} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void save();
        }}
      >
        <fieldset class="choices">
          <legend>
            {entry.span.value ? "The analysed span" : "The whole recording"}, with your edits and without patient
            identifiers
          </legend>
          {choices.map((choice) => (
            <label key={choice.format}>
              <input
                type="radio"
                name="format"
                checked={chosen.value === choice}
                onChange={() => (chosen.value = choice)}
              />
              {choice.title}
            </label>
          ))}
        </fieldset>
        <p>If several files are saved, keep them together and open them together: one of them holds your work.</p>
        {task.failure.value instanceof Error && (
          <p class="problem" role="alert">
            {task.failure.value.message}
          </p>
        )}
        <div class="actions">
          <Progress task={task} doing="Writing" />
          <button type="submit" class="primary">
            Save
          </button>
        </div>
      </form>
    </Dialog>
  );
}
