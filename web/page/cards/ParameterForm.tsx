/** A form made from a method's own description of its parameters. The engine checks what is typed. */
import type { ComponentChildren } from "preact";
import { formatSetting } from "../../engine/format.js";
import type { ColumnInfo, Job, Method, Parameter, Profile, Setting, Settings } from "../../engine/types.js";
import { parametersOf } from "../state/defaults.js";
import { withSetting } from "../state/protocol.js";
import { ChooseColumns, ColumnControl } from "./ColumnControl.js";

interface FieldProps {
  parameter: Parameter;
  setting: Setting;
  /** `undefined` asks for the default. */
  onChange: (setting: Setting | undefined) => void;
}

function Control({ parameter, setting, onChange }: FieldProps) {
  if (parameter.type === "boolean") {
    return (
      <input
        type="checkbox"
        checked={setting === true}
        onChange={({ currentTarget }) => onChange(currentTarget.checked)}
      />
    );
  }
  if (parameter.enum) {
    return (
      <select value={formatSetting(setting)} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
        {[...(parameter.nullable ? ["auto"] : []), ...parameter.enum].map((choice) => (
          <option key={choice}>{choice}</option>
        ))}
      </select>
    );
  }
  const isNumber = parameter.type === "number" || parameter.type === "integer";
  return (
    <input
      // Uncontrolled, so that progress on the card does not overwrite what is being typed.
      ref={(input) => void (input && input !== document.activeElement && (input.value = String(setting ?? "")))}
      {...(isNumber ? { type: "number" } : { type: "text" })}
      min={parameter.minimum}
      max={parameter.maximum}
      step={parameter.type === "integer" ? 1 : "any"}
      placeholder={parameter.nullable ? "auto" : formatSetting(parameter.default)}
      onChange={({ currentTarget: { value } }) => onChange(value.trim() || (parameter.nullable ? null : undefined))}
    />
  );
}

export function Field({
  name,
  columns,
  outcome,
  isShared,
  children,
  ...field
}: FieldProps & {
  name: string;
  columns?: ColumnInfo[];
  outcome: string;
  isShared: boolean;
  children?: ComponentChildren;
}) {
  const { parameter, setting } = field;
  // A default that is typed back in stays a default, which for another profile may be another number.
  const isDefault = (value: Setting | undefined) =>
    typeof parameter.default === "number" && value !== null && Number(value) === parameter.default;
  const onChange = (value: Setting | undefined) => field.onChange(isShared && isDefault(value) ? undefined : value);
  const picker = parameter.picks && columns && { parameter, columns, outcome, onChange, text: String(setting ?? "") };
  return (
    <div class="field">
      <label title={name}>
        <span>
          {parameter.title}
          {parameter.unit && ` (${parameter.unit})`}
        </span>
        {picker ? <ColumnControl {...picker} /> : <Control {...field} onChange={onChange} />}
      </label>
      {picker && parameter.picks === "columns" && <ChooseColumns {...picker} />}
      <small>{parameter.description}</small>
      {children}
    </div>
  );
}

/** Settings in the words of their form. */
export function describeSettings({ params }: Pick<Method, "params">, settings: Settings): string {
  const described = Object.entries(settings).map(([name, setting]) => {
    const { title = name, unit = "", file = false } = params[name] ?? {};
    return `${title}: ${file ? "given" : formatSetting(setting)} ${setting === null ? "" : unit}`.trim();
  });
  return described.join("; ");
}

/** `undefined` asks for the default. */
export type SharedChanges = Record<string, Setting | undefined>;

interface Props {
  method: Method;
  job: Job;
  shared: Settings;
  /** Some defaults depend on whose heart it is. */
  profile?: Profile;
  /** Of the table that the card works on. */
  columns?: ColumnInfo[];
  onCard: (settings: Settings) => void;
  onShared: (changes: SharedChanges) => void;
}

export function ParameterForm({ method, job, shared, profile, columns, onCard, onShared }: Props) {
  // A file has a button on the card.
  const typed = parametersOf(method, profile).filter(([, { file }]) => !file);
  const settingOf = (name: string, { shared: key = "", default: usual }: Parameter) => {
    if (name in job.settings) return job.settings[name] ?? null;
    return key in shared ? (shared[key] ?? null) : usual;
  };
  const outcome = method.params.outcome && settingOf("outcome", method.params.outcome);
  return (
    <form class="parameters" aria-label={`Parameters of ${method.title}`} onSubmit={(event) => event.preventDefault()}>
      {typed.map(([name, parameter]) => {
        const setting = settingOf(name, parameter);
        const setOnCard = (value: Setting | undefined) => onCard(withSetting(job.card, name, value));
        const key = name in job.settings ? undefined : parameter.shared;
        const isPreset = name in job.settings && !(name in job.card);
        return (
          <Field
            key={name}
            name={name}
            parameter={parameter}
            setting={setting}
            columns={columns}
            outcome={String(outcome ?? "")}
            isShared={key !== undefined}
            onChange={(value) => (key ? onShared({ [key]: value }) : setOnCard(value))}
          >
            {parameter.shared && (
              <label class="scope">
                <input
                  type="checkbox"
                  checked={!key}
                  disabled={isPreset}
                  onChange={() => setOnCard(key ? setting : undefined)}
                />
                {isPreset ? "Set by the workflow for this card" : "This card only"}
              </label>
            )}
          </Field>
        );
      })}
      {Object.keys(job.card).length > 0 && (
        <button type="button" class="link" onClick={() => onCard({})}>
          Back to the defaults
        </button>
      )}
    </form>
  );
}
