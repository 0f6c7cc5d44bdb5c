import { batch, computed, signal } from "@preact/signals";
import type { Edit, Protocol, Work } from "../../engine/types.js";
import { NO_WORK } from "../../engine/work.js";
import { studyProtocol } from "./protocol.js";

/** What one action replaces. */
export interface Step {
  work?: Work;
  studyProtocol?: Protocol;
}

/** The work on a recording. Every change to it, and to the study's protocol, can be undone. */
export class History {
  readonly work = signal<Work>({ ...NO_WORK, settings: {} });
  readonly edits = computed(() => this.work.value.edits);
  /** Counts the user's actions. */
  readonly actions = signal(0);
  private readonly past = signal<Step[]>([]);
  private readonly future = signal<Step[]>([]);

  get canUndo(): boolean {
    return this.past.value.length > 0 || this.edits.value.length > 0;
  }

  get canRedo(): boolean {
    return this.future.value.length > 0;
  }

  take(step: Step): void {
    batch(() => {
      this.past.value = [...this.past.value, this.swap(step)];
      this.future.value = [];
    });
  }

  /** For the first work on a recording, whose edits are then undone one by one. */
  begin(step: Step): void {
    batch(() => this.swap(step));
  }

  /** All that `act` does is undone together. */
  async asOneStep(act: () => Promise<void>): Promise<void> {
    const before = this.past.value.length;
    await act();
    const steps = this.past.value.slice(before);
    if (steps.length < 2) return;
    const work = steps.find((step) => step.work)?.work;
    const protocol = steps.find((step) => step.studyProtocol)?.studyProtocol;
    this.past.value = [...this.past.value.slice(0, before), { work, studyProtocol: protocol }];
  }

  change(parts: Partial<Work>): void {
    this.take({ work: { ...this.work.value, ...parts } });
  }

  add(...edits: Edit[]): void {
    this.change({ edits: [...this.edits.value, ...edits] });
  }

  /** Edits that came back from an earlier day are undone one by one. */
  undo(): void {
    if (!this.canUndo) return;
    const step = this.past.value.at(-1) ?? { work: { ...this.work.value, edits: this.edits.value.slice(0, -1) } };
    batch(() => {
      this.past.value = this.past.value.slice(0, -1);
      this.future.value = [...this.future.value, this.swap(step)];
    });
  }

  redo(): void {
    const step = this.future.value.at(-1);
    if (!step) return;
    batch(() => {
      this.future.value = this.future.value.slice(0, -1);
      this.past.value = [...this.past.value, this.swap(step)];
    });
  }

  /** Makes a step, and gives the one that leads back. */
  private swap(step: Step): Step {
    const back = { work: step.work && this.work.value, studyProtocol: step.studyProtocol && studyProtocol.value };
    if (step.work) this.work.value = step.work;
    if (step.studyProtocol) studyProtocol.value = step.studyProtocol;
    this.actions.value += 1;
    return back;
  }
}
