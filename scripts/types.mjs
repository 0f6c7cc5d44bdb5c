// Writes web/engine/generated.ts from the Rust types that cross the boundary. With --check, fails if it is stale.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "json-schema-to-typescript";
import { format, resolveConfig } from "prettier";
import { Failure, main, output, root } from "./lib/shell.mjs";

const TARGET = join(root, "web/engine/generated.ts");
const HEADER = `// Written by \`npm run types\` from the Rust types. Do not edit.
import type { Setting, Settings, Table } from "./types.js";
`;
/** The library's own, which hold more than Rust gives. */
const WRITTEN_BY_HAND = ["Table", "Column"];

/** @typedef {Record<string, any>} Schema */

/**
 * A key that may be absent is never null as well.
 * @param {Schema} schema
 */
function withoutNull(schema) {
  if (Array.isArray(schema.type)) return { ...schema, type: schema.type.filter((type) => type !== "null") };
  /** @type {Schema[] | undefined} */
  const choices = schema.anyOf?.filter((/** @type {Schema} */ choice) => choice.type !== "null");
  return choices ? { ...schema, anyOf: choices } : schema;
}

/**
 * A reviver, which sees each part of the schema after the parts inside it.
 * @param {string} key
 * @param {any} schema
 */
function simplified(key, schema) {
  if (typeof schema !== "object" || schema === null || Array.isArray(schema) || key === "properties") return schema;
  const { description } = schema;
  const reference = String(schema.$ref ?? schema.allOf?.[0]?.$ref ?? "").split("/")[2];
  // By name, since a reference with a description of its own would be declared a second time.
  if (reference) return { tsType: reference, description };
  if (schema.additionalProperties === true) return { tsType: "Settings", description };
  if (key === "default" && !schema.type) return { tsType: "Setting", description };
  if (schema.oneOf?.every((/** @type {Schema} */ choice) => choice.type === "string")) {
    return { description, enum: schema.oneOf.flatMap((/** @type {Schema} */ choice) => choice.enum ?? choice.const) };
  }
  for (const [name, property] of Object.entries(schema.properties ?? {})) {
    if (property === true) schema.properties[name] = { tsType: "Setting" };
    else if (!schema.required?.includes(name)) schema.properties[name] = withoutNull(property);
  }
  return schema;
}

function rustSchema() {
  // Built for the same packages as the tests are, it needs no crate compiled a second time.
  const packages = ["--workspace", "--exclude", "heartbench-wasm"];
  const build = ["build", "--locked", ...packages, "--example", "schema", "--message-format=json-render-diagnostics"];
  const messages = output("cargo", build, { stdio: ["ignore", "pipe", 2] })?.split("\n") ?? [];
  const program = messages.map((line) => JSON.parse(line).executable).findLast(Boolean);
  const schema = program && output(program, []);
  if (!schema) throw new Failure("The schema could not be made; mend the errors above.");
  return schema;
}

await main(async () => {
  const schema = rustSchema();
  const { definitions } = JSON.parse(schema, simplified);
  const options = { bannerComment: "", additionalProperties: false, format: false };
  const names = Object.keys(definitions).filter((name) => !WRITTEN_BY_HAND.includes(name));
  const declarations = await Promise.all(names.sort().map((name) => compile(definitions[name], name, options)));
  const source = [HEADER, ...declarations].join("\n").replace(/\/\*\*\n\s*\* (.*)\n\s*\*\//g, "/** $1 */");
  const text = await format(source, { ...(await resolveConfig(TARGET)), filepath: TARGET });
  if (!process.argv.includes("--check")) writeFileSync(TARGET, text);
  else if (readFileSync(TARGET, "utf8") !== text) {
    throw new Failure("web/engine/generated.ts is stale. Run `npm run types` and commit the result.");
  }
});
