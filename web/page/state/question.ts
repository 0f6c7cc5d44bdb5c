/** A choice that the user must make before work is replaced. */
import { signal } from "@preact/signals";

export interface Question {
  title: string;
  text: string;
  /** The answer that destroys nothing, which closing the dialog gives too. */
  keep: string;
  replace: string;
}

/** The first is the one that is shown. */
export const questions = signal<(Question & { answer: (replaces: boolean) => void })[]>([]);

/** Whether the user chose to replace. */
export function ask(question: Question): Promise<boolean> {
  return new Promise((resolve) => {
    const answer = (replaces: boolean) => {
      questions.value = questions.value.filter((other) => other.answer !== answer);
      resolve(replaces);
    };
    questions.value = [...questions.value, { ...question, answer }];
  });
}
