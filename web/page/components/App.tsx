import { useSignal } from "@preact/signals";
import { BatchView } from "../batch/BatchView.js";
import { droppedFiles } from "../files.js";
import { LessonView } from "../lessons/LessonView.js";
import { forgetEverything, isAutosaveFailing, unsaved } from "../state/autosave.js";
import { current, entries, showsBatch } from "../state/desk.js";
import { reading, take } from "../state/intake.js";
import { openLesson } from "../state/lesson.js";
import { Header } from "./Header.js";
import { Licences } from "./Licences.js";
import { Messages } from "./Messages.js";
import { Progress } from "./Progress.js";
import { Questions } from "./Questions.js";
import { RecordingView } from "./RecordingView.js";
import { Sidebar } from "./Sidebar.js";
import { Welcome } from "./Welcome.js";

function Shown() {
  const [entry, lesson] = [current.value, openLesson.value];
  if (lesson) return <LessonView key={lesson} open={lesson} />;
  if (showsBatch.value) return <BatchView />;
  return entry ? <RecordingView key={entry} entry={entry} /> : <Welcome />;
}

export function App() {
  const isDragging = useSignal(false);
  return (
    <div
      class={isDragging.value ? "app dragging" : "app"}
      onDragOver={(event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        isDragging.value = true;
      }}
      onDragLeave={(event) => (isDragging.value &&= event.relatedTarget !== null)}
      onDrop={(event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        isDragging.value = false;
        void take(droppedFiles(event.dataTransfer));
      }}
    >
      <Header />
      {entries.value.length > 0 && <Sidebar />}
      <main>
        <Messages />
        <Progress task={reading} doing="Reading" />
        <Shown />
        <Questions />
      </main>
      <footer>
        <span>For research and teaching; not a medical device.</span>
        <span data-unsaved={unsaved}>
          {isAutosaveFailing.value
            ? "Edits are not autosaved; use Save study."
            : "Edits are autosaved in this browser."}{" "}
          <button type="button" class="link" onClick={() => void forgetEverything()}>
            Forget everything
          </button>
        </span>
        <Licences />
      </footer>
    </div>
  );
}
