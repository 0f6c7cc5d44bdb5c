/** The choice of outcome, subjects and features, which all cards on a table share. */
import type { Method, Parameter, Settings } from "../../engine/types.js";
import type { Card } from "./card.js";

/** The parameters that name columns and that most of the cards have. */
export function sharedParameters(cards: Card[]): [string, Parameter][] {
  const named = cards.flatMap(({ method }) => Object.entries(method.params).filter(([, { picks }]) => picks));
  const takers = (name: string) => named.filter(([other]) => other === name);
  return named.filter((own) => takers(own[0])[0] === own && takers(own[0]).length > Math.max(1, cards.length / 2));
}

/** What the cards have set of the columns that `method` takes too. */
export function designFor(method: Method, cards: Card[]): Settings {
  const set = cards.toReversed().flatMap(({ settings }) => Object.entries(settings.value));
  return Object.fromEntries(set.filter(([name]) => method.params[name]?.picks));
}
