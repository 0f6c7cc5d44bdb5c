/** Wave limits in the viewer: fetching and drawing them. */
import { useSignalEffect } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { Limit, MovableLimits, Span } from "../../engine/types.js";
import type { Subject } from "../../worker/protocol.js";
import { latestOnly } from "../workers/latest.js";
import { analysts } from "../workers/workers.js";
import { complain } from "../state/messages.js";
import type { Controls } from "./controls.js";
import type { Palette } from "./palette.js";
import { drawTag } from "./paper.js";
import { LABEL_ROW, type Scene } from "./scene.js";

/** In the order of time. */
export const LIMIT_NAMES: Record<Limit, string> = {
  p_on: "P onset",
  p_peak: "P peak",
  p_off: "P end",
  qrs_on: "QRS onset",
  qrs_off: "QRS end",
  t_peak: "T peak",
  t_off: "T end",
};
export const LIMITS = Object.keys(LIMIT_NAMES) as Limit[];

const LONGEST_VIEW_S = 30;
/** Limits are fetched in whole blocks, so that small pans ask for nothing. */
const BLOCK_S = 5;

export function useLimits({ entry, editor, showsWaves }: Controls): void {
  const ask = useMemo(() => {
    let last: { subject: Subject; span: Span } | undefined;
    return latestOnly(async (request: NonNullable<typeof last>) => {
      const { subject, span } = request;
      if (last?.subject === subject && last.span.start_s <= span.start_s && last.span.end_s >= span.end_s) return;
      last = request;
      await analysts.call("waves", request).then((found) => (editor.waves.value = found), complain);
    });
  }, []);
  useSignalEffect(() => {
    const [{ start_s, end_s }, subject] = [entry.viewport.span.value, entry.subject.value];
    if (!showsWaves.value || end_s - start_s > LONGEST_VIEW_S || !subject.hasBeats) return;
    const span = {
      start_s: Math.floor((start_s - 1) / BLOCK_S) * BLOCK_S,
      end_s: Math.ceil((end_s + 1) / BLOCK_S) * BLOCK_S,
    };
    ask({ subject, span });
  });
}

/** The nearest time in a limit's range, or `undefined` where the range has no room. */
export function heldIn([earliest, latest]: [number, number], time: number): number | undefined {
  return earliest <= latest ? Math.max(earliest, Math.min(time, latest)) : undefined;
}

export function drawLimits(
  context: CanvasRenderingContext2D,
  { axis, bottom }: Scene,
  waves: MovableLimits[],
  colours: Palette,
): void {
  if (axis.span.end_s - axis.span.start_s > LONGEST_VIEW_S) {
    drawTag(context, "Zoom in to see the wave limits", axis.width - 190, bottom - 6, colours.muted, colours);
    return;
  }
  const shapes = [
    ["P", "p_on_s", "p_off_s", colours.P],
    ["QRS", "qrs_on_s", "qrs_off_s", colours.N],
    ["T", "t_peak_s", "t_off_s", colours.S],
  ] as const;
  context.textAlign = "center";
  for (const { limits: beat } of waves) {
    for (const [name, from, to, colour] of shapes) {
      const [left, right] = [axis.x(beat[from] ?? NaN), axis.x(beat[to] ?? NaN)];
      context.fillStyle = colour;
      context.globalAlpha = 0.1;
      context.fillRect(left, LABEL_ROW, right - left, bottom - LABEL_ROW);
      context.globalAlpha = 0.8;
      for (const x of [left, right]) context.fillRect(x - 0.5, LABEL_ROW, 1, bottom - LABEL_ROW);
      context.globalAlpha = 1;
      if (right - left > 7 * name.length) context.fillText(name, (left + right) / 2, bottom - 4);
    }
  }
}
