/** Keeps the work on each recording in the browser, without writing over what another tab has put there. */
import { computed, effect, signal, untracked } from "@preact/signals";
import type { Work } from "../../engine/types.js";
import { latestOnly } from "../workers/latest.js";
import { painter } from "../workers/workers.js";
import { fromFile, isSame, merged } from "./comparison.js";
import type { Entry } from "./entry.js";
import { complain, tell } from "./messages.js";
import { NO_PROTOCOL } from "./protocol.js";
import { ask } from "./question.js";
import { clearStorage, replaceStored, stored } from "./storage.js";

/** The autosaves whose latest change is on its way to the disk, and those whose latest change could not get there. */
const pending = signal<Autosave[]>([]);
const failed = signal<Autosave[]>([]);
export const unsaved = computed(() => pending.value.length);
export const isAutosaveFailing = computed(() => failed.value.length > 0);

function mark(list: typeof pending, autosave: Autosave, isMember: boolean): void {
  if (list.peek().includes(autosave) === isMember) return;
  list.value = isMember ? [...list.peek(), autosave] : list.peek().filter((other) => other !== autosave);
}

/** The work is safe in a study file, until it changes again. */
export function noteStudySaved(): void {
  failed.value = [];
}

export class Autosave {
  /** What this tab last read or wrote. */
  private text: string | undefined;
  private base: Work;
  /** An autosave that cannot be read is left as it is, and so is not written over. */
  private isUnreadable = false;
  private latest: Work | undefined;
  stop = () => {};

  /** `takeIn` gives the recording work that another tab has added to. */
  constructor(
    private readonly entry: Entry,
    private readonly takeIn: (work: Work) => void,
  ) {
    this.base = entry.stored;
  }

  get hasFailed(): boolean {
    return failed.peek().includes(this);
  }

  /** The work under the first of the recording's fingerprints that has any. */
  async read(hashes: string[]): Promise<Work | undefined> {
    for (const hash of hashes) {
      const text = await stored(hash).catch(() => undefined);
      if (text === undefined) continue;
      if (hash === hashes[0]) this.text = text;
      try {
        return await this.parse(text);
      } catch (thrown) {
        complain(thrown);
        this.isUnreadable = true;
      }
    }
    return undefined;
  }

  /** From now on, saves after each action, and whenever the recording is analysed by another protocol than was saved. */
  start(saved: Work | undefined): void {
    const { entry } = this;
    this.base = { ...entry.stored, protocol: saved?.protocol ?? NO_PROTOCOL };
    let actions = entry.history.actions.peek();
    let protocol = this.base.protocol;
    this.stop = effect(() => {
      const isDue = entry.history.actions.value !== actions || !isSame(entry.protocol.value, protocol);
      // One that was never read has nothing of its own to keep.
      if (!isDue || !(entry.opened.value ?? saved)) return;
      actions = entry.history.actions.value;
      protocol = entry.protocol.value;
      untracked(() => this.request(entry.stored));
    });
  }

  private request(work: Work): void {
    this.latest = work;
    mark(pending, this, true);
    this.save(work);
  }

  private readonly save = latestOnly(async (work: Work) => {
    try {
      if (this.isUnreadable) throw new Error("An unreadable autosave is in the way");
      await this.write(work);
      mark(failed, this, false);
    } catch {
      tell(`Changes to ${this.entry.name} cannot be autosaved in this browser. Use Save study to keep them.`);
      mark(failed, this, true);
    }
    mark(pending, this, work !== this.latest);
  });

  private async write(work: Work): Promise<void> {
    const text = await painter.call("writeStudy", { recordings: [work] });
    const foreign = await replaceStored(work.hash, this.text, text);
    if (foreign === undefined) {
      this.text = text;
      this.base = work;
    } else {
      await this.reconcile(foreign);
    }
  }

  private async reconcile(foreign: string): Promise<void> {
    const { entry } = this;
    const theirs = (await this.parse(foreign)) ?? this.base;
    const isContradicted = merged(this.base, entry.stored, theirs) === undefined;
    const takesTheirs =
      isContradicted &&
      !(await ask({
        title: "Changed in another tab",
        text: `${entry.name} was also changed in another tab, and the two changes do not fit together. If you take that tab's work, Undo brings back this one's.`,
        keep: "Take the other tab's work",
        replace: "Keep this tab's work",
      }));
    const together = takesTheirs ? theirs : (merged(this.base, entry.stored, theirs) ?? entry.stored);
    this.text = foreign;
    this.base = theirs;
    if (!isSame(together, entry.stored)) {
      this.takeIn(together);
      if (!takesTheirs) tell(`${entry.name} was also changed in another tab. It now has the changes of both.`);
    }
    this.request(entry.stored);
  }

  private async parse(text: string): Promise<Work | undefined> {
    const study = await painter.call("readStudy", { name: `The autosave of ${this.entry.name}`, text });
    study.notes?.forEach(tell);
    return study.recordings.map(fromFile)[0];
  }
}

export async function forgetEverything(): Promise<void> {
  const isSure = await ask({
    title: "Forget everything",
    text: "This deletes the autosaved work on every recording from this browser, and cannot be undone.",
    keep: "Keep the autosaves",
    replace: "Delete them",
  });
  if (!isSure) return;
  await clearStorage().then(
    () => tell("Every autosave in this browser is forgotten. What is open stays until you close it."),
    () => tell("This browser does not let the page store anything, so there is nothing to forget."),
  );
}

addEventListener("beforeunload", (event) => {
  if (unsaved.value > 0 || isAutosaveFailing.value) event.preventDefault();
});
