/** What the comments in a header say of a recording. */
import type { Facts } from "./outcomes.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function pairsIn(line: string): [string, string][] {
  const tagged = [...line.matchAll(/<([^<>]+)>:([^<]*)/g)];
  const plain = /^(\p{L}[^:=]{0,39}?)\s*(?:[:=]|\s{2,}|\s(?=\S+$)(?=[-+.\d]|NaN))\s*(\S.*)$/u.exec(line.trim());
  return (tagged.length > 0 ? tagged : plain ? [plain] : []).map(([, key = "", value = ""]) => [
    key.trim(),
    value.trim(),
  ]);
}

/** Reads lines such as `pH 7.14`, `Age: 61` and `<sex>: F`. */
export function factsInComments(comments: string[]): Facts {
  const pairs = comments.flatMap(pairsIn).filter(([, value]) => value !== "");
  return new Map(
    pairs.map(([key, value]) => [key, NUMBER.test(value) ? Number(value) : /^(nan|n\/a)$/i.test(value) ? null : value]),
  );
}
