/** The way from parts to driving, tests of single parts, and the robot's counters. */
import type { JSX } from "preact";
import { robot } from "../app";
import { CODES, TICK_HZ } from "../generated/protocol";
import { Card, Facts, Prose } from "./parts";
import { Path } from "./Path";
import { Procedure, Start } from "./Procedure";

const PARTS = "Test one part";

export function SetUp(): JSX.Element {
  return (
    <>
      <Path />
      <Card title={PARTS}>
        <Procedure title={PARTS}>
          <Start title={PARTS} label="Test the sensor" plain job={{ type: "test_sensor" }} />
          <Start title={PARTS} label="Test the motors" plain job={{ type: "test_motors" }} />
        </Procedure>
      </Card>
      <Health />
    </>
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
