/** Signals and intervals as lines. */
import type { Trace } from "../../engine/types.js";
import { density, sharp } from "../canvas.js";
import type { Palette } from "./palette.js";
import { drawLevels, drawTag, nameLevels } from "./paper.js";
import { type Band, LABEL_ROW, type Scene, type TimeAxis } from "./scene.js";

/** Steps in device pixels, each from the last. */
const THICKENING = [
  [1, 0],
  [-0.5, 1],
] as const;

/** The first and last positions that reach into the view. */
function inView({ start_s, step_s, low }: Trace, { span }: TimeAxis): [number, number] {
  const [from, to] = [(span.start_s - start_s) / step_s, (span.end_s - start_s) / step_s];
  return [Math.max(0, Math.floor(from) - 1), Math.min(low.length - 1, Math.ceil(to) + 1)];
}

function drawSamples(context: CanvasRenderingContext2D, trace: Trace, axis: TimeAxis, band: Band): void {
  const [path, [first, last]] = [new Path2D(), inView(trace, axis)];
  let isJoined = false;
  for (let index = first; index <= last; index++) {
    const x = axis.x(trace.start_s + index * trace.step_s);
    const y = band.y(trace.low[index] ?? NaN);
    if (isJoined) path.lineTo(x, y);
    else path.moveTo(x, y);
    isJoined = !Number.isNaN(y);
  }
  // A line of one device pixel is drawn several times faster than a wider one, so those are made of several.
  const pixel = 1 / density;
  context.save();
  context.lineWidth = 0.999 * pixel;
  context.stroke(path);
  for (const [right, down] of density > 1.4 ? THICKENING : []) {
    context.translate(right * pixel, down * pixel);
    context.stroke(path);
  }
  context.restore();
}

/** A bar for each group, reaching to its neighbour. Stroking the same zigzag is many times slower. */
function drawEnvelope(context: CanvasRenderingContext2D, trace: Trace, axis: TimeAxis, band: Band): void {
  const [first, last] = inView(trace, axis);
  const edge = (index: number) => sharp(axis.x(trace.start_s + (index - 0.5) * trace.step_s));
  let [lastLow, lastHigh, low, high, left] = [NaN, NaN, NaN, NaN, edge(first)];
  for (let index = first; index <= last; index++) {
    // Groups within one column of pixels share a bar. NaN, a gap, gives way to any value.
    const ownLow = trace.low[index] ?? NaN;
    const ownHigh = trace.high[index] ?? ownLow;
    if (ownLow < low || Number.isNaN(low)) low = ownLow;
    if (ownHigh > high || Number.isNaN(high)) high = ownHigh;
    const right = edge(index + 1);
    if (right === left) continue;
    const top = band.y(lastLow > high ? lastLow : high) - 0.6;
    const bottom = band.y(lastHigh < low ? lastHigh : low) + 0.6;
    // Soft ends show only on a short bar, and cost as much again.
    if (bottom - top > 4) context.fillRect(left, sharp(top), right - left, sharp(bottom) - sharp(top));
    else context.fillRect(left, top, right - left, bottom - top);
    lastLow = low;
    lastHigh = high;
    low = high = NaN;
    left = right;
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
