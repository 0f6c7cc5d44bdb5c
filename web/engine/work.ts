import type { Work } from "./types.js";

/** That of a recording to which nothing has been done. */
export const NO_WORK: Work = {
  hash: "",
  kind: "ecg",
  duration_s: 0,
  options: {},
  beats: null,
  edits: [],
  span: null,
  named_spans: [],
  workflow: null,
};

/** The work under the first of a recording's fingerprints that has any. */
export function workAmong(works: Work[], hashes: string[]): Work | undefined {
  return hashes.flatMap((hash) => works.filter((work) => work.hash === hash))[0];
}
