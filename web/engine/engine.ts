/** The typed face of the WebAssembly module. Workers, the command line and other programs all go through it. */
import * as wasm from "../../build/wasm/heartbench.js";
import { guarded, HeartbenchError } from "./errors.js";
import type {
  BeatFacts,
  Beats,
  Canceller,
  Catalogue,
  Edit,
  ExportFormat,
  ExportOptions,
  Figure,
  Grouped,
  Info,
  Job,
  Lane,
  Mark,
  MethodResult,
  MovableLimits,
  NamedSpan,
  Overlay,
  Preview,
  Progress,
  ReadOptions,
  RunOptions,
  Seek,
  Settings,
  Source,
  Summary,
  Table,
  Truth,
  View,
  ViewRequest,
  Work,
  WorkflowResult,
} from "./types.js";
import { NO_WORK } from "./work.js";

export function start(module: WebAssembly.Module): void {
  wasm.initSync({ module });
}

function parsed(call: () => string): unknown {
  return JSON.parse(guarded(call));
}

let known: Catalogue | undefined;

export function catalogue(): Catalogue {
  return (known ??= parsed(wasm.catalogue) as Catalogue);
}

/** The input that a method or a workflow works on. */
export function needsOf(id: string): string {
  return parsed(() => wasm.needs(id)) as string;
}

/** Throws unless `id` names a method or workflow that takes these settings, over those of `work`. */
export function check(id: string, settings: Settings, work = NO_WORK): void {
  guarded(() => {
    wasm.check(JSON.stringify(work), id, settingsText(settings));
  });
}

/** JSON would turn NaN into null, which means "auto". */
function settingsText(settings: object): string {
  return JSON.stringify(settings, (_, value: unknown) =>
    typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
  );
}

/** Sorts files into records. */
export function group(sources: Source[]): Grouped[] {
  return parsed(() => wasm.group(sources)) as Grouped[];
}

/** The first rows of a text file or a workbook, for a user to say what they hold. `null` for any other file. */
export function preview(sources: Source[], main: string): Preview | null {
  return parsed(() => wasm.preview(sources, main)) as Preview | null;
}

/** @internal The columns that a table leaves out because they identify patients. */
export function identifiers(sources: Source[], main: string): Table {
  return parsed(() => wasm.identifiers(sources, main)) as Table;
}

export function figureToSvg(figure: Figure, width = 720): string {
  const plot = guarded(() => new wasm.Plot(figure));
  try {
    return plot.svg(width);
  } finally {
    plot.free();
  }
}

/** An open recording. Its samples stay in their files, and its beats are detected once. */
export class Recording {
  private work = NO_WORK;

  private constructor(
    private readonly record: wasm.Record,
    private readonly origin?: { sources: Source[]; main: string; options: ReadOptions },
  ) {}

  /** Opens the record that the path `main` names among `sources`. */
  static open(sources: Source[], main: string, options: ReadOptions = {}): Recording {
    return new Recording(
      guarded(() => wasm.Record.open(sources, main, settingsText(options))),
      { sources, main, options },
    );
  }

  /** Opens a simulated recording of the catalogue. */
  static example(id: string): Recording {
    return new Recording(guarded(() => wasm.Record.example(id)));
  }

  /** Makes a recording with one of the catalogue's simulators. */
  static simulate(id: string, settings: Settings = {}): Recording {
    return new Recording(guarded(() => wasm.Record.simulate(id, settingsText(settings))));
  }

  /** What an analysis should find, if a simulator made the recording. */
  truth(): Truth | null {
    return parsed(() => this.record.truth()) as Truth | null;
  }

  info(): Info {
    return parsed(() => this.record.info()) as Info;
  }

  /** The beats of an annotation file or a list that belongs to this recording. */
  readBeats(source: Source): Beats {
    return parsed(() => this.record.readBeats(source)) as Beats;
  }

  /** Takes this work in place of all earlier work. Later runs follow its edits, its span and its protocol. */
  apply(work: Work): void {
    guarded(() => this.record.apply(JSON.stringify(work)));
    this.work = work;
  }

  /** Takes these beats, or those of a file, in place of detection. */
  useBeats(beats: Source | Beats): void {
    this.change({ beats: "read" in beats ? this.readBeats(beats) : beats });
  }

  /** Corrects the beats for every later run. Replaces all earlier edits. */
  setEdits(edits: Edit[]): void {
    this.change({ edits });
  }

  /**
   * Adds "NAME cleaned", without ventricular far field, for each intracardiac channel outside the ventricles. These
   * follow the beats, and methods and export use them. `null` takes them away.
   */
  setCleaning(canceller: Canceller | null): void {
    this.change({ cleaning: canceller ?? undefined });
  }

  /** For methods that compare spans. */
  nameSpans(spans: NamedSpan[]): void {
    this.change({ named_spans: spans });
  }

  /** @internal A copy is kept, since the caller may go on changing its own. */
  change(parts: Partial<Work>): void {
    this.apply({ ...this.work, ...structuredClone(parts) });
  }

  /** Every mark of an annotation file that belongs to this recording. */
  marks(source: Source): Mark[] {
    return parsed(() => this.record.marks(source)) as Mark[];
  }

  run(method: string, options: RunOptions = {}): MethodResult {
    this.expectWorkflow(method, false);
    return JSON.parse(this.runToJson(method, options)) as MethodResult;
  }

  runWorkflow(workflow: string, options: RunOptions = {}): WorkflowResult {
    this.expectWorkflow(workflow, true);
    return JSON.parse(this.runToJson(workflow, options)) as WorkflowResult;
  }

  /** Runs a method or a workflow, and gives its result as JSON text. */
  runToJson(id: string, { settings = {}, from, until, progress }: RunOptions = {}): string {
    return guarded(() => this.record.run(id, settingsText(settings), from, until, progress));
  }

  /**
   * Writes the recording or its beats, without patient identifiers. `write` gets each file's bytes in order, and may
   * keep them. Returns a sentence for each thing that the format could not hold.
   */
  export(
    to: ExportFormat,
    stem: string,
    write: (fileName: string, bytes: Uint8Array<ArrayBuffer>) => void,
    { from, until, progress, withWork = false }: ExportOptions = {},
  ): string[] {
    const failures: unknown[] = [];
    const watched: typeof write = (fileName, bytes) => {
      try {
        write(fileName, bytes);
      } catch (thrown) {
        failures.push(thrown);
        throw thrown;
      }
    };
    try {
      return parsed(() => this.record.export([to, withWork], stem, watched, from, until, progress)) as string[];
    } catch (thrown) {
      throw failures.length > 0 ? failures[0] : thrown;
    }
  }

  /** Runs a method or a workflow for its values alone. */
  summarise(id: string, { settings = {}, from, until }: RunOptions = {}): Summary {
    return parsed(() => this.record.summarise(id, settingsText(settings), from, until)) as Summary;
  }

  /** One self-contained HTML page on results of this recording. */
  report(outcome: MethodResult | WorkflowResult | MethodResult[], workflow?: string): string {
    const { sources, main, options = {} } = this.origin ?? {};
    const files = sources && main ? parsed(() => wasm.fileHashes(sources, main)) : [];
    const isWorkflow = "workflow" in outcome;
    const results = isWorkflow ? Object.values(outcome.results) : [outcome].flat();
    const contents = { workflow: isWorkflow ? outcome.workflow : workflow, results, options, files };
    return guarded(() => this.record.report(JSON.stringify(contents)));
  }

  /** The columns of a recording of the kind `table`. */
  table(): Table {
    return parsed(() => this.record.table()) as Table;
  }

  private expectWorkflow(id: string, expected: boolean): void {
    if (catalogue().workflows.some((workflow) => workflow.id === id) === expected) return;
    const advice = expected ? "is no workflow; call run for a method" : "is a workflow; call runWorkflow";
    throw new HeartbenchError(`"${id}" ${advice}.`, "usage");
  }

  /** Frees the memory that the recording holds. */
  close(): void {
    this.record.free();
  }

  /** @internal Gives the result as JSON text. */
  runJob({ method, settings }: Pick<Job, "method" | "settings">, progress?: Progress): string {
    return guarded(() => this.record.runJob(method, settingsText(settings), progress));
  }

  /** @internal */
  fibrillationCaveat(): string | undefined {
    return guarded(() => this.record.fibrillationCaveat());
  }

  /** @internal */
  detect(progress?: Progress): void {
    guarded(() => this.record.detect(progress));
  }

  /** @internal The costly products that were computed since the last call, in the form that `adopt` takes. */
  takeProducts(): string | undefined {
    return guarded(() => this.record.takeProducts());
  }

  /** @internal */
  adopt(products: string): void {
    guarded(() => this.record.adopt(products));
  }

  /** @internal */
  seekBeat(time_s: number, seek: Seek): BeatFacts | null {
    return guarded(() => this.record.seekBeat(time_s, seek) as BeatFacts | null);
  }

  /** @internal */
  clusterOf(time_s: number): number[] {
    return [...this.record.clusterOf(time_s)];
  }

  /** @internal */
  nearestPeak(channel: number, time_s: number): number {
    return guarded(() => this.record.nearestPeak(channel, time_s));
  }

  /** @internal */
  waves(start_s: number, end_s: number): MovableLimits[] {
    return guarded(() => this.record.waves(start_s, end_s) as MovableLimits[]);
  }

  /** @internal */
  overlay(start_s: number, end_s: number, channels: number[]): Overlay {
    return guarded(() => this.record.overlay(start_s, end_s, Uint32Array.from(channels)) as Overlay);
  }

  /** @internal */
  lanes(): Lane[] {
    return guarded(() => this.record.lanes() as Lane[]);
  }

  /** @internal */
  view(request: ViewRequest): View {
    return guarded(() => this.record.view(request) as View);
  }
}
