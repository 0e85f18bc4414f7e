/** Settings from the robot's own motion, or from a description of it. */
import type { JSX } from "preact";
import { attempt, procedures, ready, tuner } from "../app";
import { FIELDS, literalOf, nameOf, robotFile, type Answers, type Field } from "../model/description";
import { download, readText } from "../model/files";
import { stored } from "../model/stored";
import { Button, Card, Entry, FileButton, Fold, settleEntries, Text } from "./parts";
import { canRun, outcomeOf, Procedure, Start } from "./Procedure";

const [FROM_ROBOT, DESCRIBED, TRIAL] = ["From the robot", "From a description", "Try the new settings"];
const UNITS: Record<string, string> = {
  n_m_a: "N·m/A",
  kg: "kg",
  m: "m",
  deg: "°",
  ohm: "Ω",
  h: "H",
  a: "A",
  v: "V",
};
const UNIT_SUFFIX = new RegExp(`_(${Object.keys(UNITS).join("|")})$`);

const answers = stored<Answers>(
  "description",
  {},
  (value): value is Answers =>
    typeof value === "object" &&
    value !== null &&
    Object.values(value).every((text) => typeof text === "string"),
);

function tune(name: string, text: string): Promise<void> {
  return procedures.run(DESCRIBED, {
    type: "describe",
    name,
    text,
    present: ready.value ? tuner.values.value : {},
  });
}

async function tuneFromForm(): Promise<void> {
  settleEntries();
  await tune("your robot", robotFile(answers.value));
}

export function AutoTune(): JSX.Element {
  const tuned = outcomeOf(DESCRIBED);
  const file = tuned?.file;
  return (
    <>
      <Card title={FROM_ROBOT}>
        <p class="note">
          For a robot that stands. It rocks to and fro for 25 s, so give it a metre of level floor and a slack
          cable. The new settings are on trial until you keep them.
        </p>
        <Procedure title={FROM_ROBOT}>
          <Start title={FROM_ROBOT} label="Shake and tune" job={{ type: "identify" }} />
        </Procedure>
      </Card>
      <Fold title="Describe your robot" aside={<span class="note">10% is close enough</span>}>
        {FIELDS.map((field) => (
          <Question key={nameOf(field)} field={field} />
        ))}
      </Fold>
      <Card title={DESCRIBED}>
        <p class="note">
          For a robot that does not stand yet. Fill in the form above, with a kitchen scale and a ruler. This
          needs no robot.
        </p>
        <Procedure title={DESCRIBED}>
          <Button
            look={tuned ? "plain" : "primary"}
            label="Tune from the form"
            disabled={!canRun("describe")}
            onClick={() => attempt(tuneFromForm())}
          />
          <FileButton
            label="From a robot file"
            disabled={!canRun("describe")}
            onFile={async (chosen) => tune(chosen.name, await readText(chosen))}
          />
        </Procedure>
      </Card>
      {tuned?.passed && file && (
        <Card title={TRIAL}>
          <Procedure title={TRIAL}>
            <Start
              title={TRIAL}
              label="Try them on the robot"
              job={{ type: "try", changes: tuned.changes }}
            />
            <Button
              icon="export"
              label="Save as a file"
              onClick={() => download("teeter-tuned", "toml", [file])}
            />
          </Procedure>
        </Card>
      )}
    </>
  );
}

function Question({ field }: { field: Field }): JSX.Element {
  const words = `${field.section} ${field.key.replace(UNIT_SUFFIX, "").replace("com_", "centre's ").replaceAll("_", " ")}`;
  const title = words.replace(/^./, (letter) => letter.toUpperCase());
  return (
    <div class="setting">
      <h3>{title}</h3>
      <span class="unit">{UNITS[UNIT_SUFFIX.exec(field.key)?.[1] ?? ""]}</span>
      <Entry
        label={title}
        value={answers.value[nameOf(field)] ?? field.usual}
        signed={field.isWord || field.section === "sensor"}
        check={(text) => literalOf(field, text)}
        eager
        onCommit={(text) => (answers.value = { ...answers.value, [nameOf(field)]: text })}
      />
      {field.help && <Text look="note" text={field.help} />}
    </div>
  );
}
