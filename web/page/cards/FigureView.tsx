/** Shows a figure that the painter's worker draws, and passes the pointer on to it. */
import { signal, useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { Hover, Placement, Pose } from "../../engine/types.js";
import type { Drawing, Zoom } from "../../worker/figures.js";
import type { StoredFigure } from "../../worker/protocol.js";
import { type Drag, follow, pointIn, useInSight, useWidth, type Point } from "../canvas.js";
import { Crosshair, KeyPointer, POINTER_HELP } from "../components/KeyPointer.js";
import { download } from "../files.js";
import { complain } from "../state/messages.js";
import { isDark } from "../state/theme.js";
import { latestOnly } from "../workers/latest.js";
import { painter } from "../workers/workers.js";
import { Player } from "./Player.js";

const KEYS: Record<string, Zoom> = {
  "+": { part: [0.25, 0.75] },
  "=": { part: [0.25, 0.75] },
  "-": { part: [-0.5, 1.5] },
  ArrowLeft: { part: [-0.25, 0.75] },
  ArrowRight: { part: [0.25, 1.25] },
  "0": "reset",
  Escape: "reset",
};
const TURNS: Record<string, Point> = {
  ArrowLeft: [-20, 0],
  ArrowRight: [20, 0],
  ArrowUp: [0, -20],
  ArrowDown: [0, 20],
};
const RADIANS_PER_PIXEL = 0.01;
const PRINT_RATIO = 3;
/** Figures that are scrolled away let the others go first. */
const OUT_OF_SIGHT_MS = 150;

/** Every view of a map is turned alike, so that its cards compare. */
const mapPose = signal<Pose>({ frame: 0, turn: 0, tilt: 0 });

interface Props {
  figure: StoredFigure;
  caption: ComponentChildren;
  stem: string;
  onTime?: (time_s: number) => void;
  onPick?: (parameter: string, value: number) => void;
  /** Controls to lay over the figure. */
  overlay?: (placement: Placement) => ComponentChildren;
}

function boxStyle([[x1, y1], [x2, y2]]: [Point, Point]) {
  const [left, top] = [Math.min(x1, x2), Math.min(y1, y2)];
  return { left: `${left}px`, top: `${top}px`, width: `${Math.abs(x2 - x1)}px`, height: `${Math.abs(y2 - y1)}px` };
}

function turned(pose: Pose, [right, down]: Point): Pose {
  return { ...pose, turn: pose.turn + right * RADIANS_PER_PIXEL, tilt: pose.tilt + down * RADIANS_PER_PIXEL };
}

export function FigureView({ figure, caption, stem, onTime, onPick, overlay }: Props) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const width = useWidth(canvas).value;
  const [hover, box] = [useSignal<Hover | null>(null), useSignal<[Point, Point] | null>(null)];
  const isZoomed = useSignal(false);
  const placement = useSignal<Placement | null>(null);
  const ownPose = useSignal<Pose>({ frame: 0, turn: 0, tilt: 0 });
  const pose = figure.isSolid ? mapPose : ownPose;
  const frame = Math.min(pose.value.frame, figure.frames - 1);
  const drawing = { figure, width, ratio: devicePixelRatio, dark: isDark.value, pose: { ...pose.value, frame } };

  const paint = (request: Drawing) =>
    painter.call("draw", request).then(({ bitmap, ...drawn }) => {
      if (!canvas.current) return;
      placement.value = drawn.placement;
      Object.assign(canvas.current, { width: bitmap.width, height: bitmap.height });
      canvas.current.style.height = `${bitmap.height / request.ratio}px`;
      canvas.current.getContext("bitmaprenderer")?.transferFromImageBitmap(bitmap);
      canvas.current.dataset.drawn = request.figure.key;
    }, complain);
  const repaint = useMemo(() => latestOnly(paint), []);
  const draw = (zoom?: Zoom) => {
    isZoomed.value = zoom !== "reset";
    hover.value = null;
    void paint({ ...drawing, zoom });
  };
  const isInSight = useInSight(canvas);
  useEffect(() => {
    if (width === 0) return;
    const timer = setTimeout(() => repaint(drawing), isInSight.current ? 0 : OUT_OF_SIGHT_MS);
    return () => clearTimeout(timer);
  }, [figure, width, drawing.dark, drawing.ratio, pose.value]);
  useEffect(() => {
    isZoomed.value = false;
    return () => void painter.call("forgetFigure", figure.key);
  }, [figure]);

  const point = useMemo(
    () =>
      latestOnly(
        async (at: Point | null) => void (hover.value = at && (await painter.call("hover", { key: figure.key, at }))),
      ),
    [figure],
  );

  const pointer = useMemo(() => new KeyPointer(), []);
  const press = (from: Point, withShift: boolean): Drag => {
    const [before, turns] = [pose.value, figure.isSolid && !withShift];
    return {
      move(to) {
        if (turns) pose.value = turned(before, [to[0] - from[0], to[1] - from[1]]);
        else box.value = [from, to];
      },
      abandon: () => (box.value = null),
      end(to, moved) {
        box.value = null;
        if (moved) {
          if (!turns && Math.abs(to[0] - from[0]) > 4) draw({ box: [from, to] });
          return;
        }
        painter.call("hover", { key: figure.key, at: to }).then((found) => {
          hover.value = found;
          if (found?.pick) onPick?.(...found.pick);
          else if (typeof found?.time_s === "number") onTime?.(found.time_s);
        }, complain);
      },
    };
  };

  const save = (format: "svg" | "png" | "csv") => {
    const name = `${stem}-${figure.title.toLowerCase().replace(/[^\p{L}\d]+/gu, "-")}.${format}`;
    const request = { ...drawing, ratio: PRINT_RATIO, dark: false, format };
    painter.call("saveFigure", request).then((blob) => download(blob, name), complain);
  };

  const tip = hover.value;
  return (
    <figure>
      <figcaption>
        <span>{caption}</span>
        {isZoomed.value && (
          <button type="button" class="link" onClick={() => draw("reset")}>
            Reset zoom
          </button>
        )}
        {(["svg", "png", "csv"] as const).map((format) => (
          <button
            type="button"
            key={format}
            class="quiet small"
            title={`Save as ${format.toUpperCase()}`}
            onClick={() => save(format)}
          >
            {format.toUpperCase()}
          </button>
        ))}
      </figcaption>
      <div class="plot">
        <canvas
          ref={canvas}
          role="img"
          tabIndex={0}
          aria-label={`${figure.title}. ${figure.isSolid ? "Drag or press the arrows to turn it." : "Drag or press + and - to zoom."} ${POINTER_HELP}`}
          onPointerDown={(event) => {
            if (event.button !== 0) return;
            follow(event.currentTarget, event, press(pointIn(event.currentTarget, event), event.shiftKey));
          }}
          onBlur={() => {
            if (pointer.at.value) point(null);
            pointer.putAway();
          }}
          onPointerMove={(event) => point(event.buttons ? null : pointIn(event.currentTarget, event))}
          onPointerLeave={() => point(null)}
          onDblClick={() => draw("reset")}
          onKeyDown={(event) => {
            if (pointer.take(event, (at) => press(at, event.shiftKey))) {
              point(pointer.drag.value ? null : pointer.at.value);
              return;
            }
            const turn = figure.isSolid ? TURNS[event.key] : undefined;
            if (!(turn ?? KEYS[event.key]) || event.ctrlKey || event.metaKey) return;
            event.preventDefault();
            event.stopPropagation();
            if (turn) pose.value = turned(pose.value, turn);
            else draw(KEYS[event.key]);
          }}
        />
        {overlay && placement.value && overlay(placement.value)}
        <Crosshair pointer={pointer} />
        {box.value && <div class="zoom-box" style={boxStyle(box.value)} />}
        {tip && (
          <div
            class={tip.at[0] > width / 2 ? "tip leftward" : "tip"}
            style={{ left: `${tip.at[0]}px`, top: `${tip.at[1]}px` }}
          >
            <p>{tip.lines.join("\n")}</p>
          </div>
        )}
      </div>
      {figure.frames > 1 && (
        <Player
          frames={figure.frames}
          frame={frame}
          secondsPerFrame={figure.secondsPerFrame}
          onFrame={(next) => (pose.value = { ...pose.value, frame: next })}
        />
      )}
    </figure>
  );
}
