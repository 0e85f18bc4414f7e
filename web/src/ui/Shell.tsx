/** What stays on every screen: the robot, its state, and the way to stop it. */
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { attempt, live, teleop, robot, stop, toast, tuner } from "../app";
import { DEG_PER_RAD } from "../util";
import { Connect } from "./Connect";
import { Drive } from "./Drive";
import { Falls } from "./Falls";
import { Icon } from "./Icon";
import { Button, Facts, fixed, Prose } from "./parts";
import { Elsewhere } from "./Procedure";
import { screen, TITLES } from "./screen";
import { SetUp } from "./SetUp";
import { Stage } from "./Stage";
import { nextTheme, themeChoice } from "./theme";
import { Tune } from "./Tune";
import { Watch } from "./Watch";

const SCREENS = { connect: Connect, drive: Drive, watch: Watch, tune: Tune, setup: SetUp, falls: Falls };
const TABS = ["drive", "watch", "tune", "setup", "falls"] as const;
const TOAST_MS = { good: 3500, bad: 12_000 };

export function Shell(): JSX.Element {
  const Screen = SCREENS[screen.value];
  return (
    <div class="shell" data-screen={screen.value} data-phase={robot.phase.value}>
      <Header />
      <main>
        <div class="robot">
          <Stage />
          <Gauges />
        </div>
        <div class="panel" key={screen.value} role="region" aria-label={TITLES[screen.value]} tabIndex={0}>
          <Elsewhere />
          <Screen />
        </div>
        <Halts />
        <Toast />
      </main>
      <nav aria-label="Screens">
        {TABS.map((tab) => (
          <a key={tab} href={`#${tab}`} aria-current={screen.value === tab ? "page" : undefined}>
            <Icon name={tab} />
            {TITLES[tab]}
          </a>
        ))}
      </nav>
    </div>
  );
}

function Header(): JSX.Element {
  const label = robot.transport.value?.label;
  const text = {
    idle: "Connect",
    connecting: "Connecting…",
    live: label,
    lost: "Reconnecting…",
    failed: "No answer",
  }[robot.phase.value];
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" width="28" height="28" />
        teeter
      </h1>
      <a class="link" href="#connect" title="Connection">
        <span>{text}</span>
      </a>
      <Button
        look="bare"
        icon={themeChoice.value}
        label={`Theme: ${themeChoice.value}`}
        onClick={nextTheme}
      />
    </header>
  );
}

function Gauges(): JSX.Element {
  const now = live.value ? robot.readout.value : null;
  const volts = live.value ? robot.state.value?.battery_v : undefined;
  const unwired = volts === 0 && tuner.values.value.battery_pin === 0;
  const delayMs = robot.delayMs.value;
  return (
    <Facts
      class={robot.has("BATTERY_LOW") ? "gauges battery-low" : "gauges"}
      facts={[
        ["Tilt", now ? fixed(now.pitch_rad * DEG_PER_RAD, 1) : "–", "°"],
        ["Speed", now ? fixed(now.speed_rad_s * tuner.values.value.wheel_radius_m, 2) : "–", "m/s"],
        [
          robot.has("BATTERY_LOW") ? "Battery low" : "Battery",
          volts ? fixed(volts, 1) : unwired ? "" : "–",
          unwired ? "not wired" : "V",
        ],
        ["Link delay", delayMs === null ? "–" : fixed(delayMs, 0), "ms"],
      ]}
    />
  );
}

/** Both act as the finger lands. A second finger, with one on the stick, makes no click at all. */
function Halts(): JSX.Element {
  const absent = robot.transport.value === null;
  const on = (act: () => void): JSX.HTMLAttributes<HTMLButtonElement> => ({
    onPointerDown: ({ button }): void => (button === 0 && !absent ? act() : undefined),
    // A click with no count comes from the keyboard or a screen reader.
    onClick: ({ detail }): void => (detail === 0 ? act() : undefined),
  });
  return (
    <div class="halts">
      <button
        type="button"
        class="motors-off"
        disabled={absent}
        {...on(() => attempt(teleop.halt("MotorsOff")))}
      >
        <Icon name="power" />
        Motors off
      </button>
      <button type="button" class="stop" disabled={absent} aria-keyshortcuts="Space Escape" {...on(stop)}>
        <Icon name="stop" />
        Stop
      </button>
    </div>
  );
}

function Toast(): JSX.Element {
  const shown = toast.value;
  const dismiss = (): void => void (toast.value = null);
  useEffect(() => {
    const timer = setTimeout(dismiss, shown?.bad ? TOAST_MS.bad : TOAST_MS.good);
    return (): void => clearTimeout(timer);
  }, [shown]);
  return (
    <div class="toasts" aria-live="polite">
      {shown && (
        <div class={shown.bad ? "toast bad" : "toast"}>
          <p>
            <Prose text={shown.text} />
          </p>
          <Button look="bare" icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </div>
  );
}
