/** The app's parts, made once and wired together. The screens only show and call these. */
import { computed, effect, signal } from "@preact/signals";
import { Bridge } from "./link/bridge";
import { Cancelled } from "./link/session";
import { Figure, shapeOf } from "./model/figure";
import { download } from "./model/files";
import { History } from "./model/history";
import { Teleop } from "./model/teleop";
import { Recorder } from "./model/recorder";
import { Robot } from "./model/robot";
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
export const history = new History();
export const figure = new Figure();
export const recorder = new Recorder((lines) => download("teeter", "csv", lines));

/** The way to `teeter drive`, if that served this page. */
export const bridge = new URLSearchParams(location.search).has("token") ? new Bridge(location.href) : null;
export const live = computed(() => robot.phase.value === "live");
/** Whether the robot's settings may be shown and changed. */
export const ready = computed(() => live.value && tuner.loaded.value);
export const twin = computed(() => (bridge && robot.transport.value === bridge ? bridge.twin.value : null));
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

export function stop(): void {
  if (robot.transport.peek()) attempt(teleop.halt("Stop"));
}

robot.heard.on(({ name, fields }) => {
  if (name !== "Telemetry") return;
  history.add(fields);
  recorder.add(fields);
  if (!twin.peek()) figure.reckon(fields, shape.peek());
});
// The stage already tells of a lost link.
robot.interrupted.on((reason) => live.peek() && tell(reason.message));
bridge?.posed.on((pose) => figure.see(pose));

const recording = computed(() => recorder.seconds.value !== null);
effect(() => {
  if (!recording.value) return;
  const warn = (event: Event): void => event.preventDefault();
  addEventListener("beforeunload", warn);
  return (): void => removeEventListener("beforeunload", warn);
});
