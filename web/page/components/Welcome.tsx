import { LESSONS } from "../../lessons/lessons.js";
import { openExample } from "../state/desk.js";
import { catalogue } from "../workers/workers.js";
import { FilePicker } from "./FilePicker.js";
import { Icon } from "./Icon.js";

export function Welcome() {
  return (
    <div class="welcome">
      <h1>Drop a heart recording and get its analysis at once, with nothing leaving this computer.</h1>
      <FilePicker look="drop-zone">
        <Icon name="open" />
        <strong>Drop files, a folder or a zip here, or click to choose</strong>
        <small>
          WFDB, EDF, ISHNE, DICOM, SCP, XML, Biopac, BrainVision, AliveCor, MAT, FIT, CSV, Excel, RR lists and more
        </small>
      </FilePicker>
      <FilePicker look="link" folder>
        Choose a folder
      </FilePicker>
      <h2>Learn with a lesson</h2>
      <ol class="lesson-list">
        {LESSONS.map(({ id, title }) => (
          <li key={id}>
            <a href={`#lesson=${id}`}>{title}</a>
          </li>
        ))}
      </ol>
      <h2>Or try a simulated example</h2>
      <div class="tiles">
        {catalogue.examples.map((example) => (
          <button type="button" key={example.id} onClick={() => void openExample(example)}>
            <strong>{example.title}</strong>
            <small>{example.description}</small>
          </button>
        ))}
      </div>
    </div>
  );
}
