/** A twin, whether it runs in this page or behind `teeter drive`. */
import type { Signal } from "@preact/signals";
import type { TaskKey } from "../engine/messages";
import type { Emitter } from "../util";

export interface TwinInfo {
  tier: "image" | "native";
  wheel_radius_m: number;
  track_m: number;
  height_m: number;
  depth_m: number;
}

/** The twin's true state. */
export interface TwinPose {
  time_s: number;
  x_m: number;
  y_m: number;
  lift_m: number;
  yaw_rad: number;
  pitch_rad: number;
  speed_m_s: number;
  wheels_rad: [left: number, right: number];
  steps: [left: number, right: number];
  led: boolean;
  held: boolean;
  sonar_m: number | null;
}

export type HeldPose = "upright" | "turning" | "balanced" | "lifted" | "tipped";
export type Action =
  { type: "push"; impulse_n_s: number } | { type: "hold"; pose: HeldPose } | { type: "stand" | "restart" };

export interface Simulated {
  /** Null until it runs, and for a real robot behind a bridge. */
  readonly info: Signal<TwinInfo | null>;
  readonly posed: Emitter<TwinPose>;
  act(action: Action): void;
  /** A hand does what a builder was asked to. */
  carryOut(task: TaskKey): Promise<void>;
  /** What a builder would see, from which to answer a question. */
  look?(question: string): Promise<string>;
}
