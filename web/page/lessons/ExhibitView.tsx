import { Failure } from "../cards/Failure.js";
import { Figures } from "../cards/Figures.js";
import { Readout } from "../cards/Values.js";
import type { Display } from "../state/lesson.js";

export function ExhibitView({ display: { card, exhibit, truth } }: { display: Display }) {
  const { method } = card;
  const outcome = card.outcome.value;
  const values = Object.entries(outcome?.values ?? {});
  const shown = exhibit.values.flatMap((key) => values.filter(([own]) => own === key));
  const reasons = new Set(shown.flatMap(([, { reason }]) => reason ?? []));
  const figures = outcome?.figures.toSorted(
    (a, b) => Number(b.title === exhibit.figure) - Number(a.title === exhibit.figure),
  );
  return (
    <section
      class={figures?.some(({ isWide }) => isWide) ? "card wide" : "card"}
      data-method={method.id}
      aria-label={exhibit.title ?? method.title}
      aria-busy={card.isBusy.value}
    >
      <h2 title={method.question}>{exhibit.title ?? method.title}</h2>
      <Failure card={card} />
      {figures && (
        <div class="outcome">
          <dl class="readouts">
            {shown.map(([key, value]) => (
              <Readout key={key} id={key} value={value} truth={truth.value[exhibit.truths?.[key] ?? ""]} />
            ))}
          </dl>
          {reasons.size > 0 && <p class="remarks">{[...reasons].join(" ")}</p>}
          <Figures figures={figures} stem={method.id} />
        </div>
      )}
    </section>
  );
}
