/** The gains as live sliders, the guide, every other setting, and the ways to keep or drop a change. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { attempt, live, ready, robot, tell, tuner } from "../app";
import { GROUPS, PRESETS } from "../generated/protocol";
import { download, readText } from "../model/files";
import { readSettings, writeSettings } from "../model/settings-file";
import { changesOf, DEFAULTS, listed, type Changes, type Definition } from "../protocol/settings";
import { messageOf } from "../util";
import { AutoTune } from "./AutoTune";
import { Guide } from "./Guide";
import { Button, Card, FileButton, Fold, Segments, settleEntries } from "./parts";
import { Setting } from "./Setting";

const view = signal<"gains" | "auto" | "guide" | "all">("gains");

/** The cards of gains. A gain that the first two do not claim goes on the last. */
const LOOPS = [
  ["Angle loop", "keeps it upright", /^angle_/],
  ["Speed loop", "chooses the lean", /^speed_/],
  ["Standing still", "holds its place", /^/],
] as const;

const count = (changed: number): string => (changed === 1 ? "1 setting" : `${changed} settings`);
const capital = (word: string): string => word.replace(/^./, (letter) => letter.toUpperCase());

async function save(): Promise<void> {
  settleEntries();
  await tuner.save();
  tell("Saved on the robot.");
}

async function apply(changes: Changes, left = ""): Promise<void> {
  const changed = await tuner.change(changes);
  const none = left ? "Nothing has changed." : "The robot has these settings already.";
  tell(`${changed ? `${count(changed)} changed. Save to keep, or undo.` : none}${left}`);
}

async function revert(): Promise<void> {
  const waiting = await tuner.revert();
  const names = waiting.map((name) => `\`${name}\``).join(", ");
  tell(
    names ? `Back to saved, but for ${names}: switch the motors off first.` : "Back to the saved settings.",
  );
}

async function importFile(file: File): Promise<void> {
  const changes = await readText(file)
    .then(readSettings)
    .catch((cause: unknown) => {
      throw new Error(`Nothing was imported from ${file.name}. ${messageOf(cause)}`, { cause });
    });
  // Only checking this robot's own wiring may release it, never a file from another.
  const releases = changes.start_held === 0 && tuner.values.value.start_held === 1;
  if (releases) delete changes.start_held;
  await apply(
    changes,
    releases ? " `start_held` stays on, until this robot passes the check under Set up." : "",
  );
}

export function Tune(): JSX.Element {
  const View = { gains: Gains, auto: AutoTune, guide: Guide, all: Everything }[view.value];
  return (
    <>
      <div class="toolbar">
        <Segments
          label="Show"
          options={
            [
              ["gains", "Gains"],
              ["auto", "Auto"],
              ["guide", "Guide"],
              ["all", "All"],
            ] as const
          }
          value={view.value}
          onChange={(value) => {
            view.value = value;
            document.querySelector(".panel")?.scrollTo(0, 0);
          }}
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
      {!ready.value && view.value !== "auto" && (
        <p class="callout">
          {live.value ? "Reading the robot's settings…" : "Connect a robot to change its settings."}
        </p>
      )}
      <View />
      {view.value !== "auto" && <Sets />}
    </>
  );
}

/** It is on even with nothing unsaved: the tap that leaves a field comes before that field's change. */
function Save(): JSX.Element {
  const storing = robot.has("STORING");
  return (
    <Button
      look={robot.has("UNSAVED") ? "primary" : "plain"}
      icon="save"
      label={storing ? "Saving…" : "Save"}
      disabled={!ready.value || storing}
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

const DEFAULT_GAINS = changesOf(listed(DEFAULTS).filter(([{ group }]) => group === "gains"));
/** What else the paper's preset changes. The limits that the check has fitted to this robot stay. */
const DEFAULT_LIMITS = changesOf(
  listed(DEFAULTS).filter(([{ name, group }]) => group !== "gains" && name in PRESETS[0].changes),
);

function Sets(): JSX.Element {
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
        <FileButton label="Import" onFile={importFile} />
        <Button label="Back to saved" disabled={!robot.has("UNSAVED")} onClick={() => attempt(revert())} />
        <Button label="Default gains" onClick={() => attempt(apply(DEFAULT_GAINS))} />
        <Button label="Default limits" onClick={() => attempt(apply(DEFAULT_LIMITS))} />
        {PRESETS.map(({ name, changes }) => (
          <Button key={name} label={`Preset: ${name}`} onClick={() => attempt(apply(changes))} />
        ))}
      </fieldset>
    </Card>
  );
}
