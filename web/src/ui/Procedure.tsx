/** Starting a procedure, following it, and its result. */
import { signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { attempt, procedures, ready, robot, teleop } from "../app";
import type { Job, Outcome } from "../engine/messages";
import { NEEDS, type Prompt, type Running } from "../model/procedures";
import { Button, Card, fixed, Text } from "./parts";
import { Report } from "./Report";

/** The titles of the procedures that have a place on the screen. */
const placed = signal<string[]>([]);

export function canRun(type: Job["type"]): boolean {
  const need = NEEDS[type];
  if (procedures.running.value) return false;
  if (need === "nothing") return true;
  return (
    !teleop.job.value && (need === "bootloader" ? robot.transport.value?.flashable === true : ready.value)
  );
}

export function outcomeOf(title: string): Outcome | undefined {
  const outcome = procedures.outcomes.value[title];
  return typeof outcome === "object" ? outcome : undefined;
}

/** It runs under `title`, and shows in the `Procedure` of that title. */
export function Start({
  title,
  job,
  label = title,
  plain,
}: {
  title: string;
  job: Job;
  label?: string;
  plain?: boolean;
}): JSX.Element {
  const look = plain || outcomeOf(title)?.passed ? "plain" : "primary";
  return (
    <Button
      look={look}
      label={label}
      disabled={!canRun(job.type)}
      onClick={() => attempt(procedures.run(title, job))}
    />
  );
}

/** `children` are the ways to start it. */
export function Procedure({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  useLayoutEffect(() => {
    placed.value = [...placed.peek(), title];
    return (): void => void (placed.value = placed.peek().filter((other) => other !== title));
  }, [title]);
  const [running, outcome] = [procedures.running.value, procedures.outcomes.value[title]];
  if (running?.title === title) return <Progress running={running} />;
  return (
    <>
      <div class="buttons">{children}</div>
      {outcome && (
        <InView key={title} on={outcome} block="start">
          {typeof outcome === "string" ? (
            <div role="status">
              <Text look="callout" text={outcome} />
            </div>
          ) : (
            <Report outcome={outcome} />
          )}
        </InView>
      )}
    </>
  );
}

/** A procedure that runs stays in sight, on whatever screen. */
export function Elsewhere(): JSX.Element | null {
  const running = procedures.running.value;
  if (!running || placed.value.includes(running.title)) return null;
  return (
    <Card title={running.title}>
      <Progress running={running} />
    </Card>
  );
}

/** The focus goes to the news and not to a button, so that no key answers a question unread. */
function InView({
  on,
  block,
  children,
}: {
  on: unknown;
  block: ScrollLogicalPosition;
  children: ComponentChildren;
}): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    (box.current?.querySelector<HTMLElement>("input[name=answer]") ?? box.current)?.focus({
      preventScroll: true,
    });
    box.current?.scrollIntoView({ block });
  }, [on]);
  return (
    <div class="prompt" ref={box} tabIndex={-1}>
      {children}
    </div>
  );
}

function Progress({
  running: { need, doing, share, pitchDeg, checked, prompt },
}: {
  running: Running;
}): JSX.Element {
  // Half a firmware is worse than either whole one.
  const mayCancel = need !== "bootloader" || typeof share !== "number";
  return (
    <InView on={prompt ?? doing} block="nearest">
      {checked.length > 0 && (
        <p class="ticks">
          {checked.map(({ name, verdict }) => (
            <span key={name} class={`verdict ${{ passed: "good", failed: "bad" }[verdict] ?? ""}`}>
              {{ passed: "✓", failed: "✕" }[verdict] ?? "–"} {name.replace("_", " ")}
            </span>
          ))}
        </p>
      )}
      {prompt ? (
        <Question prompt={prompt} />
      ) : (
        <>
          <div role="status">
            <Text text={doing} />
          </div>
          {pitchDeg !== undefined && <b>{fixed(pitchDeg, 1)}°</b>}
          <progress
            aria-label="Working"
            key={typeof share}
            {...(typeof share === "number" && { value: share })}
          />
        </>
      )}
      {mayCancel && <Button look="quiet" label="Cancel" onClick={() => procedures.cancel()} />}
    </InView>
  );
}

const WORDS: Record<string, string> = { again: "Show it again", buzzed: "It only buzzed" };
const labelOf = (word: string): string => WORDS[word] ?? word.replace(/^./, (letter) => letter.toUpperCase());

function Question({ prompt: { key, text, note, words, optional, answer } }: { prompt: Prompt }): JSX.Element {
  function submit(event: JSX.TargetedEvent<HTMLFormElement>): void {
    event.preventDefault();
    const field = event.currentTarget.querySelector("input");
    if (field) answer(field.value);
    event.currentTarget.reset();
  }
  return (
    <form class="question" data-key={key ?? ""} onSubmit={submit}>
      <div role="status">
        <Text text={text} />
        {note && <Text look="callout good" text={note} />}
      </div>
      <div class="buttons">
        {words.length === 0 && (
          <>
            <input
              class="name"
              name="answer"
              aria-label="Answer"
              autocomplete="off"
              maxLength={24}
              required
            />
            <button class="button primary">OK</button>
          </>
        )}
        {words.map((word) => (
          <Button
            key={word}
            look={words.length === 1 ? "primary" : "plain"}
            label={labelOf(word)}
            onClick={() => answer(word)}
          />
        ))}
        {optional && <Button look="quiet" label="I cannot tell" onClick={() => answer(null)} />}
      </div>
    </form>
  );
}
