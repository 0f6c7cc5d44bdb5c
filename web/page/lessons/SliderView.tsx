import { useId } from "preact/hooks";
import type { Parameter } from "../../engine/types.js";
import type { Slider } from "../../lessons/lesson.js";

interface Props {
  slider: Slider;
  parameter: Parameter | undefined;
  position: number | string;
  onMove: (position: number | string) => void;
}

export function SliderView({ slider, parameter, position, onMove }: Props) {
  const id = useId();
  const choices = "choices" in slider ? slider.choices : undefined;
  const range = "choices" in slider ? { from: 0, to: slider.choices.length - 1, step: 1 } : slider;
  const text = `${position} ${parameter?.unit ?? ""}`.trim();
  return (
    <div class="slider">
      <label for={id}>{parameter?.title ?? slider.name}</label>
      <b aria-hidden="true">{text}</b>
      <input
        id={id}
        type="range"
        min={range.from}
        max={range.to}
        step={range.step}
        value={choices ? choices.indexOf(String(position)) : position}
        aria-valuetext={text}
        onInput={({ currentTarget: { valueAsNumber } }) => onMove(choices?.[valueAsNumber] ?? valueAsNumber)}
      />
      <small>{parameter?.description}</small>
    </div>
  );
}
