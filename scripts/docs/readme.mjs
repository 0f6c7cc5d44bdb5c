// Holds the README's headline figures to the accuracy page.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Failure, root } from "../lib/shell.mjs";

/** @param {string} path @returns {string[][]} */
function tableRows(path) {
  const lines = readFileSync(join(root, path), "utf8").match(/^\|.*\|$/gm) ?? [];
  return lines.map((line) =>
    line
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

/** Each row that links to the accuracy page must quote a row there with the same data set, patients and answer. */
export function checkReadme() {
  const published = tableRows("docs/accuracy.md");
  const quoted = tableRows("README.md").filter(([task = ""]) => task.includes("docs/accuracy.md#"));
  if (quoted.length === 0) throw new Failure("The README has no row that links to a section of docs/accuracy.md.");
  for (const [task = "", data = "", heldOut = "", result = ""] of quoted) {
    const [, set = "", patients] = /(`.+`).* (\d+) patients/.exec(data) ?? [];
    const candidates = published.filter(
      (row) => row[0]?.startsWith(set) && row[1]?.replaceAll("*", "").startsWith(heldOut) && row[2] === patients,
    );
    const figures = result.match(/\d+\.\d+/g) ?? [];
    if (figures.length === 0 || !candidates.some((row) => figures.every((figure) => row.includes(figure)))) {
      throw new Failure(`The README's row ${task} is not in docs/accuracy.md. Copy its figures from there.`);
    }
  }
}
