/** What lies over the traces: beats, unusable spans, notes from the file, the selection and the calipers. */
import { formatNumber } from "../../engine/format.js";
import type { Span } from "../../engine/types.js";
import { sharp } from "../canvas.js";
import type { Editor } from "./editor.js";
import type { Palette } from "./palette.js";
import { drawTag } from "./paper.js";
import { AXIS_ROW, LABEL_ROW, type Scene, type TimeAxis } from "./scene.js";

const MOST_ANNOTATIONS = 100;

export interface Calipers {
  from: { time_s: number; y: number };
  to: { time_s: number; y: number };
}

export function drawBeats(context: CanvasRenderingContext2D, { axis, view, bottom }: Scene, colours: Palette): void {
  if (!view) return;
  const { time_s, label, all } = view.beats;
  const spacing = (axis.pixelsPerSecond * ((time_s.at(-1) ?? 0) - (time_s[0] ?? 0))) / Math.max(1, time_s.length - 1);
  const isRoomy = all && (spacing >= 14 || time_s.length === 1);
  context.textAlign = "center";
  context.font = "600 11px system-ui, sans-serif";
  let painted = "";
  for (const [index, time] of time_s.entries()) {
    const [x, kind] = [axis.x(time), label[index] ?? "N"];
    if (x < -10 || x > axis.width + 10) continue;
    if (kind !== painted) context.fillStyle = colours[(painted = kind)];
    if (!isRoomy) {
      context.fillRect(sharp(x - 0.5), kind === "N" ? 14 : 6, 1, kind === "N" ? 4 : 12);
      continue;
    }
    context.fillText(view.beats.doubtful[index] ? `${kind}?` : kind, x, 14);
    context.globalAlpha = kind === "N" ? 0.25 : 0.6;
    context.fillRect(sharp(x - 0.5), LABEL_ROW, 1, bottom - LABEL_ROW);
    context.globalAlpha = 1;
  }
  context.font = "10px system-ui, sans-serif";
  context.fillStyle = colours.muted;
  for (const [index, time] of isRoomy ? time_s.entries() : []) {
    const before = time_s[index - 1] ?? time;
    if ((time - before) * axis.pixelsPerSecond > 46) {
      context.fillText((1000 * (time - before)).toFixed(0), axis.x((time + before) / 2), 14);
    }
  }
  context.font = "11px system-ui, sans-serif";
}

export function fillSpan(
  context: CanvasRenderingContext2D,
  axis: TimeAxis,
  span: Span,
  top: number,
  height: number,
  alpha: number,
): void {
  const [left, right] = [Math.max(-1, axis.x(span.start_s)), Math.min(axis.width + 1, axis.x(span.end_s))];
  context.globalAlpha = alpha;
  if (right >= left) context.fillRect(left, top, Math.max(1, right - left), height);
  context.globalAlpha = 1;
}

export function drawShades(
  context: CanvasRenderingContext2D,
  { axis, view, lanes, height }: Scene,
  colours: Palette,
): void {
  const everywhere = { top: LABEL_ROW, height: height - LABEL_ROW - AXIS_ROW };
  for (const shade of view?.shades ?? []) {
    const band = shade.channel === null ? everywhere : lanes.find(({ channel }) => channel === shade.channel)?.band;
    if (!band) continue;
    context.fillStyle = colours.Q;
    fillSpan(context, axis, shade, band.top, band.height, shade.channel === null ? 0.24 : 0.14);
    const left = Math.max(0, axis.x(shade.start_s));
    const text = shade.channel === null ? `Left out${shade.reason ? `: ${shade.reason}` : ""}` : (shade.reason ?? "");
    if (axis.x(shade.end_s) - left > context.measureText(text).width + 12) {
      drawTag(
        context,
        text,
        left + 6,
        band.top + band.height - (shade.channel === null ? 24 : 6),
        colours.muted,
        colours,
      );
    }
  }
}

export function drawAnnotations(
  context: CanvasRenderingContext2D,
  { axis, view, height }: Scene,
  colours: Palette,
): void {
  const annotations = view?.annotations ?? [];
  if (annotations.length > MOST_ANNOTATIONS) {
    drawTag(context, "Zoom in to see the file's notes", 8, height - AXIS_ROW - 5, colours.muted, colours);
    return;
  }
  context.fillStyle = colours.P;
  for (const { time_s } of annotations) context.fillRect(axis.x(time_s) - 0.5, height - AXIS_ROW - 18, 1, 18);
  let freeFrom = -Infinity;
  for (const { time_s, text } of annotations) {
    const [x, shown] = [axis.x(time_s), text.slice(0, 60)];
    if (x < freeFrom) continue;
    drawTag(context, shown, x + 5, height - AXIS_ROW - 5, colours.muted, colours);
    freeFrom = x + context.measureText(shown).width + 12;
  }
}

export function drawSelection(
  context: CanvasRenderingContext2D,
  axis: TimeAxis,
  span: Span,
  height: number,
  colours: Palette,
): void {
  context.fillStyle = colours.N;
  fillSpan(context, axis, span, 0, height, 0.09);
  for (const time of [span.start_s, span.end_s]) context.fillRect(axis.x(time) - 0.75, 0, 1.5, height);
}

export function describeCalipers({ from, to }: Calipers, { lanes, intervals }: Scene): string {
  const seconds = Math.abs(to.time_s - from.time_s);
  const parts = [seconds < 10 ? `${(1000 * seconds).toFixed(0)} ms` : `${formatNumber(seconds)} s`];
  if (seconds >= 0.15 && seconds <= 4) parts.push(`${(60 / seconds).toFixed(0)} /min`);
  const lane = lanes.find(({ band }) => band.holds(from.y));
  const scale = lane ? (lane.pixelsPerMillivolt ?? lane.band.pixelsPerUnit) : intervals?.pixelsPerUnit;
  const unit = lane ? (lane.pixelsPerMillivolt === null ? lane.unit : "mV") : "ms";
  if (scale) parts.push(`${formatNumber(Number(((from.y - to.y) / scale).toPrecision(3)))} ${unit}`);
  return parts.join(" · ");
}

export function drawCalipers(
  context: CanvasRenderingContext2D,
  scene: Scene,
  calipers: Calipers,
  colours: Palette,
): void {
  const { axis, height } = scene;
  const [from, to] = [axis.x(calipers.from.time_s), axis.x(calipers.to.time_s)];
  context.fillStyle = colours.accent;
  for (const x of [from, to]) context.fillRect(x - 0.5, LABEL_ROW, 1, height - LABEL_ROW - AXIS_ROW);
  for (const { y } of [calipers.from, calipers.to])
    context.fillRect(Math.min(from, to), y - 0.5, Math.abs(to - from), 1);
  const text = describeCalipers(calipers, scene);
  const [right, width] = [Math.max(from, to) + 8, context.measureText(text).width];
  const x = right + width < axis.width ? right : Math.min(from, to) - width - 8;
  drawTag(context, text, x, Math.max(LABEL_ROW + 14, calipers.to.y - 6), colours.accent, colours);
}

export function drawEditing(
  context: CanvasRenderingContext2D,
  { axis, height }: Scene,
  editor: Editor,
  colours: Palette,
): void {
  const [chosen, ghost] = [editor.chosen.value, editor.ghost.value];
  context.strokeStyle = context.fillStyle = colours.accent;
  context.lineWidth = 1.5;
  if (chosen) {
    context.strokeRect(axis.x(chosen.time_s) - 8, 1.5, 16, LABEL_ROW - 3);
    const time_s = editor.limit.value ? editor.chosenLimits?.[`${editor.limit.value}_s`] : chosen.time_s;
    context.fillRect(axis.x(time_s ?? NaN) - 0.5, LABEL_ROW, 1, height - LABEL_ROW - AXIS_ROW);
  }
  if (ghost !== null) context.fillRect(axis.x(ghost) - 1, 0, 2, height - AXIS_ROW);
}
