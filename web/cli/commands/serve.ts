import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { onDisk } from "../../node/files.js";
import { HeartbenchError } from "../../node/index.js";
import { numberOption, usageError } from "../arguments.js";
import type { Command } from "./command.js";

const PAGE = "heartbench.html";
const USUAL_PORT = 4747;
const LOOPBACK = "127.0.0.1";

export const serve: Command = {
  usage: "serve [--port N]",
  summary: "Serve the page to this computer alone",
  options: ["port"],
  arity: [0, 0],
  async run(_, options, outputs) {
    const asked = numberOption(options, "port");
    if (asked !== undefined && !(Number.isInteger(asked) && asked <= 65535)) {
      throw usageError("--port must be a whole number from 0 to 65535.");
    }
    const path = fileURLToPath(new URL(PAGE, import.meta.url));
    const page = onDisk("read", path, () => readFileSync(path));
    // Imported late, so that the other commands start sooner.
    const { createServer } = await import("node:http");
    const server = createServer((request, response) => {
      const found = ["/", "/index.html", `/${PAGE}`].includes(request.url?.split("?")[0] ?? "");
      response.writeHead(found ? 200 : 404, {
        "Content-Type": "text/html; charset=utf-8",
        "Cache-Control": "no-cache",
      });
      response.end(found ? page : "Not found");
    });
    const listen = (port: number) => once(server.listen(port, LOOPBACK), "listening");
    await listen(asked ?? USUAL_PORT).catch((cause: unknown) => {
      if (asked === undefined) return listen(0);
      const code = (cause as NodeJS.ErrnoException).code ?? "";
      throw new HeartbenchError(`Port ${asked} is not free (${code}); choose another with --port.`, "unsuitable");
    });
    outputs
      .claim(undefined)
      .writeLine(`Heartbench is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/ (Ctrl+C stops it)`);
  },
};
