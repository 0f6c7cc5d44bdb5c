/** What each channel is taken for, which the user can change. */
import { ROLE_NAMES } from "../../engine/format.js";
import type { Role } from "../../engine/types.js";
import type { Opened } from "../state/entry.js";

interface Props {
  opened: Opened;
  chosen: Record<string, Role>;
  onChange: (chosen: Record<string, Role> | undefined) => void;
}

export function RoleChoice({ opened, chosen, onChange }: Props) {
  const isRecorded = ({ name }: { name: string }) => !opened.cleaning || !name.endsWith(" cleaned");
  const channels = opened.info.channels.filter(isRecorded);
  if (channels.length === 0) return null;

  const choose = (key: string, role: Role | "") => {
    const others = Object.entries(chosen).filter(([other]) => other !== key);
    const all = role === "" ? others : [...others, [key, role] as const];
    onChange(all.length > 0 ? Object.fromEntries(all) : undefined);
  };

  return (
    <details>
      <summary>What each channel is</summary>
      <p class="remarks">A role in brackets was inferred.</p>
      <div class="fields">
        {channels.map(({ name, role }, position) => {
          // Namesakes are told apart by their numbers.
          const isFirst = channels.findIndex((other) => other.name === name) === position;
          const key = isFirst ? name : String(position + 1);
          const wasChosen = Object.hasOwn(opened.options.roles ?? {}, key);
          return (
            <label key={key}>
              {name}
              <select
                aria-label={`Role of ${name}`}
                value={Object.hasOwn(chosen, key) ? chosen[key] : ""}
                onChange={({ currentTarget }) => choose(key, currentTarget.value as Role | "")}
              >
                <option value="">{wasChosen ? "Infer it" : `(${ROLE_NAMES[role]})`}</option>
                {Object.entries(ROLE_NAMES).map(([choice, title]) => (
                  <option key={choice} value={choice}>
                    {title}
                  </option>
                ))}
              </select>
            </label>
          );
        })}
      </div>
    </details>
  );
}
