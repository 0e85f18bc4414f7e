/** The spare pins: what each has been set to do from this page, and reading them. */
import { signal } from "@preact/signals";
import {
  A0,
  ECHO_M_PER_COUNT,
  SERVO_0_US,
  SERVO_180_US,
  SONAR_RANGE_M,
  type PinMode,
} from "../generated/protocol";
import { Refused } from "../link/session";
import { sleep } from "../util";
import type { Robot } from "./robot";

const VOLTS_PER_COUNT = 5 / 1024;
/** When nothing comes back, some sonars keep ECHO high for 0.2 s. */
const ECHO_WAITS = 10;
const ECHO_WAIT_MS = 40;
const NO_SONAR = "No sonar answers. Check its TRIG, ECHO, 5 V and ground.";

/** A number is a servo's angle, in degrees. */
export type Use = Exclude<PinMode, "unknown"> | number;

export const labelOf = (pin: number): string => (pin < A0 ? `D${pin}` : `A${pin - A0}`);

export class Spare {
  /** The robot cannot be asked, so another client's changes are not in here. */
  readonly uses = signal<Record<number, Use>>({});
  readonly #robot: Robot;

  constructor(robot: Robot) {
    this.#robot = robot;
    robot.greeted.on(() => (this.uses.value = {}));
  }

  async set(pin: number, use: Use): Promise<void> {
    if (typeof use === "number") {
      const pulse_us = Math.round(SERVO_0_US + ((SERVO_180_US - SERVO_0_US) * use) / 180);
      await this.#robot.request("Servo", { pin, pulse_us });
    } else await this.#robot.request("SetPin", { pin, mode: use });
    this.uses.value = { ...this.uses.value, [pin]: use };
  }

  async read(pin: number): Promise<string> {
    const { high, counts } = await this.#robot.request("ReadPin", { pin });
    return (high ? "High" : "Low") + (pin < A0 ? "" : `, ${(counts * VOLTS_PER_COUNT).toFixed(2)} V`);
  }

  async distance(trigger_pin: number, echo_pin: number): Promise<string> {
    await this.#robot.request("Ping", { trigger_pin, echo_pin }).catch((error: unknown) => {
      throw error instanceof Refused && error.reason === "busy" ? new Error(NO_SONAR) : error;
    });
    for (let waits = 0; waits < ECHO_WAITS; waits++) {
      await sleep(ECHO_WAIT_MS);
      const metres = (await this.#robot.request("GetEcho", {})).counts * ECHO_M_PER_COUNT;
      if (metres) return metres > SONAR_RANGE_M ? "Nothing in range" : `${metres.toFixed(2)} m`;
    }
    throw new Error(NO_SONAR);
  }
}
