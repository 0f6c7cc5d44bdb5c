import { formatValue } from "../../engine/format.js";
import type { Value } from "../../engine/types.js";

export function Readout({ id, value, truth }: { id: string; value: Value; truth?: Value }) {
  return (
    <div data-value={id} title={value.reason}>
      <dt>{value.label}</dt>
      <dd>
        <b>{formatValue(value)}</b> {value.value !== null && value.unit}
        {truth && <span class="truth">true {formatValue(truth)}</span>}
      </dd>
    </div>
  );
}

export function Headlines({ values }: { values: Record<string, Value> }) {
  const shown = Object.entries(values).filter(([, value]) => value.headline);
  const reasons = new Set(shown.flatMap(([, { reason }]) => reason ?? []));
  return (
    <>
      <dl class="readouts">
        {shown.map(([id, value]) => (
          <Readout key={id} id={id} value={value} />
        ))}
      </dl>
      {reasons.size > 0 && <p class="remarks">{[...reasons].join(" ")}</p>}
    </>
  );
}

export function AllValues({ values }: { values: Record<string, Value> }) {
  return (
    <table class="values">
      <tbody>
        {Object.entries(values).map(([id, value]) => (
          <tr key={id}>
            <th scope="row" title={id}>
              {value.label}
            </th>
            <td class="number">{formatValue(value)}</td>
            <td>{value.reason ?? value.unit}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
