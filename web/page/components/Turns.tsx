import type { History } from "../state/history.js";
import { IconButton } from "./Icon.js";

export function Turns({ history }: { history: History }) {
  return (
    <span class="turns">
      <IconButton icon="undo" label="Undo" disabled={!history.canUndo} onClick={() => history.undo()} />
      <IconButton icon="redo" label="Redo" disabled={!history.canRedo} onClick={() => history.redo()} />
    </span>
  );
}
