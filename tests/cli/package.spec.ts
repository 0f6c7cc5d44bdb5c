/** The npm package, installed as a user would, outside the checkout. */
import { expect, test } from "@playwright/test";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { intervals, root, truth } from "../support/files.js";

const env = {
  // The npm that runs the tests hands down its own project.
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_config_(local_)?prefix$/.test(name))),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
  // Everything else is built from the sources. The build refuses this module unless it came from the same ones.
  HEARTBENCH_MODULE: join(root, "build/wasm"),
};

const PROGRAM = `
import { HeartbenchError, openFile, type MethodResult } from "heartbench";

const recording = openFile("rest.txt");
const result: MethodResult = recording.run("hrv-time-domain", { settings: { artefacts: "keep" } });
export const rmssd: number | null | undefined = result.values["rmssd"]?.value;
export const isError: boolean = HeartbenchError.prototype instanceof Error;
// @ts-expect-error The types must be real, and not any.
export const misuse = () => recording.run(5);
`;

let home;
let repository;

function succeed(cwd, program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: "utf8" });
  expect(status, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** A repository of the working tree, so that a change is tested before it is committed. */
test.beforeAll(() => {
  home = mkdtempSync(join(tmpdir(), "heartbench package "));
  repository = join(home, "repository");
  const files = succeed(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((file) => file && existsSync(join(root, file)))) {
    cpSync(join(root, file), join(repository, file));
  }
  const git = (...args) => succeed(repository, "git", "-c", "user.name=test", "-c", "user.email=", ...args);
  git("init");
  git("add", ".");
  git("commit", "--no-gpg-sign", "--no-verify", "--message", "Snapshot");
});

test.afterAll(() => rmSync(home, { recursive: true, force: true }));

async function installAndUse(name, source, installer = {}) {
  const project = join(home, name);
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  const installed = spawnSync("npm", ["install", source], { cwd: project, env: { ...env, ...installer } });
  expect(installed.status, String(installed.stderr)).toBe(0);
  expect(readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["heartbench"]);

  const rr = intervals(120);
  writeFileSync(join(project, "rest.txt"), rr.join("\n"));
  const command = join(project, "node_modules/.bin/heartbench");
  const result = JSON.parse(succeed(project, command, "run", "hrv-time-domain", "rest.txt", "--json"));
  expect(result.values.rmssd.value).toBeCloseTo(truth(rr).rmssd, 6);

  writeFileSync(join(project, "main.ts"), PROGRAM);
  const strict = ["--strict", "--module", "nodenext", "--target", "es2022", "--skipDefaultLibCheck"];
  succeed(project, process.execPath, join(root, "node_modules/typescript/bin/tsc"), ...strict, "main.ts");
  const printed = 'const { rmssd, isError } = await import("./main.js"); console.log(String(isError && rmssd))';
  expect(Number(succeed(project, process.execPath, "--input-type=module", "-e", printed))).toBeCloseTo(truth(rr).rmssd);

  const dist = join(project, "node_modules/heartbench/dist");
  const server = spawn(command, ["serve", "--port", "0"]);
  try {
    const [line] = await once(server.stdout, "data");
    const page = await (await fetch(/http\S+/.exec(String(line))[0])).text();
    expect(page === readFileSync(join(dist, "heartbench.html"), "utf8")).toBe(true);
  } finally {
    server.kill();
  }
  expect(existsSync(join(dist, "LICENCES.txt"))).toBe(true);
}

test("npm pack builds a fresh clone, and the tarball installs without Rust", { tag: "@slow" }, async () => {
  const [{ filename, files }] = JSON.parse(succeed(repository, "npm", "pack", "--json", "--pack-destination", home));
  const others = files.map(({ path }) => path).filter((path) => !path.startsWith("dist/"));
  expect(others.sort()).toEqual(["LICENSE", "README.md", "package.json"]);
  // Only Node and npm are on the path, and a build would fail for want of its module.
  const bare = { PATH: dirname(process.execPath), HEARTBENCH_MODULE: home, npm_config_offline: "true" };
  await installAndUse("from-tarball", join(home, filename), bare);
});

test("the package builds itself when it is installed from git", { tag: "@slow" }, async () => {
  await installAndUse("from-git", `git+${pathToFileURL(repository).href}`);
});

test(
  "installing the checkout's own dependencies builds nothing, and a stale module is refused",
  { tag: "@slow" },
  () => {
    const prepare = (npm_command) =>
      spawnSync(process.execPath, ["scripts/prepare.mjs"], {
        cwd: repository,
        env: { ...env, npm_command, npm_config_local_prefix: repository },
        encoding: "utf8",
      });
    for (const command of ["ci", "install"]) expect(prepare(command)).toMatchObject({ status: 0, stderr: "" });
    writeFileSync(join(repository, "crate/wasm/src/lib.rs"), "\n", { flag: "a" });
    expect(prepare("pack").stderr).toContain("was not built from these sources");
  },
);

test("what ships credits others, and names no folder of this computer and no registry", { tag: "@slow" }, () => {
  const dist = join(root, "dist");
  const notices = readFileSync(join(dist, "LICENCES.txt"), "utf8");
  for (const work of ["Rust standard library", "nalgebra", "rustfft", "preact", "write-excel-file", "MIT-BIH"]) {
    expect(notices).toContain(work);
  }
  for (const tool of ["serde_derive", "playwright"]) expect(notices).not.toContain(tool);
  const unwanted = [root, `${homedir()}/.`, ".cargo/registry", "crates.io", "npmjs."];
  for (const name of readdirSync(dist, { recursive: true }).filter((name) => name.includes("."))) {
    const bytes = readFileSync(join(dist, name));
    expect(
      unwanted.filter((text) => bytes.includes(text)),
      name,
    ).toEqual([]);
  }
});
