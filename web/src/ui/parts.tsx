/** Small pieces that every screen uses. */
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useId, useRef, useState } from "preact/hooks";
import { attempt, complain } from "../app";
import { messageOf } from "../util";
import { onFrames } from "./frames";
import { Icon, type IconName } from "./Icon";

/** A number with a true minus sign, and none on zero. */
export function fixed(value: number, decimals: number): string {
  return Number(value.toFixed(decimals)).toFixed(decimals).replace("-", "−");
}

/** Where this page does what a command does. */
const PLACES = new Map<string, [screen: string, name: string]>([
  ["teeter flash", ["setup", "Flash, under Set up"]],
  ["teeter doctor", ["setup", "Check, under Set up"]],
  ["teeter calibrate", ["setup", "Calibrate, under Set up"]],
  ["teeter bluetooth", ["setup", "Bluetooth, under Set up"]],
  ["teeter test motors", ["setup", "Test the motors"]],
  ["teeter test imu", ["setup", "Test the sensor"]],
  ["teeter tune", ["tune", "Auto, under Tune"]],
  ["teeter tune file", ["tune", "Tune from the form"]],
  ["teeter diagnose", ["falls", "Ask the robot"]],
]);

/** Text whose backticks mark commands and names, as in the protocol's tables. */
export function Prose({ text }: { text: string }): JSX.Element {
  function marked(part: string): JSX.Element {
    const [screen, name] = PLACES.get(part) ?? [];
    return screen ? <a href={`#${screen}`}>{name}</a> : <code>{part}</code>;
  }
  return <>{text.split("`").map((part, at) => (at % 2 ? marked(part) : part))}</>;
}

interface ButtonProps {
  label: string;
  onClick: () => void;
  icon?: IconName;
  /** `bare` shows only the icon. */
  look?: "plain" | "primary" | "bare" | "alert" | "quiet";
  disabled?: boolean;
}

export function Button({ label, onClick, icon, look = "plain", disabled }: ButtonProps): JSX.Element {
  const bare = look === "bare" ? label : undefined;
  return (
    <button
      type="button"
      class={`button ${look}`}
      onClick={onClick}
      disabled={disabled}
      aria-label={bare}
      title={bare}
    >
      {icon && <Icon name={icon} />}
      {!bare && <span>{label}</span>}
    </button>
  );
}

interface CardProps {
  title: string;
  /** Goes beside the title. */
  aside?: ComponentChildren;
  children: ComponentChildren;
}

export function Card({ title, aside, children }: CardProps): JSX.Element {
  return (
    <section class="card">
      <div class="card-head">
        <h2>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

export function Fold({ title, aside, children }: CardProps): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <details class="card fold" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <h2>{title}</h2>
        {aside}
        <Icon name="raise" />
      </summary>
      {open && children}
    </details>
  );
}

interface SegmentsProps<T> {
  label: string;
  options: readonly (readonly [value: T, label: string])[];
  value: T | undefined;
  onChange: (value: T) => void;
}

/** A choice of a few, as radio buttons in a row. */
export function Segments<T>({ label, options, value, onChange }: SegmentsProps<T>): JSX.Element {
  const name = useId();
  return (
    <div class="segments" role="radiogroup" aria-label={label}>
      {options.map(([option, text]) => (
        <label key={text}>
          <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
          <span>{text}</span>
        </label>
      ))}
    </div>
  );
}

interface EntryProps {
  label: string;
  value: string;
  /** Throws if the text will not do. */
  check: (text: string) => unknown;
  onCommit: (text: string) => void;
  /** Commits at each key, where that moves nothing. */
  eager?: boolean;
  /** A phone's decimal pad has no minus sign, and no letters. */
  signed?: boolean;
  disabled?: boolean;
}

function problemWith(text: string, check: EntryProps["check"]): string {
  try {
    check(text);
    return "";
  } catch (error) {
    return messageOf(error);
  }
}

/** A number to type. It counts on Enter or on leaving. Refused text stays, marked, until it is mended or deleted. */
export function Entry({ label, value, check, onCommit, eager, signed, disabled }: EntryProps): JSX.Element {
  const [draft, setDraft] = useState<{ text: string; over: string | null } | null>(null);
  const text = draft && (draft.over ?? value) === value ? draft.text : value;
  const problem = text === value ? "" : problemWith(text, check);

  // The browser's own `change` is lost if the field was disabled meanwhile, as a hiccup of the link does.
  function commit(): void {
    if (draft?.over !== null) return;
    const typed = draft.text;
    const refusal = typed.trim() && problemWith(typed, check);
    if (refusal) complain(refusal);
    else if (typed.trim()) onCommit(typed);
    setDraft(refusal ? { text: typed, over: value } : null);
  }

  return (
    <input
      class="entry"
      aria-label={label}
      aria-invalid={problem !== ""}
      data-problem={problem || undefined}
      inputMode={signed ? "text" : "decimal"}
      autocomplete="off"
      maxLength={24}
      disabled={disabled}
      value={text}
      onInput={({ currentTarget: { value: typed } }) => {
        setDraft({ text: typed, over: null });
        if (eager && typed.trim() && !problemWith(typed, check)) onCommit(typed);
      }}
      onKeyDown={({ key }) => key === "Enter" && commit()}
      onBlur={commit}
    />
  );
}

/** Before acting on what was typed: lets the field in use commit, and throws if any holds refused text. */
export function settleEntries(): void {
  if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
  const problem = document.querySelector<HTMLElement>("[data-problem]")?.dataset.problem;
  if (problem) throw new Error(problem);
}

/** A button that asks for a file. */
export function FileButton({
  label,
  onFile,
  disabled,
}: {
  label: string;
  onFile: (file: File) => Promise<unknown>;
  disabled?: boolean;
}): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  function picked({ currentTarget }: JSX.TargetedEvent<HTMLInputElement>): void {
    const file = currentTarget.files?.[0];
    if (file) attempt(onFile(file));
    // Or the same file could not be chosen twice running.
    currentTarget.value = "";
  }
  return (
    <>
      <Button icon="import" label={label} disabled={disabled} onClick={() => picker.current?.click()} />
      <input ref={picker} type="file" aria-label={label} hidden onChange={picked} />
    </>
  );
}

/** A paragraph of prose. */
export function Text({ look, text }: { look?: string; text: string }): JSX.Element {
  return (
    <p class={look}>
      <Prose text={text} />
    </p>
  );
}

interface SliderProps {
  label: string;
  /** From 0 to 1. */
  position: number;
  /** The value, for a screen reader. */
  spoken: string;
  steps: number;
  onMove: (position: number) => void;
  onRelease?: () => void;
  disabled?: boolean;
}

export function Slider({
  label,
  position,
  spoken,
  steps,
  onMove,
  onRelease,
  disabled,
}: SliderProps): JSX.Element {
  return (
    <input
      type="range"
      aria-label={label}
      aria-valuetext={spoken}
      max={steps}
      value={Math.round(position * steps)}
      style={{ "--filled": position }}
      disabled={disabled}
      onInput={({ currentTarget }) => onMove(currentTarget.valueAsNumber / steps)}
      onChange={onRelease}
    />
  );
}

/** Figures with their names, in a row. */
export function Facts({
  class: look,
  facts,
}: {
  class: string;
  facts: [name: string, value: string, unit?: string][];
}): JSX.Element {
  return (
    <dl class={look}>
      {facts.map(([name, value, unit]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            {value}
            {unit && value !== "–" && (unit === "°" ? unit : <small> {unit}</small>)}
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** Renders the caller again at a steady pace, for data that is too fast to be a signal. */
export function usePulse(everyMs: number): void {
  const [, setCount] = useState(0);
  useEffect(() => onFrames(() => setCount((count) => count + 1), everyMs), [everyMs]);
}
