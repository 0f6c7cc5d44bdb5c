/** Where times and values lie on the viewer's canvas. */
import type { Lane, Span, Trace } from "../../engine/types.js";
import type { Opened } from "../state/entry.js";
import { PIXELS_PER_MM } from "../state/viewport.js";
import type { Fed } from "./feed.js";

export const MOST_LANES = 12;
export const LABEL_ROW = 20;
export const AXIS_ROW = 20;
export const GAINS = [1.25, 2.5, 5, 10, 20, 40, 80, 160];

/** A horizontal strip with a vertical scale. */
export class Band {
  constructor(
    readonly top: number,
    readonly height: number,
    readonly centre: number,
    readonly pixelsPerUnit: number,
  ) {}

  static fitting(top: number, height: number, low: number, high: number, fill = 0.8): Band {
    return new Band(top, height, (low + high) / 2, (fill * height) / (high - low || 1));
  }

  y(value: number): number {
    return this.top + this.height / 2 - (value - this.centre) * this.pixelsPerUnit;
  }

  valueAt(y: number): number {
    return this.centre + (this.top + this.height / 2 - y) / this.pixelsPerUnit;
  }

  holds(y: number): boolean {
    return y >= this.top && y < this.top + this.height;
  }
}

export class TimeAxis {
  readonly pixelsPerSecond: number;

  constructor(
    readonly span: Span,
    readonly width: number,
  ) {
    this.pixelsPerSecond = width / (span.end_s - span.start_s);
  }

  x(time_s: number): number {
    return (time_s - this.span.start_s) * this.pixelsPerSecond;
  }

  timeAt(x: number): number {
    return this.span.start_s + x / this.pixelsPerSecond;
  }
}

export interface ChannelLane {
  channel: number;
  name: string;
  unit: string;
  band: Band;
  /** Set where the lane is drawn at the paper's gain. */
  pixelsPerMillivolt: number | null;
  trace: Trace | undefined;
}

export interface Scene {
  axis: TimeAxis;
  height: number;
  lanes: ChannelLane[];
  /** Where the lanes of channels end. */
  bottom: number;
  intervals: Band | null;
  view: Fed | null;
}

/** The values at some fractions of the way through the finite ones, in order. */
export function quantiles(values: number[], fractions: number[]): number[] {
  const sorted = Float32Array.from(values.filter(Number.isFinite)).sort();
  return fractions.map((fraction) => sorted[Math.round(fraction * (sorted.length - 1))] ?? NaN);
}

/** Enough of them for a rough median at every frame. */
function sampled(values: number[], count = 101): number[] {
  if (values.length <= count) return values;
  return Array.from({ length: count }, (_, index) => values[Math.floor((index * values.length) / count)] ?? NaN);
}

function laneHeight(count: number): number {
  return count <= 2 ? 120 : count <= 4 ? 80 : count <= 8 ? 60 : 50;
}

/** The standard 10 mm/mV, unless the usual beat would be far too tall or too small at it. */
export function fittingGain(lanes: Lane[]): number {
  const sizes = lanes
    .filter(({ own_scale }) => !own_scale)
    .map(({ low, high, millivolts_per_unit }) => (high - low) * (millivolts_per_unit ?? NaN));
  const [usual = NaN] = quantiles(sizes, [0.75]);
  const fitting = laneHeight(lanes.length) / PIXELS_PER_MM / usual;
  if (!(fitting < 7 || fitting > 60)) return 10;
  return GAINS.findLast((gain) => gain <= fitting) ?? 1.25;
}

/** A monitor writes a rate of 0 where it has no signal. */
function withoutLoss({ low, high, ...times }: Trace): Trace {
  const known = (bpm = 0) => (bpm > 0 ? bpm : NaN);
  return { ...times, low: low.map((bpm, index) => known(bpm > 0 ? bpm : high[index])), high: high.map(known) };
}

function channelLane(
  opened: Opened,
  channel: number,
  top: number,
  height: number,
  gain: number,
  trace?: Trace,
): ChannelLane {
  const { name = "", unit = "" } = opened.info.channels[channel] ?? {};
  const { low = -1, high = 1, own_scale, millivolts_per_unit: calibration = null } = opened.lanes[channel] ?? {};
  const millivolts_per_unit = own_scale ? null : calibration;
  const lane = { channel, name, unit, trace, pixelsPerMillivolt: null };
  if (opened.info.kind === "ctg") {
    const isRate = /bpm/i.test(unit);
    const band = Band.fitting(top, height, isRate ? 50 : 0, isRate ? 210 : Math.max(100, high), 0.94);
    return { ...lane, band, trace: isRate && trace ? withoutLoss(trace) : trace };
  }
  const pixelsPerMillivolt = millivolts_per_unit === null ? null : gain * PIXELS_PER_MM;
  const fitted = (0.7 * height * gain) / fittingGain(opened.lanes) / (high - low || 1);
  const scale = millivolts_per_unit === null ? fitted : gain * PIXELS_PER_MM * millivolts_per_unit;
  const [level = NaN] = quantiles(sampled(trace?.low ?? []), [0.5]);
  // A baseline that has drifted out of the lane is brought back, in steps so that panning does not shake it.
  const step = height / scale;
  const drift = Math.round((level - (low + high) / 2) / step) * step || 0;
  return { ...lane, pixelsPerMillivolt, band: new Band(top, height, (low + high) / 2 + drift, scale) };
}

export function intervalBand(intervals: Trace, top: number, height: number): Band {
  const [[low = NaN], [usual = NaN, long = NaN]] = [
    quantiles(intervals.low, [0.02]),
    quantiles(intervals.high, [0.5, 0.96]),
  ];
  // Over a day, many columns hold a missed beat.
  const high = Math.min(long, 2 * usual);
  if (Number.isNaN(low + high)) return Band.fitting(top, height, 600, 1000);
  return Band.fitting(top, height, Math.floor(low / 50) * 50, Math.ceil(high / 50) * 50, 0.7);
}

export function layOut(opened: Opened, axis: TimeAxis, channels: number[], gain: number, view: Fed | null): Scene {
  const height = opened.info.kind === "ctg" ? 140 : laneHeight(opened.lanes.length);
  const lanes = channels.map((channel, row) =>
    channelLane(opened, channel, LABEL_ROW + row * height, height, gain, view?.traces[view.channels.indexOf(channel)]),
  );
  const bottom = LABEL_ROW + lanes.length * height;
  const extra = opened.info.kind === "rr" ? 220 : 0;
  const intervals = extra > 0 && view?.intervals ? intervalBand(view.intervals, bottom, extra) : null;
  return { axis, height: bottom + extra + AXIS_ROW, lanes, bottom, intervals, view };
}
