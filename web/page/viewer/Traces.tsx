import { useComputed, useSignalEffect } from "@preact/signals";
import { useMemo, useRef } from "preact/hooks";
import { cleared, follow, pointIn, useWidth } from "../canvas.js";
import { Crosshair, KeyPointer, POINTER_HELP } from "../components/KeyPointer.js";
import type { Controls } from "./controls.js";
import { useFeed } from "./feed.js";
import { drawLimits, useLimits } from "./limits.js";
import { drawAnnotations, drawBeats, drawCalipers, drawEditing, drawSelection, drawShades } from "./marks.js";
import { drawOverlay, useOverlay } from "./overlays.js";
import { palette } from "./palette.js";
import { drawPaper, drawTimes } from "./paper.js";
import { AXIS_ROW, layOut, TimeAxis } from "./scene.js";
import { drawIntervals, drawLanes } from "./traces.js";

/** This much of a screen is fetched on either side, so that panning shows no blank edge. */
const MARGIN = 0.2;

export function Traces({ controls }: { controls: Controls }) {
  const { entry, opened } = controls;
  const { viewport } = entry;
  const canvas = useRef<HTMLCanvasElement>(null);
  const width = useWidth(canvas);
  const pointer = useMemo(() => new KeyPointer(), []);
  useSignalEffect(() => void (width.value > 0 && viewport.resize(width.value)));

  const feed = useFeed(() => {
    const { start_s, end_s } = viewport.span.value;
    const margin_s = MARGIN * (end_s - start_s);
    const columns = Math.round(width.value * devicePixelRatio * (1 + 2 * MARGIN));
    const span = { start_s: start_s - margin_s, end_s: end_s + margin_s };
    return columns > 0
      ? {
          subject: entry.subject.value,
          ...span,
          columns,
          channels: controls.channels,
          filtered: controls.filtered.value,
          without_mother: controls.hasMother && controls.withoutMother.value,
        }
      : null;
  });
  useLimits(controls);
  useOverlay(controls);
  const scene = useComputed(() =>
    layOut(opened, new TimeAxis(viewport.span.value, width.value), controls.channels, controls.gain.value, feed.value),
  );

  useSignalEffect(() => {
    const [shown, colours] = [scene.value, palette.value];
    const context = cleared(canvas.current, shown.axis.width, shown.height);
    if (!context) return;
    for (const draw of [drawPaper, drawShades, drawBeats, drawLanes, drawIntervals, drawAnnotations])
      draw(context, shown, colours);
    if (controls.overlay.value) drawOverlay(context, shown, controls.overlay.value, colours);
    if (controls.showsWaves.value) drawLimits(context, shown, controls.editor.waves.value, colours);
    context.clearRect(0, shown.height - AXIS_ROW + 1, shown.axis.width, AXIS_ROW);
    drawTimes(context, shown.axis, shown.height - 6, colours);
    const selection = controls.marking.value ?? entry.span.value;
    if (selection) drawSelection(context, shown.axis, selection, shown.height - AXIS_ROW, colours);
    if (controls.calipers.value) drawCalipers(context, shown, controls.calipers.value, colours);
    if (controls.isEditing) drawEditing(context, shown, controls.editor, colours);
    const visited = viewport.visited.value;
    context.fillStyle = colours.accent;
    if (visited) context.fillRect(shown.axis.x(visited.time_s) - 6, shown.height - AXIS_ROW - 3, 12, 3);
    if (shown.view) {
      viewport.onDrawn?.();
      viewport.onDrawn = undefined;
    }
    // For tests and assistive tools, which cannot read a canvas.
    context.canvas.dataset.waves = String(controls.editor.waves.value.length);
    context.canvas.dataset.beats = String(shown.view?.beats.time_s.length ?? 0);
    context.canvas.dataset.samples = String(shown.view?.traces[0]?.low.length ?? 0);
  });

  return (
    <div class="stage">
      <canvas
        ref={canvas}
        class={`traces ${controls.tool.value}`}
        role="img"
        tabIndex={0}
        aria-label={`Traces. Left and right arrows pan, + and - zoom, up and down change the gain. ${POINTER_HELP}`}
        onKeyDown={(event) => pointer.take(event, (at) => controls.press(scene.value, at, event))}
        onBlur={() => pointer.putAway()}
        onWheel={(event) => {
          event.preventDefault();
          const { axis } = scene.value;
          const pixelsPerStep = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
          if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
            viewport.pan(((event.deltaX || event.deltaY) * pixelsPerStep) / axis.pixelsPerSecond);
          } else {
            viewport.zoom(
              Math.exp((event.deltaY * pixelsPerStep) / 400),
              pointIn(event.currentTarget, event)[0] / axis.width,
            );
          }
        }}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          follow(event.currentTarget, event, controls.press(scene.value, pointIn(event.currentTarget, event), event));
        }}
      />
      <Crosshair pointer={pointer} />
    </div>
  );
}
