/** Signals and intervals as lines. */
import type { Trace } from "../../engine/view-types.js";
import type { Palette } from "./palette.js";
import { drawLevels, drawTag, nameLevels } from "./paper.js";
import { type Band, LABEL_ROW, type Scene, type TimeAxis } from "./scene.js";

function drawSamples(context: CanvasRenderingContext2D, trace: Trace, axis: TimeAxis, band: Band): void {
  let isJoined = false;
  context.beginPath();
  for (const [index, value] of trace.low.entries()) {
    const x = axis.x(trace.start_s + index * trace.step_s);
    if (Number.isNaN(value)) isJoined = false;
    else if (isJoined) context.lineTo(x, band.y(value));
    else {
      context.moveTo(x, band.y(value));
      isJoined = true;
    }
  }
  context.stroke();
}

/** A bar for each group, reaching to its neighbour. Stroking the same zigzag is many times slower. */
function drawEnvelope(context: CanvasRenderingContext2D, trace: Trace, axis: TimeAxis, band: Band): void {
  const width = Math.max(trace.step_s * axis.pixelsPerSecond, 1);
  let [lastLow, lastHigh] = [NaN, NaN];
  for (const [index, low] of trace.low.entries()) {
    const high = trace.high[index] ?? low;
    const [top, bottom] = [band.y(lastLow > high ? lastLow : high), band.y(lastHigh < low ? lastHigh : low)];
    context.fillRect(axis.x(trace.start_s + index * trace.step_s) - width / 2, top - 0.5, width, bottom - top + 1);
    [lastLow, lastHigh] = [low, high];
  }
}

export function drawTrace(
  context: CanvasRenderingContext2D,
  trace: Trace,
  axis: TimeAxis,
  band: Band,
  colour: string,
): void {
  context.strokeStyle = context.fillStyle = colour;
  context.lineWidth = 1.2;
  (trace.high.length > 0 ? drawEnvelope : drawSamples)(context, trace, axis, band);
}

function clipped(
  context: CanvasRenderingContext2D,
  axis: TimeAxis,
  top: number,
  height: number,
  draw: () => void,
): void {
  context.save();
  context.beginPath();
  context.rect(0, top, axis.width, height);
  context.clip();
  draw();
  context.restore();
}

export function drawLanes(context: CanvasRenderingContext2D, { axis, lanes, bottom }: Scene, colours: Palette): void {
  clipped(context, axis, LABEL_ROW, bottom - LABEL_ROW, () => {
    for (const { band, trace, pixelsPerMillivolt } of lanes) {
      if (pixelsPerMillivolt === null) drawLevels(context, band, axis.width, colours);
      if (trace) drawTrace(context, trace, axis, band, colours.ink);
      if (pixelsPerMillivolt === null) nameLevels(context, band, axis.width, colours);
    }
  });
  for (const { band, name, unit, pixelsPerMillivolt } of lanes) {
    const caption = pixelsPerMillivolt === null && unit ? `${name} (${unit})` : name;
    drawTag(context, caption, 8, band.top + 14, colours.ink, colours);
  }
}

/** The tachogram of a recording that has no signal. */
export function drawIntervals(
  context: CanvasRenderingContext2D,
  { axis, intervals: band, view }: Scene,
  colours: Palette,
): void {
  const intervals = view?.intervals;
  if (!band || !intervals) return;
  drawLevels(context, band, axis.width, colours);
  if (view.beats.all) {
    const { time_s, label } = view.beats;
    const points = time_s.slice(1).map((time, index) => ({
      x: axis.x(time),
      y: Math.max(band.top, Math.min(band.y(1000 * (time - (time_s[index] ?? NaN))), band.top + band.height)),
      colour: colours[label[index + 1] ?? "N"],
    }));
    context.strokeStyle = colours.Q;
    context.lineWidth = 1;
    context.beginPath();
    for (const { x, y } of points) context.lineTo(x, y);
    context.stroke();
    for (const { x, y, colour } of points) {
      context.fillStyle = colour;
      context.beginPath();
      context.arc(x, y, 2.2, 0, 2 * Math.PI);
      context.fill();
    }
  } else {
    clipped(context, axis, band.top, band.height, () => drawTrace(context, intervals, axis, band, colours.N));
  }
  nameLevels(context, band, axis.width, colours);
  drawTag(context, "RR interval (ms)", 8, band.top + 14, colours.ink, colours);
}
