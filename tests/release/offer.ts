/** What the build in dist/ offers to programs. Each part lists, for each subject, the names that it has. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import typescript from "typescript";
import { heartbench, json } from "../support/cli.js";
import { root, rowsIn, rrFile, scratch } from "../support/files.js";
import { library, withExample } from "../support/library.js";

/** More choices than this are the ids of other entries, or recipes that share one result. */
const MOST_CHOICES = 8;

/** The path of every key in JSON data. The keys of `values`, `tables` and their like are data, and count as `*`. */
function keyPaths(data, prefix = "") {
  if (Array.isArray(data)) return data.flatMap((item) => keyPaths(item, prefix));
  if (data === null || typeof data !== "object") return [];
  const isKeyedByName = /(values|tables|params|results|attachments|variants|objections|defaults)\.(\*\.)?$/.test(
    prefix,
  );
  const isRecord = isKeyedByName && !/(values|results|attachments)\.\*\.$|methods\.params\.\*\.$/.test(prefix);
  return Object.entries(data).flatMap(([key, item]) => {
    const path = prefix + (isRecord ? "*" : key);
    return [path, ...keyPaths(item, `${path}.`)];
  });
}

function unique(names) {
  return [...new Set(names)];
}

function parametersOf({ params }) {
  return Object.entries(params).flatMap(([name, { type, unit, nullable, enum: choices = [] }]) => [
    `${name}: ${type} [${unit}]`,
    ...(nullable ? [`${name}=auto`] : []),
    ...choices.map((choice) => `${name}=${choice}`),
  ]);
}

function outputsOf({ values, tables, attachments = {} }) {
  return [
    ...Object.entries(values).map(([key, { unit }]) => `${key} [${unit}]`),
    ...Object.entries(tables).flatMap(([name, table]) => Object.keys(table).map((column) => `${name}/${column}`)),
    ...Object.keys(attachments).map((name) => `attachment ${name}`),
  ];
}

/** The defaults, and then each other choice of each parameter, since a choice may bring outputs of its own. */
function settingsToTry({ params }) {
  const alternatives = Object.entries(params).flatMap(([name, parameter]) => {
    const choices = parameter.type === "boolean" ? [true, false] : (parameter.enum ?? []);
    if (choices.length > MOST_CHOICES) return [];
    return choices.filter((choice) => choice !== parameter.default).map((choice) => ({ [name]: choice }));
  });
  return [{}, ...alternatives];
}

function attempt(recording, id, settings) {
  try {
    return [recording.run(id, { settings })];
  } catch (error) {
    // Some choices need another input than the example.
    if (error.kind === "internal" || Object.keys(settings).length === 0) throw error;
    return [];
  }
}

export async function declarations() {
  const { methods, workflows, simulators, examples, variants } = (await library()).catalogue();
  const included = (id) => `includes ${id} ${new URLSearchParams(variants[id])}`.trim();
  return Object.fromEntries([
    ...methods.map((method) => [`method ${method.id}`, [...parametersOf(method), ...method.includes.map(included)]]),
    ...workflows.map(({ id, methods: steps }) => [`workflow ${id}`, steps]),
    ...simulators.map((simulator) => [`simulator ${simulator.id}`, parametersOf(simulator)]),
    ["examples", examples.map(({ id }) => id)],
  ]);
}

/** The least and the greatest setting of each numeric parameter. */
export async function ranges() {
  const { methods, simulators } = (await library()).catalogue();
  const entries = [...methods, ...simulators.map((simulator) => ({ ...simulator, id: `simulator ${simulator.id}` }))];
  return Object.fromEntries(
    entries.flatMap(({ id, params }) =>
      Object.entries(params)
        .filter(([, { minimum }]) => minimum !== undefined)
        .map(([name, { minimum, maximum }]) => [`${id}.${name}`, [minimum, maximum]]),
    ),
  );
}

/** A method's value keys with their units, and its tables' columns. It tries choices until it has seen all `wanted`. */
export function outputs(method, wanted?) {
  return withExample(method.example, (recording) => {
    const seen = new Set();
    for (const settings of settingsToTry(method)) {
      for (const name of attempt(recording, method.id, settings).flatMap(outputsOf)) seen.add(name);
      if (wanted?.every((name) => seen.has(name))) break;
    }
    return [...seen];
  });
}

/** The shapes of what the commands print and write. */
export async function formats() {
  const { catalogue, Recording } = await library();
  const path = rrFile();
  const table = scratch("table.csv");
  const outcomes = scratch("outcomes.csv", "file,age,group\nrest.txt,61,a\n");
  const spans = scratch("spans.csv", "file,name,start,end\nrest.txt,first,0,300\n");
  heartbench("batch", "hrv", path, "--out", table, "--outcomes", outcomes, "--spans", spans);
  const simulated = catalogue().simulators.map(({ id }) => [id, Recording.simulate(id)]);
  return {
    catalogue: unique(keyPaths(catalogue())),
    info: unique(keyPaths([json("info", path), ...simulated.map(([, recording]) => recording.info())])),
    "method result": unique(keyPaths(json("run", "hrv-time-domain", path))),
    "workflow result": unique(keyPaths(json("run", "resting-ecg", "--example"))),
    "batch columns": Object.keys(rowsIn(readFileSync(table, "utf8").replace(/^\ufeff/, ""))[0]),
    ...Object.fromEntries(simulated.map(([id, recording]) => [`truth ${id}`, outputsOf(recording.truth())])),
  };
}

/** Every export of the library's type declarations with its members, and what the library holds at run time. */
export async function exports() {
  const entry = join(root, "dist/types/node/index.d.ts");
  const program = typescript.createProgram([entry], {
    strict: true,
    types: [],
    module: typescript.ModuleKind.Preserve,
  });
  const checker = program.getTypeChecker();
  const typed = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))).map((alias) => {
    const symbol = alias.flags & typescript.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const literals = type.isUnion() ? type.types.filter((part) => part.isStringLiteral()) : [];
    const isObject = symbol.flags & (typescript.SymbolFlags.Interface | typescript.SymbolFlags.Class);
    const members = isObject ? [...type.getProperties(), ...(symbol.exports?.values() ?? [])] : [];
    const isPublic = ({ valueDeclaration: node }) =>
      node && !(typescript.getCombinedModifierFlags(node) & typescript.ModifierFlags.Private);
    const names = members.filter(isPublic).map(({ name }) => name);
    return [`type ${alias.name}`, [...names, ...literals.map(({ value }) => `"${value}"`)]];
  });
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  return {
    package: [...Object.keys(manifest.exports), ...Object.keys(manifest.bin)],
    "run time": Object.keys(await library()),
    ...Object.fromEntries(typed),
  };
}

/** Whether a command takes all these flags. It gets a wrong number of arguments, and so does no work. */
export function takes(command, flags) {
  const surplus = command === "batch" ? [] : ["a", "b", "c"];
  const given = flags.flatMap((flag) => flag.split(" "));
  return /^heartbench: Too (few|many) arguments/.test(heartbench(command, ...surplus, ...given).stderr);
}

/** The flags that each command takes, among those that the help names. One with a value is listed as `--flag X`. */
export function commands() {
  const help = heartbench("--help").stdout;
  const names = unique(help.match(/(?<=^ {2}heartbench )\w+/gm));
  const flags = unique(help.match(/--[a-z-]+/g)).map((flag) => (/^--(json|example)$/.test(flag) ? flag : `${flag} X`));
  return Object.fromEntries(names.map((command) => [command, flags.filter((flag) => takes(command, [flag]))]));
}
