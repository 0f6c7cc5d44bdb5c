/** A lesson and its sliders as the part of an address after #, which browsers send nowhere. It holds nothing else. */
import { type Lesson, type Positions, type Slider, startOf } from "./lesson.js";
import { LESSONS } from "./lessons.js";

export function fragmentOf(lesson: Lesson, positions: Positions): string {
  const pairs = lesson.sliders.map(({ name, start }) => [name, String(positions[name] ?? start)]);
  return `#${new URLSearchParams([["lesson", lesson.id], ...pairs]).toString()}`;
}

function positionOf(slider: Slider, text: string | null): number | string | undefined {
  if ("choices" in slider) return slider.choices.find((choice) => choice === text);
  const wanted = text?.trim() ? Number(text) : NaN;
  if (!Number.isFinite(wanted)) return undefined;
  const steps = Math.round((Math.min(Math.max(wanted, slider.from), slider.to) - slider.from) / slider.step);
  return Number((slider.from + steps * slider.step).toPrecision(10));
}

/** A value that a slider cannot take becomes the nearest that it can, or its start. */
export function readFragment(fragment: string): { lesson: Lesson; positions: Positions } | undefined {
  const pairs = new URLSearchParams(fragment.replace(/^#/, ""));
  const lesson = LESSONS.find(({ id }) => id === pairs.get("lesson"));
  if (!lesson) return undefined;
  const positions = startOf(lesson);
  for (const slider of lesson.sliders)
    positions[slider.name] = positionOf(slider, pairs.get(slider.name)) ?? slider.start;
  return { lesson, positions };
}
