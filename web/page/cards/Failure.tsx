import type { Card } from "../state/card.js";

export function Failure({ card }: { card: Card }) {
  const failure = card.task.failure.value;
  if (!failure) return null;
  return (
    <p class="problem" role="status">
      {failure === "cancelled" ? "Cancelled." : failure.message}{" "}
      {(failure === "cancelled" || failure.kind === "internal") && (
        <button type="button" class="link" onClick={() => void card.run()}>
          Run again
        </button>
      )}
    </p>
  );
}
