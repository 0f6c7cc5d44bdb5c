import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import type { Method } from "../../engine/types.js";
import { isTyping } from "../keyboard.js";
import { current, openExample } from "../state/desk.js";
import { catalogue } from "../workers/workers.js";
import { Icon } from "./Icon.js";

/** Lower is better, and -1 is no match. */
function rank(method: Method, words: string[]): number {
  const names = `${method.id} ${method.title} ${method.includes.join(" ")}`;
  const described = `${names} ${method.question} ${method.meaning} ${method.field} ${method.reference}`;
  const holds = (text: string) => words.every((word) => text.toLowerCase().includes(word));
  return [
    [method.id, ...method.includes].includes(words.join("-")),
    holds(method.id),
    holds(names),
    holds(described),
  ].indexOf(true);
}

/** The included id that the words name, if they name one and not the entry itself. */
function variantOf(method: Method, words: string[]): string | undefined {
  const holds = (text: string) => words.every((word) => text.toLowerCase().includes(word));
  const [only, another] = holds(`${method.id} ${method.title}`) ? [] : method.includes.filter(holds);
  return method.includes.find((id) => id === words.join("-")) ?? (another ? undefined : only);
}

interface Match {
  method: Method;
  variant: string | undefined;
  objection: string | undefined;
}

function matches(query: string): Match[] {
  const words = query.toLowerCase().split(/\s+/);
  const kind = current.value?.opened.value?.info.kind;
  return catalogue.methods
    .map((method) => ({
      method,
      variant: variantOf(method, words),
      order: rank(method, words),
      objection: kind && catalogue.objections[kind][method.id],
    }))
    .filter(({ order }) => order >= 0)
    .sort((a, b) => Number(Boolean(a.objection)) - Number(Boolean(b.objection)) || a.order - b.order);
}

/** A method that does not fit what is open is shown on its own example. */
async function add({ method, variant, objection }: Match): Promise<void> {
  const example = catalogue.examples.find(({ id }) => id === method.example);
  const entry = !objection && current.value?.opened.value ? current.value : example && (await openExample(example));
  await entry?.board.add(method, catalogue.variants[variant ?? ""]);
}

export function Search() {
  const [query, isOpen, position] = [useSignal(""), useSignal(false), useSignal(0)];
  const field = useRef<HTMLInputElement>(null);
  const found = isOpen.value ? matches(query.value) : [];

  useEffect(() => {
    const focus = (event: KeyboardEvent) => {
      if (event.key !== "/" || isTyping(event)) return;
      event.preventDefault();
      field.current?.focus();
    };
    addEventListener("keydown", focus);
    return () => removeEventListener("keydown", focus);
  }, []);

  const choose = (index: number) => {
    const match = found[index];
    if (!match) return;
    query.value = "";
    position.value = 0;
    field.current?.blur();
    void add(match);
  };

  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "Enter") choose(position.value);
    else if (event.key === "Escape") field.current?.blur();
    else if (event.key === "ArrowDown") position.value = Math.min(position.value + 1, found.length - 1);
    else if (event.key === "ArrowUp") position.value = Math.max(position.value - 1, 0);
    else return;
    event.preventDefault();
    document.getElementById(`match-${position.value}`)?.scrollIntoView({ block: "nearest" });
  };

  return (
    <div class="search">
      <Icon name="search" />
      <input
        ref={field}
        type="text"
        role="combobox"
        aria-label="Search methods"
        aria-expanded={isOpen.value}
        aria-controls="matches"
        aria-activedescendant={found.length > 0 ? `match-${position.value}` : undefined}
        placeholder={`Search ${catalogue.methods.length} methods ( / )`}
        value={query.value}
        onInput={({ currentTarget }) => {
          query.value = currentTarget.value;
          position.value = 0;
        }}
        onFocus={() => (isOpen.value = true)}
        onBlur={() => (isOpen.value = false)}
        onKeyDown={onKeyDown}
      />
      {isOpen.value && (
        <ul id="matches" role="listbox" class="popup" onMouseDown={(event) => event.preventDefault()}>
          {found.map(({ method, variant, objection }, index) => (
            <li
              key={method.id}
              id={`match-${index}`}
              role="option"
              class={objection ? "unfit" : ""}
              aria-selected={index === position.value}
              onClick={() => choose(index)}
            >
              <strong>{method.title}</strong> <code>{variant ?? method.id}</code>
              <small>{objection ? `${objection.replace(/;.*/, ".")} Opens on an example.` : method.question}</small>
            </li>
          ))}
          {found.length === 0 && <li>No method matches. Try fewer words.</li>}
        </ul>
      )}
    </div>
  );
}
