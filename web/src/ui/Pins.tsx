/** The spare pins, and a sonar on two of them. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { attempt, live, spare, tuner } from "../app";
import { SPARE_PINS } from "../generated/protocol";
import { labelOf } from "../model/spare";
import { hasJob } from "../protocol/pins";
import { messageOf, sleep } from "../util";
import { Button, Fold, Segments, Slider, Text } from "./parts";

const READ_EVERY_MS = 200;
const USES = [
  ["input", "Input"],
  ["pull_up", "Pull-up"],
  ["low", "Low"],
  ["high", "High"],
  ["servo", "Servo"],
] as const;
const SERVO_STEP_DEG = 5;

const [pin, trigger, echo] = [signal(10), signal(11), signal(12)];

export function Pins(): JSX.Element {
  return (
    <>
      <Fold title="Spare pins">
        <OnePin />
      </Fold>
      <Fold title="Sonar">
        <Sonar />
      </Fold>
    </>
  );
}

function OnePin(): JSX.Element {
  const use = spare.uses.value[pin.value];
  const isServo = typeof use === "number";
  return (
    <>
      <div class="row">
        <Choice label="Pin" chosen={pin} />
        {isServo ? (
          <b>{use}°</b>
        ) : (
          <Reading key={pin.value} label="Reading" read={() => spare.read(pin.peek())} />
        )}
      </div>
      <Segments<(typeof USES)[number][0]>
        label="Its use"
        options={USES}
        value={isServo ? "servo" : use}
        onChange={(wanted) => attempt(spare.set(pin.value, wanted === "servo" ? 90 : wanted))}
      />
      {isServo && (
        <Slider
          label="Servo"
          position={use / 180}
          spoken={`${use}°`}
          steps={180 / SERVO_STEP_DEG}
          onMove={(position) => attempt(spare.set(pin.value, Math.round(180 * position)))}
        />
      )}
      <p class="note">A pin stays so until the robot restarts. Motors off also releases the servos.</p>
    </>
  );
}

/** It drives TRIG, so it waits to be asked. */
function Sonar(): JSX.Element {
  const [isOn, setOn] = useState(false);
  return (
    <>
      <div class="row">
        <Choice label="TRIG" chosen={trigger} disabled={isOn} />
        <Choice label="ECHO" chosen={echo} disabled={isOn} />
      </div>
      <div class="row">
        <Button label={isOn ? "Stop measuring" : "Measure"} onClick={() => setOn(!isOn)} />
        {isOn && <Reading label="Distance" read={() => spare.distance(trigger.peek(), echo.peek())} />}
      </div>
    </>
  );
}

function Choice({
  label,
  chosen,
  disabled,
}: {
  label: string;
  chosen: typeof pin;
  disabled?: boolean;
}): JSX.Element {
  return (
    <label class="row">
      {label}
      <select
        aria-label={label}
        value={chosen.value}
        disabled={disabled}
        onChange={({ currentTarget }) => (chosen.value = Number(currentTarget.value))}
      >
        {SPARE_PINS.map((one) => (
          <option key={one} value={one} disabled={hasJob(tuner.values.value, labelOf(one))}>
            {labelOf(one)}
          </option>
        ))}
      </select>
    </label>
  );
}

/** Reads again and again, for as long as it shows. */
function Reading({ label, read }: { label: string; read: () => Promise<string> }): JSX.Element {
  const [[text, problem], show] = useState(["–", ""]);
  useEffect(() => {
    let isShown = true;
    async function keepReading(): Promise<void> {
      for (; isShown; await sleep(READ_EVERY_MS))
        show(
          await read().then(
            (words) => [words, ""],
            (error: unknown) => ["", messageOf(error)],
          ),
        );
    }
    if (live.value) void keepReading();
    return (): void => void (isShown = false);
  }, [live.value]);
  return problem ? (
    <Text look="note" text={problem} />
  ) : (
    <output aria-label={label} aria-live="off">
      {text}
    </output>
  );
}
