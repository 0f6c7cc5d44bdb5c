/** Lets the user correct what was inferred about a file, or settle what could not be. */
import { useSignal } from "@preact/signals";
import { KIND_NAMES, PROFILE_NAMES } from "../../engine/format.js";
import type { ReadOptions } from "../../engine/types.js";
import type { DroppedFile } from "../../worker/protocol.js";
import { READING_LABELS } from "../../worker/wording.js";
import { show } from "../state/desk.js";
import type { Entry } from "../state/entry.js";
import { viewer } from "../workers/workers.js";
import { ChannelChoice } from "./ChannelChoice.js";
import { Dialog } from "./Dialog.js";
import { FilePicker } from "./FilePicker.js";
import { Progress } from "./Progress.js";
import { RoleChoice } from "./RoleChoice.js";

const UNIT_NAMES = Object.fromEntries(["mV", "uV", "V", "ms", "s", "bpm", "samples"].map((unit) => [unit, unit]));

interface ChoiceProps<Key extends string> {
  label: string;
  names: Record<Key, string>;
  /** None leaves it to be inferred. */
  chosen: Key | undefined;
  onChange: (chosen: Key | undefined) => void;
}

function Choice<Key extends string>({ label, names, chosen, onChange }: ChoiceProps<Key>) {
  return (
    <label>
      {label}
      <select
        value={chosen ?? ""}
        onChange={({ currentTarget }) => onChange((currentTarget.value as Key | "") || undefined)}
      >
        <option value="">Infer it</option>
        {Object.entries<string>(names).map(([key, name]) => (
          <option key={key} value={key}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}

export function ReadingDialog({ entry, onClose }: { entry: Entry; onClose: () => void }) {
  const opened = entry.opened.value;
  const options = useSignal<ReadOptions>(opened?.options ?? entry.work.value.options);
  const beats = useSignal(entry.work.value.beats);
  const failure = entry.opening.failure.value;
  const problem = failure === "cancelled" ? null : failure;
  const set = (change: ReadOptions) => (options.value = { ...options.value, ...change });

  const apply = async () => {
    if (!(await entry.reread(options.value, beats.value))) return;
    onClose();
    await show(entry);
  };

  const readBeats = async (file: DroppedFile) => {
    const found = await entry.opening.run((job) =>
      viewer.call("readBeats", { subject: entry.subject.value, file }, job),
    );
    if (found) beats.value = found;
  };

  return (
    <Dialog title={`How to read ${entry.name}`} onClose={onClose}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void apply();
        }}
      >
        {problem && (
          <p class="problem" role="alert">
            {problem.message}
          </p>
        )}
        <ChannelChoice
          entry={entry}
          chosen={options.value.channels ?? []}
          onChange={(channels) => set({ channels, roles: undefined })}
        />
        {opened && options.value.channels === opened.options.channels && (
          <RoleChoice opened={opened} chosen={options.value.roles ?? {}} onChange={(roles) => set({ roles })} />
        )}
        <div class="fields">
          <Choice
            label={READING_LABELS.kind}
            names={KIND_NAMES}
            chosen={options.value.kind}
            onChange={(kind) => set({ kind })}
          />
          <Choice
            label="Whose heart"
            names={PROFILE_NAMES}
            chosen={options.value.profile}
            onChange={(profile) => set({ profile })}
          />
          <label>
            {READING_LABELS.rate}
            <input
              type="number"
              min="0"
              step="any"
              placeholder={String(opened?.info.channels[0]?.rate_hz ?? "")}
              defaultValue={options.value.rate}
              onInput={({ currentTarget }) =>
                set({ rate: currentTarget.value ? currentTarget.valueAsNumber : undefined })
              }
            />
          </label>
          <Choice
            label={READING_LABELS.unit}
            names={UNIT_NAMES}
            chosen={options.value.unit}
            onChange={(unit) => set({ unit })}
          />
        </div>
        {opened && opened.info.kind !== "table" && (
          <p>
            Beats: {beats.value ? `${beats.value.times_s.length} from a file. ` : "those of the recording. "}
            {beats.value ? (
              <button type="button" class="link" onClick={() => (beats.value = null)}>
                Use those of the recording
              </button>
            ) : (
              <FilePicker look="link" onChoice={(file) => void readBeats(file)}>
                Take them from a file
              </FilePicker>
            )}
          </p>
        )}
        <div class="actions">
          <Progress task={entry.opening} doing="Reading" />
          <button type="submit" class="primary">
            Read the file this way
          </button>
        </div>
      </form>
    </Dialog>
  );
}
