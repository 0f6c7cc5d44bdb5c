// The licence notices of all that ships, from each package's own files.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { linkedCrates } from "./crates.mjs";
import { Failure, output, root } from "./shell.mjs";

/** @typedef {{ title: string, texts: string[] }} Work */

/** The crates that the standard library brings into a WebAssembly module. */
const STANDARD_CRATES = ["cfg-if", "dlmalloc", "hashbrown", "rustc-demangle"];
const HOLDER = /^\s*Copyright (\(c\)|©|\d).*$/gim;
/** Instructions for authors, which are no part of the terms. */
const APACHE_APPENDIX = /APPENDIX: How to apply[^]*?limitations under the License\./;

/** @param {string} path */
function read(path) {
  return readFileSync(path, "utf8").replaceAll("\r", "");
}

/**
 * @param {{ name: string, version: string, license: string | null, folder: string }} source
 * @returns {Work}
 */
function packaged({ name, version, license, folder }) {
  const paths = readdirSync(folder)
    .filter((file) => /^((un)?licen[cs]e|copying|copyright|notice)/i.test(file))
    .map((file) => join(folder, file))
    .filter((path) => statSync(path).isFile());
  if (paths.length === 0) throw new Failure(`${name} ${version} holds no licence text, so it cannot be shipped.`);
  return { title: `${name} ${version}${license ? ` (${license})` : ""}`, texts: paths.sort().map(read) };
}

/** @param {string[]} files The source files that went into the bundles. */
function bundledPackages(files) {
  const folders = files.flatMap((file) => /^[^\0]*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    /** @type {unknown} */
    const manifest = JSON.parse(read(join(folder, "package.json")));
    return packaged({ .../** @type {{ name: string, version: string, license: string }} */ (manifest), folder });
  });
}

/** @param {string} html */
function plain(html) {
  return html.replace(/<[^>]*>/g, "").replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(Number(code)));
}

/** @returns {Work[]} */
function standardLibrary() {
  const folder = join(output("rustc", ["--print", "sysroot"]) ?? "", "share/doc/rust");
  const title = "The Rust standard library (MIT OR Apache-2.0)";
  const holder = "Copyright (c) The Rust Project Developers";
  const mit = read(join(root, "LICENSE")).replace(HOLDER, holder);
  // A distribution's Rust keeps its notices elsewhere, in a form of its own.
  if (!existsSync(join(folder, "COPYRIGHT-library.html"))) return [{ title, texts: [mit] }];
  const crates = read(join(folder, "COPYRIGHT-library.html"))
    .split("<h3>")
    .flatMap((section) => {
      const [, name = "", version = ""] = /^\S+ (\S+?)-(\d\S*)<\/h3>/.exec(section) ?? [];
      const texts = [...section.matchAll(/<pre>([^]*?)<\/pre>/g)].map(([, text = ""]) => plain(text));
      return STANDARD_CRATES.includes(name) ? [{ title: `${name} ${version}, in the standard library`, texts }] : [];
    });
  const unicode = [join(folder, "licenses/Unicode-3.0.txt")].filter(existsSync).map(read);
  return [{ title, texts: [mit, ...unicode] }, ...crates];
}

/**
 * Each text once, under the works that use it and their copyright lines.
 * @param {Work[]} works
 */
function sections(works) {
  /** @type {Map<string, { users: string[], terms: string }>} */
  const byTerms = new Map();
  for (const { title, texts } of works) {
    for (const text of texts) {
      const holders = text.match(HOLDER) ?? [];
      // Several copyright lines may each belong to their own part of the text, so they stay in place.
      const moved = holders.length === 1 ? holders : (APACHE_APPENDIX.exec(text)?.[0].match(HOLDER) ?? []);
      const terms = moved
        .reduce((rest, line) => rest.replace(line, ""), text)
        .replace(APACHE_APPENDIX, "")
        .replace(/\n\s*\n/g, "\n\n")
        .replace(/^\n+|\s+$/g, "");
      const key = terms.toLowerCase().replace(/^(the )?mit license( \(mit\))?|https?|\W/g, "");
      const section = byTerms.get(key) ?? { users: [], terms };
      section.users.push(title, ...moved.map((line) => `    ${line.trim()}`));
      byTerms.set(key, section);
    }
  }
  return [...byTerms.values()].map(({ users, terms }) => `${users.join("\n")}\n\n${terms}`);
}

/** @param {string[]} files The source files that went into the bundles. */
export function notices(files) {
  const works = [...standardLibrary(), ...linkedCrates().map(packaged), ...bundledPackages(files)];
  const parts = [
    `Heartbench\n\n${read(join(root, "LICENSE"))}`,
    `Public data\n\n${read(join(root, "scripts/training/credits.txt"))}`,
    "Heartbench contains the following software of others. Each licence stands once, below the works that it covers.",
    ...sections(works),
  ];
  return `${parts.map((part) => part.trimEnd()).join(`\n\n${"=".repeat(80)}\n\n`)}\n`;
}
