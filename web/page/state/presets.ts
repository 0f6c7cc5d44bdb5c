import type { Method, Parameter, Profile, Settings, Workflow } from "../../engine/types.js";
import { catalogue } from "../workers/workers.js";

/** The settings that a workflow gives one of its methods. */
export function presetsOf(workflow: Workflow | null, method: string): Settings {
  const own = workflow?.presets.filter(([step]) => step === method) ?? [];
  return Object.fromEntries(own.map(([, name, value]) => [name, value]));
}

/** A method's parameters, with the defaults that the engine uses for a recording of this profile. */
export function parametersOf(method: Method, profile: Profile | undefined): [string, Parameter][] {
  const defaults = profile && catalogue.profiles[profile][method.id];
  return Object.entries(method.params).map(([name, parameter]) => [
    name,
    { ...parameter, default: defaults?.[name] ?? parameter.default },
  ]);
}
