import { questions } from "../state/question.js";
import { Dialog } from "./Dialog.js";

export function Questions() {
  const [question] = questions.value;
  if (!question) return null;
  const { title, text, keep, replace, answer } = question;
  return (
    <Dialog key={question} title={title} onClose={() => answer(false)}>
      <p>{text}</p>
      <div class="actions">
        <button type="button" onClick={() => answer(true)}>
          {replace}
        </button>
        <button type="button" class="primary" onClick={() => answer(false)}>
          {keep}
        </button>
      </div>
    </Dialog>
  );
}
