/** Getting up from the skid, and parking on it. */
import { CODES, FLAGS, type Messages, type Mode } from "../generated/protocol";
import { Refused } from "../link/session";
import type { Values } from "../protocol/settings";
import { sleep } from "../util";
import type { Robot } from "./robot";
import type { Teleop } from "./teleop";

/** The firmware's own margin. */
const RESTING_RAD = 0.1;
/** It must first have lain still for up to two seconds. */
const RESTING_MS = 4000;
const ENDING_MS = 20_000;

export function restsOnSkid(robot: Robot, { rest_angle_rad }: Values): boolean {
  const now = robot.readout.value;
  return (
    rest_angle_rad !== 0 &&
    now !== null &&
    now.mode !== "balancing" &&
    Math.abs(now.pitch_rad - rest_angle_rad) < RESTING_RAD
  );
}

export function getUp(robot: Robot, teleop: Teleop): Promise<void> {
  return teleop.run("Getting up", async (signal) => {
    for (const elapsedMs = robot.stopwatch(); ; await sleep(robot.pace.retryMs, signal)) {
      try {
        await robot.request("GetUp", {});
        return await ending(robot, "balancing", signal);
      } catch (error) {
        if (!(error instanceof Refused && error.reason === "not_resting") || elapsedMs() > RESTING_MS)
          throw error;
      }
    }
  });
}

export function park(robot: Robot, teleop: Teleop): Promise<void> {
  return teleop.run("Parking", async (signal) => {
    await robot.request("Park", {});
    await ending(robot, "held", signal);
  });
}

function ending(robot: Robot, wanted: Mode, signal: AbortSignal): Promise<void> {
  function isOver({ mode, fault, flags }: Messages["Status"]): boolean {
    if (mode === "balancing" && flags & FLAGS.BUSY) return false;
    if (mode !== wanted && mode !== "held")
      throw new Error(`${CODES.Fault[fault].text} ${CODES.Fault[fault].remedy}`);
    return true;
  }
  return robot.until(isOver, ENDING_MS, "The robot has not finished. Press Motors off.", signal);
}
