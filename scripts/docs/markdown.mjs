// Pieces of Markdown for the generated pages.

/** @param {string[]} header @param {string[][]} rows */
export function table(header, rows) {
  /** @param {string[]} cells */
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(header), `|${"---|".repeat(header.length)}`, ...rows.map(line)].join("\n");
}

/** @param {string} text */
export function code(text) {
  return `\`${text}\``;
}
