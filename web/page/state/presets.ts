import type { Kind, Method, Parameter, Settings, Workflow } from "../../engine/types.js";
import { catalogue } from "../workers/workers.js";

/** The settings that a workflow gives one of its methods. */
export function presetsOf(workflow: Workflow | null, method: string): Settings {
  const own = workflow?.presets.filter(([step]) => step === method) ?? [];
  return Object.fromEntries(own.map(([, name, value]) => [name, value]));
}

/** A method's parameters, with the defaults that the engine uses for a recording of this kind. */
export function parametersOf(method: Method, kind: Kind | undefined): [string, Parameter][] {
  const own = kind && catalogue.defaults[kind][method.id];
  return Object.entries(method.params).map(([name, parameter]) => [
    name,
    { ...parameter, default: own?.[name] ?? parameter.default },
  ]);
}
