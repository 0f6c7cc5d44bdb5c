/** A form made from a method's own description of its parameters. The engine checks what is typed. */
import { formatSetting } from "../../engine/format.js";
import type { ColumnInfo, Parameter, Profile, Setting, Settings } from "../../engine/types.js";
import type { Card } from "../state/card.js";
import { parametersOf } from "../state/presets.js";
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

/** `undefined` asks for the default. */
export function withSetting(settings: Settings, name: string, setting: Setting | undefined): Settings {
  const others = Object.entries(settings).filter(([other]) => other !== name);
  return { ...Object.fromEntries(others), ...(setting === undefined ? {} : { [name]: setting }) };
}

export function Field({
  name,
  columns,
  outcome,
  ...field
}: FieldProps & { name: string; columns?: ColumnInfo[]; outcome: string }) {
  const { parameter, setting, onChange } = field;
  const picker = parameter.picks && columns && { parameter, columns, outcome, onChange, text: String(setting ?? "") };
  return (
    <div class="field">
      <label title={name}>
        <span>
          {parameter.title}
          {parameter.unit && ` (${parameter.unit})`}
        </span>
        {picker ? <ColumnControl {...picker} /> : <Control {...field} />}
      </label>
      {picker && parameter.picks === "columns" && <ChooseColumns {...picker} />}
      <small>{parameter.description}</small>
    </div>
  );
}

interface Props {
  card: Pick<Card, "method" | "settings" | "set">;
  /** Some defaults depend on whose heart it is. */
  profile?: Profile;
  /** Of the table that the card works on. */
  columns?: ColumnInfo[];
}

export function ParameterForm({ card, profile, columns }: Props) {
  const settings = card.settings.value;
  // A file has a button on the card.
  const typed = parametersOf(card.method, profile).filter(([, { file }]) => !file);
  return (
    <form
      class="parameters"
      aria-label={`Parameters of ${card.method.title}`}
      onSubmit={(event) => event.preventDefault()}
    >
      {typed.map(([name, parameter]) => (
        <Field
          key={name}
          name={name}
          parameter={parameter}
          setting={name in settings ? (settings[name] ?? null) : parameter.default}
          columns={columns}
          outcome={String(settings.outcome ?? "")}
          onChange={(setting) => card.set(withSetting(settings, name, setting))}
        />
      ))}
      {Object.keys(settings).length > 0 && (
        <button type="button" class="link" onClick={() => card.set({})}>
          Back to the defaults
        </button>
      )}
    </form>
  );
}
