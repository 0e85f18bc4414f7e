/** A short list of moves that the robot makes by itself. */
import { CODES, FLAGS, type Mode } from "../generated/protocol";
import { DEG_PER_RAD } from "../util";
import type { Robot } from "./robot";

export const MAX_STEPS = 32;
export const MAX_ROUTES = 24;
export const MAX_NAME = 32;
/** A move that ends this far short of its goal was broken off. */
const SHORT = { travel_m: 0.1, turn_rad: 0.2 };

/** Polls are this far apart only if the link or the page was held up. */
const STALL_MS = 800;

/** Each kind of step: its unit and range, and what one unit does. */
export const KINDS = {
  forward: { label: "Forward", unit: "m", usual: 1, max: 20, travel: 1, turn: 0 },
  back: { label: "Back", unit: "m", usual: 0.5, max: 20, travel: -1, turn: 0 },
  left: { label: "Left", unit: "°", usual: 90, max: 720, travel: 0, turn: 1 / DEG_PER_RAD },
  right: { label: "Right", unit: "°", usual: 90, max: 720, travel: 0, turn: -1 / DEG_PER_RAD },
  wait: { label: "Wait", unit: "s", usual: 1, max: 60, travel: 0, turn: 0 },
} as const;

export interface Step {
  kind: keyof typeof KINDS;
  amount: number;
}

export interface Route {
  name: string;
  steps: Step[];
}

export function isStep(value: unknown): value is Step {
  const { kind, amount } = (value ?? {}) as Partial<Step>;
  return (
    kind !== undefined &&
    Object.hasOwn(KINDS, kind) &&
    typeof amount === "number" &&
    amount > 0 &&
    amount <= KINDS[kind].max
  );
}

export function isRoute(value: unknown): value is Route {
  const { name, steps } = (value ?? {}) as Partial<Route>;
  return typeof name === "string" && Array.isArray(steps) && steps.length <= MAX_STEPS && steps.every(isStep);
}

interface Place {
  x: number;
  y: number;
  heading: number;
}

/** Where the robot is at the start and after each step, in metres: x ahead and y to the left. */
export function places(steps: Step[]): Place[] {
  let at: Place = { x: 0, y: 0, heading: 0 };
  const start = at;
  const after = steps.map(({ kind, amount }) => {
    const [travel, turn] = [amount * KINDS[kind].travel, amount * KINDS[kind].turn];
    at = {
      x: at.x + travel * Math.cos(at.heading),
      y: at.y + travel * Math.sin(at.heading),
      heading: at.heading + turn,
    };
    return at;
  });
  return [start, ...after];
}

/** Runs the steps in turn, and calls `reached` with the index of each as it begins. */
export async function runRoute(
  robot: Robot,
  steps: Step[],
  signal: AbortSignal,
  reached: (index: number) => void,
): Promise<void> {
  for (const [index, { kind, amount }] of steps.entries()) {
    signal.throwIfAborted();
    reached(index);
    if (kind === "wait") await wait(robot, amount, signal);
    else await move(robot, amount * KINDS[kind].travel, amount * KINDS[kind].turn, signal);
  }
}

function checkBalancing(mode: Mode): void {
  if (mode !== "balancing") throw new Error(`The route ended early. ${CODES.Mode[mode].text}`);
}

async function wait(robot: Robot, seconds: number, signal: AbortSignal): Promise<void> {
  const endMs = performance.now() + 1000 * seconds;
  const isOver = ({ mode }: { mode: Mode }): boolean => (checkBalancing(mode), performance.now() >= endMs);
  await robot.until(isOver, Infinity, "", signal);
}

async function move(robot: Robot, travel_m: number, turn_rad: number, signal: AbortSignal): Promise<void> {
  const from = robot.readout.peek();
  await robot.request("Move", { travel_m, turn_rad });
  let [stalled, heardAt] = [false, performance.now()];
  // Even a robot held to 5 cm/s or 0.2 rad/s is there by then.
  const limitMs = 1000 * (15 + 20 * Math.abs(travel_m) + 5 * Math.abs(turn_rad));
  await robot.until(
    ({ mode, flags }) => {
      checkBalancing(mode);
      stalled ||= performance.now() - heardAt > STALL_MS;
      heardAt = performance.now();
      return (flags & FLAGS.BUSY) === 0;
    },
    limitMs,
    "The route ended early: the robot did not get there. Is something in its way?",
    signal,
  );
  // A robot that gives a move up, as it does in a silence, reports the same as one that has arrived.
  const to = robot.readout.peek();
  const lacks = (wanted: number, done: number): number => Math.sign(wanted) * (wanted - done);
  if (
    from &&
    to &&
    (lacks(travel_m, to.travel_m - from.travel_m) > SHORT.travel_m ||
      lacks(turn_rad, to.heading_rad - from.heading_rad) > SHORT.turn_rad)
  ) {
    throw new Error(
      `The route ended early: the robot stopped short. ${stalled ? "It heard nothing from this page for too long." : "Was it pushed, or is something in its way?"}`,
    );
  }
}
