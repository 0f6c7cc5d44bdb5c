// npm runs this before it packs the package or installs it from git, and also after it fetches the checkout's own
// dependencies. Only the first two need a build.
import { existsSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { root } from "./lib/shell.mjs";
import { markNodeModules } from "./lib/tools.mjs";

const { npm_command: command = "", npm_config_local_prefix: project, npm_config_global: isGlobal } = process.env;
const isHere = project !== undefined && realpathSync(project) === realpathSync(root) && isGlobal !== "true";

if (!isHere || ["pack", "publish", "link", "run", "run-script"].includes(command)) await import("./build.mjs");
else if (existsSync(join(root, "node_modules/vite"))) markNodeModules();
