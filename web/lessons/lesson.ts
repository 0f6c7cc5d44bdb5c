/** What a lesson is, and the settings that its sliders give. */
import type { Catalogue, Parameter, Settings } from "../engine/types.js";

/** Sets the parameter of its name in the simulator and in each exhibit that has one and does not fix it. */
export type Slider =
  | { name: string; start: number; from: number; to: number; step: number }
  | { name: string; start: string; choices: string[] };

export interface Exhibit {
  method: string;
  settings?: Settings;
  /** In place of the method's title. */
  title?: string;
  /** The title of the figure that shows first. */
  figure?: string;
  /** The keys of the values to show. */
  values: string[];
  /** For some of those, the key of the simulator's true value. */
  truths?: Record<string, string>;
  /** Whether the method gets the true beats as if from a file. */
  onTrueBeats?: boolean;
}

export interface Lesson {
  /** Stands in links, so it never changes. */
  id: string;
  title: string;
  text: string;
  task: string;
  /** Absent where the exhibits simulate for themselves. */
  simulator?: { id: string; settings: Settings };
  sliders: Slider[];
  exhibits: Exhibit[];
}

export type Positions = Record<string, number | string>;

export function startOf(lesson: Lesson): Positions {
  return Object.fromEntries(lesson.sliders.map(({ name, start }) => [name, start]));
}

function parametersOf(id: string | undefined, entries: Catalogue["simulators" | "methods"]): Record<string, Parameter> {
  return entries.find((entry) => entry.id === id)?.params ?? {};
}

function among(parameters: Record<string, Parameter>, positions: Positions): Settings {
  return Object.fromEntries(Object.entries(positions).filter(([name]) => name in parameters));
}

export function simulatorSettings({ simulator }: Lesson, positions: Positions, catalogue: Catalogue): Settings {
  return { ...simulator?.settings, ...among(parametersOf(simulator?.id, catalogue.simulators), positions) };
}

export function exhibitSettings({ method, settings }: Exhibit, positions: Positions, catalogue: Catalogue): Settings {
  return { ...among(parametersOf(method, catalogue.methods), positions), ...settings };
}

/** Where a slider takes its title, unit and help from. */
export function parameterOf(lesson: Lesson, { name }: Slider, catalogue: Catalogue): Parameter | undefined {
  const owners = [
    parametersOf(lesson.simulator?.id, catalogue.simulators),
    ...lesson.exhibits.map(({ method }) => parametersOf(method, catalogue.methods)),
  ];
  return owners.find((parameters) => name in parameters)?.[name];
}
