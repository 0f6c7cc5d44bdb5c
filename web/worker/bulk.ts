/** Text that one thread makes and another reads. A blob passes without a copy, but each use of one costs a round trip. */
export type Bulk = string | Blob;

const LONGEST_COPIED = 200_000;

export function bulk(text: string): Bulk {
  return text.length > LONGEST_COPIED ? new Blob([text]) : text;
}
