/** Exported files against their sources, both read by wfdb-python and pyEDFlib. */
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type ExportFormat, fileSource } from "heartbench";
import { askPeer, type Suite, withRecording } from "../suite.js";

/** Among them: gaps, mixed and fractional rates, and samples of 8 to 24 bits. */
const SIGNALS = [
  "ludb/1.hea",
  "cinc2013-set-a/a01.hea",
  "ctu-uhb/1001.hea",
  "cpsc2021/data_8_2.hea",
  "formats/wfdb/100_3chan.hea",
  "formats/wfdb/flacformats.hea",
  "formats/wfdb/test01_00s_frame.hea",
  "formats/bdf/test_generator.bdf",
  "formats/bdf/test_generator_datarec_generator_2.bdf",
];
/** Too long to be worth reading back as text. */
const LONG_SIGNALS = ["mitdb/101.hea", "adfecgdb/r04.edf", "formats/edf/test_generator.edf"];
const LABELLED = ["mitdb/102", "mitdb/207", "mitdb/208"];
const ENDINGS = { csv: "csv", edf: "edf", wfdb: "hea", "beats-csv": "csv", "beats-wfdb": "atr" };

interface Job {
  source: string;
  to: keyof typeof ENDINGS;
  beats?: string;
}

const JOBS: Job[] = [
  ...SIGNALS.map((source): Job => ({ source, to: "csv" })),
  ...(["edf", "wfdb"] as const).flatMap((to) => [...SIGNALS, ...LONG_SIGNALS].map((source) => ({ source, to }))),
  ...LABELLED.map((record): Job => ({ source: `${record}.hea`, to: "beats-wfdb", beats: `${record}.atr` })),
];

/** Exports, and gives the two files to compare. */
function exported(data: string, folder: string, { source, to, beats }: Job, stem: string): string[] {
  withRecording(join(data, source), (recording) => {
    if (beats !== undefined) recording.useBeats(fileSource(join(data, beats)));
    recording.export(to, stem, (name, bytes) => {
      appendFileSync(join(folder, name), bytes);
    });
  });
  return [join(data, beats ?? source), join(folder, `${stem}.${ENDINGS[to]}`)];
}

export default {
  title: "Export, read back by other programs",
  folders: ["mitdb", "ludb", "cinc2013-set-a", "ctu-uhb", "cpsc2021", "adfecgdb", "formats"],
  *run(data) {
    const folder = mkdtempSync(join(tmpdir(), "heartbench-"));
    try {
      const pairs = JOBS.map((job, index) => exported(data, folder, job, `copy${index}`));
      const errors = askPeer("read_export.py", pairs) as number[];
      const errorsOf = (format: ExportFormat) => errors.filter((_, index) => JOBS[index]?.to === format);
      for (const format of ["csv", "edf", "wfdb"] as const) {
        const name = `${format}, largest error in quantisation steps over ${errorsOf(format).length} recordings`;
        yield { name, value: Math.max(...errorsOf(format)), atLeast: 0, atMost: 1 };
      }
      const differing = errorsOf("beats-wfdb").reduce((sum, count) => sum + count);
      yield { name: `beats-wfdb, beats that differ in ${LABELLED.length} records`, value: differing, atMost: 0 };
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
} satisfies Suite;
