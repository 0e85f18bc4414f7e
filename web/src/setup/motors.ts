/** Finds which motor turns which wheel, which way and how far, and then proves it. */
import {
  FULL_STEPS,
  PROBE_STEPS,
  PROBE_STEPS_PER_S,
  PROBE_STEPS_PER_S2,
  TURNS_PER_S,
} from "../generated/bringup";
import { FLAGS, PRESETS, type Messages } from "../generated/protocol";
import type { Changes, Values } from "../protocol/settings";
import { hold, store, type Bench } from "./bench";

const MOTORS = ["Motor A", "Motor B"] as const;
/** How far the probe turns a wheel, for each setting of the jumpers. */
const TURNS: [label: string, microsteps: number][] = [
  ["8", 1],
  ["4", 2],
  ["2", 4],
  ["1", 8],
  ["½", 16],
  ["¼", 32],
  ["⅛", 64],
];

type Plugs = Pick<Values, "swap_motors" | "reverse_left" | "reverse_right">;
/** Directions of motors A and B, where 1 is DIR high. */
type Ways = [a: number, b: number];

/** What one motor did with DIR high. */
export interface Seen {
  side: "left" | "right";
  reversed: boolean;
  microsteps: number;
}

const flipped = (way: number, reversed: number): number => (reversed && way ? -way : way);

/** The wheels to ask for, so that the motors move so, when the firmware believes in `plugs`. */
export function wheelsFor(plugs: Plugs, [a, b]: Ways): Record<"left" | "right", number> {
  const [left, right] = plugs.swap_motors ? [b, a] : [a, b];
  return { left: flipped(left, plugs.reverse_left), right: flipped(right, plugs.reverse_right) };
}

/** The motors' directions that roll both wheels one way, on a robot that has `plugs`. */
export function motorsFor(plugs: Plugs, way: number): Ways {
  const [left, right] = [flipped(way, plugs.reverse_left), flipped(way, plugs.reverse_right)];
  return plugs.swap_motors ? [right, left] : [left, right];
}

export function deduce(a: Seen | null, b: Seen | null): Plugs & Pick<Values, "microsteps"> {
  if (!a && !b)
    throw new Error(
      "Neither motor does anything. First check the pins in the settings, or choose your board's preset. Then switch the motors' power on, and check that each driver's RESET is joined to its SLEEP.",
    );
  if (!a || !b)
    throw new Error(
      `${MOTORS[a ? 1 : 0]} does nothing. With the power off, check its plug, its STEP wire and its driver.`,
    );
  if (a.side === b.side)
    throw new Error("Both motors turn the same wheel. Check the STEP wires, and their pins in the settings.");
  if (a.microsteps !== b.microsteps)
    throw new Error("The wheels turn by different amounts. Set both drivers' microstep jumpers alike.");
  const [left, right] = a.side === "left" ? [a, b] : [b, a];
  return {
    swap_motors: Number(a.side === "right"),
    reverse_left: Number(left.reversed),
    reverse_right: Number(right.reversed),
    microsteps: a.microsteps,
  };
}

interface Showing<T> {
  announcement: string;
  ways: Ways;
  pace: Pick<Messages["Spin"], "steps" | "steps_per_s">;
  question: string;
  answers: [label: string, value: T][];
}

/** Announces a movement, makes it and asks what was seen, again if the builder missed it. */
async function show<T>(
  bench: Bench,
  { announcement, ways, pace, question, answers }: Showing<T>,
): Promise<T> {
  const { robot, tuner, signal } = bench;
  await bench.ask(announcement, [["Go", true]]);
  for (;;) {
    bench.say("Watch the wheels.");
    await robot.request("Spin", {
      ...wheelsFor(tuner.values.peek(), ways),
      ...pace,
      steps_per_s2: Math.max(PROBE_STEPS_PER_S2, 4 * pace.steps_per_s),
    });
    const limitMs = 1000 * (10 + (2 * pace.steps) / pace.steps_per_s);
    await robot.until(
      ({ flags }) => !(flags & FLAGS.BUSY),
      limitMs,
      "The wheels did not stop in time.",
      signal,
    );
    const answer = await bench.ask<T | null>(question, [...answers, ["Show me again", null]]);
    if (answer !== null) return answer;
  }
}

async function probe(bench: Bench, motor: 0 | 1): Promise<Seen | null> {
  const name = MOTORS[motor];
  const side = await show(bench, {
    announcement: `${name} will run for ${PROBE_STEPS / PROBE_STEPS_PER_S} s. Watch which wheel turns, which way, and how far.`,
    ways: [1 - motor, motor],
    pace: { steps: PROBE_STEPS, steps_per_s: PROBE_STEPS_PER_S },
    question: "Which wheel turned, seen from behind the robot?",
    answers: [
      ["Left", "left"],
      ["Right", "right"],
      ["Both", "both"],
      ["Neither", "neither"],
      ["It only buzzed", "buzzed"],
    ] as const,
  });
  if (side === "neither") return null;
  if (side === "both") throw new Error(`${name} turns both wheels. Check that the STEP wires do not touch.`);
  if (side === "buzzed")
    throw new Error(
      `${name} only buzzes. With the power off, check that each coil has its own pair of the driver's pins.`,
    );
  const reversed = await bench.ask("Which way would it have rolled the robot?", [
    ["Forward", false],
    ["Backward", true],
  ]);
  return { side, reversed, microsteps: await bench.ask("About how many turns did it make?", TURNS) };
}

export async function testMotors(bench: Bench): Promise<string> {
  await hold(bench, "lifted");
  if (!bench.tuner.values.peek().pins_confirmed) {
    const boards = PRESETS.slice(1).map(({ name, changes }): [string, Changes] => [name, changes]);
    const pins = await bench.ask("Whose wiring has it?", [["As set: at first, the paper's", {}], ...boards]);
    await store(bench, { ...pins, pins_confirmed: 1 });
  }
  const found = deduce(await probe(bench, 0), await probe(bench, 1));
  const steps = FULL_STEPS * found.microsteps;
  for (const [way, word, remedy] of [
    [1, "forward", "Check the drivers' current, and run the test again."],
    [-1, "backward", "Check the DIR wires, and their pins in the settings."],
  ] as const) {
    const did = await show(bench, {
      announcement: `Both wheels will make one turn ${word}.`,
      ways: motorsFor(found, way),
      pace: { steps, steps_per_s: Math.max(TURNS_PER_S * steps, PROBE_STEPS_PER_S) },
      question: `Did both make exactly one turn ${word}?`,
      answers: [
        ["Yes", true],
        ["No", false],
      ],
    });
    if (!did) throw new Error(`The wheels did not both turn ${word}, so nothing was stored. ${remedy}`);
  }
  await store(bench, found);
  const reversed = ["neither wheel is", "the left wheel is", "the right wheel is", "both wheels are"][
    found.reverse_left + 2 * found.reverse_right
  ];
  return `Saved. Motor A is on the ${found.swap_motors ? "right" : "left"}, ${reversed} reversed, and a turn has ${steps} steps.`;
}
