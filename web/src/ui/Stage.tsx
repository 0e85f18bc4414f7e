/** The robot in 3D, what it is doing, and for the twin a finger to push it with. */
import { drawScene } from "#scene";
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import {
  arm,
  attempt,
  bridge,
  figure,
  live,
  procedures,
  robot,
  shape,
  simulated,
  teleop,
  tuner,
  twin,
} from "../app";
import { CODES, type Mode } from "../generated/protocol";
import { getUp, restsOnSkid } from "../model/skid";
import { clamp } from "../util";
import { askWhy } from "./Falls";
import { onFrames } from "./frames";
import { Button, Prose } from "./parts";

const MODES: Record<Mode, string> = {
  calibrating: "Calibrating",
  held: "Motors off",
  ready: "Ready",
  balancing: "Balancing",
  fallen: "Fallen",
  halted: "Halted",
  unknown: "Unknown state",
};
/** A tap is a push that any sound robot takes; a swipe across the stage knocks it over. */
const TAP_N_S = 0.25;
const SWIPE_N_S = 2.5;
const TAP_PX = 12;

export function Stage(): JSX.Element {
  return (
    <div class="stage">
      <Scene />
      <div class="stage-top">
        <State />
        <div class="twin-tools">
          <Button look="bare" icon="orbit" label="Turn the view" onClick={() => figure.turnView()} />
          {twin.value && (
            <>
              <Button look="bare" icon="push" label="Push the twin" onClick={() => push(TAP_N_S)} />
              <Button
                look="bare"
                icon="restart"
                label="Switch the twin off and on"
                onClick={() => simulated.value?.act({ type: "restart" })}
              />
            </>
          )}
        </div>
      </div>
      <Advice />
    </div>
  );
}

function push(impulseNS: number): void {
  simulated.value?.act({ type: "push", impulse_n_s: impulseNS });
  figure.pushed(impulseNS, 0.85 * shape.value.height);
}

/** The push that a finger means, from where it landed and where it is. Forward is to the right. */
function impulseOf(from: number, { clientX, currentTarget }: JSX.TargetedPointerEvent<HTMLElement>): number {
  const { left, width } = currentTarget.getBoundingClientRect();
  const facing = Math.cos(figure.shown.yaw - figure.shown.azimuth) < 0 ? -1 : 1;
  if (Math.abs(clientX - from) < TAP_PX) return facing * (from < left + width / 2 ? TAP_N_S : -TAP_N_S);
  const share = clamp((clientX - from) / Math.min(width, 600), -1, 1);
  return facing * Math.sign(share) * Number((0.1 + (SWIPE_N_S - 0.1) * Math.abs(share) ** 1.5).toFixed(2));
}

function Scene(): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [finger, setFinger] = useState<{ from: number; impulse: number } | null>(null);
  useEffect(
    () =>
      onFrames((elapsedS) => {
        const changed = figure.advance(elapsedS, robot.pace.telemetryPeriod / 100);
        if (changed && canvas.current?.clientHeight)
          drawScene(canvas.current, shape.peek(), figure.shown, figure.trail);
      }),
    [],
  );

  const pushable = twin.value !== null && live.value;
  const fingers: JSX.HTMLAttributes<HTMLCanvasElement> = {
    onPointerDown(event) {
      event.currentTarget.setPointerCapture(event.pointerId);
      setFinger({ from: event.clientX, impulse: impulseOf(event.clientX, event) });
    },
    onPointerMove: (event) => setFinger((was) => was && { ...was, impulse: impulseOf(was.from, event) }),
    onPointerUp(event) {
      if (finger) push(impulseOf(finger.from, event));
    },
    onLostPointerCapture: () => setFinger(null),
  };
  return (
    <>
      <canvas
        ref={canvas}
        class={pushable ? "pushable" : ""}
        role="img"
        aria-label="The robot in 3D"
        {...(pushable && fingers)}
      />
      {pushable && robot.state.value?.mode === "balancing" && (
        <p class={finger ? "hint strong" : "hint"}>
          {finger ? `Let go to push: ${Math.abs(finger.impulse).toFixed(2)} N·s` : "Tap or swipe to push it"}
        </p>
      )}
    </>
  );
}

function State(): JSX.Element {
  const mode = live.value ? robot.state.value?.mode : undefined;
  const busy = live.value && bridge.driver.value === "another";
  const isParked = mode === "held" && restsOnSkid(robot, tuner.values.value);
  const offline = robot.phase.value === "lost" ? "Link lost" : "No robot";
  return (
    <div class="states" role="status">
      <span class="state" data-mode={mode ?? robot.phase.value}>
        {isParked ? "Parked" : mode ? MODES[mode] : offline}
      </span>
      {busy && <span class="state">Someone else is driving</span>}
    </div>
  );
}

/** What to do next, whenever the robot is not simply balancing. */
function advice(): [text: string, action?: JSX.Element] | null {
  const state = robot.state.value;
  const transport = robot.transport.value;
  if (procedures.running.value?.need === "bootloader") return null;
  if (robot.phase.value === "failed" && transport)
    return [
      "No robot answers.",
      <>
        <Button label="Why not?" onClick={() => (location.hash = "connect")} />
        <Button look="primary" label="Try again" onClick={() => robot.connect(transport)} />
      </>,
    ];
  if (!live.value) return robot.problem.value ? [robot.problem.value] : null;
  if (!state || teleop.job.value) return null;
  const { mode, fault } = state;
  if (mode === "balancing") return robot.has("IN_HAND") && !twin.value ? ["Let go now."] : null;
  if (mode !== "halted" && restsOnSkid(robot, tuner.values.value))
    return [
      mode === "fallen" ? CODES.Fault[fault].text : "It rests on its skid.",
      <Button look="primary" label="Get up" onClick={() => attempt(getUp(robot, teleop))} />,
    ];
  if (mode === "held")
    return [
      "It will not balance until it is armed.",
      <Button look="primary" label="Arm" onClick={() => attempt(arm())} />,
    ];
  const why =
    mode === "fallen" || mode === "halted" ? <Button label="Why did it fall?" onClick={askWhy} /> : undefined;
  if (mode === "halted") return [`${CODES.Fault[fault].text} ${CODES.Fault[fault].remedy}`, why];
  if (!twin.value) return [CODES.Mode[mode].remedy, why];
  const upright = Math.abs(robot.readout.value?.pitch_rad ?? 0) < 0.15;
  if (upright) return ["A hand holds it still until it balances.", why];
  const text = mode === "fallen" ? CODES.Fault[fault].text : CODES.Mode[mode].text;
  return [
    text,
    <>
      {why}
      <Button look="primary" label="Stand it up" onClick={() => simulated.value?.act({ type: "stand" })} />
    </>,
  ];
}

function Advice(): JSX.Element | null {
  const [text, action] = advice() ?? [];
  if (!text) return null;
  return (
    <div class="advice">
      <p>
        <Prose text={text} />
      </p>
      {action}
    </div>
  );
}
