/** One browser for a file of tests, with pages and twins that are cleared away after each test. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { inState, launch, newPage, pageErrors } from "./browser";
import { start, startTwin, type Twin } from "./twin";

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
