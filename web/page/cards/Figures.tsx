import { useSignal } from "@preact/signals";
import type { StoredFigure } from "../../worker/protocol.js";
import { FigureView } from "./FigureView.js";

interface Props {
  figures: StoredFigure[];
  stem: string;
  onTime?: (time_s: number) => void;
  onPick?: (parameter: string, value: number) => void;
}

/** One figure at a time, so that cards keep a like height. */
export function Figures({ figures, ...rest }: Props) {
  const chosen = useSignal(0);
  const figure = figures[chosen.value] ?? figures[0];
  const tabs = figures.map((other, index) => (
    <button
      type="button"
      key={index}
      class="quiet tab"
      aria-pressed={other === figure}
      onClick={() => (chosen.value = index)}
    >
      {other.title}
    </button>
  ));
  return figure ? <FigureView figure={figure} caption={figures.length > 1 ? tabs : figure.title} {...rest} /> : null;
}
