/** Live plots, recording, and the spare pins. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { history, live, recorder, tuner } from "../app";
import { KEPT_S, lastOf, type Row } from "../model/history";
import { DEG_PER_RAD } from "../util";
import { Button, Segments, usePulse } from "./parts";
import { Pins } from "./Pins";
import { Plot, type Chart } from "./Plot";

const REDRAW_MS = 66;
const WINDOWS = [
  [3, "3 s"],
  [10, "10 s"],
  [KEPT_S, "1 min"],
] as const;

type Quantity = { [K in keyof Row]: Row[K] extends number ? K : never }[keyof Row];
const raw =
  (name: Quantity) =>
  (row: Row): number =>
    row[name];
const degrees =
  (name: Quantity) =>
  (row: Row): number =>
    row[name] * DEG_PER_RAD;
const rolled =
  (name: Quantity) =>
  (row: Row): number =>
    row[name] * tuner.values.peek().wheel_radius_m;

export const TILT: Chart = {
  title: "Tilt",
  unit: "°",
  decimals: 2,
  leastSpan: 2,
  lines: [
    ["actual", degrees("pitch_rad")],
    ["wanted", degrees("target_pitch_rad")],
  ],
};
const CHARTS: Chart[] = [
  TILT,
  {
    title: "Speed",
    unit: "m/s",
    decimals: 2,
    leastSpan: 0.2,
    lines: [
      ["actual", rolled("speed_rad_s")],
      ["wanted", rolled("target_speed_rad_s")],
    ],
  },
  {
    title: "Angle loop",
    unit: "rad/s²",
    decimals: 0,
    leastSpan: 20,
    lines: [
      ["P", raw("angle_p")],
      ["I", raw("angle_i")],
      ["D", raw("angle_d")],
    ],
  },
  {
    title: "Speed loop",
    unit: "°",
    decimals: 1,
    leastSpan: 2,
    lines: [
      ["P", degrees("speed_p")],
      ["I", degrees("speed_i")],
      ["D", degrees("speed_d")],
    ],
  },
  { title: "Travel", unit: "m", decimals: 3, leastSpan: 0.04, lines: [["rolled", raw("travel_m")]] },
];
const BATTERY: Chart = {
  title: "Battery",
  unit: "V",
  decimals: 2,
  leastSpan: 1,
  lines: [["pack", raw("battery_v")]],
};

const seconds = signal<number>(10);

export function Watch(): JSX.Element {
  /** The whole history as it stood at the pause. */
  const [frozen, setFrozen] = useState<Row[] | null>(null);
  return (
    <>
      <div class="toolbar">
        <Button
          icon={frozen ? "play" : "pause"}
          label={frozen ? "Resume" : "Pause"}
          onClick={() => setFrozen(frozen ? null : history.last(KEPT_S))}
        />
        <Segments
          label="Time shown"
          options={WINDOWS}
          value={seconds.value}
          onChange={(value) => (seconds.value = value)}
        />
        <Record />
      </div>
      <Plots frozen={frozen} />
      <Pins />
    </>
  );
}

function Plots({ frozen }: { frozen: Row[] | null }): JSX.Element {
  usePulse(frozen ? Infinity : live.value ? REDRAW_MS : 1000);
  const rows = frozen ? lastOf(frozen, seconds.value) : history.last(seconds.value);
  const charts = tuner.values.value.battery_pin ? [...CHARTS, BATTERY] : CHARTS;
  return (
    <div class="plots">
      {charts.map((chart) => (
        <Plot key={chart.title} chart={chart} rows={rows} seconds={seconds.value} />
      ))}
    </div>
  );
}

function Record(): JSX.Element {
  const done = recorder.seconds.value;
  if (done === null)
    return <Button icon="record" label="Record" disabled={!live.value} onClick={() => recorder.start()} />;
  const time = `${Math.floor(done / 60)}:${String(done % 60).padStart(2, "0")}`;
  return <Button look="alert" icon="record" label={`Save ${time}`} onClick={() => recorder.stop()} />;
}
