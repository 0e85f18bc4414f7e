/** Why it fell, and the last fault with its remedy. */
import type { JSX } from "preact";
import { attempt, procedures, robot } from "../app";
import { CODES } from "../generated/protocol";
import { download, readText } from "../model/files";
import { Button, Card, FileButton, Prose } from "./parts";
import { canRun, outcomeOf, Procedure, Start } from "./Procedure";
import { TwinFaults } from "./Twin";

const TITLE = "Why it fell";
/** Two hours of the app's own recording. */
const RECORDING_MB = 64;

export function askWhy(): void {
  location.hash = "falls";
  attempt(procedures.run(TITLE, { type: "diagnose" }));
}

async function open(file: File): Promise<void> {
  await procedures.run(TITLE, { type: "open", name: file.name }, await readText(file, RECORDING_MB));
}

export function Falls(): JSX.Element {
  const record = outcomeOf(TITLE)?.file;
  return (
    <>
      <Card title={TITLE}>
        <p class="note">
          The robot keeps the last second and a half before a fall, until the next one. A saved fall or a
          recording will do too.
        </p>
        <Procedure title={TITLE}>
          <Start title={TITLE} label="Ask the robot" job={{ type: "diagnose" }} />
          <FileButton label="Open a file" disabled={!canRun("open")} onFile={open} />
          {record && (
            <Button
              icon="export"
              label="Save this fall"
              onClick={() => download("teeter-fall", "toml", [record])}
            />
          )}
        </Procedure>
      </Card>
      <LastFault />
      <TwinFaults />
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
