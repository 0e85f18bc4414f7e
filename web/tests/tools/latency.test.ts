/** `npm run bench`: the time from a move of the stick to a changed step rate, on loopback. */
import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sleep } from "../../src/util";
import { fingers, pointOf } from "../support/browser";
import { useRig } from "../support/rig";

const TRIALS = 20;
/** Rolling straight, the wheels' counts stay within one step of each other. */
const APART_STEPS = 2;

const rig = useRig({ fullFrameRate: true });

test("from stick to changed step rate takes under 50 ms", { timeout: 300_000 }, async () => {
  // The ramp does not change when the rate starts to change, only how soon that can be counted.
  writeFileSync(rig.path("brisk.toml"), "[settings]\ndrive_accel_rad_s2 = 200\n");
  const twin = await rig.twin("--robot", rig.path("brisk.toml"));
  const page = await rig.open(twin);
  const [thumb, pad] = [await fingers(page), page.getByRole("application")];
  const [straight, aside] = [await pointOf(pad, 0, 0.5), await pointOf(pad, -0.35, 0.5)];
  const lead = ({ steps: [left, right] }: { steps: [number, number] }) => right - left;
  await thumb.touch("touchStart", straight);
  await twin.passes(2);

  const times = [];
  for (let trial = 0; trial < TRIALS; trial++) {
    const before = Math.max(...(await twin.passes(0.2)).map(lead));
    await sleep((trial * 37) % 80);
    const [from, movedAt] = [twin.poses.length, Date.now()];
    await thumb.touch("touchMove", aside);
    await twin.passes(0.2);
    times.push(
      (twin.poses.slice(from).find((pose) => lead(pose) >= before + APART_STEPS)?.seenAt ?? Infinity) -
        movedAt,
    );
    await thumb.touch("touchMove", straight);
    await twin.passes(0.4);
  }
  times.sort((a, b) => a - b);
  const median = times[TRIALS / 2];
  console.log(
    `Stick to steps, ${TRIALS} trials: least ${times[0]} ms, median ${median} ms, greatest ${times.at(-1)} ms.`,
  );
  expect(median).toBeLessThan(50);
});
