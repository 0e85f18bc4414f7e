/** The robot as the stage draws it: the twin's truth, or else reckoned from telemetry. */
import { shapeOfTwin, type Pose, type Shape } from "#scene";
import type { TwinInfo, TwinPose } from "../link/simulated";
import type { Telemetry } from "../protocol/messages";
import type { Values } from "../protocol/settings";

/** The camera looks from behind the right shoulder, where both lean and steering show. */
const CAMERA_RAD = -0.62;
/** It follows a turn this lazily, so that the turn can be seen. */
const CAMERA_S = 0.9;
/** The camera does not rise, so a lifted robot is drawn just clear of the floor. */
const MAX_LIFT_M = 0.025;
const TRAIL_POSES = 120;
const TRAIL_EVERY_S = 0.05;
const EASED = ["x", "y", "lift", "yaw", "pitch", "left", "right"] as const;
const AT_REST: Pose = {
  time: 0,
  x: 0,
  y: 0,
  lift: 0,
  yaw: 0,
  pitch: 0,
  left: 0,
  right: 0,
  led: 0,
  push: 0,
  pushHeight: 0.15,
  range: 0,
  azimuth: CAMERA_RAD,
};

/** A robot says nothing of its height, so it is drawn in the reference robot's proportions. */
export function shapeOf(twin: TwinInfo | null, values: Values): Shape {
  if (twin) return shapeOfTwin(twin);
  return {
    radius: values.wheel_radius_m,
    track: values.track_m,
    height: values.track_m,
    depth: 0.45 * values.track_m,
  };
}

export class Figure {
  shown = AT_REST;
  readonly trail: Pose[] = [];
  #target = AT_REST;
  #cameraRad = CAMERA_RAD;
  #reckonedFrom?: Telemetry;

  see({ x_m, y_m, lift_m, yaw_rad, pitch_rad, wheels_rad: [left, right], led, sonar_m }: TwinPose): void {
    this.#target = {
      ...AT_REST,
      x: x_m,
      y: y_m,
      lift: Math.min(lift_m, MAX_LIFT_M),
      yaw: yaw_rad,
      pitch: pitch_rad,
      left,
      right,
      led: Number(led),
      range: sonar_m ?? 0,
    };
  }

  reckon(now: Telemetry, { radius, track }: Shape): void {
    const [before, was] = [this.#reckonedFrom, this.#target];
    this.#reckonedFrom = now;
    // Travel and heading start from zero each time that it starts to balance.
    const rolling = before?.mode === "balancing" && now.mode === "balancing" && now.tick > before.tick;
    const [travel, turn] = rolling
      ? [now.travel_m - before.travel_m, now.heading_rad - before.heading_rad]
      : [0, 0];
    if (!Number.isFinite(travel + turn)) return;
    const yaw = was.yaw + turn;
    this.#target = {
      ...was,
      x: was.x + travel * Math.cos(yaw),
      y: was.y + travel * Math.sin(yaw),
      yaw,
      pitch: now.pitch_rad,
      left: was.left + (travel - (turn * track) / 2) / radius,
      right: was.right + (travel + (turn * track) / 2) / radius,
      led: Number(now.mode === "balancing"),
    };
  }

  /** Takes the camera an eighth of the way round. */
  turnView(): void {
    this.#cameraRad -= Math.PI / 4;
  }

  /** Marks a push, which the stage shows as an arrow. */
  pushed(impulseNS: number, heightM: number): void {
    this.trail.push({ ...this.shown, push: impulseNS, pushHeight: heightM });
  }

  /** Glides towards the latest pose, which is `periodS` old at most. Returns whether a change shows. */
  advance(elapsedS: number, periodS: number): boolean {
    const was = this.shown;
    const next = { ...was, time: was.time + elapsedS, led: this.#target.led, range: this.#target.range };
    const share = (seconds: number): number => 1 - Math.exp(-elapsedS / seconds);
    for (const key of EASED) next[key] += (this.#target[key] - was[key]) * share(periodS);
    next.azimuth += (next.yaw + this.#cameraRad - was.azimuth) * share(CAMERA_S);
    this.shown = next;
    const last = this.trail.at(-1);
    if (!last || next.time - last.time >= TRAIL_EVERY_S) this.trail.push(next);
    this.trail.splice(0, this.trail.length - TRAIL_POSES);
    return this.#differsFromDrawn();
  }

  #drawn = { ...AT_REST, time: -Infinity };

  /** A standing robot hardly moves, and drawing it 60 times a second would only warm the phone. */
  #differsFromDrawn(): boolean {
    const [now, drawn] = [this.shown, this.#drawn];
    const metres = Math.hypot(now.x - drawn.x, now.y - drawn.y, now.lift - drawn.lift);
    const radians = Math.hypot(
      ...(["yaw", "pitch", "left", "right", "azimuth"] as const).map((key) => now[key] - drawn[key]),
    );
    const differs = metres > 3e-4 || radians > 3e-3 || now.led !== drawn.led || now.time - drawn.time > 0.25;
    if (differs) this.#drawn = now;
    return differs;
  }
}
