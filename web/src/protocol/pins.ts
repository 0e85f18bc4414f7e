/** The settings that name pins. */
import { BY_NAME, show, type Changes, type Values } from "./settings";

const OF_MOTORS = [
  "a_step_pin",
  "a_dir_pin",
  "b_step_pin",
  "b_dir_pin",
  "enable_pin",
  "b_enable_pin",
] as const;
const ALL = [...OF_MOTORS, "battery_pin"] as const;

export const namesMotorPin = (changes: Changes): boolean => OF_MOTORS.some((name) => name in changes);

/** Whether a setting names the pin with this label. */
export const hasJob = (values: Values, label: string): boolean =>
  ALL.some((name) => show(BY_NAME[name], values[name]) === label.toLowerCase());

/** Throws if the changes would leave two jobs on one pin. The robot sees them one at a time, and cannot tell. */
export function checkPins(present: Values, changes: Changes): void {
  if (!ALL.some((name) => name in changes)) return;
  const users = new Map<string, string>();
  for (const name of ALL) {
    const pin = show(BY_NAME[name], changes[name] ?? present[name]);
    const other = users.get(pin);
    if (other && pin !== "none")
      throw new Error(
        `\`${other}\` and \`${name}\` would both be ${pin.toUpperCase()}. Move one to a free pin first, or choose a board's preset.`,
      );
    users.set(pin, name);
  }
}
