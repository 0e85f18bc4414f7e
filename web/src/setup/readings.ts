/** The sensor's mean reading with the robot at rest. */
import {
  BLOCK_SAMPLES,
  IN_HAND_DEG_S,
  IN_HAND_G,
  PATIENCE_MS,
  PROPPED_DEG_S,
  PROPPED_G,
  SET_UP_MS,
  WINDOW_SAMPLES,
} from "../generated/bringup";
import { ACCEL_COUNTS_PER_G, GYRO_COUNTS_PER_DEG_S } from "../generated/protocol";
import type { Sample } from "../protocol/messages";
import { BY_NAME, show } from "../protocol/settings";
import { mean, sleep } from "../util";
import type { Bench } from "./bench";

export type Vector = [number, number, number];
/** In g and in °/s, in the chip's axes. */
export type Reading = Record<"accel" | "gyro", Vector>;
/** How far the readings may wander for the robot to count as still. */
export const STILLNESS = {
  propped: { accel: PROPPED_G, gyro: PROPPED_DEG_S },
  inHand: { accel: IN_HAND_G, gyro: IN_HAND_DEG_S },
};
/** What must do on a slow link. These still bring the noise under 1 mg. */
const FEWEST_SAMPLES = 3 * BLOCK_SAMPLES;

export const vector = (part: (axis: 0 | 1 | 2) => number): Vector => [part(0), part(1), part(2)];
export const minus = (a: Vector, b: Vector): Vector => vector((axis) => a[axis] - b[axis]);
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const worst = (parts: Vector): number => Math.max(...parts.map(Math.abs));

/** The robot's forward and up, in the chip's axes. A mounting's name gives them: `+x+z`. */
export function directions(mounting: number): Record<"forward" | "up", Vector> {
  const name = show(BY_NAME.mounting, mounting);
  const along = (at: number): Vector =>
    vector((axis) => ("xyz"[axis] === name[at + 1] ? Number(`${name[at]}1`) : 0));
  return { forward: along(0), up: along(2) };
}

export function meanOf(samples: Sample[]): Reading {
  const of = (name: keyof Sample): number => mean(samples.map((sample) => sample[name]));
  return {
    accel: vector((axis) => of((["ax", "ay", "az"] as const)[axis]) / ACCEL_COUNTS_PER_G),
    gyro: vector((axis) => of((["gx", "gy", "gz"] as const)[axis]) / GYRO_COUNTS_PER_DEG_S),
  };
}

export function isStill(samples: Sample[], limits: typeof STILLNESS.propped): boolean {
  const blocks = Array.from({ length: samples.length / BLOCK_SAMPLES }, (_, at) =>
    meanOf(samples.slice(at * BLOCK_SAMPLES, (at + 1) * BLOCK_SAMPLES)),
  );
  const spread = (values: number[]): number => Math.max(...values) - Math.min(...values);
  return (["accel", "gyro"] as const).every(
    (part) => worst(vector((axis) => spread(blocks.map((block) => block[part][axis])))) <= limits[part],
  );
}

/** Collects samples until `find` makes something of them; null if it never does. */
export async function follow<T>(
  { robot, signal }: Bench,
  find: (samples: Sample[]) => T | null,
): Promise<T | null> {
  const samples: Sample[] = [];
  const unsubscribe = robot.heard.on(({ name, fields }) => name === "Sample" && samples.push(fields));
  try {
    const elapsedMs = robot.stopwatch();
    while (elapsedMs() < PATIENCE_MS) {
      await sleep(100, signal);
      const found = find(samples);
      if (found !== null) return found;
    }
  } finally {
    unsubscribe();
  }
  if (samples.length < FEWEST_SAMPLES)
    throw new Error("Too few of the sensor's samples arrived. Check its wires with `teeter test imu`.");
  return null;
}

/** Waits for stillness, and gives up with a reason. The robot must be streaming samples. */
export async function atRest(bench: Bench, limits: typeof STILLNESS.propped): Promise<Reading> {
  const count = bench.robot.pace.samplePeriod === 1 ? WINDOW_SAMPLES : FEWEST_SAMPLES;
  await sleep(SET_UP_MS, bench.signal);
  const reading = await follow(bench, (samples) => {
    const latest = samples.slice(-count);
    return latest.length === count && isStill(latest, limits) ? meanOf(latest) : null;
  });
  if (!reading)
    throw new Error("The robot did not keep still. Prop it on a firm floor, away from fans, and try again.");
  return reading;
}
