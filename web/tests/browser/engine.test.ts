/** The page alone, from one file: its own twin, tuning, and why it fell. */
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { DEFAULTS } from "../../src/protocol/settings";
import { button, DESKTOP, enter, field, holds, inState, passed, PHONE, shows, tab } from "../support/browser";
import { useRig } from "../support/rig";

const rig = useRig();
const RELEASED = "../crates/teeter/tests/it/release/stored";

const upload = (page: Page, label: string, name: string, buffer: Buffer) =>
  page.locator(`input[aria-label="${label}"]`).setInputFiles({ name, mimeType: "text/plain", buffer });

test("with no Web Serial the twin runs, falls of a fault, and says why; files open too", async () => {
  const page = await rig.page({ ...PHONE, userAgent: "Mozilla/5.0 (X11; Linux x86_64) Firefox/140" });
  await page.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, "serial"));
  await page.goto(rig.file());
  await shows(page, "This browser has no Web Serial");
  await upload(page, "Your robot file", "mine.toml", Buffer.from("[body]\nmass_kilo = 1\n"));
  await shows(page, /mine.toml, line 2.*mass_kg/);
  await button(page, "Dismiss").tap();
  await upload(
    page,
    "Your robot file",
    "mine.toml",
    Buffer.from("\ufeff[driver]\r\nmicrosteps = 16\r\n", "utf16le"),
  );
  await inState(page, "Balancing");
  await tab(page, "Falls");
  await page.waitForTimeout(3000);
  await page.getByLabel("The sensor unplugged").check();
  await inState(page, "Halted");
  await button(page, "Why did it fall?").tap();
  await shows(page, "The sensor failed");
  expect(await page.locator(".report polyline").count()).toBeGreaterThan(3);

  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Save this fall").tap()]);
  await upload(page, "Open a file", "<b>.toml", readFileSync(await download.path()));
  await shows(page, "<b>.toml: the last fall on record");
  await upload(
    page,
    "Open a file",
    "fall.toml",
    Buffer.from(`\ufeff${readFileSync(`${RELEASED}/fall.toml`, "utf8")}`, "utf16le"),
  );
  await shows(page, "fall.toml: the last fall on record");
  await upload(page, "Open a file", "run.csv", readFileSync(`${RELEASED}/recording.csv`));
  await shows(page, /run.csv, at \d/);
});

test("tuning from the form can be cancelled, and its settings are tried and kept", async () => {
  const page = await rig.sim(DESKTOP);
  await tab(page, "Tune");
  await page.getByRole("radio", { name: "Auto" }).click();
  await page.getByText("Describe your robot").click();
  await enter(page, "Wheels track", "wide");
  await button(page, "Tune from the form").click();
  await shows(page, "takes a number, such as 0.17");
  await enter(page, "Wheels track", "0,2");
  await button(page, "Tune from the form").click();
  await button(page, "Cancel").click();
  await button(page, "Tune from the form").click();
  await button(page, "Try them on the robot").click({ timeout: 60_000 });
  const keep = button(page, "Keep");
  await keep.or(button(page, "I have it")).waitFor();
  if (!(await keep.isVisible())) await button(page, "I have it").click();
  await shows(page, /Before: sway.*After: sway/);
  await keep.click();
  await shows(page, "The new settings are saved");
  await button(page, "Switch the twin off and on").click();
  await page.getByRole("radio", { name: "All" }).click();
  await page.getByText("Wheels", { exact: true }).click();
  await holds(page, "Track", "0.2");
});

test("a procedure leaves a gain unsaved, refuses Save, and gives Undo nothing of its own", async () => {
  const page = await rig.sim(DESKTOP);
  await tab(page, "Tune");
  await enter(page, "Angle Kp", "1001");
  await holds(page, "Angle Kp", "1001");
  await tab(page, "Set up");
  await button(page, "Step 4: Calibrate").click();
  await upload(
    page,
    "Import offsets",
    "notes.txt",
    Buffer.from("Your offsets:\t-1862\t745\t1318\t-49\t49\t-49\n"),
  );
  await button(page, "I have it").click();
  await button(page, "Have it done").waitFor();
  await page.keyboard.press("Space");
  await tab(page, "Tune");
  await button(page, "Save").click();
  await shows(page, "A procedure has the robot");
  await tab(page, "Set up");
  for (const over = page.locator(".report"); !(await over.isVisible());)
    await button(page, "Have it done")
      .click({ timeout: 300 })
      .catch(() => undefined);
  await passed(page);

  await tab(page, "Tune");
  await holds(page, "Angle Kp", "1001");
  await button(page, "Undo").click();
  await holds(page, "Angle Kp", String(DEFAULTS.angle_kp));
  expect(await button(page, "Undo").isEnabled()).toBe(false);
  await enter(page, "Angle Kd", "99");
  await button(page, "Back to saved").click();
  await holds(page, "Angle Kd", String(DEFAULTS.angle_kd));
  await holds(page, "Angle Kp", String(DEFAULTS.angle_kp));
  await page.getByRole("radio", { name: "All" }).click();
  await page.getByText("Sensor", { exact: true }).click();
  expect(await field(page, "Offset gx").inputValue()).toBe("-49");
});

test("a rehearsal begins with a blank twin, which is flashed, and shows what a builder would see", async () => {
  const page = await rig.page();
  await page.addInitScript(() => void (Math.random = () => 0));
  await page.goto(`${rig.file()}#setup`);
  await button(page, "Rehearse on a misbuilt twin").tap();
  await button(page, "Flash").tap();
  for (const task of ["motor_power_off", "unplug_module"])
    await page.locator(`[data-key=${task}] button`).tap();
  await page.getByText("Wrote and verified").waitFor({ timeout: 60_000 });
  await button(page, "Next: Check").tap();
  await button(page, "Check everything").tap();
  await shows(page, "You see: Driver A's STEP goes to D9");
  await page.reload();
  await shows(page, "1. Wiring");
});
