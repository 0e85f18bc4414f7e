/** The gains as live sliders, the guide, every other setting, and the ways to keep or drop a change. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { attempt, live, ready, robot, tell, tuner } from "../app";
import { GROUPS, PRESETS } from "../generated/protocol";
import { download, readText } from "../model/files";
import { readSettings, writeSettings } from "../model/settings-file";
import { DEFAULTS, listed, type Changes, type Definition } from "../protocol/settings";
import { messageOf } from "../util";
import { Guide } from "./Guide";
import { Button, Card, Fold, Segments } from "./parts";
import { Setting } from "./Setting";

const view = signal<"gains" | "guide" | "all">("gains");

/** The cards of gains. A gain that the first two do not claim goes on the last. */
const LOOPS = [
  ["Angle loop", "keeps it upright", /^angle_/],
  ["Speed loop", "chooses the lean", /^speed_/],
  ["Standing still", "holds its place", /^/],
] as const;

const count = (changed: number): string => (changed === 1 ? "1 setting" : `${changed} settings`);
const capital = (word: string): string => word.replace(/^./, (letter) => letter.toUpperCase());

async function save(): Promise<void> {
  await tuner.save();
  tell("Saved on the robot.");
}

async function apply(changes: Changes): Promise<void> {
  const changed = await tuner.change(changes);
  tell(
    changed ? `${count(changed)} changed. Save to keep, or undo.` : "The robot has these settings already.",
  );
}

async function importFile(file: File): Promise<void> {
  const changes = await readText(file)
    .then(readSettings)
    .catch((cause: unknown) => {
      throw new Error(`Nothing was imported from ${file.name}. ${messageOf(cause)}`, { cause });
    });
  // Only checking this robot's own wiring may release it, never a file from another.
  if (changes.start_held === 0) delete changes.start_held;
  await apply(changes);
}

export function Tune(): JSX.Element {
  const View = { gains: Gains, guide: Guide, all: Everything }[view.value];
  return (
    <>
      <div class="toolbar">
        <Segments
          label="Show"
          options={
            [
              ["gains", "Gains"],
              ["guide", "Guide"],
              ["all", "All"],
            ] as const
          }
          value={view.value}
          onChange={(value) => (view.value = value)}
        />
        <Button
          look="bare"
          icon="undo"
          label="Undo"
          disabled={!ready.value || tuner.undoable.value.length === 0}
          onClick={() => attempt(tuner.undo())}
        />
        <Save />
      </div>
      {!ready.value && (
        <p class="callout">
          {live.value ? "Reading the robot's settings…" : "Connect a robot to change its settings."}
        </p>
      )}
      <View />
      <Sets />
    </>
  );
}

function Save(): JSX.Element {
  const [storing, unsaved] = [robot.has("STORING"), robot.has("UNSAVED")];
  const label = storing ? "Saving…" : unsaved || !ready.value ? "Save" : "Saved";
  return (
    <Button
      look={unsaved ? "primary" : "plain"}
      icon="save"
      label={label}
      disabled={!ready.value || storing || !unsaved}
      onClick={() => attempt(save())}
    />
  );
}

function Gains(): JSX.Element {
  const gains = tuner.known.filter(({ group }) => group === "gains");
  const loopOf = ({ name }: Definition): unknown => LOOPS.find(([, , claims]) => claims.test(name));
  return (
    <>
      {LOOPS.map((loop) => (
        <Card key={loop[0]} title={loop[0]} aside={<span class="note">{loop[1]}</span>}>
          {gains
            .filter((row) => loopOf(row) === loop)
            .map((row) => (
              <Setting key={row.name} row={row} slider={row.kind === "real"} />
            ))}
        </Card>
      ))}
    </>
  );
}

function Everything(): JSX.Element {
  return (
    <>
      {GROUPS.map((group) => {
        const rows = tuner.known.filter((row) => row.group === group);
        const changed = rows.filter((row) => tuner.values.value[row.name] !== row.default).length;
        return (
          <Fold
            key={group}
            title={capital(group)}
            aside={changed > 0 && <span class="note">{changed} changed</span>}
          >
            {rows.some((row) => !row.live) && (
              <p class="callout">These change only while the robot is not balancing.</p>
            )}
            {rows.map((row) => (
              <Setting key={row.name} row={row} />
            ))}
          </Fold>
        );
      })}
    </>
  );
}

/** The defaults of all that the paper's preset changes. Wiring, calibration and the battery stay. */
function defaultController(): Changes {
  const inPreset = (name: string): boolean => name in PRESETS[0].changes;
  const rows = listed(DEFAULTS).filter(([{ name, group }]) => group === "gains" || inPreset(name));
  return Object.fromEntries(rows.map(([{ name }, value]) => [name, value]));
}

function Sets(): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  function picked({ currentTarget }: JSX.TargetedEvent<HTMLInputElement>): void {
    const file = currentTarget.files?.[0];
    if (file) attempt(importFile(file));
    // Or the same file could not be chosen twice running.
    currentTarget.value = "";
  }
  return (
    <Card title="Whole sets">
      <p class="note">
        A change takes effect at once, and lasts until a reset unless you save it. The file is the one that{" "}
        <code>teeter settings</code> dumps and loads.
      </p>
      <fieldset class="buttons" disabled={!ready.value}>
        <Button
          icon="export"
          label="Export"
          onClick={() =>
            download("teeter-settings", "toml", [writeSettings(tuner.known, tuner.values.value)])
          }
        />
        <Button icon="import" label="Import" onClick={() => picker.current?.click()} />
        <Button
          label="Back to saved"
          disabled={!robot.has("UNSAVED")}
          onClick={() => attempt(tuner.revert())}
        />
        <Button label="Default gains" onClick={() => attempt(apply(defaultController()))} />
        {PRESETS.map(({ name, changes }) => (
          <Button key={name} label={`Preset: ${name}`} onClick={() => attempt(apply(changes))} />
        ))}
      </fieldset>
      <input ref={picker} type="file" hidden onChange={picked} />
    </Card>
  );
}
