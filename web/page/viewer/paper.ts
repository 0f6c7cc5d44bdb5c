/** The grid behind the traces, and the numbers along it. */
import { formatNumber, formatTime } from "../../engine/format.js";
import { density, sharp } from "../canvas.js";
import { PIXELS_PER_MM } from "../state/viewport.js";
import type { Palette } from "./palette.js";
import { AXIS_ROW, LABEL_ROW, type Band, type Scene, type TimeAxis } from "./scene.js";

const TIME_STEPS_S = [0.01, 0.02, 0.04, 0.1, 0.2, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400];

function multiples(step: number, from: number, to: number): number[] {
  const first = Math.ceil(from / step);
  return Array.from(
    { length: Math.min(4000, Math.floor(to / step) - first + 1) },
    (_, index) => (first + index) * step,
  );
}

function timeStep(axis: TimeAxis, leastPixels: number): number {
  return TIME_STEPS_S.find((step) => step * axis.pixelsPerSecond >= leastPixels) ?? 7 * 86400;
}

export function drawPaper(context: CanvasRenderingContext2D, { axis, height, lanes }: Scene, colours: Palette): void {
  const depth = height - AXIS_ROW - LABEL_ROW;
  const rule = (colour: string, step_s: number, step_mm?: number) => {
    context.fillStyle = colour;
    for (const time of multiples(step_s, axis.span.start_s, axis.span.end_s)) {
      context.fillRect(sharp(axis.x(time)), LABEL_ROW, 1 / density, depth);
    }
    for (const y of step_mm ? multiples(step_mm * PIXELS_PER_MM, 0, depth) : []) {
      context.fillRect(0, sharp(LABEL_ROW + y), axis.width, 1 / density);
    }
  };
  // Paper always means 40 and 200 ms, so it gives way to plain lines where those are too close.
  if (lanes.some((lane) => lane.pixelsPerMillivolt !== null) && 0.2 * axis.pixelsPerSecond >= 8) {
    if (0.04 * axis.pixelsPerSecond >= 3.5) rule(colours["paper-fine"], 0.04, 1);
    rule(colours["paper-bold"], 0.2, 5);
  } else {
    rule(colours.line, timeStep(axis, 80));
  }
}

export function drawTimes(context: CanvasRenderingContext2D, axis: TimeAxis, baseline: number, colours: Palette): void {
  const step = timeStep(axis, 80);
  context.fillStyle = colours.muted;
  context.textAlign = "center";
  for (const time of multiples(step, axis.timeAt(20), axis.timeAt(axis.width - 24))) {
    context.fillText(formatTime(time, step >= 1 ? 0 : step >= 0.1 ? 1 : 2), axis.x(time), baseline);
  }
}

function levelsOf(band: Band): number[] {
  const least = 26 / band.pixelsPerUnit;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  return multiples(step, band.valueAt(band.top + band.height - 2), band.valueAt(band.top + 12));
}

export function drawLevels(context: CanvasRenderingContext2D, band: Band, width: number, colours: Palette): void {
  context.fillStyle = colours.line;
  for (const level of levelsOf(band)) context.fillRect(0, sharp(band.y(level)), width, 1 / density);
}

/** Goes over the trace. */
export function nameLevels(context: CanvasRenderingContext2D, band: Band, width: number, colours: Palette): void {
  for (const level of levelsOf(band)) {
    const text = formatNumber(Number(level.toPrecision(6)));
    drawTag(context, text, width - 3 - context.measureText(text).width, band.y(level) - 4, colours.muted, colours);
  }
}

/** Text on a patch of background, so that a trace cannot cross it. */
export function drawTag(
  context: CanvasRenderingContext2D,
  text: string,
  x: number,
  y: number,
  colour: string,
  colours: Palette,
): void {
  context.textAlign = "left";
  context.fillStyle = colours.surface;
  context.globalAlpha = 0.88;
  context.fillRect(x - 3, y - 11, context.measureText(text).width + 6, 15);
  context.globalAlpha = 1;
  context.fillStyle = colour;
  context.fillText(text, x, y);
}
