import type { Method, Parameter, Profile } from "../../engine/types.js";
import { catalogue } from "../workers/workers.js";

/** A method's parameters, with the defaults that the engine uses for a recording of this profile. */
export function parametersOf(method: Method, profile: Profile | undefined): [string, Parameter][] {
  const defaults = profile && catalogue.profiles[profile][method.id];
  return Object.entries(method.params).map(([name, parameter]) => [
    name,
    { ...parameter, default: defaults?.[name] ?? parameter.default },
  ]);
}
