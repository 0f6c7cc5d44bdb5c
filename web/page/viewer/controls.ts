/** How the user has set the viewer, and what keys and the pointer do to it. */
import { signal } from "@preact/signals";
import type { Overlay, Span } from "../../engine/types.js";
import type { Drag, Point } from "../canvas.js";
import type { Entry, Opened } from "../state/entry.js";
import { Editor } from "./editor.js";
import type { Calipers } from "./marks.js";
import { fittingGain, GAINS, MOST_LANES, type Scene, type TimeAxis } from "./scene.js";

type Modifiers = Pick<MouseEvent, "shiftKey" | "altKey">;
type SpanTool = "select" | "exclude" | "include";
export type Tool = "pan" | "calipers" | "edit" | SpanTool;

export class Controls {
  readonly tool = signal<Tool>("pan");
  /** In mm/mV. */
  readonly gain = signal(10);
  readonly filtered = signal(false);
  readonly withoutMother = signal(false);
  readonly showsWaves = signal(false);
  readonly overlay = signal<Overlay | null>(null);
  readonly editor: Editor;
  readonly firstLane = signal(0);
  readonly calipers = signal<Calipers | null>(null);
  /** A span that is being dragged. */
  readonly marking = signal<Span | null>(null);

  constructor(
    readonly entry: Entry,
    private readonly first: Opened,
  ) {
    this.gain.value = fittingGain(first.lanes);
    this.editor = new Editor(entry);
  }

  /** Cleaned channels come and go while the viewer stays. */
  get opened(): Opened {
    return this.entry.opened.value ?? this.first;
  }

  get hasBeats(): boolean {
    return this.opened.info.kind !== "ctg";
  }

  get hasWaves(): boolean {
    return this.opened.info.kind === "ecg";
  }

  get hasMother(): boolean {
    return this.opened.info.kind === "fetal-ecg";
  }

  toggleWaves(): void {
    this.showsWaves.value = this.hasWaves && !this.showsWaves.value;
    this.editor.limit.value = null;
  }

  get editingTool(): Tool {
    return this.hasBeats ? "edit" : "exclude";
  }

  get isEditing(): boolean {
    return ["edit", "exclude", "include"].includes(this.tool.value);
  }

  toggleEditing(): void {
    this.tool.value = this.isEditing ? "pan" : this.editingTool;
  }

  get channels(): number[] {
    const { lanes } = this.opened;
    return [...lanes.keys()]
      .sort((a, b) => (lanes[a]?.place ?? a) - (lanes[b]?.place ?? b))
      .slice(this.firstLane.value, this.firstLane.value + MOST_LANES);
  }

  turnLanes(pages: number): void {
    const last = Math.max(0, this.opened.lanes.length - MOST_LANES);
    this.firstLane.value = Math.max(0, Math.min(this.firstLane.value + pages * MOST_LANES, last));
  }

  stepGain(steps: number): void {
    this.gain.value = GAINS[GAINS.indexOf(this.gain.value) + steps] ?? this.gain.value;
  }

  /** What a key does, if anything. */
  action(key: string): (() => void) | undefined {
    const { viewport } = this.entry;
    const actions: Record<string, () => void> = {
      ArrowLeft: () => viewport.pan(-viewport.length_s / 5),
      ArrowRight: () => viewport.pan(viewport.length_s / 5),
      PageUp: () => viewport.pan(-viewport.length_s),
      PageDown: () => viewport.pan(viewport.length_s),
      Home: () => viewport.centre(0),
      End: () => viewport.centre(viewport.duration_s),
      ArrowUp: () => this.stepGain(1),
      ArrowDown: () => this.stepGain(-1),
      "+": () => viewport.zoom(0.5),
      "=": () => viewport.zoom(0.5),
      "-": () => viewport.zoom(2),
      "0": () => viewport.show(0, viewport.duration_s),
      a: () => this.use("select", viewport.span.value),
      e: () => this.toggleEditing(),
      w: () => this.toggleWaves(),
      f: () => (this.filtered.value = this.hasBeats && !this.filtered.value),
      m: () => (this.withoutMother.value = !this.withoutMother.value),
      c: () => (this.tool.value = this.tool.value === "calipers" ? "pan" : "calipers"),
      Escape: () => {
        this.tool.value = "pan";
        this.calipers.value = null;
      },
    };
    if (actions[key] || !this.isEditing) return actions[key];
    if (key.toLowerCase() === "x") return () => this.use(key === "x" ? "exclude" : "include", viewport.span.value);
    return this.editor.action(key, this.channels[0] ?? 0);
  }

  /** The tool that marks a span, if the pointer's press asks for one. */
  spanTool({ shiftKey }: Modifiers): SpanTool | undefined {
    const tool = this.tool.value;
    if (tool === "select" || tool === "exclude" || tool === "include") return tool;
    return shiftKey ? "select" : undefined;
  }

  press(scene: Scene, at: Point, event: Modifiers): Drag {
    const [{ axis }, spanTool] = [scene, this.spanTool(event)];
    if (spanTool) return this.mark(axis, at, spanTool);
    if (this.tool.value === "calipers") return this.measure(axis, at);
    const lane = scene.lanes.find(({ band }) => band.holds(at[1]));
    const marks = this.overlay.value?.activations.find(({ channel }) => channel === lane?.channel);
    if (this.tool.value === "edit" && lane && marks)
      return this.editor.pressActivation(axis, at, lane.name, marks.times_s, this.pan(axis, at));
    return this.tool.value === "edit"
      ? this.editor.press(scene, at, { snaps: !event.altKey, withLimits: this.showsWaves.value }, this.pan(axis, at))
      : this.pan(axis, at);
  }

  private pan(axis: TimeAxis, [from]: Point): Drag {
    const middle_s = axis.timeAt(axis.width / 2);
    return { move: ([x]) => this.entry.viewport.centre(middle_s + (from - x) / axis.pixelsPerSecond) };
  }

  private measure(axis: TimeAxis, [x, y]: Point): Drag {
    const from = { time_s: axis.timeAt(x), y };
    this.calipers.value = null;
    return { move: ([x, y]) => (this.calipers.value = { from, to: { time_s: axis.timeAt(x), y } }) };
  }

  mark(axis: TimeAxis, [from]: Point, tool: SpanTool): Drag {
    const spanTo = ([x]: Point) => ({ start_s: axis.timeAt(Math.min(from, x)), end_s: axis.timeAt(Math.max(from, x)) });
    return {
      move: (to) => (this.marking.value = spanTo(to)),
      abandon: () => (this.marking.value = null),
      end: (to, moved) => {
        this.marking.value = null;
        if (moved) this.use(tool, spanTo(to));
      },
    };
  }

  private use(tool: SpanTool, span: Span): void {
    const [start_s, end_s] = [Math.max(0, span.start_s), Math.min(this.opened.info.duration_s, span.end_s)];
    if (end_s <= start_s) return;
    if (tool === "select") this.entry.select({ start_s, end_s });
    else this.entry.history.add({ edit: tool, start_s, end_s });
  }
}
