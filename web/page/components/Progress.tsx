import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect } from "preact/hooks";
import type { Task } from "../state/task.js";

const QUIET_MS = 350;

/** Empty for a moment, so that quick jobs neither flicker nor cost a layout. */
export function Waiting({ children }: { children: ComponentChildren }) {
  const isDue = useSignal(false);
  useEffect(() => {
    const timer = setTimeout(() => (isDue.value = true), QUIET_MS);
    return () => clearTimeout(timer);
  }, []);
  return (
    <div class="progress" role="status">
      {isDue.value && children}
    </div>
  );
}

interface Props {
  task: Task;
  doing: string;
  onCancel?: () => void;
}

export function Progress({ task, doing, onCancel = () => task.cancel() }: Props) {
  const done = task.progress.value;
  if (done === null) return null;
  // A bar without a value would be animated, and a dozen of them take a core from the work.
  return (
    <Waiting>
      <span>{done > 0 ? doing : `${doing}…`}</span>
      {done > 0 && <progress aria-label={doing} value={done} />}
      <button type="button" class="link" onClick={onCancel}>
        Cancel
      </button>
    </Waiting>
  );
}
