/** From parts to driving, a step at a time. The browser remembers how far it got. */
import { signal, type Signal } from "@preact/signals";
import type { JSX } from "preact";
import balancingwii from "../../../hardware/images/balancingwii.svg";
import cncShield from "../../../hardware/images/cnc-shield.svg";
import paper from "../../../hardware/images/wiring.svg";
import yabr from "../../../hardware/images/yabr.svg";
import { arm, attempt, live, pageTwin, procedures, robot, startTwin, tuner } from "../app";
import { TASKS } from "../generated/twin";
import { readText } from "../model/files";
import { stored } from "../model/stored";
import { BY_NAME, readValue } from "../protocol/settings";
import { ChoosePort } from "./Connect";
import { Button, Card, FileButton, Text } from "./parts";
import { canRun, outcomeOf, Procedure, Start } from "./Procedure";

/** By their answers to `doctor`'s question. */
const BOARDS: Record<string, [label: string, picture?: string]> = {
  paper: ["teeter's own, and the paper's", paper],
  yabr: ["YABR", yabr],
  balancingwii: ["BalancingWii", balancingwii],
  "cnc-shield": ["CNC shield", cncShield],
  other: ["Other pins: it will ask"],
};
const IMPORT_MB = 8;
const REHEARSALS = 60;

const STEPS = [
  ["Wiring", Wiring],
  ["Flash", Flash],
  ["Check", Check],
  ["Calibrate", Calibrate],
  ["Bluetooth", Bluetooth],
  ["Stand", Stand],
] as const;

interface Place {
  step: number;
  board: string;
}

const isPlace = (value: unknown): value is Place => {
  const { step = -1, board = "" } = (value ?? {}) as Partial<Place>;
  return Object.hasOwn(STEPS, step) && Number.isInteger(step) && Object.hasOwn(BOARDS, board);
};
const real = stored<Place>("path", { step: 0, board: "paper" }, isPlace);
/** A rehearsal leaves the real robot's place alone. */
const rehearsed = signal<Place>({ step: 0, board: "other" });
const place = (): Signal<Place> => (pageTwin.value ? rehearsed : real);
const update = (change: Partial<Place>): void => void (place().value = { ...place().value, ...change });

async function rehearse(): Promise<void> {
  await startTwin({ kind: "misbuilt", seed: Math.floor(Math.random() * REHEARSALS) });
  update({ step: 1, board: "other" });
  location.hash = "setup";
}

export function Path(): JSX.Element {
  const { step } = place().value;
  const [title, Step] = STEPS[step] ?? STEPS[0];
  const busy = procedures.running.value !== null;
  return (
    <Card
      title={`${step + 1}. ${title}`}
      aside={<span class="note">{pageTwin.value ? "A rehearsal on the twin" : "From parts to driving"}</span>}
    >
      <ol class="path">
        {STEPS.map(([name], at) => (
          <li key={name}>
            <button
              type="button"
              aria-label={`Step ${at + 1}: ${name}`}
              aria-current={at === step ? "step" : undefined}
              data-past={at < step}
              disabled={busy}
              onClick={() => update({ step: at })}
            >
              {at + 1}
            </button>
          </li>
        ))}
      </ol>
      <Step />
      {!busy && step < STEPS.length - 1 && (
        <div class="buttons">
          <Button
            look={step === 0 || outcomeOf(title)?.passed ? "primary" : "plain"}
            label={`Next: ${STEPS[step + 1]?.[0]}`}
            onClick={() => update({ step: step + 1 })}
          />
        </div>
      )}
    </Card>
  );
}

function Wiring(): JSX.Element {
  const { board } = place().value;
  const [label, picture] = BOARDS[board] ?? [];
  return (
    <>
      <p>Choose the wiring that you have, or will make. A robot that is already built needs no rewiring.</p>
      <select
        class="wide"
        aria-label="Wiring"
        value={board}
        onChange={({ currentTarget }) => update({ board: currentTarget.value })}
      >
        {Object.entries(BOARDS).map(([name, [text]]) => (
          <option key={name} value={name}>
            {text}
          </option>
        ))}
      </select>
      {picture && (
        <div class="wiring" role="group" aria-label="The wiring picture" tabIndex={0}>
          <img src={picture} alt={`The wiring: ${label}`} />
        </div>
      )}
      <Text
        look="callout"
        text="Set each driver's current before you plug a motor in, and never unplug a motor while the battery is on."
      />
      <div class="buttons">
        <Button label="Rehearse on a misbuilt twin" onClick={() => attempt(rehearse())} />
      </div>
    </>
  );
}

/** What stands in the way of a step that talks to the firmware. */
function Unconnected(): JSX.Element | null {
  if (live.value || procedures.running.value) return null;
  if (!robot.transport.value) return <ChoosePort />;
  return <Text look="callout" text={robot.problem.value || "Connecting…"} />;
}

function Flash(): JSX.Element {
  return (
    <>
      <p>Plug the board in by USB, with the battery off. Its settings stay, if it has any.</p>
      {!robot.transport.value?.flashable && <ChoosePort />}
      <Procedure title="Flash">
        <Start title="Flash" job={{ type: "flash" }} />
      </Procedure>
    </>
  );
}

function Check(): JSX.Element {
  const board = pageTwin.value ? null : place().value.board;
  return (
    <>
      <p>
        This tells apart the faults that look alike, and saves what settings can fix. Have a ruler, some tape
        and a box to rest the robot on.
      </p>
      <Unconnected />
      <Procedure title="Check">
        <Start title="Check" label="Check everything" job={{ type: "doctor", board }} />
      </Procedure>
    </>
  );
}

function Calibrate(): JSX.Element {
  const importFile = async (file: File): Promise<void> =>
    procedures.run("Calibrate", { type: "import", name: file.name }, await readText(file, IMPORT_MB));
  return (
    <>
      <p>
        This finds the sensor's six offsets and the balance point. If a sketch or its log has the offsets,
        import that.
      </p>
      <Unconnected />
      <Procedure title="Calibrate">
        <Start title="Calibrate" job={{ type: "calibrate" }} />
        <FileButton label="Import offsets" disabled={!canRun("import")} onFile={importFile} />
      </Procedure>
    </>
  );
}

function Bluetooth(): JSX.Element {
  const twin = pageTwin.value;
  const slow = { baud: readValue(BY_NAME.baud, "9600") };
  const plugIn = async (): Promise<void> => {
    await twin?.carryOut("plug_module");
    await twin?.carryOut("power_cycle");
    if (twin) robot.connect(twin);
  };
  return (
    <>
      <p>With no module, go on: it drives over USB too.</p>
      <ol class="numbered">
        <li>If you told the check that you have no module, press Set up a module, still on USB.</li>
        <li>
          {TASKS.plug_module} {TASKS.power_cycle} Some modules need that twice.
        </li>
        <li>Pair with it, connect through it, and test the link.</li>
      </ol>
      {twin ? (
        <div class="buttons">
          <Button
            label="Plug in and restart the twin"
            disabled={procedures.running.value !== null}
            onClick={() => attempt(plugIn())}
          />
          <Button
            label="Unplug its module"
            onClick={() => attempt(twin.carryOut("unplug_module").then(() => robot.connect(twin)))}
          />
        </div>
      ) : (
        <p>
          <a href="#connect">Connect through the module</a>
        </p>
      )}
      <Procedure title="Bluetooth">
        <Start title="Bluetooth" label="Test the link" job={{ type: "test_bluetooth" }} />
        <Start title="Bluetooth" label="Set up a module" plain job={{ type: "set_up_module" }} />
        <Start title="Bluetooth" label="Use 9600 baud" plain job={{ type: "store", changes: slow }} />
      </Procedure>
      <p class="note">
        A module that never answers can stay at its own 9600 baud. Go back to USB to choose that.
      </p>
    </>
  );
}

function Stand(): JSX.Element {
  const mode = live.value ? robot.state.value?.mode : undefined;
  if (mode === "balancing")
    return (
      <>
        <Text look="callout good" text="It stands. That was the last step." />
        <div class="buttons">
          <Button look="primary" label="Drive it" onClick={() => (location.hash = "drive")} />
        </div>
      </>
    );
  return (
    <>
      <p>Switch the battery on, and press Let it stand. {TASKS.stand_up}</p>
      <Unconnected />
      {live.value && tuner.values.value.start_held === 1 && (
        <Text
          look="callout"
          text="It has not passed the check, so its wheels may run the wrong way. Do step 3 first."
        />
      )}
      <div class="buttons">
        <Button look="primary" label="Let it stand" disabled={!live.value} onClick={() => attempt(arm())} />
      </div>
    </>
  );
}
