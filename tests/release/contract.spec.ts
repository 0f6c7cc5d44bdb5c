/** Whatever a release offered to programs is still there. A release's file in `contracts/` is never edited. */
import { expect, test } from "@playwright/test";
import { readdirSync } from "node:fs";
import { library } from "../support/library.js";
import { commands, declarations, exports, formats, outputs, ranges, takes } from "./offer.js";
import { pathOf, readPinned, writePinned } from "./pinned.js";

function missing(pinned, offered) {
  return Object.entries(pinned).flatMap(([subject, names]) => {
    if (!(subject in offered)) return [subject];
    return names.filter((name) => !offered[subject].includes(name)).map((name) => `${subject}: ${name}`);
  });
}

async function allOutputs(wanted = {}) {
  const offered = {};
  for (const method of (await library()).catalogue().methods) {
    offered[method.id] = await outputs(method, wanted[method.id]);
  }
  return offered;
}

if (process.env.PIN_RELEASE) {
  test("pin this build as a release", async () => {
    test.setTimeout(0);
    writePinned(`contracts/${process.env.PIN_RELEASE}.json`, {
      declarations: await declarations(),
      ranges: await ranges(),
      outputs: await allOutputs(),
      formats: await formats(),
      exports: await exports(),
      commands: commands(),
    });
  });
}

for (const file of readdirSync(pathOf("contracts"))) {
  const pinned = readPinned(`contracts/${file}`);

  test.describe(`release ${file.replace(".json", "")}`, () => {
    test("its ids, parameters, choices and workflow steps remain", async () => {
      expect(missing(pinned.declarations, await declarations())).toEqual([]);
    });

    test("no range of a parameter has become narrower", async () => {
      const offered = await ranges();
      const isNarrower = ([name, [least, most]]) => least < offered[name]?.[0] || offered[name]?.[1] < most;
      expect(Object.entries(pinned.ranges).filter(isNarrower)).toEqual([]);
    });

    test("its result keys keep their units, and its tables their columns", { tag: "@slow" }, async () => {
      test.slow();
      expect(missing(pinned.outputs, await allOutputs(pinned.outputs))).toEqual([]);
    });

    test("its JSON and batch tables keep their keys", async () => {
      expect(missing(pinned.formats, await formats())).toEqual([]);
    });

    test("its library keeps its exports and their members", async () => {
      expect(missing(pinned.exports, await exports())).toEqual([]);
    });

    test("its commands keep their flags", () => {
      expect(Object.keys(pinned.commands).filter((command) => !takes(command, pinned.commands[command]))).toEqual([]);
      expect(takes("serve", ["--json"])).toBe(false);
    });
  });
}
