/** The settings that the cards share, each shown once. */
import type { ColumnInfo, Method, Parameter, Profile, Settings } from "../../engine/types.js";
import { parametersOf } from "../state/defaults.js";
import { catalogue } from "../workers/workers.js";
import { describeSettings, Field, type SharedChanges } from "./ParameterForm.js";

/** Nothing can be said of a table without it, so it is always in view. */
const DESIGN = "design";

interface Props {
  methods: Method[];
  shared: Settings;
  profile?: Profile;
  columns?: ColumnInfo[];
  onChange: (changes: SharedChanges) => void;
}

/** By key, each as the first method that has it describes it. */
function sharedParameters(methods: Method[], profile: Profile | undefined): Map<string, Parameter> {
  const byKey = new Map<string, Parameter>();
  for (const [, parameter] of methods.flatMap((method) => parametersOf(method, profile))) {
    if (parameter.shared && !byKey.has(parameter.shared)) byKey.set(parameter.shared, parameter);
  }
  return byKey;
}

export function SharedSettings({ methods, shared, profile, columns, onChange }: Props) {
  const parameters = sharedParameters(methods, profile);
  const groupOf = (key: string) => key.slice(0, key.indexOf("."));
  const fieldsOf = (group: string) =>
    [...parameters]
      .filter(([key]) => groupOf(key) === group)
      .map(([key, parameter]) => (
        <Field
          key={key}
          name={key.slice(group.length + 1)}
          parameter={parameter}
          setting={key in shared ? (shared[key] ?? null) : parameter.default}
          columns={columns}
          isShared
          outcome={String(shared[`${DESIGN}.outcome`] ?? "")}
          onChange={(setting) => onChange({ [key]: setting })}
        />
      ));
  const groups = catalogue.groups.filter(({ id }) => id !== DESIGN && fieldsOf(id).length > 0);
  const changed = Object.entries(shared).filter(([key]) => parameters.has(key) && groupOf(key) !== DESIGN);
  const summary = describeSettings({ params: Object.fromEntries(parameters) }, Object.fromEntries(changed));
  return (
    <>
      {fieldsOf(DESIGN).length > 0 && (
        <form class="parameters design" aria-label="Study design" onSubmit={(event) => event.preventDefault()}>
          {fieldsOf(DESIGN)}
        </form>
      )}
      {groups.length > 0 && (
        <details class="shared-settings">
          <summary>
            Shared settings <span class={summary ? "changed" : "remarks"}>{summary || "the defaults"}</span>
          </summary>
          <form aria-label="Shared settings" onSubmit={(event) => event.preventDefault()}>
            {groups.map(({ id, title }) => (
              <fieldset key={id} class="parameters">
                <legend>{title}</legend>
                {fieldsOf(id)}
              </fieldset>
            ))}
            {changed.length > 0 && (
              <button
                type="button"
                class="link"
                onClick={() => onChange(Object.fromEntries(changed.map(([key]) => [key, undefined])))}
              >
                Reset the shared settings
              </button>
            )}
          </form>
        </details>
      )}
    </>
  );
}
