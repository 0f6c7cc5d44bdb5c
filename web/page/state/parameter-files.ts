/** Files that are a method's parameter, such as a saved model. */
import { fileParameters, MOST_PARAMETER_BYTES, tooLarge } from "../../engine/file-parameters.js";
import type { Method } from "../../engine/types.js";
import type { DroppedFile } from "../../worker/protocol.js";
import { catalogue } from "../workers/workers.js";
import { current, show } from "./desk.js";
import { complain, tell } from "./messages.js";

export interface Use {
  file: File;
  method: Method;
  parameter: string;
}

export async function readParameter(file: File, parameter: string, use: (text: string) => void): Promise<void> {
  try {
    if (file.size > MOST_PARAMETER_BYTES) throw tooLarge(file.name, parameter);
    const text = await file.text();
    if (text.trim() === "") tell(`${file.name} is empty; save the ${parameter} again.`);
    else use(text);
  } catch (thrown) {
    complain(thrown);
  }
}

/** A JSON file whose type is `heartbench-NAME` belongs to the method that has a file parameter NAME. */
export async function purposeOf({ file }: DroppedFile): Promise<Use | undefined> {
  if (!/\.json$/i.test(file.name)) return undefined;
  const parameter = /"heartbench-(\w+)"/.exec(await file.slice(0, 200).text())?.[1] ?? "";
  const method = catalogue.methods.find((own) => fileParameters(own).includes(parameter));
  return method && { file, method, parameter };
}

/** Gives a dropped file to a card of what is shown. */
export async function applyToCurrent({ file, method, parameter }: Use): Promise<void> {
  const entry = current.value;
  if (!entry) {
    tell(`${file.name} is a saved ${parameter}. Open a recording or a table, then drop it again.`);
    return;
  }
  await show(entry);
  await entry.board.update();
  await readParameter(file, parameter, (text) => {
    const card = entry.board.cards.value.find((other) => other.method === method);
    if (card) entry.board.setParameter(card, parameter, text);
    else void entry.board.add(method, { [parameter]: text });
  });
}
