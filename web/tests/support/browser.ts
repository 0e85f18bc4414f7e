/** Real Chromium, as a phone with a touch screen or as a desktop. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Browser, type BrowserContextOptions, type Locator, type Page } from "playwright-core";
import { expect } from "vitest";

export const PHONE: BrowserContextOptions = {
  viewport: { width: 390, height: 800 },
  isMobile: true,
  hasTouch: true,
};
export const DESKTOP: BrowserContextOptions = { viewport: { width: 1280, height: 800 } };

export function launch() {
  const names = ["chromium", "google-chrome"];
  const paths = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath =
    process.env.TEETER_CHROMIUM ?? [...paths, chromium.executablePath()].find(existsSync);
  if (!executablePath) throw new Error("Install Chromium, or set TEETER_CHROMIUM to its path.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Errors that any page has thrown or logged. A test that leaves one here fails. */
export const pageErrors: string[] = [];

export async function newPage(browser: Browser, device: BrowserContextOptions = PHONE) {
  const page = await browser.newPage(device);
  page.setDefaultTimeout(30_000);
  page.on("pageerror", (error) => pageErrors.push(error.message));
  page.on(
    "console",
    (message) => message.text().includes("Content Security Policy") && pageErrors.push(message.text()),
  );
  return page;
}

export const button = (page: Page, name: string | RegExp) => page.getByRole("button", { name, exact: true });
/** Fails unless the procedure's summary comes, and says that all is well. */
export async function passed(page: Page) {
  const summary = page.locator(".prompt .callout").first();
  expect(await summary.getAttribute("class"), await summary.innerText()).toContain("good");
}
export const tab = (page: Page, name: string) => page.getByRole("link", { name, exact: true }).click();
export const shows = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
export const inState = (page: Page, text: string | RegExp) =>
  page.locator(".state", { hasText: text }).waitFor();
export const field = (page: Page, name: string) => page.getByRole("textbox", { name, exact: true });

export async function enter(page: Page, name: string, text: string) {
  await field(page, name).fill(text);
  await field(page, name).press("Enter");
}

export async function holds(page: Page, name: string, text: string) {
  await expect
    .poll(async () => (await field(page, name).isEnabled()) && field(page, name).inputValue())
    .toBe(text);
}

/** A point of an element, from −1 to 1 across it and up it. */
export async function pointOf(element: Locator, x = 0, y = 0) {
  const box = await element.boundingBox();
  if (!box) throw new Error("It is not on the screen.");
  return { x: box.x + (box.width * (1 + x)) / 2, y: box.y + (box.height * (1 - y)) / 2 };
}

/** Real touch events, which can stay down and be several. */
export async function fingers(page: Page) {
  const devtools = await page.context().newCDPSession(page);
  type Point = { x: number; y: number };
  const touch = (type: "touchStart" | "touchMove" | "touchEnd", ...points: Point[]) =>
    devtools.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: points.map((point, id) => ({ ...point, id })),
    });
  return {
    touch,
    async stick(x: number, y: number) {
      const pad = page.getByRole("application");
      const point = await pointOf(pad, 0.8 * x, 0.8 * y);
      await touch("touchStart", await pointOf(pad));
      await touch("touchMove", point);
      return point;
    },
    lift: () => touch("touchEnd"),
  };
}
