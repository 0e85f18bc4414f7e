import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { DEFAULTS } from "../../src/protocol/settings";
import { readSettings } from "../../src/model/settings-file";
import { button, enter, field, fingers, holds, inState, pointOf, shows, tab } from "../support/browser";
import { useRig } from "../support/rig";
import { TEETER } from "../support/twin";

const rig = useRig();
const teeter = (...args: string[]) => execFileSync(TEETER, args, { encoding: "utf8", stdio: "pipe" });
const storedIn = (eeprom: string) =>
  readSettings(teeter("settings", "dump", "--sim", "--native", "--eeprom", eeprom));
const [KP, KD] = [String(DEFAULTS.angle_kp), String(DEFAULTS.angle_kd)];

async function downloaded(page: Page, name: string | RegExp) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).tap()]);
  return readFileSync(await download.path(), "utf8");
}

test("a gain that was changed and saved is read back after a restart, and one that was not is gone", async () => {
  const eeprom = rig.path("gains.eeprom");
  const twin = await rig.twin("--eeprom", eeprom);
  const page = await rig.open(twin);
  await tab(page, "Tune");
  await holds(page, "Angle Kp", KP);
  const [finger, slider] = [await fingers(page), page.getByRole("slider", { name: "Angle Kp" })];
  await finger.touch("touchStart", await pointOf(slider));
  for (const x of [0.03, 0.06, 0.1]) await finger.touch("touchMove", await pointOf(slider, x));
  await finger.lift();
  await button(page, "Save").tap();
  await shows(page, "Saved on the robot.");
  const saved = await field(page, "Angle Kp").inputValue();
  expect(Number(saved)).toBeGreaterThan(DEFAULTS.angle_kp);

  await enter(page, "Angle Kd", "90.5");
  await holds(page, "Angle Kd", "90.5");
  await button(page, "Switch the twin off and on").tap();
  await holds(page, "Angle Kd", KD);
  await holds(page, "Angle Kp", saved);

  await twin.end();
  await inState(page, "Link lost");
  await page.goto(`${(await rig.twin("--eeprom", eeprom)).url}#tune`);
  await holds(page, "Angle Kp", saved);
});

test("undo, export, import and recording", async () => {
  const twin = await rig.twin();
  const page = await rig.open(twin);
  await tab(page, "Tune");
  await enter(page, "Angle Kp", "1e9");
  await shows(page, "takes a number from 0 to");
  await enter(page, "Angle Kp", "1001");
  await holds(page, "Angle Kp", "1001");
  const [file, eeprom] = [rig.path("exported.toml"), rig.path("exported.eeprom")];
  writeFileSync(file, await downloaded(page, "Export"));
  teeter("settings", "load", file, "--sim", "--native", "--eeprom", eeprom);
  expect(storedIn(eeprom)).toEqual({ ...DEFAULTS, angle_kp: 1001 });
  await button(page, "Undo").tap();
  await holds(page, "Angle Kp", KP);

  const upload = (text: string) =>
    page.locator("input[type=file]").setInputFiles({
      name: "mine.toml",
      mimeType: "text/plain",
      buffer: Buffer.from(`\ufeff${text}`, "utf16le"),
    });
  await upload("angle_kp = 950\r\nmicrosteps = 16\r\n");
  await shows(page, "cannot change while the robot balances");
  await holds(page, "Angle Kp", KP);
  await upload("angle_kp = 950\r\nangle_kd = 95.5\r\n");
  await holds(page, "Angle Kd", "95.5");
  await button(page, "Back to saved").tap();
  await holds(page, "Angle Kp", KP);

  await tab(page, "Watch");
  await button(page, "Record").tap();
  const plot = () =>
    page
      .locator(".plot canvas")
      .first()
      .evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
  const first = await plot();
  await expect.poll(plot).not.toBe(first);
  await button(page, "Pause").tap();
  await button(page, "Resume").waitFor();
  const paused = await plot();
  await button(page, "Push the twin").tap();
  await twin.passes(1.5);
  expect(await plot()).toBe(paused);
  await button(page, "Resume").tap();
  await expect.poll(plot).not.toBe(paused);
  const [header = [], ...rows] = (await downloaded(page, /^Save \d/))
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  expect(rows.length).toBeGreaterThan(50);
  expect(Math.max(...rows.map((row) => Number(row[header.indexOf("pitch_rad")])))).toBeGreaterThan(0.01);
});
