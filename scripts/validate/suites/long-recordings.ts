/** The `hrv` and `holter` workflows give every step, or a reason, on each long public record. */
import { pathsOf } from "../split.js";
import { type Suite, withRecording } from "../suite.js";

const FOLDERS = ["nsrdb", "nsr2db", "nsr2db-rr", "chf2db-rr", "mitdb", "sddb-beats"];

export default {
  title: "Workflows on long recordings",
  folders: FOLDERS,
  *run(data) {
    for (const folder of FOLDERS) {
      const values = pathsOf(data, folder).flatMap((path) =>
        withRecording(path, (recording) => ["hrv", "holter"].map((id) => recording.summarise(id).values)),
      );
      const lacking = values.filter((own) => ["hrv-time-domain.mean_rr", "beats.beats"].some((key) => !own[key]));
      const silent = values.flatMap(Object.values).filter(({ value, reason }) => value === null && !reason);
      yield { name: `${folder}, runs without their beats or time domain`, value: lacking.length, atMost: 0 };
      yield { name: `${folder}, values missing without a reason`, value: silent.length, atMost: 0 };
    }
  },
} satisfies Suite;
