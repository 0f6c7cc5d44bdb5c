/** Text that one thread makes and another reads. A blob passes without a copy, but each use of one costs a round trip. */
export type Bulk = string | Blob;

const LONGEST_COPIED = 200_000;

export function bulk(text: string, longestCopied = LONGEST_COPIED): Bulk {
  return text.length > longestCopied ? new Blob([text]) : text;
}

/** A name for a piece of bulk that no other worker will give to another. */
export function uniqueKey(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}
