/** A card that leads the builder through one set-up procedure. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { attempt, bridge, teleop, ready, robot, stop, tuner, twin } from "../app";
import type { HeldPose } from "../link/bridge";
import { Cancelled } from "../link/session";
import type { Bench, Procedure } from "../setup/bench";
import { messageOf, sleep } from "../util";
import { Button, Card, Prose } from "./parts";

const POSES: Record<HeldPose, string> = {
  upright: "Prop the robot on its wheels, with its frame upright, and let go of it.",
  turning: "Now keep it upright on its wheels, and turn it once round on the spot, in about ten seconds.",
  balanced: "Lean it to where it would fall neither way, and steady it there with a fingertip.",
  lifted: "Raise the wheels off the ground, put a mark on each tyre, and switch the motors' power on.",
};
/** The twin's hand takes a second to move, and the robot then comes to rest. */
const HAND_MS = 1500;

/** What the running procedure shows. With no answers, it is at work. */
const prompt = signal<{ text: string; answers: [label: string, choose: () => void][] }>({
  text: "",
  answers: [],
});
/** How each procedure last came out, on this connection. */
const outcomes = signal<Record<string, { passed: boolean; text: string } | undefined>>({});
robot.transport.subscribe(() => (outcomes.value = {}));

function benchFor(signal: AbortSignal): Bench {
  const bench: Bench = {
    robot,
    tuner,
    signal,
    say: (text) => void (prompt.value = { text, answers: [] }),
    ask: (text, answers) =>
      new Promise((resolve, reject) => {
        signal.throwIfAborted();
        signal.addEventListener("abort", () => reject(signal.reason as Error));
        const choose = (value: (typeof answers)[number][1]) => (): void => {
          bench.say("One moment…");
          resolve(value);
        };
        prompt.value = { text, answers: answers.map(([label, value]) => [label, choose(value)]) };
      }),
    async place(pose) {
      if (twin.value) bridge?.act({ type: "hold", pose });
      // The sensor sees for itself when a turn is done.
      if (pose === "turning") return bench.say(twin.value ? "A hand is turning the twin." : POSES[pose]);
      if (!twin.value) return bench.ask(POSES[pose], [["Done", undefined]]);
      bench.say("A hand is placing the twin.");
      await sleep(HAND_MS, signal);
    },
  };
  return bench;
}

async function run(title: string, procedure: Procedure): Promise<void> {
  const record = (outcome?: { passed: boolean; text: string }): void =>
    void (outcomes.value = { ...outcomes.value, [title]: outcome });
  record();
  prompt.value = { text: "One moment…", answers: [] };
  try {
    record({ passed: true, text: await teleop.run(title, (signal) => procedure(benchFor(signal))) });
  } catch (error) {
    if (!(error instanceof Cancelled)) record({ passed: false, text: messageOf(error) });
  }
}

export function Wizard({
  title,
  about,
  procedure,
}: {
  title: string;
  about: string;
  procedure: Procedure;
}): JSX.Element {
  const outcome = outcomes.value[title];
  if (teleop.job.value === title) {
    return (
      <Card title={title} aside={<Button label="Cancel" onClick={stop} />}>
        <Prompt />
      </Card>
    );
  }
  return (
    <Card
      title={title}
      aside={
        <Button
          look="primary"
          label={outcome ? "Again" : "Start"}
          disabled={!ready.value || teleop.job.value !== null}
          onClick={() => attempt(run(title, procedure))}
        />
      }
    >
      <p class={outcome ? `callout ${outcome.passed ? "good" : ""}` : "note"} role="status">
        <Prose text={outcome?.text ?? about} />
      </p>
    </Card>
  );
}

function Prompt(): JSX.Element {
  const { text, answers } = prompt.value;
  const box = useRef<HTMLDivElement>(null);
  // The focus goes to the question and not to a button, so that no key answers it unread.
  useEffect(() => {
    box.current?.focus({ preventScroll: true });
    box.current?.scrollIntoView({ block: "nearest" });
  }, [text]);
  return (
    <div class="prompt" ref={box} tabIndex={-1}>
      <p role="status">{text}</p>
      {answers.length === 0 ? (
        <progress aria-label="Working" />
      ) : (
        <div class="buttons">
          {answers.map(([label, choose]) => (
            <Button
              key={label}
              look={answers.length === 1 ? "primary" : "plain"}
              label={label}
              onClick={choose}
            />
          ))}
        </div>
      )}
    </div>
  );
}
