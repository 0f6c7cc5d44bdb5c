/** A pointer that the keyboard moves over a canvas, so that whatever a click or a drag does needs no mouse. */
import { signal } from "@preact/signals";
import type { Drag, Point } from "../canvas.js";

const STEP = 12;
const ARROWS: Record<string, Point> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const POINTER_HELP = "K gives a pointer: the arrows move it, Enter clicks, and Space starts and ends a drag.";

export class KeyPointer {
  readonly at = signal<Point | null>(null);
  readonly drag = signal<Drag | null>(null);

  /** Keeps the keys that it uses from the rest of the page, and says whether this was one. */
  take(event: KeyboardEvent & { currentTarget: HTMLElement }, press: (at: Point) => Drag): boolean {
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : this.action(event, press);
    if (!action) return false;
    event.preventDefault();
    event.stopPropagation();
    action();
    return true;
  }

  putAway(): void {
    this.drag.value?.abandon?.();
    this.at.value = this.drag.value = null;
  }

  private action(event: KeyboardEvent & { currentTarget: HTMLElement }, press: (at: Point) => Drag) {
    const {
      key,
      shiftKey,
      currentTarget: { clientWidth, clientHeight },
    } = event;
    const [at, drag, arrow] = [this.at.value, this.drag.value, ARROWS[key]];
    if (!at) return key === "k" ? () => (this.at.value = [clientWidth >> 1, clientHeight >> 1]) : undefined;
    if (key === "k" || key === "Escape") return () => this.putAway();
    if (arrow) {
      const moved = (from: number, by: number, most: number) =>
        Math.max(0, Math.min(from + by * (shiftKey ? 1 : STEP), most - 1));
      return () => {
        this.at.value = [moved(at[0], arrow[0], clientWidth), moved(at[1], arrow[1], clientHeight)];
        drag?.move?.(this.at.value);
      };
    }
    if (key !== "Enter" && key !== " ") return undefined;
    return () => {
      this.drag.value = drag || key === "Enter" ? null : press(at);
      if (drag || key === "Enter") (drag ?? press(at)).end?.(at, drag !== null);
    };
  }
}

export function Crosshair({ pointer }: { pointer: KeyPointer }) {
  const at = pointer.at.value;
  const look = pointer.drag.value ? "crosshair pressed" : "crosshair";
  return at && <div class={look} style={{ left: `${at[0]}px`, top: `${at[1]}px` }} />;
}
