/** Offsets that a calibration is only trying, on a stand-in for a held robot. */
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { MPU_6050, OFFSET_UNITS_PER_G } from "../../src/generated/bringup";
import { ACCEL_COUNTS_PER_G, FLAGS, TICK_HZ, UNSET, type Messages } from "../../src/generated/protocol";
import { Robot } from "../../src/model/robot";
import { Tuner } from "../../src/model/tuner";
import { BY_NAME, DEFINITIONS } from "../../src/protocol/settings";
import type { Bench } from "../../src/setup/bench";
import { calibrate } from "../../src/setup/calibrate";

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

const BIAS_G = 0.2;
const [AX, BALANCE] = [BY_NAME.offset_ax.id, BY_NAME.balance_point_rad.id];

/** It stands level, and its accelerometer reads `BIAS_G` forward until `offset_ax` fixes that. */
function heldRobot() {
  const defaults = DEFINITIONS.map((row): number => row.default);
  const chip = { ram: [...defaults], saved: [...defaults], onTrial: false };
  const revert = () => void Object.assign(chip, { ram: [...chip.saved], onTrial: false });
  const robot = new Robot();
  const tick = () => (Date.now() * TICK_HZ) / 1000;
  function status() {
    const fields = { tick: tick(), mode: "held", flags: chip.onTrial ? FLAGS.TRIAL : 0 };
    return (robot.state.value = robot.status.value = fields as Messages["Status"]);
  }
  function answer(name: string, { id, value, seconds }: Messages["Value"] & Messages["Trial"]) {
    if (name === "Set") chip.ram[id] = value;
    if (name === "Trial") chip.onTrial = seconds > 0;
    if (name === "Save") Object.assign(chip, { saved: [...chip.ram], onTrial: false });
    if (name === "Revert") revert();
    if (name === "Set" || name === "Get")
      robot.heard.emit({ name: "Value", fields: { id, value: chip.ram[id] ?? NaN } });
    return Promise.resolve({ ...status(), sensor_id: MPU_6050, data: new Uint8Array(8) });
  }
  robot.request = answer as unknown as Robot["request"];
  setInterval(() => {
    const offset = chip.ram[AX] === UNSET ? 0 : (chip.ram[AX] ?? NaN);
    const ax = (BIAS_G + offset / OFFSET_UNITS_PER_G) * ACCEL_COUNTS_PER_G;
    const rest = { ay: 0, az: ACCEL_COUNTS_PER_G, gx: 0, gy: 0, gz: 0, temperature: 0 };
    robot.heard.emit({ name: "Sample", fields: { tick: status().tick, ax, ...rest } });
  }, 10);

  /** What a newly opened page has. */
  async function page(atLastPose: () => Promise<void> | void = () => undefined): Promise<Bench> {
    const tuner = new Tuner(robot);
    robot.greeted.emit();
    await vi.advanceTimersByTimeAsync(10);
    return {
      robot,
      tuner,
      signal: new AbortController().signal,
      say: () => undefined,
      ask: () => Promise.reject(new Error("Nothing is asked of a held robot's builder.")),
      place: async (pose) => (pose === "balanced" ? atLastPose() : undefined),
    };
  }

  async function runs(work: Promise<unknown>) {
    await Promise.race([work, vi.advanceTimersByTimeAsync(60_000)]);
  }
  return { chip, revert, page, runs };
}

test("offsets that a closed page was trying are on trial, and the next save does not keep them", async () => {
  const { chip, page, runs } = heldRobot();
  await runs(calibrate(await page(() => new Promise(() => undefined))));
  expect(chip.ram[AX]).not.toBe(UNSET);
  expect(chip.onTrial).toBe(true);

  const { tuner } = await page();
  await tuner.change({ angle_kp: 900 });
  await tuner.save();
  expect([chip.saved[AX], chip.saved[BY_NAME.angle_kp.id]]).toEqual([UNSET, 900]);
});

test("offsets that are undone before the last pose do not bend the balance point", async () => {
  const { chip, revert, page, runs } = heldRobot();
  await runs(calibrate(await page(revert)));
  expect(chip.saved[AX]).toBeCloseTo(-BIAS_G * OFFSET_UNITS_PER_G, -1);
  expect(chip.saved[BALANCE]).toBeCloseTo(0, 2);
});
