import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import axe from "axe-core";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { button, DESKTOP, inState, PHONE, shows, tab } from "../support/browser";
import { useRig } from "../support/rig";
import { TEETER } from "../support/twin";

const rig = useRig();
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

function written() {
  const folder = rig.path("site");
  execFileSync(TEETER, ["app", "-o", folder]);
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
}

test("the whole app is under 800 KB compressed, and all but its WebAssembly under 250", () => {
  const size = (files: [string, Buffer][]) => files.reduce((sum, [, file]) => sum + gzipSync(file).length, 0);
  const files = [...written()];
  const [all, first] = [size(files), size(files.filter(([name]) => !name.endsWith(".wasm")))];
  console.log(`The app is ${all} bytes, gzipped; ${first} without its WebAssembly.`);
  expect([all < 800_000, first < 250_000]).toEqual([true, true]);
});

test("from a folder of a static host it can be installed, and loads once the host has gone", async () => {
  const files = written();
  const host = createServer(({ url = "" }, response) => {
    const name = url === "/teeter/" ? "index.html" : basename(url);
    const file = url.startsWith("/teeter/") ? files.get(name) : undefined;
    response
      .writeHead(file ? 200 : 404, {
        "Content-Type": TYPES[extname(name)] ?? "application/octet-stream",
        "Cache-Control": "no-store",
      })
      .end(file);
  }).listen(0, "127.0.0.1");
  await once(host, "listening");
  const url = `http://127.0.0.1:${(host.address() as AddressInfo).port}/teeter/`;
  const page = await rig.page();
  try {
    await page.goto(url);
    await expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller !== null)).toBe(true);
    const devtools = await page.context().newCDPSession(page);
    const { installabilityErrors } = await devtools.send("Page.getInstallabilityErrors");
    expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
  } finally {
    host.close();
    host.closeAllConnections();
  }
  await page.context().setOffline(true);
  for (const address of [url, `${url}index.html?from=home`]) {
    await page.goto(address);
    await shows(page, "Connect your robot");
  }
  await button(page, "Start the twin").click();
  await inState(page, "Balancing");
  expect(await page.evaluate(async () => (await document.fonts.load("1em Inter")).length)).toBe(1);
});

async function problems(page: Page) {
  return page.evaluate(async () => {
    const { violations } = await (window as unknown as { axe: typeof axe }).axe.run({
      resultTypes: ["violations"],
    });
    const found = violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
    );
    const panel = document.querySelector(".panel");
    return panel && panel.scrollWidth > panel.clientWidth ? [...found, "The panel scrolls sideways."] : found;
  });
}

test.for([
  ["a small phone, light", { ...PHONE, viewport: { width: 340, height: 640 }, colorScheme: "light" }],
  ["a desktop, dark", { ...DESKTOP, colorScheme: "dark" }],
] as const)("every screen passes axe on %s", async ([, device]) => {
  const twin = await rig.twin();
  const page = await rig.open(twin, { ...device, reducedMotion: "reduce" });
  await page.evaluate(axe.source);
  expect(await page.locator("html").getAttribute("data-theme")).toBe(device.colorScheme);
  const views = {
    Drive: "hasTouch" in device ? ["Route"] : [],
    Watch: [],
    Tune: ["Auto", "Guide", "All"],
    "Set up": [],
    Falls: [],
    Twin: [],
  };
  for (const [screen, choices] of Object.entries(views)) {
    await tab(page, screen);
    expect(await problems(page), screen).toEqual([]);
    for (const name of choices) {
      await page.getByRole("radio", { name }).click();
      if (name === "All") await page.getByText("Power", { exact: true }).click();
      expect(await problems(page), name).toEqual([]);
    }
  }
  await button(page, "Motors off").click();
  await button(page, "Arm").waitFor();
  await button(page, "Theme: system").click();
  expect(await page.locator("html").getAttribute("data-theme")).not.toBe(device.colorScheme);
  expect(await problems(page)).toEqual([]);
});
