import { facts } from "../../engine/format.js";
import { INPUT_OPTIONS } from "../arguments.js";
import { inputsOf, openInput } from "../input.js";
import { columns, printable } from "../terminal.js";
import type { Command } from "./command.js";

export const info: Command = {
  usage: "info FILE [--json]",
  summary: "Say what a recording holds",
  options: ["json", "out", ...INPUT_OPTIONS],
  arity: [1, 1],
  run([path = ""], options, outputs) {
    outputs.protect(() => inputsOf(path, options));
    const output = outputs.claim(options.out);
    const about = openInput(path, options).recording.info();
    const channels = about.channels.map(({ name, role, unit, rate_hz, samples }, index) => [
      String(index + 1),
      name,
      unit || "uncalibrated",
      `${rate_hz} Hz`,
      `${samples} samples`,
      role,
    ]);
    const lines = [
      `${about.name} (${about.format})`,
      facts(about).join(" · "),
      ...columns(channels, [0, 3, 4]),
      ...about.comments.map((comment) => `# ${comment}`),
      ...about.notes,
    ];
    output.writeLine(options.json ? JSON.stringify(about) : printable(lines.join("\n")));
  },
};
