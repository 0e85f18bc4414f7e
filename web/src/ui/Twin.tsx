/** Choosing the twin that runs in this page, and its faults. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { attempt, pageTwin, startTwin } from "../app";
import type { Build } from "../engine/messages";
import { FAULTS, ROBOTS } from "../generated/twin";
import type { FaultName } from "../link/twin";
import { readText } from "../model/files";
import { Button, Card, FileButton } from "./parts";

const chosen = signal<keyof typeof ROBOTS>("typical");

async function start(build: Build): Promise<void> {
  await startTwin(build);
  location.hash = "drive";
}

export function TwinChoice(): JSX.Element {
  return (
    <>
      <select
        class="wide"
        aria-label="Robot"
        value={chosen.value}
        onChange={({ currentTarget }) => (chosen.value = currentTarget.value as keyof typeof ROBOTS)}
      >
        {Object.keys(ROBOTS).map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
      <p class="note">{ROBOTS[chosen.value]} Its faults are under Falls.</p>
      <div class="buttons">
        <Button
          look={pageTwin.value ? "plain" : "primary"}
          label="Start the twin"
          onClick={() => attempt(start({ kind: "shipped", name: chosen.value }))}
        />
        <FileButton
          label="Your robot file"
          onFile={async (file) => start({ kind: "file", name: file.name, text: await readText(file) })}
        />
      </div>
    </>
  );
}

export function TwinFaults(): JSX.Element | null {
  const twin = pageTwin.value;
  if (!twin) return null;
  return (
    <Card title="Faults to switch on">
      <div class="switches">
        {(Object.keys(FAULTS) as FaultName[]).map((name) => (
          <label key={name}>
            <input
              type="checkbox"
              checked={twin.faults.value.includes(name)}
              onChange={({ currentTarget }) => twin.switchFault(name, currentTarget.checked)}
            />
            {FAULTS[name]}
          </label>
        ))}
      </div>
    </Card>
  );
}
