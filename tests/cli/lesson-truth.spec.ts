import { expect, test } from "@playwright/test";
import { Recording } from "../../dist/index.mjs";

const WAVES = { respiratory: 35, baroreflex: 25, drift: 0 };
const POWER_APART = (35 ** 2 + 25 ** 2) / 2;

function simulated(settings) {
  const recording = Recording.simulate("rhythm", { ...WAVES, ...settings });
  const [truth, measured] = [recording.truth().values, recording.run("psd-periodogram").values];
  recording.close();
  return { truth, measured };
}

test("the true power of waves at or near one frequency is the variance of the intervals, whatever their phases", () => {
  for (const breathing of [5.9, 5.95, 6, 6.02, 6.15]) {
    for (const seed of [1, 2, 3, 4]) {
      const { truth } = simulated({ breathing, seed });
      expect(Math.abs(truth.lf.value - truth.sdnn.value ** 2), `${breathing}`).toBeLessThan(0.04 * POWER_APART);
    }
  }
});

test("the spectrum recovers the truth at every position of the lesson's slider, the border of LF and HF included", () => {
  for (let breathing = 4; breathing <= 22; breathing += 0.5) {
    const { truth, measured } = simulated({ breathing });
    for (const band of ["lf", "hf"]) {
      const error = Math.abs(measured[band].value - truth[band].value);
      // Interpolating between beats loses up to a sixth of the fastest breathing's power.
      const allowed = band === "hf" && breathing > 15 ? (0.2 * 35 ** 2) / 2 : 0.04 * POWER_APART;
      expect(error, `${band} at ${breathing}`).toBeLessThan(allowed);
    }
  }
});
