/** Finds the recording that a cell of a spreadsheet means. */

export interface Match {
  id: string;
  /** More than one means that the id is ambiguous. */
  files: string[];
  /** Whether the id ends in an extension, and so was meant as a file's name. */
  isFileName: boolean;
  /** Whether it fits only a part of the path, as `chf201` fits `chf201_rr.txt`. */
  isPartial: boolean;
  /** Whether only a part of the id fits, as of `ECG003` for `003.txt`. That is too little to join by unasked. */
  isLoose: boolean;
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

/** Whether an id has neither a folder nor an extension. */
function isBare(path: string): boolean {
  return path !== "" && !path.includes("/") && !EXTENSION.test(path);
}

/** Keeps an id to the files of its own folder. `owned` are the files of all folders that some id names. */
function withinFolder(match: Match, inFolder: string[], owned: Set<string>): Match {
  const others = match.files.filter((file) => owned.has(file) && !inFolder.includes(file));
  const rest = match.files.filter((file) => !others.includes(file));
  if (rest.length > 0) return { ...match, files: rest };
  // A whole name weighs as much as a folder, so the id fits both and joins neither.
  const rivals = match.isPartial || inFolder.length === 0 ? [] : others;
  return { ...match, files: [...inFolder, ...rivals], isPartial: true };
}

/** Matches a column of ids. The closest spelling counts, and a part never takes a file that another id names whole. */
export function matcher(files: string[]): (cells: (number | string | null)[]) => Match[] {
  const byName = indexOf(files, tailsOf);
  const byStem = indexOf(files, (file) => tailsOf(file).map(withoutExtension));
  const byNumber = indexOf(files, (file) => tailsOf(file).map(withoutExtension).map(withoutZeros));
  const byPart = indexOf(files, (file) => partsOf(withoutExtension(foldersAndName(file).at(-1) ?? "")));
  const byFolder = indexOf(files, (file) => foldersAndName(file).slice(0, -1).map(keyOf));
  const byFolderPart = indexOf(files, (file) => foldersAndName(file).slice(0, -1).flatMap(partsOf));
  const byWholeName = indexOf(files, (file) => [keyOf(withoutExtension(foldersAndName(file).at(-1) ?? ""))]);

  const whole = (path: string) => {
    const stem = path.replace(EXTENSION, "");
    return byName(path) ?? byStem(stem) ?? byNumber(withoutZeros(stem));
  };
  /** An id may say more than the file's name does: `ECG003` for `003.txt`, or `John Smith` for `smith_1.txt`. */
  const longer = (id: string) => {
    const isWords = !/\d/.test(id);
    const fitting = partsOf(id.replace(EXTENSION, "")).flatMap(
      (part) => (isWords && part.length > 2 ? byPart(part) : byWholeName(part)) ?? [],
    );
    return [...new Set(fitting)];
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
    const bareKeys = [...new Set(paths.filter(isBare).map(keyOf))];
    const folderKeys = bareKeys.filter((key) => byFolderPart(key));
    // Where most ids name a folder, each patient has one, and a number in a file's name may be a visit's.
    const owned = new Set(
      2 * folderKeys.length > bareKeys.length ? folderKeys.flatMap((key) => byFolderPart(key) ?? []) : [],
    );
    const matches = paths.map((path, row) => {
      const exact = path ? whole(path) : [];
      const fitting = exact ?? (keyOf(path) ? (partial(path) ?? []) : []).filter((file) => !named.has(file));
      const match = {
        id: ids[row] ?? "",
        files: fitting,
        isFileName: EXTENSION.test(path),
        isPartial: !exact,
        isLoose: false,
      };
      return owned.size > 0 && isBare(path) ? withinFolder(match, byFolderPart(keyOf(path)) ?? [], owned) : match;
    });
    if (matches.some((match) => match.files.length > 0)) return matches;
    const loosely = (match: Match) => ({ ...match, files: longer(match.id.toLowerCase()), isLoose: true });
    return matches.map((match) => (match.id.includes("/") ? match : loosely(match)));
  };
}

/** The first few of many, for a message. */
export function listed(names: Iterable<string>, most = 20): string {
  const all = [...names];
  return all.slice(0, most).join(", ") + (all.length > most ? `, and ${all.length - most} more` : "");
}
