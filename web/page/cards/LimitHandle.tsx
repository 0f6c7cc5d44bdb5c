/** A wave limit over a figure, as a slider. Its times are those of the figure's axis. */
import { useSignal } from "@preact/signals";
import type { Limit } from "../../engine/types.js";
import type { Placement } from "../../engine/types.js";
import { follow, type Point, pointIn } from "../canvas.js";
import { heldIn, LIMIT_NAMES, LIMITS } from "../viewer/limits.js";

const NUDGES_MS: Record<string, number> = { ArrowLeft: -2, ArrowRight: 2, ArrowDown: -2, ArrowUp: 2 };
const SHIFT_FACTOR = 5;
/** Neighbours' names stand at different heights, so that they never cover each other. */
const NAME_ROWS = 4;
const NAME_ROW_PIXELS = 17;

interface Props {
  limit: Limit;
  time_ms: number;
  range_ms: [number, number];
  placement: Placement;
  onChoose: () => void;
  onSet: (time_ms: number | null) => void;
}

export function LimitHandle({ limit, time_ms, range_ms, placement, onChoose, onSet }: Props) {
  const dragged_ms = useSignal<number | null>(null);
  const { left, top, width, height, x_range } = placement;
  const pixelsPerMs = width / (x_range[1] - x_range[0]);
  const shown_ms = dragged_ms.value ?? time_ms;
  const x = (shown_ms - x_range[0]) * pixelsPerMs;

  const press = (event: PointerEvent & { currentTarget: HTMLElement }) => {
    // The handle moves, so the drag is measured on the figure.
    const figure = event.currentTarget.parentElement;
    if (event.button !== 0 || !figure) return;
    const [from] = pointIn(figure, event);
    const timeAt = ([to]: Point) => heldIn(range_ms, time_ms + (to - from) / pixelsPerMs) ?? time_ms;
    follow(figure, event, {
      move: (to) => (dragged_ms.value = timeAt(to)),
      abandon: () => (dragged_ms.value = null),
      end(to, moved) {
        dragged_ms.value = null;
        if (moved) onSet(timeAt(to));
      },
    });
  };
  const takeKey = (event: KeyboardEvent) => {
    const nudge_ms = NUDGES_MS[event.key];
    if (nudge_ms) onSet(time_ms + nudge_ms * (event.shiftKey ? SHIFT_FACTOR : 1));
    else if (event.key === "Delete" || event.key === "Backspace") onSet(null);
    else return;
    event.preventDefault();
  };

  return (
    <div
      class="limit-handle"
      role="slider"
      tabIndex={0}
      aria-label={LIMIT_NAMES[limit]}
      aria-valuenow={Math.round(shown_ms)}
      aria-valuemin={Math.round(range_ms[0])}
      aria-valuemax={Math.round(range_ms[1])}
      aria-valuetext={`${Math.round(shown_ms)} ms from the QRS onset`}
      style={{ left: `${left + Math.max(0, Math.min(x, width))}px`, top: `${top}px`, height: `${height}px` }}
      onFocus={onChoose}
      onPointerDown={press}
      onKeyDown={takeKey}
    >
      <span style={{ top: `${(LIMITS.indexOf(limit) % NAME_ROWS) * NAME_ROW_PIXELS}px` }}>{LIMIT_NAMES[limit]}</span>
    </div>
  );
}
