import { formatSetting } from "../../engine/format.js";
import { catalogue, type Method, type Parameter } from "../../node/index.js";
import { usageError } from "../arguments.js";
import { columns } from "../terminal.js";
import type { Command } from "./command.js";

function allowed({ enum: choices, minimum, maximum, unit, type }: Parameter): string {
  if (choices) return choices.join(", ");
  return minimum === undefined ? type : `${minimum} to ${maximum ?? ""} ${unit}`.trim();
}

function variant(id: string): string {
  const settings = Object.entries(catalogue().variants[id] ?? {});
  return id + settings.map(([name, setting]) => ` (${name}=${formatSetting(setting)})`).join("");
}

function details(method: Method): string[] {
  const parameters = Object.entries(method.params).flatMap(([name, parameter]) => [
    `  ${name}=${formatSetting(parameter.default)}  (${allowed(parameter)})`,
    `      ${parameter.description}`,
  ]);
  return [
    `${method.id}: ${method.title}`,
    method.question,
    method.meaning,
    "",
    `Needs: ${method.needs}`,
    `Reference: ${method.reference}`,
    ...(method.includes.length > 0 ? [`Includes: ${method.includes.map(variant).join(", ")}`] : []),
    ...(parameters.length > 0 ? ["", "Parameters, for --set:", ...parameters] : []),
    "",
    "Values:",
    ...columns(method.outputs.map(({ key, label, unit }) => [key, label, unit])),
  ];
}

export const methods: Command = {
  usage: "methods [ID] [--json]",
  summary: "List the methods, or describe one",
  options: ["json", "out"],
  arity: [0, 1],
  run([id], options, outputs) {
    const listed = catalogue().methods.filter(
      (method) => id === undefined || method.id === id || method.includes.includes(id),
    );
    if (listed.length === 0) throw usageError(`There is no method "${id ?? ""}"; \`heartbench methods\` lists them.`);
    const lines =
      id === undefined
        ? columns(listed.map((method) => [method.id, method.field, method.question]))
        : listed.flatMap(details);
    outputs.claim(options.out).writeLine(options.json ? JSON.stringify(listed) : lines.join("\n"));
  },
};
