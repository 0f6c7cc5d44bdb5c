/** Buttons for the files that a card's method takes, and for those that its result offers. */
import { fileParameters } from "../../engine/file-parameters.js";
import { FilePicker } from "../components/FilePicker.js";
import { download } from "../files.js";
import type { Board } from "../state/board.js";
import type { Card } from "../state/card.js";
import { readParameter } from "../state/parameter-files.js";

export function CardFiles({ board, card, stem }: { board: Board; card: Card; stem: string }) {
  const [taken, offered] = [fileParameters(card.method), Object.entries(card.outcome.value?.attachments ?? {})];
  if (taken.length + offered.length === 0) return null;
  return (
    <div class="card-files">
      {taken.map((name) => (
        <FilePicker
          key={name}
          onChoice={({ file }) => void readParameter(file, name, (text) => board.setParameter(card, name, text))}
        >
          {card.job.value.settings[name] ? `Open another ${name}` : `Open ${name}`}
        </FilePicker>
      ))}
      {offered.map(([name, { extension, text }]) => (
        <button
          key={name}
          type="button"
          class="button"
          disabled={card.isBusy.value}
          onClick={() => download(new Blob([text]), `${stem}.${extension}`)}
        >
          Save {name}
        </button>
      ))}
    </div>
  );
}
