/** Figures are drawn here, so that a day of data never holds up the page. */
import { Plot } from "../../build/wasm/heartbench.js";
import { HeartbenchError } from "../engine/errors.js";
import type { Hover, Placement, Pose } from "../engine/types.js";
import { textOf } from "./files.js";
import type { StoredFigure } from "./protocol.js";

export type Point = [x: number, y: number];

/** A box dragged in pixels, a new part of the horizontal axis in fractions of the present one, or the whole. */
export type Zoom = { box: [Point, Point] } | { part: [number, number] } | "reset";

export interface Drawing {
  figure: StoredFigure;
  width: number;
  /** Device pixels to a CSS pixel. */
  ratio: number;
  dark: boolean;
  pose: Pose;
  zoom?: Zoom;
}

const plots = new Map<string, Plot>();

function plotOf({ key, data }: StoredFigure): Plot {
  const plot = plots.get(key) ?? new Plot(JSON.parse(textOf(data)));
  plots.set(key, plot);
  return plot;
}

function paint({ figure, width, ratio, dark, pose, zoom }: Drawing): OffscreenCanvas {
  const plot = plotOf(figure);
  plot.pose(pose);
  if (zoom === "reset") plot.resetZoom();
  else if (zoom && "box" in zoom) plot.zoomTo(...zoom.box[0], ...zoom.box[1]);
  else if (zoom) plot.shift(...zoom.part);
  const canvas = new OffscreenCanvas(Math.round(width * ratio), Math.round(plot.height() * ratio));
  const context = canvas.getContext("2d");
  if (!context) throw new HeartbenchError("The browser has no memory left for figures. Close some cards.", "internal");
  context.scale(ratio, ratio);
  plot.draw(context, width, dark);
  return canvas;
}

export const figureJobs = {
  draw: (drawing: Drawing) => ({
    bitmap: paint(drawing).transferToImageBitmap(),
    placement: plotOf(drawing.figure).placement() as Placement | null,
  }),

  hover: ({ key, at }: { key: string; at: Point }) => (plots.get(key)?.hover(...at) ?? null) as Hover | null,

  saveFigure({ format, ...drawing }: Drawing & { format: "svg" | "png" | "csv" }): Blob | Promise<Blob> {
    if (format === "png") return paint(drawing).convertToBlob();
    const plot = plotOf(drawing.figure);
    if (format === "svg") return new Blob([plot.svg(drawing.width)], { type: "image/svg+xml" });
    return new Blob([plot.csv()], { type: "text/csv" });
  },

  forgetFigure(key: string): void {
    plots.get(key)?.free();
    plots.delete(key);
  },
};
