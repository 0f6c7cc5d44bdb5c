// Puts the parts of the application into one HTML file, under its content security policy.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./shell.mjs";

/** @typedef {Record<"script" | "style" | "worker" | "licences" | "catalogue" | "module", string>} Parts */

/** @param {string} text */
function hashOf(text) {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

/** For JSON and JavaScript. A page that is all ASCII is parsed in half the time. @param {string} source */
export function inAscii(source) {
  return source.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/**
 * @param {Parts} parts
 * @param {string[]} [allowances] Further directives, for the page that `npm run dev` serves.
 */
export function page({ script, style, worker, licences, catalogue, module }, allowances = []) {
  // No directive allows the page or its workers a connection. `web/page/confine.ts` closes what no directive covers.
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)} 'wasm-unsafe-eval'`,
    `style-src ${hashOf(style)}`,
    "img-src data:",
    "worker-src blob:",
    "base-uri 'none'",
    "form-action 'none'",
    ...allowances,
  ].join("; ");
  /** @type {Record<string, string>} */
  const filling = {
    policy,
    style,
    script,
    worker,
    licences: licences.replace(/[&<\u0080-\u{10ffff}]/gu, (character) => `&#${String(character.codePointAt(0))};`),
    catalogue: inAscii(catalogue).replaceAll("<", "\\u003c"),
    module,
  };
  const template = readFileSync(join(root, "index.html"), "utf8");
  return template.replace(/\{\{(\w+)\}\}/g, (_, /** @type {string} */ name) => filling[name] ?? "");
}
