/** Composing, running and keeping routes. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { attempt, complain, live, teleop, robot, tell } from "../app";
import {
  isRoute,
  isStep,
  KINDS,
  MAX_NAME,
  MAX_ROUTES,
  MAX_STEPS,
  places,
  runRoute,
  type Route,
  type Step,
} from "../model/route";
import { stored } from "../model/stored";
import { DEG_PER_RAD } from "../util";
import { Icon } from "./Icon";
import { Button, Card, Entry, settleEntries } from "./parts";

const EXAMPLE: Route = {
  name: "",
  steps: [
    { kind: "forward", amount: 1 },
    { kind: "left", amount: 90 },
    { kind: "forward", amount: 0.5 },
  ],
};

const draft = stored("route", EXAMPLE, isRoute, true);
const saved = stored<Route[]>(
  "routes",
  [],
  (value): value is Route[] => Array.isArray(value) && value.every(isRoute),
);
/** The index of the step under way. */
const running = signal<number | null>(null);

const setSteps = (steps: Step[]): void => void (draft.value = { ...draft.value, steps });

async function run(): Promise<void> {
  settleEntries();
  try {
    await teleop.run("route", (signal) =>
      runRoute(robot, draft.value.steps, signal, (index) => (running.value = index)),
    );
    tell("The route is done.");
  } finally {
    running.value = null;
  }
}

function save(): void {
  const route = { ...draft.value, name: draft.value.name.trim() };
  const others = saved.value.filter(({ name }) => name !== route.name);
  if (!route.name) return complain("Give the route a name first.");
  if (others.length >= MAX_ROUTES)
    return complain(`There is room for ${MAX_ROUTES} routes. Delete one first.`);
  saved.value = [...others, route].sort((a, b) => a.name.localeCompare(b.name));
  tell(`“${route.name}” is saved in this browser.`);
}

export function Routes(): JSX.Element {
  const { name, steps } = draft.value;
  const busy = running.value !== null;
  const canRun =
    live.value && robot.state.value?.mode === "balancing" && steps.length > 0 && !teleop.job.value;
  const replaces = saved.value.some((route) => route.name === name.trim());
  return (
    <div class="by-route">
      <Card
        title="Route"
        aside={
          <Button
            look="primary"
            icon="play"
            label={busy ? "Running…" : "Run"}
            disabled={!canRun}
            onClick={() => attempt(run())}
          />
        }
      >
        <fieldset disabled={busy}>
          <div class="route">
            <ol>
              {steps.map((step, index) => (
                <StepRow key={index} step={step} index={index} />
              ))}
            </ol>
            <Plan steps={steps} />
          </div>
          <div class="adders" role="group" aria-label="Add a step">
            {(Object.keys(KINDS) as Step["kind"][]).map((kind) => (
              <Button
                key={kind}
                icon={kind}
                label={KINDS[kind].label}
                disabled={steps.length >= MAX_STEPS}
                onClick={() => setSteps([...steps, { kind, amount: KINDS[kind].usual }])}
              />
            ))}
          </div>
          <div class="row">
            <input
              class="name"
              aria-label="Route's name"
              placeholder="Name"
              maxLength={MAX_NAME}
              value={name}
              onInput={({ currentTarget }) => (draft.value = { steps, name: currentTarget.value })}
            />
            <Button
              label={replaces ? "Replace" : "Save route"}
              disabled={steps.length === 0}
              onClick={save}
            />
          </div>
          <ul class="saved">
            {saved.value.map((route) => (
              <li key={route.name}>
                <Button label={route.name} onClick={() => (draft.value = route)} />
                <Button
                  look="bare"
                  icon="close"
                  label={`Delete ${route.name}`}
                  onClick={() => remove(route)}
                />
              </li>
            ))}
          </ul>
          <p class="note">A route goes at the robot's own walking pace. Stop or the stick ends it.</p>
        </fieldset>
      </Card>
    </div>
  );
}

function remove(route: Route): void {
  if (confirm(`Delete “${route.name}”?`)) saved.value = saved.value.filter((other) => other !== route);
}

function StepRow({ step, index }: { step: Step; index: number }): JSX.Element {
  const { label, unit, max } = KINDS[step.kind];
  const { steps } = draft.value;
  const [before, after] = [steps.slice(0, index), steps.slice(index + 1)];
  function read(text: string): Step {
    const changed = { ...step, amount: Number(text.replace(",", ".")) };
    if (!isStep(changed)) throw new Error(`${label} takes a number above 0, up to ${max} ${unit}.`);
    return changed;
  }
  return (
    <li aria-current={running.value === index ? "step" : undefined}>
      <Icon name={step.kind} />
      <Entry
        label={`Step ${index + 1}: ${label}, in ${unit}`}
        value={String(step.amount)}
        check={read}
        eager
        onCommit={(text) => setSteps([...before, read(text), ...after])}
      />
      <span class="unit">{unit}</span>
      <Button
        look="bare"
        icon="raise"
        label={`Move step ${index + 1} up`}
        disabled={index === 0}
        onClick={() => setSteps([...before.slice(0, -1), step, ...before.slice(-1), ...after])}
      />
      <Button
        look="bare"
        icon="close"
        label={`Remove step ${index + 1}`}
        onClick={() => setSteps([...before, ...after])}
      />
    </li>
  );
}

/** The route from above, with the robot starting up the page. */
function Plan({ steps }: { steps: Step[] }): JSX.Element {
  const stops = places(steps);
  const span = (axis: "x" | "y"): [middle: number, size: number] => {
    const [low, high] = [Math.min(...stops.map((at) => at[axis])), Math.max(...stops.map((at) => at[axis]))];
    return [(low + high) / 2, high - low];
  };
  const [[midX, sizeX], [midY, sizeY]] = [span("x"), span("y")];
  const scale = 70 / Math.max(sizeX, sizeY, 0.5);
  const points = stops.map(({ x, y }) => `${(midY - y) * scale},${(midX - x) * scale}`);
  const endDeg = -(stops.at(-1)?.heading ?? 0) * DEG_PER_RAD;
  return (
    <svg class="plan" viewBox="-50 -50 100 100" role="img" aria-label="The route from above">
      <polyline points={points.join(" ")} />
      {running.value !== null && (
        <polyline class="done" points={points.slice(0, running.value + 2).join(" ")} />
      )}
      <circle r="3.5" transform={`translate(${points[0]})`} />
      <path d="M0-7 6 6 0 3-6 6z" transform={`translate(${points.at(-1)}) rotate(${endDeg})`} />
    </svg>
  );
}
