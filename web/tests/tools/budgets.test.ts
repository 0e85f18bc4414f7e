/** `npm run bench`: the page's own twin and tuner against the wall clock. */
import { expect, test } from "vitest";
import { button, DESKTOP, inState, tab } from "../support/browser";
import { useRig } from "../support/rig";

const rig = useRig({ fullFrameRate: true });

test("the twin keeps real time with the processor slowed four times", async () => {
  const page = await rig.page();
  // Chromium slows only the page's own thread, so the worker's share of the time is measured too.
  await page.addInitScript(() => {
    const seen = Object.assign(window, { twinS: 0 });
    window.Worker = class extends Worker {
      constructor(address: string | URL) {
        super(address);
        this.addEventListener(
          "message",
          ({ data }: MessageEvent<{ pose?: { time_s: number } }>) =>
            (seen.twinS = data.pose?.time_s ?? seen.twinS),
        );
        Object.assign(window, { engine: this });
      }
    };
  });
  await page.goto(`${rig.file()}#sim`);
  await inState(page, "Balancing");
  const clocks = () =>
    page.evaluate(() => [(window as unknown as { twinS: number }).twinS, performance.now() / 1000] as const);
  async function speed(work: () => Promise<unknown>) {
    const from = await clocks();
    await work();
    const to = await clocks();
    return (to[0] - from[0]) / (to[1] - from[1]);
  }
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  await page.keyboard.down("KeyW");
  const slowed = await speed(() => page.waitForTimeout(8000));
  await devtools.send("Emulation.setCPUThrottlingRate", { rate: 1 });
  const flatOut = await speed(async () => {
    const [from] = await clocks();
    await page.evaluate(() =>
      (window as unknown as { engine: Worker }).engine.postMessage(
        new TextEncoder().encode('{"type":"advance","seconds":60}'),
      ),
    );
    await expect.poll(async () => (await clocks())[0]).toBeGreaterThan(from + 60);
  });
  console.log(
    `The twin: ${slowed.toFixed(3)} of real time when slowed, and ${flatOut.toFixed(0)} times real time flat out.`,
  );
  expect([slowed > 0.98, flatOut > 4]).toEqual([true, true]);
});

test("tuning from the form takes under 30 s, and Stop answers meanwhile", async () => {
  const page = await rig.sim(DESKTOP);
  await tab(page, "Tune");
  await page.getByRole("radio", { name: "Auto" }).click();
  const began = Date.now();
  await button(page, "Tune from the form").click();
  await page.waitForTimeout(2000);
  const stopMs = await page.evaluate(async () => {
    const [pressed, state] = [performance.now(), document.querySelector(".state")];
    document.querySelector(".motors-off")?.dispatchEvent(new PointerEvent("pointerdown"));
    while (state?.textContent !== "Motors off") await new Promise((resolve) => setTimeout(resolve, 2));
    return performance.now() - pressed;
  });
  await button(page, "Try them on the robot").waitFor({ timeout: 80_000 });
  const seconds = (Date.now() - began) / 1000;
  console.log(
    `Tuning took ${seconds.toFixed(1)} s. Meanwhile the robot's answer to Motors off showed in ${stopMs.toFixed(0)} ms.`,
  );
  expect([seconds < 30, stopMs < 250]).toEqual([true, true]);
});
