/** Tuning by hand in the paper's order: P, then D, then I. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { history, ready, tuner } from "../app";
import { behaviour } from "../model/history";
import { BY_NAME, type SettingName, type Values } from "../protocol/settings";
import { DEG_PER_RAD } from "../util";
import { Button, Card, Facts, fixed, Prose, Segments, usePulse } from "./parts";
import { Plot } from "./Plot";
import { Procedure, Start } from "./Procedure";
import { Table } from "./Report";
import { Setting } from "./Setting";
import { TILT } from "./Watch";

const MEASURED_S = 3;

interface Lesson {
  setting: SettingName;
  task: string;
  low: string;
  high: string;
}

const LESSONS: Record<"P" | "D" | "I", Lesson> = {
  P: {
    setting: "angle_kp",
    task: "Keep a hand near the robot. Raise P until it stands and just begins to rock, then come back by a fifth.",
    low: "The wheels follow a lean too slowly. It sways, runs off and topples.",
    high: "It overshoots upright, and rocks back and forth ever harder.",
  },
  D: {
    setting: "angle_kd",
    task: "Give it a small push. Raise D until the rocking dies away within a swing or two.",
    low: "It goes on rocking after each push.",
    high: "It shivers or buzzes, many times a second, and the motors may stall.",
  },
  I: {
    setting: "speed_ki",
    task: "Leave it alone and watch the drift. Add I only if it creeps. With `balance_learning` on it should not, and I can stay at 0.",
    low: "It creeps steadily one way.",
    high: "It wanders to and fro in long, slow swings.",
  },
};

const STEPS = [
  ["P", "P"],
  ["D", "D"],
  ["I", "I"],
  ["end", "End"],
] as const;
const TRIAL = "Try the gains";
const GAINS = Object.values(LESSONS).map(({ setting }) => setting);

const step = signal<(typeof STEPS)[number][0]>("P");
/** The settings as the guide found them. */
const before = signal<Values | null>(null);

export function Guide(): JSX.Element {
  const isReady = ready.value;
  useEffect(() => {
    if (isReady && step.peek() === "P") before.value = tuner.values.peek();
  }, [isReady]);
  const next = STEPS[STEPS.findIndex(([name]) => name === step.value) + 1]?.[0];
  return (
    <>
      <Card
        title="Tune by hand"
        aside={
          <Segments
            label="Step"
            options={STEPS}
            value={step.value}
            onChange={(value) => (step.value = value)}
          />
        }
      >
        {step.value === "end" ? <End /> : <Step lesson={LESSONS[step.value]} />}
        {next && (
          <div class="buttons">
            <Button
              look="primary"
              label={next === "end" ? "Finish" : `Next: ${next}`}
              onClick={() => (step.value = next)}
            />
          </div>
        )}
      </Card>
      <LiveTilt />
    </>
  );
}

function Step({ lesson: { setting, task, low, high } }: { lesson: Lesson }): JSX.Element {
  return (
    <>
      <p>
        <Prose text={task} />
      </p>
      <Setting key={setting} row={BY_NAME[setting]} slider />
      <Measured />
      <Facts
        class="signs"
        facts={[
          ["Too low", low],
          ["Too high", high],
        ]}
      />
    </>
  );
}

function End(): JSX.Element {
  const now = tuner.values.value;
  const changes = Object.fromEntries(GAINS.map((name) => [name, now[name]]));
  return (
    <>
      <p>
        That is all three. The robot can nudge itself with them on trial, and you then keep them or go back.
      </p>
      <Table
        head={["Gain", "before", "after"]}
        rows={GAINS.map((name) => [name, String((before.value ?? now)[name]), String(now[name])])}
      />
      <Procedure title={TRIAL}>
        <Start title={TRIAL} job={{ type: "try", changes }} />
      </Procedure>
    </>
  );
}

function Measured(): JSX.Element {
  usePulse(400);
  const seen = behaviour(history.last(MEASURED_S));
  const swayDeg = (seen?.swayRad ?? 0) * DEG_PER_RAD;
  return (
    <Facts
      class="gauges inset"
      facts={[
        ["Sway, rms", seen ? fixed(swayDeg, 2) : "–", "°"],
        // A still robot's sway is the sensor's noise, whose rhythm says nothing of the gains.
        ["Rhythm", seen && swayDeg >= 0.05 ? fixed(seen.swayHz, 1) : "–", "Hz"],
        ["Drift", seen ? fixed(1000 * seen.driftMS, 0) : "–", "mm/s"],
      ]}
    />
  );
}

function LiveTilt(): JSX.Element {
  usePulse(66);
  return <Plot chart={TILT} rows={history.last(2 * MEASURED_S)} seconds={2 * MEASURED_S} />;
}
