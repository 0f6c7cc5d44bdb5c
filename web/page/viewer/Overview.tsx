/** The whole recording in one strip: its intervals where beats are known, else its first channel. */
import { useSignalEffect } from "@preact/signals";
import { useRef } from "preact/hooks";
import { cleared, follow, pointIn, sharp, useWidth, type Point } from "../canvas.js";
import type { Controls } from "./controls.js";
import { useFeed } from "./feed.js";
import { drawSelection, fillSpan } from "./marks.js";
import { palette } from "./palette.js";
import { drawTag, drawTimes } from "./paper.js";
import { Band, intervalBand, quantiles, TimeAxis } from "./scene.js";
import { drawTrace } from "./traces.js";

const [STRIP, HEIGHT] = [44, 58];

export function Overview({ controls }: { controls: Controls }) {
  const { entry, opened } = controls;
  const canvas = useRef<HTMLCanvasElement>(null);
  const frame = useRef<HTMLDivElement>(null);
  const width = useWidth(canvas);
  const whole = { start_s: 0, end_s: opened.info.duration_s };
  const feed = useFeed(() => {
    const subject = entry.subject.value;
    // Summarising a channel reads all of it, which is wasted where intervals will take its place.
    const needsChannel = opened.info.kind === "ctg" || entry.detecting.failure.value !== null;
    return width.value > 0 ? { subject, ...whole, columns: width.value, channels: needsChannel ? [0] : [] } : null;
  });

  useSignalEffect(() => {
    const [view, colours, axis] = [feed.value, palette.value, new TimeAxis(whole, width.value)];
    const context = cleared(canvas.current, axis.width, HEIGHT);
    if (!context) return;
    const [channel] = view?.traces ?? [];
    context.fillStyle = colours.Q;
    for (const shade of view?.shades ?? []) if (shade.channel === null) fillSpan(context, axis, shade, 0, STRIP, 0.3);
    if (view?.intervals) {
      drawTrace(context, view.intervals, axis, intervalBand(view.intervals, 5, STRIP - 5), colours.muted);
      for (const [index, label] of view.beats.label.entries()) {
        context.fillStyle = colours[label];
        if (label !== "N") context.fillRect(sharp(axis.x(view.beats.time_s[index] ?? NaN) - 0.5), 0, 1, 5);
      }
    } else if (channel) {
      const [low = 0, high = 1] = quantiles([...channel.low, ...channel.high], [0.01, 0.99]);
      drawTrace(context, channel, axis, Band.fitting(0, STRIP, low, high), colours.muted);
    }
    context.clearRect(0, STRIP, axis.width, HEIGHT);
    drawTimes(context, axis, HEIGHT - 3, colours);
    if (view?.intervals) drawTag(context, "RR", 4, HEIGHT - 3, colours.muted, colours);
    for (const named of entry.namedSpans.value) {
      context.fillStyle = colours.P;
      fillSpan(context, axis, named, STRIP - 3, 3, 1);
      drawTag(context, named.name, axis.x(named.start_s) + 4, STRIP - 7, colours.ink, colours);
    }
    const selection = controls.marking.value ?? entry.span.value;
    if (selection) drawSelection(context, axis, selection, STRIP, colours);
  });

  // An element of its own, so that panning does not redraw the strip.
  useSignalEffect(() => {
    const [shown, axis] = [entry.viewport.span.value, new TimeAxis(whole, width.value)];
    const [left, right] = [axis.x(shown.start_s), axis.x(shown.end_s)];
    const display = right - left < axis.width ? "block" : "none";
    if (frame.current)
      Object.assign(frame.current.style, {
        display,
        left: `${Math.round(left)}px`,
        width: `${Math.round(right - left)}px`,
      });
  });

  return (
    <div class="strip">
      <div ref={frame} class="in-view" />
      <canvas
        ref={canvas}
        class="overview"
        role="img"
        aria-label="Overview of the whole recording"
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          const [axis, at] = [new TimeAxis(whole, width.value), pointIn(event.currentTarget, event)];
          const go = ([x]: Point) => entry.viewport.centre(axis.timeAt(x));
          const selects = controls.spanTool(event);
          if (!selects) go(at);
          follow(event.currentTarget, event, selects ? controls.mark(axis, at, selects) : { move: go });
        }}
      />
    </div>
  );
}
