/** The link is lost, or the page closed, after each step of each procedure. CI takes a seeded slice. */
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { FLAGS } from "../../src/generated/protocol";
import { DEFAULTS, type SettingName, type Values } from "../../src/protocol/settings";
import { sleep } from "../../src/util";
import { follow, type Bench } from "../support/bench";
import { button, inState, tab } from "../support/browser";
import { useRig } from "../support/rig";

const rig = useRig();
/** A pattern for the procedures to take in full. */
const CAMPAIGN = process.env.TEETER_CAMPAIGN;
const AT_ONCE = 6;

const BUILT =
  "[wiring]\na_step_pin = 2\na_dir_pin = 3\nb_step_pin = 4\nb_dir_pin = 10\na_reversed = true\nswapped = true\n[driver]\nmicrosteps = 16\n[sensor]\naccel_bias_g = [0.05, -0.03, 0.04]\ngyro_bias_deg_s = [3, -2, 1]\n";
const OFFSETS = ["offset_ax", "offset_ay", "offset_az", "offset_gx", "offset_gy", "offset_gz"] as const;
const WIRED = `${BUILT}[settings]\nstart_held = true\nswap_motors = false\nmicrosteps = 8\n${OFFSETS.map((name) => `${name} = "unset"\n`).join("")}`;
const UNCHECKED = `${WIRED}a_step_pin = "d9"\na_dir_pin = "d8"\nb_step_pin = "d7"\nb_dir_pin = "d6"\n`;
/** Each of these changes as a whole, or not at all. */
const WHOLES: (readonly SettingName[])[] = [
  OFFSETS,
  ["a_step_pin", "a_dir_pin", "b_step_pin", "b_dir_pin"],
  ["swap_motors", "microsteps"],
  ["speed_kp", "toppling_per_s2", "damper_s"],
];

const onPath = (step: string, start: string) => async (page: Page) => {
  await button(page, new RegExp(`^Step \\d: ${step}`)).tap();
  await button(page, start).tap();
};

const PROCEDURES = {
  flash: { robot: WIRED, start: onPath("Flash", "Flash") },
  doctor: { robot: UNCHECKED, start: onPath("Check", "Check everything") },
  calibrate: { robot: WIRED, start: onPath("Calibrate", "Calibrate") },
  module: { robot: WIRED, start: onPath("Bluetooth", "Set up a module") },
  motors: { robot: WIRED, start: (page: Page) => button(page, "Test the motors").tap() },
  sensor: { robot: WIRED, start: (page: Page) => button(page, "Test the sensor").tap() },
  tune: {
    robot: "[body]\nmass_kg = 1.1\ncom_height_m = 0.1\n",
    async start(page: Page) {
      await inState(page, "Balancing");
      await tab(page, "Tune");
      await page.getByRole("radio", { name: "Auto" }).tap();
      await button(page, "Shake and tune").tap();
    },
  },
};

type Case = [name: keyof typeof PROCEDURES, steps: number, way: "lost" | "closed"];

function expectWhole(before: Values, after: Values, label: string) {
  for (const whole of WHOLES) {
    const changed = whole.filter((name) => before[name] !== after[name]);
    expect(changed, label).toEqual(changed.length > 0 ? whole : []);
  }
}

async function expectAtRest(bench: Bench, balances: boolean, label: string) {
  // A spin brakes after the robot's silence timeout.
  await sleep(1000 * DEFAULTS.silence_timeout_s + (balances ? 5000 : 2500));
  const from = bench.pose();
  await sleep(500);
  if (balances)
    expect([Math.abs(bench.pose().pitch_rad) < 0.1, Math.abs(bench.pose().speed_m_s) < 0.1], label).toEqual([
      true,
      true,
    ]);
  else expect(bench.pose().steps, label).toEqual(from.steps);
}

/** Returns how many steps were done. */
async function interrupt([name, steps, way]: Case) {
  const label = `${name}, ${way} after ${steps} steps`;
  const { bench, page } = await rig.bench({ kind: "file", name, text: PROCEDURES[name].robot }, "--native");
  await sleep(1000);
  const before = await bench.settings();
  await page.getByRole("combobox", { name: "Wiring" }).selectOption("other");
  await button(page, "Next: Flash").tap();
  await button(page, "Choose a serial port").tap();
  if (name === "tune") await bench.carryOut("stand_up");
  await PROCEDURES[name].start(page);
  const done = await follow(page, bench, steps);
  // Into whatever that step began: a wheel turning, a save, or a page of flash.
  await sleep(name === "flash" || name === "tune" ? 3000 : 100 + ((137 * done) % 600));
  if (way === "closed") await page.close();
  else await page.evaluate(() => window.hardware.drop());
  await expectAtRest(bench, name === "tune", label);
  if (way === "lost") expect(await page.locator("progress, .question").count(), label).toBe(0);

  if (name === "flash" && way === "lost") {
    await page.evaluate(() => window.hardware.restore());
    await button(page, "Flash").tap();
    await follow(page, bench);
    await page.getByText("Its settings are as they were.").waitFor();
  }
  await page.context().close();
  if (name !== "flash" && !((await bench.status()).flags & FLAGS.TRIAL))
    expectWhole(before, await bench.settings(), label);
  await bench.command({ type: "restart" });
  await sleep(1200);
  expectWhole(before, await bench.settings(), label);
  await bench.end();
  return done;
}

async function inParallel<T, R>(cases: T[], run: (one: T) => Promise<R>) {
  const [results, entries] = [[] as R[], cases.entries()];
  const work = async () => {
    for (const [at, one] of entries) results[at] = await run(one);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return results;
}

test(
  "nothing is left half-saved, and no wheel left turning",
  { timeout: CAMPAIGN ? 3_600_000 : 120_000 },
  async () => {
    if (!CAMPAIGN) {
      const slice: Case[] = [
        ["motors", 2, "closed"],
        ["motors", 2, "lost"],
        ["doctor", 5, "closed"],
        ["calibrate", 1, "lost"],
        ["tune", 0, "closed"],
      ];
      return expect(await inParallel(slice, interrupt)).toEqual(slice.map(([, steps]) => steps));
    }
    const names = Object.keys(PROCEDURES).filter((name) => name.match(CAMPAIGN)) as Case[0][];
    const counts = await inParallel(names, (name) => interrupt([name, Infinity, "closed"]));
    const cases = names.flatMap((name, at) =>
      Array.from({ length: (counts[at] ?? 0) + 1 }, (_, steps): Case[] => [
        [name, steps, "lost"],
        [name, steps, "closed"],
      ]).flat(),
    );
    await inParallel(cases, interrupt);
    console.log(`${cases.length} interruptions, of procedures with ${counts.join(", ")} steps.`);
  },
);
