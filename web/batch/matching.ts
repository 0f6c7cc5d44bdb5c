/** Finds the recording that a cell of a spreadsheet means. */

export interface Match {
  id: string;
  /** More than one means that the id is ambiguous. */
  files: string[];
  /** Whether the id ends in an extension, and so was meant as a file's name. */
  isFileName: boolean;
  /** Whether it fits only a part of the path, as `chf201` fits `chf201_rr.txt`. */
  isPartial: boolean;
}

const EXTENSION = /\.(hea|dat|edf|bdf|csv|tsv|txt|xml|mat|dcm|scp|fit|fhrm?|ecg|hrm|rri?|ibi|xlsx)$/;
const MOST_WORDS = 12;

function foldersAndName(path: string): string[] {
  return path.normalize("NFC").trim().toLowerCase().split(/[\\/]/);
}

function withoutExtension(path: string): string {
  return path.replace(/\.[^./]*$/, "");
}

/** A spreadsheet drops the zeros in front of a number. */
function withoutZeros(text: string): string {
  return text.replace(/^0+(?=\d+$)/, "");
}

/** A path, and each shorter way to write it with fewer folders. */
function tailsOf(path: string): string[] {
  return foldersAndName(path).map((_, first, steps) => steps.slice(first).join("/"));
}

/** What `CHF-07` and `chf7` have in common. */
function keyOf(text: string): string {
  return (text.match(/\p{L}+|\d+/gu) ?? []).map(withoutZeros).join(" ");
}

/** Runs of whole words. Of several numbers only a leading one counts, since the others may be visits or dates. */
function partsOf(name: string): string[] {
  const words = (name.match(/[\p{L}\d]+/gu) ?? []).slice(0, MOST_WORDS);
  const runsFrom = (first: number) => words.slice(first).map((_, last) => words.slice(first, first + last + 1));
  const runs = words.flatMap((word, first) => (first === 0 || /\p{L}/u.test(word) ? runsFrom(first) : []));
  const numbers = name.match(/\d+/g) ?? [];
  return [...runs.map((run) => run.join(" ")), ...(numbers.length === 1 ? numbers : [])].map(keyOf);
}

function indexOf(files: string[], keysOf: (file: string) => string[]): (key: string) => string[] | undefined {
  const index = new Map<string, string[]>();
  for (const file of files) {
    for (const key of new Set(keysOf(file))) {
      if (!index.has(key)) index.set(key, []);
      index.get(key)?.push(file);
    }
  }
  return (key) => index.get(key);
}

/** Matches a column of ids. The closest spelling counts, and a part never takes a file that another id names whole. */
export function matcher(files: string[]): (cells: (number | string | null)[]) => Match[] {
  const byName = indexOf(files, tailsOf);
  const byStem = indexOf(files, (file) => tailsOf(file).map(withoutExtension));
  const byNumber = indexOf(files, (file) => tailsOf(file).map(withoutExtension).map(withoutZeros));
  const byPart = indexOf(files, (file) => partsOf(withoutExtension(foldersAndName(file).at(-1) ?? "")));
  const byFolder = indexOf(files, (file) => foldersAndName(file).slice(0, -1).map(keyOf));

  const whole = (path: string) => {
    const stem = path.replace(EXTENSION, "");
    return byName(path) ?? byStem(stem) ?? byNumber(withoutZeros(stem));
  };
  const partial = (path: string) => {
    const folder = foldersAndName(path).at(-2);
    if (folder === undefined) return byPart(keyOf(path.replace(EXTENSION, ""))) ?? byFolder(keyOf(path));
    // The path may be from another computer. But `visit2/a.txt` is not `visit1/a.txt`.
    const isElsewhere = (file: string) => path.endsWith(`/${tailsOf(file)[0] ?? ""}`) || !byFolder(keyOf(folder));
    return tailsOf(path).map(whole).find(Boolean)?.filter(isElsewhere);
  };

  return (cells) => {
    const ids = cells.map((cell) => String(cell ?? ""));
    const paths = ids.map((id) => foldersAndName(id).join("/"));
    const named = new Set(paths.flatMap((path) => whole(path) ?? []));
    return paths.map((path, row) => {
      const exact = path ? whole(path) : [];
      const free = () => (keyOf(path) ? (partial(path) ?? []) : []).filter((file) => !named.has(file));
      return { id: ids[row] ?? "", files: exact ?? free(), isFileName: EXTENSION.test(path), isPartial: !exact };
    });
  };
}

/** The first few of many, for a message. */
export function listed(names: Iterable<string>, most = 20): string {
  const all = [...names];
  return all.slice(0, most).join(", ") + (all.length > most ? `, and ${all.length - most} more` : "");
}
