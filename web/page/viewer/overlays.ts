/** What the viewer adds for electrograms and cardiotocograms. */
import { useSignalEffect } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { Overlay, Span } from "../../engine/types.js";
import type { Subject } from "../../worker/protocol.js";
import { latestOnly } from "../workers/latest.js";
import { analysts } from "../workers/workers.js";
import type { Controls } from "./controls.js";
import { fillSpan } from "./marks.js";
import type { Palette } from "./palette.js";
import type { Scene } from "./scene.js";
import { drawTrace } from "./traces.js";

const LONGEST_ELECTROGRAM_VIEW_S = 30;
const BLOCK_S = 10;

export function useOverlay(controls: Controls): void {
  const { entry, opened, overlay } = controls;
  const ask = useMemo(() => {
    let last: [Subject, string] | undefined;
    return latestOnly(async (request: { subject: Subject; span: Span; channels: number[] }) => {
      const asked = JSON.stringify([request.span, request.channels]);
      if (last?.[0] === request.subject && last[1] === asked) return;
      last = [request.subject, asked];
      // The cards say why a recording has no events or activations.
      overlay.value = await analysts.call("overlay", request).catch(() => null);
    });
  }, []);
  useSignalEffect(() => {
    const [subject, { kind, duration_s }] = [entry.subject.value, opened.info];
    if (kind === "ctg") ask({ subject, span: entry.span.value ?? { start_s: 0, end_s: duration_s }, channels: [] });
    if (kind !== "egm" || entry.detecting.progress.value !== null) return;
    const { start_s, end_s } = entry.viewport.span.value;
    if (end_s - start_s > LONGEST_ELECTROGRAM_VIEW_S) return;
    const span = { start_s: Math.floor(start_s / BLOCK_S) * BLOCK_S, end_s: Math.ceil(end_s / BLOCK_S) * BLOCK_S };
    ask({ subject, span, channels: controls.channels.filter((channel) => controls.opened.lanes[channel]?.own_scale) });
  });
}

export function drawOverlay(
  context: CanvasRenderingContext2D,
  { axis, lanes }: Scene,
  { activations, ctg }: Overlay,
  colours: Palette,
): void {
  context.fillStyle = colours.accent;
  for (const { channel, times_s } of axis.span.end_s - axis.span.start_s > LONGEST_ELECTROGRAM_VIEW_S
    ? []
    : activations) {
    const band = lanes.find((lane) => lane.channel === channel)?.band;
    if (band) for (const time of times_s) context.fillRect(axis.x(time) - 1, band.top + 2, 2, 9);
  }
  if (ctg) drawCtg(context, axis, lanes, ctg, colours);
}

/** Each foetus's marks go on the lanes that follow its heart, and the contractions on the uterine lane. */
function drawCtg(
  context: CanvasRenderingContext2D,
  axis: Scene["axis"],
  lanes: Scene["lanes"],
  ctg: NonNullable<Overlay["ctg"]>,
  colours: Palette,
): void {
  for (const { channel, band } of lanes) {
    const drawLosses = (losses: Span[]) => {
      context.fillStyle = colours.Q;
      for (const loss of losses) fillSpan(context, axis, loss, band.top + band.height - 5, 5, 0.8);
    };
    if (channel === ctg.toco_channel) {
      context.fillStyle = colours.P;
      for (const span of ctg.contractions) fillSpan(context, axis, span, band.top, band.height, 0.16);
      drawLosses(ctg.toco_losses);
    }
    const heart = ctg.hearts.find(({ channels }) => channels.includes(channel));
    if (!heart) continue;
    for (const event of heart.events) {
      context.fillStyle = event.kind === "acceleration" ? colours.N : colours.V;
      fillSpan(context, axis, event, band.top, band.height, 0.16);
      if (event.cut.start) drawCutEdge(context, axis.x(event.start_s), band);
      if (event.cut.end) drawCutEdge(context, axis.x(event.end_s), band);
    }
    drawLosses(heart.losses);
    drawTrace(context, { ...heart, low: heart.baseline_bpm, high: [] }, axis, band, colours.S);
  }
}

/** A dashed line where lost signal ends an event. */
function drawCutEdge(context: CanvasRenderingContext2D, x: number, band: { top: number; height: number }): void {
  for (let y = band.top; y + 4 < band.top + band.height; y += 8) context.fillRect(x - 1, y, 2, 4);
}
