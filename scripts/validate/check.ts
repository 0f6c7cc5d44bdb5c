/** A measured figure. One with neither bound is only reported. */
export interface Check {
  name: string;
  value: number;
  atLeast?: number;
  atMost?: number;
}

export function holds({ value, atLeast, atMost }: Check): boolean {
  return (atLeast === undefined || value >= atLeast) && (atMost === undefined || value <= atMost);
}

export function line(check: Check, failure: string): string {
  const { name, value, atLeast, atMost } = check;
  const bounds = [atLeast === undefined ? [] : `≥ ${atLeast}`, atMost === undefined ? [] : `≤ ${atMost}`].flat();
  const verdict = bounds.length === 0 ? "" : holds(check) ? "ok" : failure;
  const shown = Number.isInteger(value) ? String(value) : value.toPrecision(5);
  return `  ${verdict.padEnd(4)} ${name.padEnd(100)} ${shown.padStart(10)}  ${bounds.join(", ")}`.trimEnd();
}
