import { useSignal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import type { Settings } from "../../engine/types.js";
import type { Outcome } from "../../worker/protocol.js";
import { IconButton } from "../components/Icon.js";
import { Progress } from "../components/Progress.js";
import { download, stemOf } from "../files.js";
import type { Card } from "../state/card.js";
import type { Entry } from "../state/entry.js";
import { complain } from "../state/messages.js";
import { analysts } from "../workers/workers.js";
import { Failure } from "./Failure.js";
import { CardFiles } from "./CardFiles.js";
import { Figures } from "./Figures.js";
import { MedianLimits } from "./MedianLimits.js";
import { describeSettings, ParameterForm } from "./ParameterForm.js";
import { Stepper } from "./Stepper.js";
import { Grid, TableView } from "./TableView.js";
import { AllValues, Headlines } from "./Values.js";

const CHARACTERS_IN_A_CARD = 76;

function Details({ card, outcome, stem }: { card: Card; outcome: Outcome; stem: string }) {
  const isOpen = useSignal(false);
  const saveCsv = (table: string | null) => {
    const save = (blob: Blob) => download(blob, `${stem}-${table ?? "values"}.csv`);
    analysts.call("resultCsv", { json: outcome.json, table }).then(save, complain);
  };
  return (
    <details onToggle={({ currentTarget }) => (isOpen.value = currentTarget.open)}>
      <summary>All values, tables and source</summary>
      {isOpen.value && (
        <>
          <AllValues values={outcome.values} />
          <p class="remarks">
            <button type="button" class="link" onClick={() => saveCsv(null)}>
              Save values as CSV
            </button>{" "}
            ·{" "}
            <button type="button" class="link" onClick={() => download(new Blob([outcome.json]), `${stem}.json`)}>
              Save everything as JSON
            </button>
          </p>
          {outcome.tables.map((table) => (
            <TableView key={table.name} table={table} onSave={() => saveCsv(table.name)} />
          ))}
          <p class="remarks">{card.method.reference}</p>
        </>
      )}
    </details>
  );
}

/** Many notes in one paragraph would bury a warning. */
function Notes({ notes }: { notes: string[] }) {
  if (notes.length < 3) return notes.length > 0 ? <p class="remarks">{notes.join(" ")}</p> : null;
  return (
    <ul class="remarks notes">
      {notes.map((note) => (
        <li key={note}>{note}</li>
      ))}
    </ul>
  );
}

/** A preset that nobody has contradicted needs no mention. */
function Departures({ card: { method, job }, shared }: { card: Card; shared: Settings }) {
  const departures = Object.entries(job.value.settings).filter(([name]) => {
    const key = method.params[name]?.shared;
    return key !== undefined && (name in job.value.card || key in shared);
  });
  if (departures.length === 0) return null;
  return (
    <p class="remarks departures">
      Apart from the shared settings, this card has {describeSettings(method, Object.fromEntries(departures))}.
    </p>
  );
}

function needsWidth({ figures, tables, main_table }: Outcome): boolean {
  const shown = tables.find(({ name }) => name === main_table)?.head ?? {};
  const widths = Object.entries(shown).map(([column, cells]) =>
    Math.max(column.length, ...cells.map((cell) => (typeof cell === "string" ? cell.length : 6))),
  );
  return (
    figures.some(({ isWide }) => isWide) || widths.reduce((sum, width) => sum + width + 3, 0) > CHARACTERS_IN_A_CARD
  );
}

export function CardView({ entry, card }: { entry: Entry; card: Card }) {
  const info = entry.opened.value?.info;
  const [showsForm, isWide] = [useSignal(false), useSignal<boolean | null>(null)];
  const element = useRef<HTMLElement>(null);
  const { board } = entry;
  const { method } = card;
  const outcome = card.outcome.value;
  const stem = `${stemOf(entry.name)}-${method.id}`;
  const wide = isWide.value ?? (outcome !== null && needsWidth(outcome));

  useEffect(() => {
    if (card.isNew) element.current?.focus();
    card.isNew = false;
  }, []);

  return (
    <section
      ref={element}
      class={wide ? "card wide" : "card"}
      tabIndex={-1}
      data-method={method.id}
      aria-label={method.title}
      aria-busy={card.isBusy.value}
    >
      <div class="heading">
        <h2 title={method.question}>{method.title}</h2>
        <Progress task={card.task} doing="Working" />
        {Object.keys(method.params).length > 0 && (
          <IconButton
            icon="sliders"
            label="Parameters"
            pressed={showsForm.value}
            onClick={() => (showsForm.value = !showsForm.value)}
          />
        )}
        <IconButton icon="whole" label="Full width" pressed={wide} onClick={() => (isWide.value = !wide)} />
        <IconButton icon="close" label={`Remove ${method.title}`} onClick={() => board.remove(card)} />
      </div>
      {showsForm.value ? (
        <ParameterForm
          method={method}
          job={card.job.value}
          shared={board.shared.value}
          profile={info?.profile}
          columns={info?.columns}
          onCard={(settings) => board.setCard(card, settings)}
          onShared={(changes) => {
            card.isTouched = true;
            board.setShared(changes);
          }}
        />
      ) : (
        <Departures card={card} shared={board.shared.value} />
      )}
      <Failure card={card} />
      {outcome && (
        <div class="outcome">
          <Headlines values={outcome.values} />
          {outcome.tables.map(
            ({ name, head }) =>
              name === outcome.main_table && <Grid key={name} head={head} label={`${method.title}: ${name}`} />,
          )}
          {method.id === "median-beat" ? (
            <MedianLimits entry={entry} outcome={outcome} stem={stem} />
          ) : (
            <Figures
              figures={outcome.figures}
              stem={stem}
              onPick={(parameter, value) => board.setParameter(card, parameter, value)}
              onTime={(time_s) => entry.viewport.visit(time_s)}
            />
          )}
          {outcome.stops && <Stepper stops={outcome.stops} onTime={(time_s) => entry.viewport.visit(time_s)} />}
          <p>{method.meaning}</p>
          <Notes notes={outcome.notes} />
          <Details card={card} outcome={outcome} stem={stem} />
        </div>
      )}
      <CardFiles board={board} card={card} stem={stem} />
    </section>
  );
}
