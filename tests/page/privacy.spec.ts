/** The ways out of the page that are not requests. Each is tried on a server that the test starts on this computer. */
import { expect, test } from "@playwright/test";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import { heartbench } from "../support/cli.js";
import { rrFile, scratch } from "../support/files.js";
import { PAGE, settled } from "../support/page.js";

const LOOPBACK = "127.0.0.1";

const WAYS_OUT = {
  location: (url) => void (location.href = url),
  window: (url) => void window.open(url),
  link: (href) => Object.assign(document.createElement("a"), { href }).click(),
  download: (href) => Object.assign(document.createElement("a"), { href, download: "data" }).click(),
  tab: (href) =>
    document.body.appendChild(Object.assign(document.createElement("a"), { href, target: "_blank" })).click(),
  form: (action) => document.body.appendChild(Object.assign(document.createElement("form"), { action })).submit(),
  frame: (src) => document.body.append(Object.assign(document.createElement("iframe"), { src })),
  refresh: (url) =>
    document.head.append(
      Object.assign(document.createElement("meta"), { httpEquiv: "refresh", content: `0;url=${url}` }),
    ),
};

const unguardedPage = () => pathToFileURL(scratch("unguarded.html", "<p>No guard")).href;

/** Tries each of `ways` on a fresh copy of the page at `address`, and gives the names of those that reached the server. */
async function leaks(context, address, ways) {
  const heard = new Set();
  const server = createServer((request, response) => {
    heard.add(request.url.replace(/^\/|\?.*/g, ""));
    response.writeHead(204).end();
  });
  await once(server.listen(0, LOOPBACK), "listening");
  const tryFrom = async (from, way, name) => {
    const page = await context.newPage();
    await page.goto(from);
    await page.evaluate(WAYS_OUT[way], `http://${LOOPBACK}:${server.address().port}/${name}`).catch(() => undefined);
    return page;
  };
  try {
    for (const way of ways) {
      const guarded = await tryFrom(address, way, way);
      // The same attempt without a guard starts later, so a leak would have arrived by the time that it does.
      const control = await tryFrom(unguardedPage(), way, `control-${way}`);
      await expect.poll(() => heard.has(`control-${way}`), { message: way }).toBe(true);
      await Promise.all([guarded.close(), control.close()]);
    }
    return ways.filter((way) => heard.has(way));
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

test("the page cannot be sent to another address", async ({ context }) => {
  expect(await leaks(context, PAGE, Object.keys(WAYS_OUT))).toEqual([]);
});

test("a report holds no script or link, and can send no form or frame", async ({ context }) => {
  const report = scratch("report.html");
  heartbench("run", "hrv", rrFile(), "--report", report);
  expect(readFileSync(report, "utf8")).not.toMatch(/<script|<a[ >]|href=|src=|"refresh"/i);
  expect(await leaks(context, pathToFileURL(report).href, ["form", "frame"])).toEqual([]);
});

test("neither the page nor its workers have a peer connection to open", async ({ page }) => {
  // None is opened, because it would announce itself on the local network.
  const constructors = () =>
    Object.getOwnPropertyNames(globalThis).filter((name) => name.endsWith("RTCPeerConnection") && globalThis[name]);
  await page.goto(unguardedPage());
  expect(await page.evaluate(constructors)).toContain("RTCPeerConnection");
  await page.goto(PAGE);
  await page.locator(".drop-zone input").first().setInputFiles(rrFile());
  await settled(page);
  expect(page.workers().length).toBeGreaterThan(1);
  for (const scope of [page, ...page.workers()]) expect(await scope.evaluate(constructors)).toEqual([]);
});

test("the page's code makes no frame, link element or window, which no guard could stop", () => {
  const html = readFileSync(new URL(PAGE), "utf8");
  expect(html.match(/["'`](iframe|_blank|preconnect|dns-prefetch)["'`]/g)).toBeNull();
});
