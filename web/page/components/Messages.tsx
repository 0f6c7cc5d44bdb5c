import { reading } from "../state/intake.js";
import { dismiss, messages } from "../state/messages.js";
import { FilePicker } from "./FilePicker.js";
import { IconButton } from "./Icon.js";

export function Messages() {
  const failure = reading.failure.value;
  const offersFolder = (message: string) =>
    failure !== "cancelled" && failure?.option === "folder" && failure.message === message;
  return (
    <div class="messages">
      {messages.value.map((message) => (
        <div key={message} class="message" role="alert">
          <p>{message}</p>
          {offersFolder(message) && <FilePicker folder>Choose a folder</FilePicker>}
          <IconButton icon="close" label="Dismiss" onClick={() => dismiss(message)} />
        </div>
      ))}
    </div>
  );
}
