/** What a new user does first, and did not go well once. */
import { expect, test } from "vitest";
import { DEFAULTS } from "../../src/protocol/settings";
import { button, DESKTOP, enter, field, holds, inState, PHONE, shows, tab } from "../support/browser";
import { useRig } from "../support/rig";

const rig = useRig();

test("on short windows the stick is usable, and nothing covers a control", async () => {
  const page = await rig.sim();
  for (const [width, height] of [
    [360, 630],
    [320, 480],
    [568, 320],
    [740, 360],
    [1280, 500],
  ] as const) {
    await page.setViewportSize({ width, height });
    await tab(page, "Tune");
    await enter(page, "Angle Kp", `1e${width}`);
    await tab(page, "Drive");
    await shows(page, "takes a number");
    const pad = await page.getByRole("application").boundingBox();
    expect(Math.min(pad?.width ?? 0, pad?.height ?? 0), `${width}×${height}`).toBeGreaterThanOrEqual(130);
    const covered = await page.evaluate(() =>
      [
        ...document.querySelectorAll(".pad, .limit input, .halts button, nav a, header a, header button"),
      ].flatMap((control) => {
        const { left, right, top, bottom } = control.getBoundingClientRect();
        const isOnTop = (x: number) => control.contains(document.elementFromPoint(x, (top + bottom) / 2));
        return isOnTop(left + 6) && isOnTop(right - 6) ? [] : [control.outerHTML.slice(0, 60)];
      }),
    );
    expect(covered, `${width}×${height}`).toEqual([]);
  }
});

test("after a click, Space stops and the arrows drive; one tap saves what was typed", async () => {
  const page = await rig.sim(DESKTOP);
  await button(page, "Theme: system").click();
  await page.keyboard.press("Space");
  await button(page, "Theme: dark").waitFor();
  const limit = page.getByRole("slider", { name: "Speed limit" });
  await limit.click();
  const chosen = await limit.inputValue();
  await page.keyboard.press("ArrowUp");
  expect(await limit.inputValue()).toBe(chosen);

  await tab(page, "Tune");
  await field(page, "Angle Kp").fill("990");
  await button(page, "Save").click();
  await shows(page, "Saved on the robot.");
  await button(page, "Switch the twin off and on").click();
  await shows(page, "The robot has restarted.");
  await holds(page, "Angle Kp", "990");
});

test("Back to saved leaves it standing, Default gains leaves the limits, and the guide and an import end truly", async () => {
  const page = await rig.sim(DESKTOP);
  const load = (text: string) =>
    page
      .locator("input[type=file]")
      .setInputFiles({ name: "a.toml", mimeType: "text/plain", buffer: Buffer.from(text) });
  await tab(page, "Tune");
  await holds(page, "Angle Kp", String(DEFAULTS.angle_kp));
  await button(page, "Motors off").click();
  await inState(page, "Motors off");
  await load("track_m = 0.18\nmax_lean_rad = 0.3\nangle_kp = 990\n");
  await holds(page, "Angle Kp", "990");
  await button(page, "Default gains").click();
  await shows(page, "1 setting changed");
  await button(page, "Arm").click();
  await inState(page, "Balancing");
  await button(page, "Back to saved").click();
  await shows(page, "but for track_m");
  await page.waitForTimeout(1000);
  expect(await page.locator(".state").innerText()).toBe("Balancing");

  await page.getByRole("radio", { name: "Guide" }).click();
  await enter(page, "Angle Kp", "950");
  for (const name of ["Next: D", "Next: I", "Finish"]) await button(page, name).click();
  await page.getByRole("row", { name: `angle_kp ${DEFAULTS.angle_kp} 950` }).waitFor();

  await button(page, "Motors off").click();
  await inState(page, "Motors off");
  await load("start_held = true\n");
  await shows(page, "1 setting changed");
  await load("start_held = false\n");
  await shows(page, "Nothing has changed. start_held stays on");
});

test("a route refuses a bad distance, keeps its draft in each tab, and ends at a fall in a wait", async () => {
  const twin = await rig.twin();
  const page = await rig.open(twin, DESKTOP);
  const first = "Step 1: Forward, in m";
  await field(page, first).fill("99");
  await button(page, "Run").click();
  await shows(page, "up to 20 m");
  expect(Math.max(...(await twin.passes(1)).map(({ speed_m_s }) => speed_m_s))).toBeLessThan(0.1);

  await field(page, first).fill("0.7");
  await page.reload();
  await holds(page, first, "0.7");
  const [other] = await Promise.all([
    page.waitForEvent("popup"),
    page.evaluate(() => void open(location.href, "_blank", "noopener")),
  ]);
  await holds(other, first, "0.7");
  await enter(other, first, "2");
  await other.close();
  await page.reload();
  await holds(page, first, "0.7");

  for (let left = 3; left > 0; left--) await button(page, "Remove step 1").click();
  await button(page, "Wait").click();
  await enter(page, "Step 1: Wait, in s", "60");
  await button(page, "Run").click();
  await button(page, "Running…").waitFor();
  await page.mouse.move(100, 300);
  await page.mouse.down();
  await page.mouse.move(700, 300);
  await page.mouse.up();
  await shows(page, "The route ended early");
});

test("an address with no token reconnects, and a restarted `teeter drive` asks to pair again", async () => {
  const twin = await rig.twin();
  const page = await rig.open(twin, PHONE);
  const { origin, host } = new URL(twin.url);
  await page.goto(origin);
  await inState(page, "Balancing");
  await twin.end();
  const again = await rig.run("drive", "--sim", "--listen", host);
  await button(page, "Why not?").tap();
  await shows(page, "it has a new token");
  await field(page, "Address of teeter drive").fill(again.firstLine);
  await button(page, "Pair").tap();
  await inState(page, "Balancing");
});

test("a port that never answers is given up, with the likely causes", async () => {
  const { page } = await rig.bench({ kind: "misbuilt", seed: 0 }, "--native");
  await tab(page, "Connect");
  await button(page, "Choose a serial port").tap();
  await button(page, "Why not?").tap();
  await shows(page, "the board is not flashed yet");
  await page.waitForTimeout(2500);
  expect(await page.evaluate(() => window.hardware.opens)).toBe(2);
});
