/** `crates/report/assets/scene.js`, which draws the robot in the reports too. */
declare module "#scene" {
  /** In metres. */
  export type Shape = Record<"radius" | "track" | "height" | "depth", number>;
  /** With its skid, its sonar and its room. */
  export function shapeOfTwin(twin: object): Shape;
  /** In SI units. `range` is the sonar's, or 0. `azimuth` turns the camera about the robot. */
  export type Pose = Record<
    | "time"
    | "x"
    | "y"
    | "lift"
    | "yaw"
    | "pitch"
    | "left"
    | "right"
    | "led"
    | "push"
    | "pushHeight"
    | "range"
    | "azimuth",
    number
  >;
  export function drawScene(canvas: HTMLCanvasElement, shape: Shape, pose: Pose, past: Pose[]): void;
}
