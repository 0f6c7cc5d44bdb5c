/** The remedies of errors, as controls of the page. */
import { oneOf, type Wording } from "../engine/errors.js";
import { KIND_NAMES } from "../engine/format.js";
import type { Kind } from "../engine/types.js";

/** The reading dialog's labels. */
export const READING_LABELS = { rate: "Sampling rate (Hz)", unit: "Unit", kind: "Kind" };

function setTo(label: string, choices: string[]): string {
  return choices.length > 0 ? `set "${label}" to ${oneOf(choices)}` : `set "${label}"`;
}

export const CONTROL_WORDING: Wording = {
  channels: (names) => `tick ${oneOf(names)} under "Columns to use"`,
  rate: () => `fill in "${READING_LABELS.rate}"`,
  unit: (units) => setTo(READING_LABELS.unit, units),
  kind: (kinds) =>
    setTo(
      READING_LABELS.kind,
      kinds.map((kind) => KIND_NAMES[kind as Kind]),
    ),
  model: () => 'choose a file made by "Save model"',
  method: () => 'find one with "Search methods"',
  parameter: (ids) => `choose among the settings of ${oneOf(ids)}`,
};
