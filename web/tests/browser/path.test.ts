import { expect, test } from "vitest";
import { follow } from "../support/bench";
import { button, fingers, inState, passed, shows } from "../support/browser";
import { useRig } from "../support/rig";

const rig = useRig();

test(
  "one file takes a blank, misbuilt robot on the image through flashing and set-up to driving",
  { timeout: 420_000 },
  async () => {
    // It has an old Nano's bootloader, and its motors on pins of its own.
    const { bench, page } = await rig.bench({ kind: "misbuilt", seed: 4 });
    expect(bench.tier).toBe("image");
    const requests: string[] = [];
    page.on(
      "request",
      (request) => void (/^(data|blob|file):/.test(request.url()) || requests.push(request.url())),
    );
    async function step(next: string, start: string) {
      await button(page, `Next: ${next}`).tap();
      if (next === "Flash") await button(page, "Choose a serial port").tap();
      await button(page, start).tap();
      await follow(page, bench);
      await passed(page);
    }

    await page.getByRole("combobox", { name: "Wiring" }).selectOption("other");
    await step("Flash", "Flash");
    await step("Check", "Check everything");
    await shows(page, "9 of 9 checks passed");

    // It is left here, and resumed.
    await page.reload();
    await shows(page, "3. Check");
    await button(page, "Choose a serial port").tap();
    await step("Calibrate", "Calibrate");

    await button(page, "Next: Bluetooth").tap();
    for (const task of ["plug_module", "power_cycle", "power_cycle"]) await bench.carryOut(task);
    await page.getByRole("link", { name: "Connect through the module" }).tap();
    await button(page, "Choose a serial port").tap();
    await page.getByRole("link", { name: "Set up", exact: true }).tap();
    await button(page, "Test the link").tap();
    await follow(page, bench);
    await passed(page);

    await button(page, "Next: Stand").tap();
    await button(page, "Let it stand").tap();
    await bench.carryOut("stand_up");
    await button(page, "Drive it").tap();
    await inState(page, "Balancing");
    await expect.poll(() => bench.pose().held).toBe(false);
    const thumb = await fingers(page);
    for (const way of [1, -1]) {
      await thumb.stick(0, way);
      await expect.poll(() => way * bench.pose().speed_m_s).toBeGreaterThan(0.4);
      await thumb.lift();
    }
    expect(Math.abs(bench.pose().pitch_rad)).toBeLessThan(0.4);
    expect({ requests, breaches: await page.evaluate(() => window.hardware.breaches) }).toEqual({
      requests: [],
      breaches: [],
    });
  },
);
