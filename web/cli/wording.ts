/** The remedies of errors, as flags and commands. */
import { oneOf, type Wording } from "../engine/errors.js";

export const FLAG_WORDING: Wording = {
  channels: (names) => `give --channels ${oneOf(names)}`,
  rate: () => "give the sampling rate in Hz with --rate",
  unit: (units) => `give --unit ${oneOf(units)}`,
  kind: (kinds) => `give --kind ${oneOf(kinds)}`,
  model: () => "give --model a file made by --save-model",
  method: () => "`heartbench methods` lists them",
  parameter: (ids) => `\`heartbench methods ID\` lists those of ${ids.join(", ")}`,
};
