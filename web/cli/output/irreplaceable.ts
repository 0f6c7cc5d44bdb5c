/** Tells the user's own files from earlier results, which a command may write over. */
import { fileSource, openFile } from "../../node/index.js";

const HEAD_BYTES = 400;
/** JSON, or the title and next line of what `run` and `info` print. Any of them could pass for a table. */
const EARLIER_RESULT = /^(\[?\{"|.*\)\n( {2}[^\s\d-]|.* · |\n))/;

export function headOf(path: string): string {
  const source = fileSource(path);
  const bytes = new Uint8Array(Math.min(source.size, HEAD_BYTES));
  source.read(0, bytes);
  return new TextDecoder().decode(bytes);
}

export function holdsStudy(path: string): boolean {
  return headOf(path).includes("heartbench-study");
}

/** Whether it is a study, or opens as a recording, a part of one or a spreadsheet. */
export function holdsData(path: string): boolean {
  if (holdsStudy(path)) return true;
  if (EARLIER_RESULT.test(headOf(path))) return false;
  try {
    openFile(path).close();
    return true;
  } catch {
    return false;
  }
}
