import { join } from "node:path";
import { openFile, Recording } from "heartbench";
import { type Benchmark, timed } from "../benchmark.js";
import { simulatedMap, writeTable } from "../repeated.js";

export default {
  title: "Electrograms and substrate maps, in seconds",
  *run(folder) {
    const minute = Recording.example("atrial-electrograms");
    yield { name: "a minute of 5 bipoles", value: timed(() => minute.runToJson("electrogram")), atMost: 1 };
    const path = writeTable(join(folder, "map.csv"), simulatedMap(5000));
    const analyse = (): void => {
      const map = openFile(path);
      map.runToJson("substrate-map");
      map.close();
    };
    yield { name: "reading and analysing a map of 5,000 points", value: timed(analyse), atMost: 5 };
  },
} satisfies Benchmark;
