/** Every sample, name, unit, rate and marker of the devices' own formats, against other readers. */
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { askPeer, type Check, type Suite, withRecording } from "../suite.js";

const REAL_FILES = {
  bioread: ["biopac/physio-3.8.1.acq", "biopac/physio-4.4.0-c.acq", "biopac/physio-5.0.1.acq"],
  sierraecg: [
    "philips-sierra/repbeats_example.xml",
    "philips-sierra/3191723_ZZDEMOPTONLY_1-04_orig.xml",
    "philips-sierra/2020-5-18_15-48-11.xml",
  ],
  "ATC by NumPy": ["kardia-atc/1_lead.atc", "kardia-atc/6_lead.atc"],
};

/** For each thing that is compared, such as samples, how many there are and how many differ. */
type Comparison = Record<string, { compared: number; differing: number }>;

/** Exports a recording as CSV, whose work file holds its channels and annotations. */
function exported(source: string, folder: string) {
  const written = new Set<string>();
  const write = (name: string, bytes: Uint8Array) => {
    written.add(join(folder, name));
    appendFileSync(join(folder, name), bytes);
  };
  withRecording(source, (recording) => recording.export("csv", "copy", write, { withWork: true }));
  const [csv, work] = written;
  return { source, csv, work };
}

function* compare(peer: string, sources: string[], folder: string): Iterable<Check> {
  const copies = sources.map((source) => exported(source, mkdtempSync(join(folder, "copy-"))));
  const comparison = askPeer("read_devices.py", copies) as Comparison;
  for (const [what, { compared, differing }] of Object.entries(comparison)) {
    yield { name: `${peer}, ${what} that differ, of ${compared}`, value: differing, atMost: 0 };
  }
}

export default {
  title: "Device formats, against other readers",
  folders: ["formats/biopac", "formats/philips-sierra", "formats/kardia-atc"],
  *run(data) {
    const folder = mkdtempSync(join(tmpdir(), "heartbench-"));
    try {
      for (const [peer, files] of Object.entries(REAL_FILES)) {
        const sources = files.map((file) => join(data, "formats", file));
        yield* compare(peer, sources, folder);
      }
      yield* compare("pybv and MNE", askPeer("write_brainvision.py", folder) as string[], folder);
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
} satisfies Suite;
