/** All that makes the robot move, and all that makes it stop. */
import { computed, signal, type Signal } from "@preact/signals";
import type { Messages } from "../generated/protocol";
import { Cancelled, TurnedAway } from "../link/session";
import type { Values } from "../protocol/settings";
import { clamp } from "../util";
import type { Robot } from "./robot";

/** Well inside the shortest silence that is worth setting on the robot. */
const REPEAT_MS = 80;
/** `Drive` has no answer, so letting go is said this many times. */
const REST_REPEATS = 8;
const DEAD_ZONE = 0.1;
const REST: Messages["Drive"] = { speed_rad_s: 0, steering_rad_s: 0 };

/** Right and forward are positive, up to 1. */
export interface Stick {
  x: number;
  y: number;
}
export const CENTRE: Stick = { x: 0, y: 0 };
type Source = "touch" | "keys" | "gamepad";

/** Nothing near the middle, then a curve that leaves room for small corrections. */
function shaped(axis: number): number {
  const beyond = Math.max(0, (Math.abs(clamp(axis, -1, 1)) - DEAD_ZONE) / (1 - DEAD_ZONE));
  return beyond && Math.sign(axis) * beyond * (0.5 + 0.5 * beyond);
}

function commandFor({ x, y }: Stick, limitMS: number, values: Values): Messages["Drive"] {
  const speed = Math.min(limitMS / values.wheel_radius_m, values.max_speed_rad_s);
  // A low limit slows the turns too, but never to a crawl.
  const steering = Math.min(2 + 0.15 * speed, values.max_steering_rad_s);
  return { speed_rad_s: shaped(y) * speed, steering_rad_s: shaped(-x) * steering };
}

const isCentred = ({ x, y }: Stick): boolean => shaped(x) === 0 && shaped(y) === 0;

export class Teleop {
  /** Where the inputs together put the stick. */
  readonly stick = signal(CENTRE);
  /** The name of the route or procedure that is running. */
  readonly job = signal<string | null>(null);
  readonly active = computed(() => this.job.value !== null || !isCentred(this.stick.value));

  readonly #robot: Robot;
  readonly #values: Signal<Values>;
  readonly #limitMS: Signal<number>;
  readonly #held = new Map<Source, Stick>();
  /** Inputs that were held through a stop. Each counts again once it has been let go. */
  readonly #stale = new Set<Source>();
  #abort?: AbortController;
  #restsLeft = 0;
  #sentAt = -Infinity;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(robot: Robot, values: Signal<Values>, limitMS: Signal<number>) {
    this.#robot = robot;
    this.#values = values;
    this.#limitMS = limitMS;
    robot.interrupted.on((reason) => this.letGo(reason));
    // A thumb that stayed down through a fall must not drive off a robot that is being stood up.
    robot.state.subscribe((state) => {
      if (state?.mode !== "balancing" && !isCentred(this.stick.peek())) this.letGo();
    });
  }

  input(source: Source, stick: Stick): void {
    if (isCentred(stick)) {
      this.#stale.delete(source);
      this.#held.delete(source);
    } else if (this.#robot.phase.peek() !== "live" || this.#robot.state.peek()?.mode !== "balancing") {
      this.#stale.add(source);
    } else if (!this.#stale.has(source)) {
      this.#held.set(source, stick);
      this.#abort?.abort(new Cancelled());
    }
    const sum = (axis: keyof Stick): number =>
      clamp(
        [...this.#held.values()].reduce((total, held) => total + held[axis], 0),
        -1,
        1,
      );
    const [was, now] = [this.stick.peek(), { x: sum("x"), y: sum("y") }];
    if (was.x === now.x && was.y === now.y) return;
    this.stick.value = now;
    this.#changed();
  }

  /** Drops every input and ends the job. */
  letGo(reason: Error = new Cancelled()): void {
    for (const source of this.#held.keys()) this.#stale.add(source);
    const wasActive = this.active.peek();
    this.#held.clear();
    this.stick.value = CENTRE;
    this.#abort?.abort(reason);
    if (wasActive) this.#changed();
  }

  async halt(how: "Stop" | "MotorsOff"): Promise<void> {
    const halted = this.#robot.request(how, {});
    this.letGo();
    await halted;
  }

  /** Runs a route or a procedure. Stop, the stick or a lost link aborts `signal`. */
  async run<T>(name: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.job.peek() !== null) throw new Error("Something else is running. Press Stop first.");
    this.letGo();
    this.#abort = new AbortController();
    this.job.value = name;
    this.#changed();
    try {
      return await work(this.#abort.signal);
    } catch (error) {
      const takenOver = error instanceof TurnedAway || !isCentred(this.stick.peek());
      // With the link gone this fails too, and the robot stops by itself in the silence.
      if (!takenOver) await this.#robot.request("Stop", {}).catch(() => undefined);
      throw error;
    } finally {
      this.#abort = undefined;
      this.job.value = null;
    }
  }

  /** Sends at once if the link's pace allows, and letting go at once in any case. */
  #changed(): void {
    this.#restsLeft = REST_REPEATS;
    const waitMs = this.#sentAt + this.#robot.pace.driveGapMs - performance.now();
    if (waitMs <= 0 || isCentred(this.stick.peek())) this.#send();
    else this.#sendIn(waitMs);
  }

  /** During a job the stick is centred; those zeros keep a `Move` alive and a bridge's seat ours. */
  #send(): void {
    const stick = this.stick.peek();
    this.#robot.drive(isCentred(stick) ? REST : commandFor(stick, this.#limitMS.peek(), this.#values.peek()));
    this.#sentAt = performance.now();
    if (this.active.peek() || --this.#restsLeft > 0) this.#sendIn(REPEAT_MS);
  }

  #sendIn(ms: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#send(), ms);
  }
}
