import { expect, test } from "vitest";
import { button, DESKTOP, enter, fingers, inState, pointOf, shows, tab } from "../support/browser";
import { useRig } from "../support/rig";
import type { Twin } from "../support/twin";

const rig = useRig();

/** Along its heading and about the vertical, over the next quarter second. */
async function motion(twin: Twin) {
  const from = twin.pose();
  await twin.passes(0.25);
  const to = twin.pose();
  const seconds = to.time_s - from.time_s;
  const ahead = (to.x_m - from.x_m) * Math.cos(to.yaw_rad) + (to.y_m - from.y_m) * Math.sin(to.yaw_rad);
  return { speed: ahead / seconds, turn: (to.yaw_rad - from.yaw_rad) / seconds };
}
const speed = (twin: Twin) => expect.poll(async () => (await motion(twin)).speed);
const turn = (twin: Twin) => expect.poll(async () => (await motion(twin)).turn);

test("a thumb drives the twin four ways, and letting go stops it", async () => {
  const twin = await rig.twin();
  const thumb = await fingers(await rig.open(twin));
  for (const [x, y, wanted] of [
    [0, 1, { speed: 0.5, turn: 0 }],
    [0, -1, { speed: -0.5, turn: 0 }],
    [-1, 0, { speed: 0, turn: 1.8 }],
    [1, 0, { speed: 0, turn: -1.8 }],
  ] as const) {
    await thumb.stick(x, y);
    await expect
      .poll(() => motion(twin))
      .toEqual({
        speed: expect.closeTo(wanted.speed, 1) as number,
        turn: expect.closeTo(wanted.turn, 0.5) as number,
      });
    await thumb.lift();
    await twin.stands();
  }
});

test("closing the page at speed stops the twin upright", async () => {
  const twin = await rig.twin();
  const page = await rig.open(twin);
  // With this, neither the robot's own timeout nor a slow test can stand in for the stop.
  await page.goto(`${twin.url}#tune`);
  await page.getByRole("radio", { name: "All" }).tap();
  await page.getByText("Link", { exact: true }).tap();
  await enter(page, "Silence timeout", "60");
  await page.goto(`${twin.url}#drive`);
  await page.getByRole("slider", { name: "Speed limit" }).fill("19");
  await (await fingers(page)).stick(0, 1);
  await speed(twin).toBeGreaterThan(0.9);
  await page.close();
  const closed = twin.pose();
  await twin.stands();
  // From 0.95 m/s the ramp takes 0.63 m, and the speed loop and the link lag it by up to a second.
  expect(twin.pose().x_m - closed.x_m).toBeLessThan(1.6);
});

test("hiding the page, a second finger on Stop, or another client's stop ends a drive that the thumb still holds", async () => {
  const twin = await rig.twin();
  const page = await rig.open(twin);
  const hand = await fingers(page);
  // A headless page is never hidden, so this says so as the browser would.
  const hide = (hidden: boolean) =>
    page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, hidden);
  const ways = [
    () => hide(true).then(() => hide(false)),
    async (thumb: { x: number; y: number }) =>
      hand.touch("touchStart", thumb, await pointOf(button(page, "Stop"))),
    () => Promise.resolve(twin.pressStop()).then(() => shows(page, "Someone else pressed stop")),
  ];
  for (const halt of ways) {
    const thumb = await hand.stick(0, 1);
    await speed(twin).toBeGreaterThan(0.2);
    await halt(thumb);
    await hand.touch("touchMove", { x: thumb.x + 2, y: thumb.y });
    await twin.stands();
    await hand.lift();
  }
});

test("the keyboard and a gamepad drive, the screen stays awake, and a second page may only stop", async () => {
  const twin = await rig.twin();
  const page = await rig.page(DESKTOP);
  await page.addInitScript(() => {
    const request = (kind: string) =>
      Promise.resolve({ release: () => (sessionStorage.lock = ""), kind: (sessionStorage.lock = kind) });
    Object.defineProperty(navigator, "wakeLock", { value: { request } });
  });
  await page.goto(twin.url);
  await twin.stands();
  await inState(page, "Balancing");
  expect(await page.evaluate(() => sessionStorage.getItem("lock"))).toBe("screen");

  const pad = (axes: number[], stop = false) =>
    page.evaluate(
      (state) => {
        const fresh = !Object.hasOwn(navigator, "getGamepads");
        navigator.getGamepads = () => [
          { connected: true, axes: state.axes, buttons: [{}, { pressed: state.stop }] } as unknown as Gamepad,
        ];
        if (fresh) dispatchEvent(new Event("gamepadconnected"));
      },
      { axes, stop },
    );
  await pad([0, 0]);
  await page.keyboard.down("ArrowUp");
  await speed(twin).toBeGreaterThan(0.2);
  await page.keyboard.press("Space");
  await twin.stands();
  await page.keyboard.up("ArrowUp");

  await pad([1, 0]);
  await turn(twin).toBeLessThan(-1);
  await pad([1, 0], true);
  await twin.stands();
  await pad([0, 0]);

  const other = await rig.page();
  await other.goto(twin.url);
  await page.keyboard.down("KeyA");
  await inState(other, "Someone else is driving");
  await inState(other, "Balancing");
  await (await fingers(other)).stick(1, 0);
  await shows(other, "Someone else is driving.");
  await other.getByRole("radio", { name: "Route" }).click();
  await button(other, "Run").click();
  await twin.passes(1);
  await turn(twin).toBeGreaterThan(1);
  await other.close();
  await turn(twin).toBeGreaterThan(1);
});

test("a finger pushes the twin over, and it can be stood up, switched off and armed", async () => {
  const twin = await rig.twin();
  const page = await rig.open(twin);
  const [finger, scene] = [await fingers(page), page.getByRole("img", { name: "The robot in 3D" })];
  await finger.touch("touchStart", await pointOf(scene, -0.9));
  await finger.touch("touchMove", await pointOf(scene, 0.9));
  await shows(page, /Let go to push: 2\.\d+ N·s/);
  await finger.lift();
  await expect.poll(() => twin.pose().pitch_rad).toBeGreaterThan(1);
  await tab(page, "Falls");
  await shows(page, /^Code \d/);
  // On a busy computer this tap can go astray. It is repeated only while no hand has come.
  for (let taps = 0; taps < 3 && !twin.pose().held; taps++) {
    await button(page, "Stand it up").tap();
    await twin.passes(0.7);
  }
  await inState(page, "Balancing");
  await twin.stands();

  await button(page, "Motors off").tap();
  await inState(page, "Motors off");
  await button(page, "Arm").tap();
  await inState(page, "Balancing");
  await twin.stands();
});

test("a route is composed, kept across a reload, run, and ended by Stop or by a page that is held up", async () => {
  const twin = await rig.twin();
  const page = await rig.open(twin);
  await page.getByRole("radio", { name: "Route" }).tap();
  await enter(page, "Step 1: Forward, in m", "1e9");
  await shows(page, "up to 20 m");
  await enter(page, "Step 1: Forward, in m", "0,3");
  await button(page, "Remove step 3").tap();
  await page.getByPlaceholder("Name").fill("<i>Corner</i>");
  await button(page, "Save route").tap();
  await button(page, "Back").tap();
  await page.reload();
  await page.getByRole("radio", { name: "Route" }).tap();
  await button(page, "<i>Corner</i>").tap();

  const start = twin.pose();
  await button(page, "Run").tap();
  await shows(page, "The route is done.");
  await twin.stands();
  expect(twin.pose().x_m - start.x_m).toBeCloseTo(0.3, 1.5);
  expect(twin.pose().yaw_rad - start.yaw_rad).toBeCloseTo(Math.PI / 2, 1);

  await enter(page, "Step 1: Forward, in m", "10");
  await button(page, "Run").tap();
  await speed(twin).toBeGreaterThan(0.2);
  await button(page, "Stop").tap();
  const stopped = twin.pose();
  await twin.stands();
  expect(twin.pose().y_m - stopped.y_m).toBeLessThan(1);
  expect(twin.pose().yaw_rad - start.yaw_rad).toBeCloseTo(Math.PI / 2, 1);

  // The robot stops in the silence. The page must neither blame the link nor go on to the turn.
  await button(page, "Run").tap();
  await speed(twin).toBeGreaterThan(0.2);
  await page.evaluate(() => {
    for (const began = performance.now(); performance.now() - began < 2000;);
  });
  await shows(page, "the robot stopped short");
  await twin.stands();
  expect(twin.pose().yaw_rad - start.yaw_rad).toBeCloseTo(Math.PI / 2, 1);
});
