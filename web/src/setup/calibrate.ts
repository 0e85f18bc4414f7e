/** The six offsets, and the balance point. `crates/bringup/src/sensor/calibrate.rs` explains the method. */
import {
  MAX_ROUNDS,
  MPU_6050,
  OFFSET_UNITS_PER_DEG_S,
  OFFSET_UNITS_PER_G,
  TOLERANCE_DEG_S,
  TOLERANCE_G,
} from "../generated/bringup";
import { UNSET } from "../generated/protocol";
import { allows, BY_NAME, type Changes } from "../protocol/settings";
import { DEG_PER_RAD } from "../util";
import { hold, restore, store, tryOut, type Bench } from "./bench";
import {
  atRest,
  directions,
  dot,
  minus,
  STILLNESS,
  vector,
  worst,
  type Reading,
  type Vector,
} from "./readings";
import { measureSkew } from "./turn";

type Part = keyof Reading;
/** The registers' content, or null for those that the chip ignores. */
type Offsets = Record<Part, Vector | null>;

const PARTS = ["accel", "gyro"] as const;
const SETTINGS = {
  accel: ["offset_ax", "offset_ay", "offset_az"],
  gyro: ["offset_gx", "offset_gy", "offset_gz"],
} as const;
/** A register's units in a g or a °/s. Bit 0 of the accelerometer's is no part of the offset. */
const REGISTER = {
  accel: { units: OFFSET_UNITS_PER_G, step: 2 },
  gyro: { units: OFFSET_UNITS_PER_DEG_S, step: 1 },
};
const TOLERANCE = { accel: TOLERANCE_G, gyro: TOLERANCE_DEG_S };

function asSettings(offsets: Offsets): Changes {
  return Object.fromEntries(
    PARTS.flatMap((part) => SETTINGS[part].map((name, axis) => [name, offsets[part]?.[axis] ?? UNSET])),
  );
}

/** MPU-6000/6050 Register Map. Every later chip has moved the accelerometer's offsets. */
async function factoryOffsets({ robot }: Bench): Promise<Offsets> {
  async function read(first: number, stride: number): Promise<Vector> {
    const { data } = await robot.request("SensorRead", { register: first, len: 2 * stride + 2 });
    return vector((axis) => new DataView(data.buffer).getInt16(axis * stride));
  }
  const isOriginal = (await robot.request("Hello", {})).sensor_id === MPU_6050;
  return { accel: await (isOriginal ? read(0x06, 2) : read(0x77, 3)), gyro: await read(0x13, 2) };
}

/** What the sensor reads beyond what an upright robot at rest should. */
async function errors(bench: Bench): Promise<Reading> {
  const { accel, gyro } = await atRest(bench, STILLNESS.propped);
  const { up } = directions(bench.tuner.values.peek().mounting);
  // A clone's bias alone can look like a tilt of 30°.
  if (dot(accel, up) < 1.4 * worst(vector((axis) => (up[axis] ? 0 : accel[axis])))) {
    throw new Error(
      "The sensor says that the robot is not upright. If it is, `teeter doctor` will find how the sensor is mounted.",
    );
  }
  return { accel: minus(accel, up), gyro };
}

function corrected(part: Part, offsets: Vector, error: Vector): Vector {
  const { units, step } = REGISTER[part];
  return vector((axis) => {
    const moved = offsets[axis] - step * Math.round((error[axis] * units) / step);
    return Math.abs(moved) < -UNSET ? moved : offsets[axis];
  });
}

async function measureOffsets(bench: Bench): Promise<Offsets> {
  bench.say("Waiting for the robot to be still. Leave it alone.");
  await tryOut(bench, asSettings({ accel: null, gyro: null }));
  let left = await errors(bench);
  const offsets = await factoryOffsets(bench);
  for (let round = 1; round <= MAX_ROUNDS; round++) {
    bench.say(`Measuring the offsets, round ${round}. Leave it alone.`);
    for (const part of PARTS) offsets[part] &&= corrected(part, offsets[part], left[part]);
    await tryOut(bench, asSettings(offsets));
    const earlier = left;
    left = await errors(bench);
    if (PARTS.every((part) => !offsets[part] || worst(left[part]) <= TOLERANCE[part])) return offsets;
    for (const part of PARTS) {
      const moved = Math.hypot(...minus(left[part], earlier[part]));
      if (worst(earlier[part]) > 4 * TOLERANCE[part] && moved < 0.2 * Math.hypot(...earlier[part]))
        offsets[part] = null;
    }
  }
  throw new Error("The readings did not settle. Prop the robot on a firm floor, and try again.");
}

/** Moves the accelerometer's offsets to the gyro's vertical. Returns whether it could. */
async function align(bench: Bench, offsets: Offsets): Promise<boolean> {
  const skew = offsets.accel && (await measureSkew(bench));
  if (!offsets.accel || !skew) return false;
  offsets.accel = corrected("accel", offsets.accel, skew);
  await tryOut(bench, asSettings(offsets));
  return true;
}

async function measureBalancePoint(bench: Bench, offsets: Offsets): Promise<number> {
  await bench.place("balanced");
  // While the builder was busy, a restart or the trial's end may have undone them.
  await tryOut(bench, asSettings(offsets));
  bench.say("Measuring the balance point. Keep it there.");
  const { accel } = await atRest(bench, STILLNESS.inHand);
  const { forward, up } = directions(bench.tuner.values.peek().mounting);
  const pitchRad = Number(Math.atan2(-dot(accel, forward), dot(accel, up)).toFixed(4)) + 0;
  if (!allows(BY_NAME.balance_point_rad, pitchRad)) {
    throw new Error(
      `It was held ${Math.abs(pitchRad * DEG_PER_RAD).toFixed(0)}° from upright. If it balances there, move the battery.`,
    );
  }
  return pitchRad;
}

export async function calibrate(bench: Bench): Promise<string> {
  if (bench.robot.slow.peek())
    throw new Error("This needs the line at 115200 baud, and the robot's runs at 9600. Unplug its module, and connect it by USB.");
  await hold(bench, "upright");
  const values = bench.tuner.values.peek();
  const before = Object.fromEntries(
    PARTS.flatMap((part) => SETTINGS[part].map((name) => [name, values[name]])),
  );
  let offsets: Offsets, aligned: boolean, balanceRad: number;
  try {
    await bench.robot.stream("samples");
    offsets = await measureOffsets(bench);
    aligned = await align(bench, offsets);
    balanceRad = await measureBalancePoint(bench, offsets);
  } finally {
    // They were only tried so far, so whatever failed leaves the robot as it was.
    await Promise.allSettled([restore(bench, before), bench.robot.stream("telemetry")]);
  }
  await store(bench, { ...asSettings(offsets), balance_point_rad: balanceRad });
  const shown = PARTS.map((part) => offsets[part]?.join(", ") ?? "ignored by this chip");
  const caveat = aligned ? "" : " No level turn was seen, so the sensor is taken to be level.";
  return `Saved. It balances at ${(balanceRad * DEG_PER_RAD).toFixed(1)}°. Accelerometer offsets: ${shown[0]}. Gyro offsets: ${shown[1]}.${caveat}`;
}
