/** The app's parts, made once and wired together. The screens only show and call these. */
import { computed, effect, signal } from "@preact/signals";
import { Bridge } from "./link/bridge";
import { Cancelled } from "./link/session";
import type { Build } from "./engine/messages";
import { PageTwin } from "./link/twin";
import { Procedures } from "./model/procedures";
import { Figure, shapeOf } from "./model/figure";
import { download } from "./model/files";
import { History } from "./model/history";
import { Teleop } from "./model/teleop";
import { Recorder } from "./model/recorder";
import { Robot } from "./model/robot";
import { Spare } from "./model/spare";
import { stored } from "./model/stored";
import { Tuner } from "./model/tuner";
import { messageOf } from "./util";

export const robot = new Robot();
export const tuner = new Tuner(robot);
export const speedLimitMS = stored(
  "speed_limit_m_s",
  0.5,
  (value): value is number => typeof value === "number" && value > 0,
);
export const teleop = new Teleop(robot, tuner.values, speedLimitMS);
export const procedures = new Procedures(robot, tuner, teleop);
export const spare = new Spare(robot);
export const history = new History();
export const figure = new Figure();
export const recorder = new Recorder((lines) => download("teeter", "csv", lines));

/** From the last address of `teeter drive`, for an installed icon and for other tabs. */
export const token = stored("token", "", (value): value is string => typeof value === "string");
export const bridge = new Bridge(token);

export const live = computed(() => robot.phase.value === "live");
/** Whether the robot's settings may be shown and changed. */
export const ready = computed(() => live.value && tuner.loaded.value);
export const simulated = computed(() => robot.transport.value?.simulated);
export const twin = computed(() => simulated.value?.info.value ?? null);
export const pageTwin = computed(() =>
  robot.transport.value instanceof PageTwin ? robot.transport.value : null,
);
export const shape = computed(() => shapeOf(twin.value, tuner.values.value));

/** The one message that is showing. */
export const toast = signal<{ text: string; bad: boolean } | null>(null);

export function tell(text: string): void {
  toast.value = { text, bad: false };
}

export function complain(text: string): void {
  toast.value = { text, bad: true };
}

/** Lets work run, and shows its error if it fails. */
export function attempt(work: Promise<unknown>): void {
  work.catch((error: unknown) => {
    if (!(error instanceof Cancelled)) complain(messageOf(error));
  });
}

/** A procedure that waits for an answer moves nothing, so it goes on waiting. */
export function stop(): void {
  const running = procedures.running.peek();
  if (!robot.transport.peek() || running?.need === "bootloader") return;
  attempt(running?.prompt ? robot.request("Stop", {}) : teleop.halt("Stop"));
}

export async function arm(): Promise<void> {
  await tuner.dropAbandonedTrial();
  await robot.request("Arm", {});
  if (twin.peek()) simulated.peek()?.act({ type: "stand" });
}

/** The robot is told to stop first, since it might otherwise roll on until its timeout. */
export async function disconnect(): Promise<void> {
  if (teleop.active.value) await teleop.halt("Stop").catch(() => undefined);
  robot.disconnect();
}

export async function startTwin(build: Build): Promise<void> {
  const fresh = new PageTwin(build);
  await fresh.started;
  await disconnect();
  robot.connect(fresh);
}

robot.heard.on(({ name, fields }) => {
  if (name !== "Telemetry") return;
  history.add(fields);
  recorder.add(fields);
  if (!twin.peek()) figure.reckon(fields, shape.peek());
});
// The stage already tells of a lost link.
robot.interrupted.on((reason) => live.peek() && tell(reason.message));
effect(() => simulated.value?.posed.on((pose) => figure.see(pose)));

const unfinished = computed(
  () => recorder.seconds.value !== null || procedures.running.value?.need === "bootloader",
);
effect(() => {
  if (!unfinished.value) return;
  const warn = (event: Event): void => event.preventDefault();
  addEventListener("beforeunload", warn);
  return (): void => removeEventListener("beforeunload", warn);
});
