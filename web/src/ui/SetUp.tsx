/** The last fault with its remedy, the guided procedures, and the robot's counters. */
import type { JSX } from "preact";
import { robot, tuner } from "../app";
import { CODES, TICK_HZ } from "../generated/protocol";
import { calibrate } from "../setup/calibrate";
import { testMotors } from "../setup/motors";
import { Card, Facts, Prose } from "./parts";
import { Wizard } from "./Wizard";

export function SetUp(): JSX.Element {
  return (
    <>
      <LastFault />
      {tuner.loaded.value && tuner.values.value.start_held === 1 && (
        <p class="callout">
          <Prose text="This robot starts with its motors off, until `teeter doctor` has checked its wiring or you turn off Start held, under Tune, All, Link." />
        </p>
      )}
      <Wizard
        title="Calibrate"
        procedure={calibrate}
        about="Measures the sensor's six offsets with the robot propped upright and then turned round, finds its balance point, and saves them."
      />
      <Wizard
        title="Test the motors"
        procedure={testMotors}
        about="Turns each wheel and asks what you saw. From that it saves which motor is which, their directions and the microsteps."
      />
      <Health />
    </>
  );
}

function LastFault(): JSX.Element {
  const state = robot.state.value;
  if (!state) {
    return (
      <Card title="Last fault">
        <p class="note">Connect a robot to see what last went wrong, and what to do about it.</p>
      </Card>
    );
  }
  const { code, text, remedy } = CODES.Fault[state.fault];
  const verdict =
    state.fault === "none" ? (
      <span class="verdict good">None</span>
    ) : (
      <span class="verdict bad">
        Code {code}
        {state.mode === "halted" && ", still there"}
      </span>
    );
  return (
    <Card title="Last fault" aside={verdict}>
      <p>{text}</p>
      {remedy && (
        <p class="callout">
          <Prose text={remedy} />
        </p>
      )}
    </Card>
  );
}

function Health(): JSX.Element | null {
  const [identity, status] = [robot.identity.value, robot.status.value];
  if (!identity || !status) return null;
  const hex = (byte: number): string => `0x${byte.toString(16).toUpperCase()}`;
  const seconds = Math.floor(status.tick / TICK_HZ);
  const restart = CODES.Restart[identity.restart];
  return (
    <Card title="Health">
      <Facts
        class="listing"
        facts={[
          ["Firmware", `${identity.major}.${identity.minor}.${identity.patch}`],
          ["Running for", `${Math.floor(seconds / 60)} min ${seconds % 60} s`],
          ["Sensor", identity.sensor_address ? hex(identity.sensor_id) : "none"],
          ["Lowest battery", status.lowest_battery_v ? `${status.lowest_battery_v.toFixed(1)} V` : "–"],
          ["Stalls", String(status.stalls)],
          ["Missed ticks", String(status.missed_ticks)],
          ["Bus errors", String(status.bus_errors)],
          ["Sensor resets", String(status.sensor_resets)],
          ["Clipped samples", String(status.clipped)],
        ]}
      />
      <p class="note">
        <b>Last start.</b> <Prose text={`${restart.text} ${restart.remedy}`} />
      </p>
    </Card>
  );
}
