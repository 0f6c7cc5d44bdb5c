import { useSignal } from "@preact/signals";
import { Dialog } from "./Dialog.js";

/** The build puts the notices in the page. */
function notices(): string {
  return document.querySelector<HTMLTemplateElement>("template#licences")?.content.textContent ?? "";
}

export function Licences() {
  const isOpen = useSignal(false);
  return (
    <span>
      <button type="button" class="link" onClick={() => (isOpen.value = true)}>
        Licences
      </button>
      {isOpen.value && (
        <Dialog title="Licences" onClose={() => (isOpen.value = false)}>
          <pre class="licences" tabIndex={0} role="region" aria-label="Licence texts">
            {notices()}
          </pre>
        </Dialog>
      )}
    </span>
  );
}
