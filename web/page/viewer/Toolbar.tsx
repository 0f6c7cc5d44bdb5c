import { type Signal, useSignal, useSignalEffect } from "@preact/signals";
import { formatNumber, formatTime, parseTime } from "../../engine/format.js";
import { IconButton, type IconName } from "../components/Icon.js";
import { PIXELS_PER_MM } from "../state/viewport.js";
import type { Controls, Tool } from "./controls.js";
import { LABEL_NAMES } from "./editor.js";
import { GAINS, MOST_LANES } from "./scene.js";

const TOOLS: [Tool & IconName, string][] = [
  ["pan", "Pan (Esc)"],
  ["calipers", "Calipers (C)"],
  ["select", "Select the span to analyse (Shift and drag, or A for the view)"],
];

const PACE_MS = 120;

/** Follows a signal at once, and then no faster than one can read, since each change lays the toolbar out again. */
function usePaced<T>(source: Signal<T>): Signal<T> {
  const [paced, isResting] = [useSignal(source.peek()), useSignal(false)];
  useSignalEffect(() => {
    if (isResting.value || source.value === paced.peek()) return;
    paced.value = source.value;
    isResting.value = true;
    setTimeout(() => (isResting.value = false), PACE_MS);
  });
  return paced;
}

function Position({ controls: { entry, opened } }: { controls: Controls }) {
  const { viewport } = entry;
  const { start_s, end_s } = usePaced(viewport.span).value;
  const speed = viewport.width / PIXELS_PER_MM / (end_s - start_s);
  const speeds = opened.info.kind === "ctg" ? [10 / 60, 20 / 60, 30 / 60] : [5, 12.5, 25, 50, 100, 200];
  const inWords = (value: number) =>
    value < 1
      ? `${formatNumber(Number((6 * value).toPrecision(3)))} cm/min`
      : `${formatNumber(Number(value.toPrecision(3)))} mm/s`;
  return (
    <>
      <input
        type="text"
        class="time"
        aria-label="Start of the view"
        title="Type a time to go there"
        value={formatTime(start_s, 1)}
        onChange={({ currentTarget }) =>
          viewport.pan(parseTime(currentTarget.value) - viewport.span.value.start_s || 0)
        }
      />
      {opened.lanes.length > 0 && (
        <select
          aria-label="Paper speed"
          value={inWords(speed)}
          onChange={({ currentTarget }) => viewport.setSpeed(speeds[currentTarget.selectedIndex] ?? speed)}
        >
          {[...new Set([...speeds, speed].map(inWords))].map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      )}
    </>
  );
}

const CANCELLERS = [undefined, "tms", "mtms"] as const;

function Cleaning({ controls }: { controls: Controls }) {
  const { entry } = controls;
  const choose = async (select: HTMLSelectElement) => {
    await entry.clean(CANCELLERS[select.selectedIndex]);
    select.value = controls.opened.cleaning ?? "off";
    controls.turnLanes(0);
  };
  return (
    <label title="Adds each atrial channel without its ventricular far field, for the cards and for export">
      Cleaned channels
      <select value={controls.opened.cleaning ?? "off"} onChange={({ currentTarget }) => void choose(currentTarget)}>
        {CANCELLERS.map((canceller) => (
          <option key={canceller} value={canceller ?? "off"}>
            {canceller?.toUpperCase() ?? "Off"}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Toolbar({ controls }: { controls: Controls }) {
  const { viewport } = controls.entry;
  const { lanes, info } = controls.opened;
  const first = controls.firstLane.value;
  return (
    <div class="toolbar" role="toolbar" aria-label="Viewer">
      <div class="group">
        {TOOLS.map(([tool, label]) => (
          <IconButton
            key={tool}
            icon={tool}
            label={label}
            pressed={controls.tool.value === tool}
            onClick={() => (controls.tool.value = tool)}
          />
        ))}
        <IconButton
          icon="edit"
          label="Edit (E)"
          pressed={controls.isEditing}
          onClick={() => controls.toggleEditing()}
        />
      </div>
      <div class="group">
        <IconButton icon="minus" label="Zoom out (-)" onClick={() => viewport.zoom(2)} />
        <IconButton icon="plus" label="Zoom in (+)" onClick={() => viewport.zoom(0.5)} />
        <IconButton
          icon="whole"
          label="Show the whole recording (0)"
          onClick={() => viewport.show(0, viewport.duration_s)}
        />
      </div>
      <Position controls={controls} />
      {lanes.some((lane) => lane.millivolts_per_unit !== null) && (
        <select
          aria-label="Gain"
          value={controls.gain.value}
          onChange={({ currentTarget }) => (controls.gain.value = Number(currentTarget.value))}
        >
          {GAINS.map((gain) => (
            <option key={gain} value={gain}>
              {gain} mm/mV
            </option>
          ))}
        </select>
      )}
      {lanes.length > 0 && controls.hasBeats && (
        <label title="Shows 0.5 to 40 Hz without mains (F). Analyses are not affected.">
          <input
            type="checkbox"
            checked={controls.filtered.value}
            onChange={({ currentTarget }) => (controls.filtered.value = currentTarget.checked)}
          />
          Filter
        </label>
      )}
      {controls.hasMother && (
        <label title="Shows the foetal signal: the abdominal leads less the mother's ECG (M)">
          <input
            type="checkbox"
            checked={controls.withoutMother.value}
            onChange={({ currentTarget }) => (controls.withoutMother.value = currentTarget.checked)}
          />
          Mother removed
        </label>
      )}
      {controls.hasWaves && (
        <label title="Shows the limits of P, QRS and T (W)">
          <input type="checkbox" checked={controls.showsWaves.value} onChange={() => controls.toggleWaves()} />
          Waves
        </label>
      )}
      {info.kind === "egm" && <Cleaning controls={controls} />}
      {lanes.length > MOST_LANES && (
        <div class="group">
          <IconButton
            icon="up"
            label="Earlier channels"
            disabled={first === 0}
            onClick={() => controls.turnLanes(-1)}
          />
          <span>{`${first + 1}–${first + MOST_LANES} of ${lanes.length}`}</span>
          <IconButton
            icon="down"
            label="Later channels"
            disabled={first + MOST_LANES >= lanes.length}
            onClick={() => controls.turnLanes(1)}
          />
        </div>
      )}
      {info.kind !== "ctg" && (
        <p class="legend">
          {Object.entries(LABEL_NAMES).map(([label, meaning]) => (
            <span key={label}>
              <b class={`label-${label}`}>{label}</b> {meaning}
            </span>
          ))}
        </p>
      )}
    </div>
  );
}
