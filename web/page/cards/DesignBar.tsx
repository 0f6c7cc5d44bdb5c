import type { ColumnInfo, Setting } from "../../engine/types.js";
import type { Card } from "../state/card.js";
import { sharedParameters } from "../state/design.js";
import { Field, withSetting } from "./ParameterForm.js";

/** Sets a parameter on every card that has it. */
export function DesignBar({ cards, columns }: { cards: Card[]; columns: ColumnInfo[] }) {
  const shared = sharedParameters(cards);
  const takers = (name: string) => cards.filter(({ method }) => name in method.params);
  const settingOf = (name: string) => takers(name)[0]?.settings.value[name] ?? "";
  const change = (name: string, setting: Setting | undefined) => {
    for (const card of takers(name)) card.set(withSetting(card.settings.value, name, setting));
  };
  if (shared.length === 0) return null;
  return (
    <form class="parameters design" aria-label="Study design" onSubmit={(event) => event.preventDefault()}>
      {shared.map(([name, parameter]) => (
        <Field
          key={name}
          name={name}
          parameter={parameter}
          setting={settingOf(name)}
          columns={columns}
          outcome={String(settingOf("outcome"))}
          onChange={(setting) => change(name, setting)}
        />
      ))}
    </form>
  );
}
