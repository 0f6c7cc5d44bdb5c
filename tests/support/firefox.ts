/** Firefox in a window of its own X server, because none of its protocols can drop a file from the disk. */
import { expect } from "@playwright/test";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { launch } from "puppeteer-core";

/** The system's own, which has GTK's bindings. */
const PYTHON = "/usr/bin/python3";
const displays = new WeakMap();

export function canDrag() {
  const probes = [
    ["which", "Xvfb"],
    ["which", "xdotool"],
    [PYTHON, "-c", "import gi; gi.require_version('Gtk', '3.0')"],
  ];
  return probes.every(([program, ...args]) => spawnSync(program, args).status === 0);
}

async function startDisplay() {
  const server = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1440x1100x24", "-nolisten", "tcp"]);
  const number = String(await once(server.stdout, "data")).trim();
  return { server, env: { ...process.env, DISPLAY: `:${number}`, GDK_BACKEND: "x11" } };
}

/** Without the tools for a real drag, Firefox runs headless. */
export async function withFirefox(preferences, use) {
  const display = canDrag() ? await startDisplay() : undefined;
  let browser;
  try {
    browser = await launch({
      browser: "firefox",
      executablePath: process.env.FIREFOX,
      headless: !display,
      env: display?.env,
      args: ["--width=1440", "--height=1100"],
      defaultViewport: null,
      extraPrefsFirefox: preferences,
    });
    const page = await browser.newPage();
    displays.set(page, display);
    await use(page);
  } finally {
    await browser?.close();
    display?.server.kill();
  }
}

/** Drags with the mouse from another program's window. */
async function drag(page, env, paths) {
  const source = spawn(PYTHON, [join(import.meta.dirname, "drag_source.py"), ...paths], { env });
  const mouse = (...args) => execFileSync("xdotool", args.map(String), { env });
  try {
    await once(source.stdout, "data");
    mouse("mousemove", 20, 20, "mousedown", 1);
    let step = 0;
    const isOverPage = () => {
      step += 1;
      mouse("mousemove", 40 + Math.min(100 * step, 600) + (step % 2), 40 + Math.min(100 * step, 500));
      return page.evaluate(() => document.querySelector(".dragging") !== null);
    };
    await expect.poll(isOverPage, { intervals: [100] }).toBe(true);
    await expect.poll(async () => (await isOverPage()) && step > 8, { intervals: [100] }).toBe(true);
    mouse("mouseup", 1);
    await page.waitForSelector("nav li");
  } finally {
    source.kill();
  }
}

/** Drops files or folders from the disk. Where that cannot be done, files are chosen instead. */
export async function dropInFirefox(page, ...paths) {
  const display = displays.get(page);
  if (display) return drag(page, display.env, paths);
  console.log("SKIPPED the drag in Firefox, which needs Xvfb, xdotool and Python's GTK 3 bindings");
  await page.locator(".brand").click();
  return (await page.waitForSelector(".drop-zone input")).uploadFile(...paths);
}
