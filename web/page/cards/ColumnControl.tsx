/** Controls for parameters that name a table's columns or the outcome's levels. */
import { useSignal } from "@preact/signals";
import { useId } from "preact/hooks";
import type { ColumnInfo, Parameter } from "../../engine/types.js";
import { Dialog } from "../components/Dialog.js";

interface Props {
  parameter: Parameter;
  text: string;
  columns: ColumnInfo[];
  /** The column whose levels are offered. */
  outcome: string;
  onChange: (text: string | undefined) => void;
}

function ColumnSelect({ text, columns, onChange }: Props) {
  // Joined columns first: they hold the outcomes, and a batch puts them last.
  const names = columns.map(({ name }) => name).toSorted((a, b) => +b.startsWith("joined.") - +a.startsWith("joined."));
  return (
    <select value={text} onChange={({ currentTarget }) => onChange(currentTarget.value || undefined)}>
      <option value="">auto</option>
      {[...(text && !names.includes(text) ? [text] : []), ...names].map((name) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  );
}

function TextInput({
  text,
  onChange,
  placeholder,
  list,
}: Pick<Props, "text" | "onChange"> & { placeholder: string; list?: string }) {
  return (
    <input
      ref={(input) => void (input && input !== document.activeElement && (input.value = text))}
      onChange={({ currentTarget }) => onChange(currentTarget.value.trim() || undefined)}
      placeholder={placeholder}
      {...(list ? { type: "text", list } : { type: "text" })}
    />
  );
}

function LevelInput({ text, columns, outcome, onChange }: Props) {
  const id = useId();
  const column = columns.find(({ name }) => name === outcome);
  const placeholder = column?.numeric && !column.levels ? "a threshold, such as <7.15" : "auto";
  return (
    <>
      <TextInput text={text} onChange={onChange} placeholder={placeholder} list={id} />
      <datalist id={id}>
        {column?.levels?.map((level) => (
          <option key={level} value={level} />
        ))}
      </datalist>
    </>
  );
}

/** The ticks that a list of plain names stands for. The engine alone reads patterns and ranges. */
function ticked(text: string, columns: ColumnInfo[]): Set<string> {
  const items = text.split(",").map((item) => item.trim());
  const holds = (item: string) => items.includes(item) || (item.includes(",") && text.includes(item));
  const named = columns.filter(({ name }) => holds(name));
  const taken = named.length > 0 ? named : columns.filter(({ measurement }) => measurement);
  return new Set(taken.map(({ name }) => name).filter((name) => !holds(`-${name}`)));
}

/** The shorter of the two ways to write a choice: what it takes, or what it leaves out. */
function listOf(chosen: Set<string>, columns: ColumnInfo[]): string {
  const taken = columns.filter(({ name }) => chosen.has(name));
  const left = columns.filter(({ name, measurement }) => measurement && !chosen.has(name));
  const byLeaving = taken.every(({ measurement }) => measurement) && left.length < taken.length;
  return (byLeaving ? left.map(({ name }) => `-${name}`) : taken.map(({ name }) => name)).join(", ");
}

function Checklist({ parameter, text, columns, onChange, onClose }: Props & { onClose: () => void }) {
  const [chosen, filter] = [useSignal(ticked(text, columns)), useSignal("")];
  const usable = columns.filter(({ numeric, levels }) => numeric || levels);
  const shown = usable
    .map(({ name }) => name)
    .filter((name) => name.toLowerCase().includes(filter.value.toLowerCase()));
  const tick = (names: string[], isOn: boolean) =>
    (chosen.value = new Set(
      isOn ? [...chosen.value, ...names] : [...chosen.value].filter((name) => !names.includes(name)),
    ));
  const use = () => {
    onChange(listOf(chosen.value, columns) || undefined);
    onClose();
  };
  return (
    <Dialog title={parameter.title} onClose={onClose}>
      <div class="checklist">
        <div class="actions">
          <input
            type="search"
            aria-label="Filter the columns"
            placeholder="Filter"
            onInput={({ currentTarget }) => (filter.value = currentTarget.value)}
          />
          <button type="button" onClick={() => tick(shown, true)}>
            Tick these
          </button>
          <button type="button" onClick={() => tick(shown, false)}>
            Clear these
          </button>
        </div>
        <fieldset class="choices">
          <legend>The outcome and the subject are never features.</legend>
          {shown.map((name) => (
            <label key={name}>
              <input
                type="checkbox"
                checked={chosen.value.has(name)}
                onChange={({ currentTarget }) => tick([name], currentTarget.checked)}
              />
              {name}
            </label>
          ))}
        </fieldset>
        <div class="actions">
          <button type="button" class="primary" disabled={chosen.value.size === 0} onClick={use}>
            Use {chosen.value.size}
          </button>
        </div>
      </div>
    </Dialog>
  );
}

export function ColumnControl(props: Props) {
  if (props.parameter.picks === "column") return <ColumnSelect {...props} />;
  if (props.parameter.picks === "level") return <LevelInput {...props} />;
  return <TextInput text={props.text} onChange={props.onChange} placeholder="every measurement" />;
}

/** Stands outside the field's label, which may hold one control only. */
export function ChooseColumns(props: Props) {
  const isOpen = useSignal(false);
  return (
    <>
      <button
        type="button"
        class="link choose"
        aria-label={`Choose ${props.parameter.title}`}
        onClick={() => (isOpen.value = true)}
      >
        Choose
      </button>
      {isOpen.value && <Checklist {...props} onClose={() => (isOpen.value = false)} />}
    </>
  );
}
