import { render } from "preact";
import { App } from "./components/App.js";
import { confine } from "./confine.js";
import { followAddress } from "./state/lesson.js";
import { hasSimd, startWorkers } from "./workers/workers.js";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/viewer.css";
import "./styles/cards.css";
import "./styles/batch.css";
import "./styles/lessons.css";

const root = document.getElementById("app") ?? document.body;
const ADVICE = "Open it in a current version of Chrome, Edge, Firefox or Safari.";

function refuse(cause: string): void {
  render(<p class="refusal" role="alert">{`${cause} ${ADVICE}`}</p>, root);
}

confine();
root.replaceChildren();
if (hasSimd()) {
  startWorkers().then(
    () => (root.dataset.ready = String(performance.now())),
    (cause: unknown) => refuse(`Heartbench could not start in this browser (${String(cause)}).`),
  );
  followAddress();
  render(<App />, root);
} else {
  refuse("Heartbench needs WebAssembly with SIMD, which this browser lacks.");
}
