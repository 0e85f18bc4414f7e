import { rmSync, symlinkSync, writeFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { DEFAULTS } from "../../src/protocol/settings";
import { button, enter, fingers, holds, inState, PHONE, shows, tab } from "../support/browser";
import { useRig } from "../support/rig";
import { standInForBluetooth, standInForSerial } from "../support/stand-ins";
import type { Twin } from "../support/twin";

const rig = useRig();
const hardware = (page: Page) => page.evaluate(() => ({ ...window.hardware }));

async function choose(page: Page, twin: Twin, way: string) {
  // Without the token, the page knows nothing of the bridge.
  await page.goto(new URL(twin.url).origin);
  await button(page, way).tap();
  await inState(page, "Balancing");
}

/** Loses the link at speed, with the thumb still down when it comes back. */
async function drivesAndSurvivesADrop(page: Page, twin: Twin) {
  const thumb = await fingers(page);
  await twin.stands();
  await thumb.stick(0, 1);
  await expect.poll(() => twin.pose().speed_m_s).toBeGreaterThan(0.3);
  await page.evaluate(() => window.hardware.drop());
  await inState(page, "Link lost");
  await twin.stands();
  await page.evaluate(() => window.hardware.restore());
  await inState(page, "Balancing");
  expect(Math.max(...(await twin.passes(0.8)).map(({ speed_m_s }) => speed_m_s))).toBeLessThan(0.1);
  await thumb.lift();
  await twin.seatIsFree();
  await thumb.stick(0, -1);
  await expect.poll(() => twin.pose().speed_m_s).toBeLessThan(-0.2);
  await thumb.lift();
}

test("Web Serial: chunked reads, a framing error, unplugging, and a clean close", async () => {
  const [twin, page] = [await rig.twin(), await rig.page()];
  await page.addInitScript(standInForSerial, twin.socketUrl);
  await choose(page, twin, "Choose a serial port");
  await page.evaluate(() => window.hardware.glitch?.());
  await drivesAndSurvivesADrop(page, twin);
  await tab(page, "Serial");
  await button(page, "Disconnect").tap();
  await button(page, "Choose a serial port").tap();
  await inState(page, "Balancing");
  expect(await hardware(page)).toMatchObject({ breaches: [], opens: 3 });
});

test("at 9600 baud it drives at a slower pace, and asks for USB to calibrate", async () => {
  writeFileSync(rig.path("slow.toml"), "[settings]\nbaud = 9600\n");
  const twin = await rig.twin("--robot", rig.path("slow.toml"));
  // Nobody greets it in its first second, so it goes to 9600, where the bridge must find it.
  await twin.passes(3);
  const page = await rig.open(twin, PHONE);
  const thumb = await fingers(page);
  await thumb.stick(0, 1);
  await expect.poll(() => twin.pose().speed_m_s).toBeGreaterThan(0.3);
  await thumb.lift();
  await tab(page, "Set up");
  await button(page, "Test the sensor").tap();
  await button(page, "I have it").tap();
  await shows(page, "connect it by USB");
});

test("Web Bluetooth: one write of 20 bytes at a time, within a slow module's rate, and out of range", async () => {
  const [twin, page] = [await rig.twin(), await rig.page()];
  await page.addInitScript(standInForBluetooth, { socketUrl: twin.socketUrl, kind: "hm10" as const });
  await choose(page, twin, "Choose a module");
  await shows(page, "<b>HMSoft</b>");
  await drivesAndSurvivesADrop(page, twin);
  await tab(page, "Tune");
  await holds(page, "Angle Kp", String(DEFAULTS.angle_kp));
  await enter(page, "Angle Kp", "1001");
  await holds(page, "Angle Kp", "1001");

  // `Spin` is the longest frame that the app sends, and needs two packets.
  await tab(page, "Set up");
  await button(page, "Test the motors").tap();
  await button(page, "I have it").tap();
  await button(page, "Done").tap();
  await button(page, "Go").waitFor();
  const [before] = twin.pose().steps;
  await button(page, "Go").tap();
  await expect.poll(() => twin.pose().steps[0]).toBeGreaterThan(before + 100);
  // A hiccup of the computer leaves a backlog too, but only one within the module's rate drains.
  await expect.poll(async () => (await hardware(page)).backlog).toBeLessThan(200);
  expect(await hardware(page)).toMatchObject({ breaches: [], opens: 2, largestWrite: 20 });
});

test("Web Bluetooth: Nordic's UART service, either way round", async () => {
  const twin = await rig.twin();
  for (const kind of ["nordic", "microbit"] as const) {
    const page = await rig.page();
    await page.addInitScript(standInForBluetooth, { socketUrl: twin.socketUrl, kind });
    await choose(page, twin, "Choose a module");
    expect(await hardware(page)).toMatchObject({ breaches: [], opens: 1 });
    await page.close();
  }
});

test("`teeter drive` bridges a serial port, and waits for it when it goes", async () => {
  const port = rig.path("port");
  async function plugIn() {
    const robot = await rig.run("sim", "--pty");
    rmSync(port, { force: true });
    symlinkSync(robot.firstLine, port);
    return robot;
  }
  const robot = await plugIn();
  const page = await rig.page();
  await page.goto((await rig.run("drive", "--port", port, "--listen", "127.0.0.1:0")).firstLine);
  await inState(page, /Ready|Balancing/);
  expect(await button(page, "Push the twin").count()).toBe(0);
  rmSync(port);
  await robot.end();
  await inState(page, "Link lost");
  await plugIn();
  await inState(page, /Ready|Balancing/);
  await button(page, "Motors off").tap();
  await inState(page, "Motors off");
});

test("an iPhone is told why it cannot reach a module, and a stale token what to do", async () => {
  const twin = await rig.twin();
  const page = await rig.page({
    ...PHONE,
    userAgent: "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Safari/604.1",
  });
  await page.addInitScript(() =>
    ["serial", "bluetooth"].forEach((api) => Reflect.deleteProperty(Navigator.prototype, api)),
  );
  await page.goto(`${twin.url}0#connect`);
  await shows(page, "iPhones and iPads have no Web Serial");
  await shows(page, "iPhones and iPads have no Web Bluetooth");
  await shows(page, "it has a new token");
});
