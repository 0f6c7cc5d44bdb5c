/** What every canvas on the page needs. */
import { useSignal, type Signal } from "@preact/signals";
import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

export type Point = [x: number, y: number];

/** An element's width in CSS pixels, or 0 until it is known. */
export function useWidth(element: RefObject<HTMLElement | null>): Signal<number> {
  const width = useSignal(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => (width.value = Math.floor(entry?.contentRect.width ?? 0)));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return width;
}

export function useInSight(element: RefObject<HTMLElement | null>): { current: boolean } {
  const isInSight = useRef(true);
  useLayoutEffect(() => {
    const observer = new IntersectionObserver(
      (changes) => (isInSight.current = changes.at(-1)?.isIntersecting ?? true),
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return isInSight;
}

/** Device pixels to a CSS pixel, as of the last `cleared`. Asking the window is too slow for a loop. */
export let density = 1;

/** The nearest edge of a device pixel. */
export function sharp(position: number): number {
  return Math.round(position * density) / density;
}

/** A blank surface measured in CSS pixels, and sharp at the screen's density. */
export function cleared(
  canvas: HTMLCanvasElement | null,
  width: number,
  height: number,
): CanvasRenderingContext2D | null {
  const context = canvas?.getContext("2d");
  if (!canvas || !context || width === 0) return null;
  density = devicePixelRatio;
  const [across, down] = [Math.round(width * density), Math.round(height * density)];
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  canvas.style.height = `${height}px`;
  context.reset();
  context.scale(density, density);
  context.font = "11px system-ui, sans-serif";
  context.lineJoin = "round";
  return context;
}

export function pointIn(element: Element, event: MouseEvent): Point {
  const { left, top } = element.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

export interface Drag {
  move?(to: Point): void;
  /** `moved` is false for a click. */
  end?(at: Point, moved: boolean): void;
  abandon?(): void;
}

const CLICK_SLACK = 4;

/** Follows a pointer that has just gone down until it is lifted. */
export function follow(element: HTMLElement, down: PointerEvent, drag: Drag): void {
  const from = pointIn(element, down);
  const listening = new AbortController();
  let moved = false;
  const on = (type: "pointermove" | "pointerup" | "pointercancel", handle: (at: Point) => void) =>
    element.addEventListener(
      type,
      (event) => {
        if (event.pointerId !== down.pointerId) return;
        if (type !== "pointermove") listening.abort();
        handle(pointIn(element, event));
      },
      { signal: listening.signal },
    );
  element.setPointerCapture(down.pointerId);
  on("pointermove", (at) => {
    moved ||= Math.hypot(at[0] - from[0], at[1] - from[1]) > CLICK_SLACK;
    if (moved) drag.move?.(at);
  });
  on("pointerup", (at) => drag.end?.(at, moved));
  on("pointercancel", () => drag.abandon?.());
}
