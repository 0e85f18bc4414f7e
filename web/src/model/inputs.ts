/** The keyboard, the gamepad and the page itself, as inputs to drive with. */
import { effect } from "@preact/signals";
import { CENTRE, type Teleop, type Stick } from "./teleop";
import type { Robot } from "./robot";

/** By position, so that WASD is the same four keys on any layout. */
const KEYS: Record<string, keyof typeof WAYS> = {
  ArrowUp: "forward",
  KeyW: "forward",
  ArrowDown: "back",
  KeyS: "back",
  ArrowLeft: "left",
  KeyA: "left",
  ArrowRight: "right",
  KeyD: "right",
};
const WAYS = { forward: [0, 1], back: [0, -1], left: [-1, 0], right: [1, 0] } as const;
/** Buttons of the Gamepad standard mapping. */
const PAD = { stop: 1, forward: 12, back: 13, left: 14, right: 15 };
/** Worn sticks rest further from the middle than a thumb on glass does. */
const PAD_DEAD_ZONE = 0.2;
const PAD_POLL_MS = 16;

function stickOf(ways: (keyof typeof WAYS)[]): Stick {
  return [...new Set(ways)].reduce(({ x, y }, way) => ({ x: x + WAYS[way][0], y: y + WAYS[way][1] }), CENTRE);
}

/** Whether the focused control has its own use for this key. */
function isTaken({ target, code }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.matches("input[type=range], input[type=radio]")) return code.startsWith("Arrow");
  return target.matches("input:not([type=checkbox]), select, dialog *");
}

/** `isAsking` says whether a procedure waits for an answer. */
export function watchKeys(teleop: Teleop, stop: () => void, isAsking: () => boolean): void {
  const down = new Set<string>();
  const update = (): void => teleop.input("keys", stickOf([...down].flatMap((code) => KEYS[code] ?? [])));
  const releaseAll = (): void => {
    down.clear();
    update();
  };
  addEventListener("keydown", (event) => {
    const pressesControl =
      event.target instanceof Element && event.target.matches("button, input, select, summary");
    if (event.code === "Escape") return stop();
    // While the robot moves, the space bar is the stop button wherever the focus is.
    if (event.code === "Space" && ((teleop.active.peek() && !isAsking()) || !pressesControl)) {
      event.preventDefault();
      return event.repeat ? undefined : stop();
    }
    // macOS reports no release of a key while Command is down.
    if (event.metaKey || event.ctrlKey || event.altKey) return releaseAll();
    if (!(event.code in KEYS) || isTaken(event)) return;
    event.preventDefault();
    if (!event.repeat) down.add(event.code);
    update();
  });
  // Only a control that was reached with the keyboard keeps the keys for itself.
  addEventListener("click", ({ detail }) => {
    const focused = document.activeElement;
    const keeps = "button, summary, input[type=range], input[type=radio], input[type=checkbox]";
    if (detail > 0 && focused instanceof HTMLElement && focused.matches(keeps)) focused.blur();
  });
  addEventListener("keyup", (event) => down.delete(event.code) && update());
  addEventListener("blur", releaseAll);
}

export function watchGamepad(teleop: Teleop, stop: () => void): void {
  let timer: ReturnType<typeof setInterval> | undefined;
  let wasStopping = false;
  // An unknown device may rest off centre, so it counts only once it has been seen centred.
  let trusted = false;
  function poll(): void {
    const pad = navigator.getGamepads().find((found) => found?.connected);
    if (!pad) {
      clearInterval(timer);
      return teleop.input("gamepad", CENTRE);
    }
    if (document.hidden) return;
    const pressed = (button: keyof typeof PAD): boolean => pad.buttons[PAD[button]]?.pressed ?? false;
    if (pressed("stop") && !wasStopping) stop();
    wasStopping = pressed("stop");
    const [x = 0, y = 0] = pad.axes;
    const resting = Math.hypot(x, y) < PAD_DEAD_ZONE;
    trusted ||= resting;
    const cross = stickOf((["forward", "back", "left", "right"] as const).filter(pressed));
    if (trusted) teleop.input("gamepad", resting ? cross : { x, y: -y });
  }
  addEventListener("gamepadconnected", () => {
    clearInterval(timer);
    trusted = false;
    timer = setInterval(poll, PAD_POLL_MS);
  });
}

/** Stops the robot when the page that drives it can no longer be seen. */
export function watchPage(teleop: Teleop, stop: () => void): void {
  // A page that only watches must not stop someone else's drive.
  const leave = (): void => (teleop.active.peek() ? stop() : undefined);
  document.addEventListener("visibilitychange", () => document.hidden && leave());
  addEventListener("pagehide", leave);
}

/** Keeps the screen on while a robot is connected. */
export function stayAwake(robot: Robot): void {
  if (!("wakeLock" in navigator)) return;
  effect(() => {
    if (robot.transport.value === null) return;
    let lock: Promise<WakeLockSentinel | null> | undefined;
    // Hiding the page releases the lock. A battery saver may refuse it, which stops nothing else.
    const acquire = (): void => {
      if (!document.hidden) lock = navigator.wakeLock.request("screen").catch(() => null);
    };
    acquire();
    document.addEventListener("visibilitychange", acquire);
    return (): void => {
      document.removeEventListener("visibilitychange", acquire);
      void lock?.then((held) => held?.release());
    };
  });
}
