/** `npm run pictures`: the icons, and the manual's pictures of the app on the twin. */
import { readFileSync, writeFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { test } from "vitest";
import { button, DESKTOP, fingers, PHONE, tab } from "../support/browser";
import { useRig } from "../support/rig";

const rig = useRig({ fullFrameRate: true });
const IMAGES = "../docs/images";

test("icons", async () => {
  // With square corners: each system cuts its own.
  const icon = readFileSync("public/icon.svg", "utf8").replace(' rx="14"', "");
  for (const size of [192, 512]) {
    const page = await rig.page({ viewport: { width: size, height: size } });
    await page.setContent(`<body style="margin: 0; display: grid">${icon}`);
    await page.screenshot({ path: `public/icon-${size}.png` });
  }
});

async function wiredTwin() {
  writeFileSync(rig.path("robot.toml"), '[wiring]\ndivider_wired = true\n[settings]\nbattery_pin = "a0"\n');
  return rig.twin("--robot", rig.path("robot.toml"));
}

const switchTheme = (page: Page, colorScheme: "light" | "dark") => page.emulateMedia({ colorScheme });

test("four phones", async () => {
  const twin = await wiredTwin();
  const page = await rig.open(twin, { ...PHONE, deviceScaleFactor: 1.5, colorScheme: "dark" });
  const shots: Buffer[] = [];
  const thumb = await fingers(page);
  await thumb.stick(-0.4, 0.9);
  await twin.passes(3);
  shots.push(await page.screenshot());
  await thumb.lift();
  await switchTheme(page, "light");
  await tab(page, "Watch");
  await twin.passes(3);
  await button(page, "Push the twin").tap();
  await twin.passes(2.5);
  shots.push(await page.screenshot());
  await switchTheme(page, "dark");
  await tab(page, "Set up");
  await twin.passes(0.5);
  shots.push(await page.screenshot());
  await switchTheme(page, "light");
  await twin.seatIsFree();
  twin.act({ type: "push", impulse_n_s: 2 });
  await button(page, "Why did it fall?").tap();
  await page.getByText("Evidence").waitFor();
  await twin.seatIsFree();
  await twin.passes(0.5);
  shots.push(await page.screenshot());
  await page.close();

  const frame = "width: 390px; border: 6px solid #2b323c; border-radius: 26px";
  const sheet = await rig.page({
    viewport: { width: 4 * 402 + 3 * 20, height: 812 },
    deviceScaleFactor: 1,
  });
  const phones = shots.map(
    (shot) => `<img style="${frame}" src="data:image/png;base64,${shot.toString("base64")}">`,
  );
  await sheet.setContent(`<body style="margin: 0; display: flex; gap: 20px">${phones.join("")}`);
  await sheet.screenshot({ path: `${IMAGES}/app-phone.png`, omitBackground: true });
});

test("a desktop", async () => {
  const twin = await wiredTwin();
  const page = await rig.open(twin, {
    ...DESKTOP,
    viewport: { width: 1440, height: 860 },
    colorScheme: "dark",
  });
  await page.goto(`${twin.url}#watch`);
  for (const [key, seconds] of [
    ["KeyW", 2.5],
    ["KeyS", 2.5],
    ["KeyA", 1],
    ["KeyW", 2],
  ] as const) {
    await page.keyboard.up("KeyW");
    await page.keyboard.up("KeyS");
    await page.keyboard.down(key);
    await twin.passes(seconds);
  }
  await page.screenshot({ path: `${IMAGES}/app-desktop.png` });
});
