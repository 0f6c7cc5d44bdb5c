/** A result reduced to the numbers that a snapshot keeps, and their comparison. */
import { createHash } from "node:crypto";

const DIGITS = 8;
/** Another compiler, or sums in another order, may change the last digits. */
const RELATIVE_TOLERANCE = 1e-6;
const ABSOLUTE_TOLERANCE = 1e-9;

function rounded(value) {
  return typeof value === "number" ? Number(value.toPrecision(DIGITS)) : value;
}

/** Its length, and a hash of its text or else three sums. The weights make the last sum depend on the order. */
function digestOf(cells) {
  if (cells.some((cell) => typeof cell === "string")) {
    return [cells.length, createHash("sha256").update(JSON.stringify(cells)).digest("hex").slice(0, 8)];
  }
  const sum = (term) => cells.reduce((total, cell, row) => (cell === null ? total : total + term(cell, row)), 0);
  const weighted = sum((cell, row) => Math.abs(cell) * (1 + (row % 7)));
  return [cells.length, sum(() => 1), sum((cell) => Math.max(cell, 0)), weighted].map(rounded);
}

export function valuesOf({ values }) {
  return Object.fromEntries(Object.entries(values).map(([key, { value }]) => [key, rounded(value)]));
}

export function snapshotOf(result) {
  const columns = Object.entries(result.tables).flatMap(([name, table]) =>
    Object.entries(table).map(([column, cells]) => [`${name}/${column}`, digestOf(cells)]),
  );
  return { ...valuesOf(result), ...Object.fromEntries(columns) };
}

function isSame(expected, actual) {
  if (Array.isArray(expected)) return expected.every((part, index) => isSame(part, actual?.[index]));
  if (typeof expected !== "number" || typeof actual !== "number") return expected === actual;
  return Math.abs(actual - expected) <= ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * Math.abs(expected);
}

/** A line for each expected number that has moved or gone. Both arguments hold the numbers by subject and key. */
export function changes(expected, actual) {
  return Object.entries(expected).flatMap(([subject, numbers]) =>
    Object.entries(numbers)
      .filter(([key, number]) => !isSame(number, actual[subject]?.[key]))
      .map(([key, number]) => `${subject} ${key}: ${String(number)} became ${String(actual[subject]?.[key])}`),
  );
}
