/** One browser for a file of tests, with pages and twins that are cleared away after each test. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import type { Build } from "../../src/engine/messages";
import { startBench } from "./bench";
import { standInForSerial } from "./stand-ins";
import { inState, launch, newPage, pageErrors } from "./browser";
import { start, startTwin, TEETER, type Twin } from "./twin";

/** Without a GPU, drawing at the full rate would be most of the tests' work. */
function slowFrames() {
  window.requestAnimationFrame = (draw) => window.setTimeout(() => draw(performance.now()), 150);
  window.cancelAnimationFrame = (frame) => window.clearTimeout(frame);
}

export function useRig({ fullFrameRate = false } = {}) {
  let browser: Browser;
  const running: { end(): Promise<void> }[] = [];
  const folder = mkdtempSync(join(tmpdir(), "teeter-"));
  beforeAll(async () => void (browser = await launch()));
  afterEach(async ({ task }) => {
    for (const page of task.result?.state === "fail"
      ? browser.contexts().flatMap((context) => context.pages())
      : []) {
      console.log(`The page read:\n${(await page.locator("body").innerText()).replaceAll("\n", " | ")}`);
    }
    await Promise.all([
      ...browser.contexts().map((context) => context.close()),
      ...running.splice(0).map((each) => each.end()),
    ]);
    expect(pageErrors.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await browser.close();
    rmSync(folder, { recursive: true });
  });

  const rig = {
    path: (name: string) => join(folder, name),
    async page(device?: BrowserContextOptions) {
      const page = await newPage(browser, device);
      if (!fullFrameRate) await page.addInitScript(slowFrames);
      return page;
    },
    async run(...args: string[]) {
      const command = await start(...args);
      running.push(command);
      return command;
    },
    async twin(...args: string[]) {
      const twin = await startTwin(...args);
      running.push(twin);
      expect(twin.seen.tier).toBe("image");
      return twin;
    },
    /** The address of the app as one file. */
    file() {
      const file = rig.path("teeter.html");
      if (!existsSync(file)) execFileSync(TEETER, ["app", "--one-file", "-o", file]);
      return pathToFileURL(file).href;
    },
    /** That file, with its own twin standing. */
    async sim(device?: BrowserContextOptions) {
      const page = await rig.page(device);
      await page.goto(`${rig.file()}#sim`);
      await inState(page, "Balancing");
      return page;
    },
    /** That file at Set up, and a robot behind its Web Serial. */
    async bench(build: Build, ...flags: string[]) {
      const [bench, page] = [await startBench(build, ...flags), await rig.page()];
      running.push(bench);
      await page.addInitScript(standInForSerial, bench.socketUrl);
      await page.goto(`${rig.file()}#setup`);
      return { bench, page };
    },
    /** The app, connected to a twin that stands. */
    async open(twin: Twin, device?: BrowserContextOptions): Promise<Page> {
      const page = await rig.page(device);
      await page.goto(twin.url);
      await inState(page, "Balancing");
      await twin.stands();
      return page;
    },
  };
  return rig;
}
