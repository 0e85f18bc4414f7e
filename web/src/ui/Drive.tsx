/** The stick and its speed limit, and routes. A phone shows one or the other. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { attempt, live, teleop, robot, speedLimitMS, tuner } from "../app";
import { park } from "../model/skid";
import { CENTRE } from "../model/teleop";
import { clamp } from "../util";
import { Button, Segments, Slider } from "./parts";
import { Routes } from "./Routes";

const LIMIT_STEP_M_S = 0.05;
/** The knob's travel, as a share of the pad's width. */
const REACH = 0.32;

const tool = signal<"stick" | "route">("stick");

const canDrive = (): boolean => live.value && robot.state.value?.mode === "balancing";

export function Drive(): JSX.Element {
  return (
    <div class="drive" data-tool={tool.value}>
      <Segments
        label="Drive by"
        options={
          [
            ["stick", "Stick"],
            ["route", "Route"],
          ] as const
        }
        value={tool.value}
        onChange={(value) => (tool.value = value)}
      />
      <div class="by-stick">
        <Joystick />
        <SpeedLimit />
        <p class="keys note">
          <kbd>W</kbd>
          <kbd>A</kbd>
          <kbd>S</kbd>
          <kbd>D</kbd> or the arrows drive, <kbd>Space</kbd> stops. On a gamepad, the left stick and{" "}
          <kbd>B</kbd>.
        </p>
      </div>
      <Routes />
    </div>
  );
}

function Joystick(): JSX.Element {
  const thumb = useRef<number | null>(null);
  const release = (): void => {
    thumb.current = null;
    teleop.input("touch", CENTRE);
  };
  useEffect(() => {
    addEventListener("blur", release);
    return (): void => {
      removeEventListener("blur", release);
      release();
    };
  }, []);

  function move({ pointerId, clientX, clientY, currentTarget }: JSX.TargetedPointerEvent<HTMLElement>): void {
    if (pointerId !== thumb.current) return;
    const { left, top, width } = currentTarget.getBoundingClientRect();
    const [x, y] = [((clientX - left) / width - 0.5) / REACH, (0.5 - (clientY - top) / width) / REACH];
    const beyond = Math.max(1, Math.hypot(x, y));
    teleop.input("touch", { x: x / beyond, y: y / beyond });
  }
  function grab(event: JSX.TargetedPointerEvent<HTMLElement>): void {
    if (thumb.current !== null || event.button !== 0) return;
    thumb.current = event.pointerId;
    event.currentTarget.setPointerCapture(event.pointerId);
    move(event);
  }
  const drop = ({ pointerId }: PointerEvent): void => (pointerId === thumb.current ? release() : undefined);

  const { x, y } = teleop.stick.value;
  const scale = (100 * REACH) / Math.max(1, Math.hypot(x, y));
  return (
    <div class="pad-room">
      <div
        class="pad"
        role="application"
        aria-label="Joystick. The arrow keys also drive."
        data-usable={canDrive()}
        data-held={x !== 0 || y !== 0}
        onPointerDown={grab}
        onPointerMove={move}
        // Where it exists, this comes at once; `pointermove` waits for the next frame.
        {...{ onpointerrawupdate: move }}
        onPointerUp={drop}
        onPointerCancel={drop}
        onLostPointerCapture={drop}
        onContextMenu={(event) => event.preventDefault()}
      >
        <svg viewBox="-50 -50 100 100" aria-hidden="true">
          <circle class="track" r={100 * REACH} />
          {[y, x, -y, -x].map((amount, quarter) => (
            <path
              key={quarter}
              class={amount > 0.3 ? "arrow lit" : "arrow"}
              d="M-3.5-39.5 0-43l3.5 3.5"
              transform={`rotate(${90 * quarter})`}
            />
          ))}
        </svg>
        <div class="knob" style={{ left: `${50 + scale * x}%`, top: `${50 - scale * y}%` }} />
      </div>
    </div>
  );
}

function SpeedLimit(): JSX.Element {
  const { max_speed_rad_s, wheel_radius_m, rest_angle_rad } = tuner.values.value;
  // The slider's stops are 1 to `top` times the step.
  const top = Math.max(2, Math.round((max_speed_rad_s * wheel_radius_m) / LIMIT_STEP_M_S));
  const at = clamp(Math.round(speedLimitMS.value / LIMIT_STEP_M_S), 1, top);
  const text = `${(at * LIMIT_STEP_M_S).toFixed(2)} m/s`;
  const choose = (position: number): void => {
    speedLimitMS.value = Number(((1 + position * (top - 1)) * LIMIT_STEP_M_S).toFixed(2));
  };
  return (
    <div class="limit">
      <span>Speed limit</span>
      <Slider
        label="Speed limit"
        position={(at - 1) / (top - 1)}
        spoken={text}
        steps={top - 1}
        onMove={choose}
      />
      <b>{text}</b>
      {rest_angle_rad !== 0 && (
        <Button label="Park" disabled={!canDrive()} onClick={() => attempt(park(robot, teleop))} />
      )}
    </div>
  );
}
