import { useEffect } from "preact/hooks";
import type { DroppedFile } from "../../worker/protocol.js";
import { describeSettings, ParameterForm } from "../cards/ParameterForm.js";
import { SharedSettings } from "../cards/SharedSettings.js";
import { FilePicker } from "../components/FilePicker.js";
import { batch } from "../state/batch.js";
import { entries } from "../state/desk.js";
import { complain } from "../state/messages.js";
import { studyProtocol } from "../state/protocol.js";
import { chooseSheet, findSheets, type Role, sheetInUse } from "../state/sheets.js";
import { analysts, catalogue } from "../workers/workers.js";
import { JoinColumn } from "./Join.js";

function SheetChoice({ role, title, help }: { role: Role; title: string; help: string }) {
  const sheet = sheetInUse[role].value;
  const take = (file: DroppedFile) =>
    analysts
      .call("readSheet", { main: file.path, files: [file] })
      .then((chosen) => chooseSheet(role, chosen))
      .catch(complain);
  return (
    <div>
      <strong>{title}</strong>
      <p>
        {sheet && `${sheet.name} `}
        {sheet ? (
          <button type="button" class="link" onClick={() => chooseSheet(role, null)}>
            Remove
          </button>
        ) : (
          <FilePicker look="link" onChoice={(file) => void take(file)}>
            Choose a table of {role}
          </FilePicker>
        )}
      </p>
      <small>{help}</small>
    </div>
  );
}

export function BatchSetup() {
  useEffect(() => void findSheets(), [entries.value]);
  useEffect(() => void batch.planCards(), [studyProtocol.value]);
  // What suits a table has no meaning for a recording.
  const isTimed = (id: string) => id in catalogue.objections.table;
  const profiles = new Set(batch.members.value.flatMap((entry) => entry.opened.value?.info.profile ?? []));
  const profile = profiles.size === 1 ? [...profiles][0] : undefined;
  const shared = studyProtocol.value.settings;
  const isOneMethod = catalogue.methods.some(({ id }) => id === batch.id.value);
  const steps = batch.cards.value.flatMap((job) => {
    const method = catalogue.methods.find(({ id }) => id === job.method && (!isOneMethod || id === batch.id.value));
    return method && Object.keys(method.params).length > 0 ? [{ job, method }] : [];
  });
  const choices = {
    Workflows: catalogue.workflows.filter(({ methods }) => methods.every(isTimed)),
    Methods: catalogue.methods.filter(({ id }) => isTimed(id)),
  };
  return (
    <section class="card">
      <div class="fields">
        <label>
          <strong>Analysis</strong>
          <select value={batch.id.value} onChange={({ currentTarget }) => batch.choose(currentTarget.value)}>
            {Object.entries(choices).map(([group, members]) => (
              <optgroup key={group} label={group}>
                {members.map(({ id, title }) => (
                  <option key={id} value={id}>
                    {title}
                  </option>
                ))}
              </optgroup>
            ))}
          </select>
          <small>Every step and added card runs, with each recording's own edits and span.</small>
        </label>
        <SheetChoice
          role="outcomes"
          title="Outcomes"
          help="Joined by file name or id. Comments in headers are joined too."
        />
        <JoinColumn />
        <SheetChoice role="spans" title="Spans" help="Columns file, name, start and end give a row per span." />
      </div>
      <SharedSettings
        methods={steps.map(({ method }) => method)}
        shared={shared}
        profile={profile}
        onChange={(changes) => batch.setShared(changes)}
      />
      {steps.map(({ job, method }, position) => (
        <details key={`${method.id} ${position}`}>
          <summary>
            {method.title}: {describeSettings(method, job.settings) || "no settings of its own"}
          </summary>
          <ParameterForm
            method={method}
            job={job}
            shared={shared}
            profile={profile}
            onCard={(settings) => batch.setCard(job, settings)}
            onShared={(changes) => batch.setShared(changes)}
          />
        </details>
      ))}
    </section>
  );
}
