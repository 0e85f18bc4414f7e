/** One setting, as a row to change it by. */
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { attempt, ready, tuner } from "../app";
import { positionOf, valueAt } from "../model/slider";
import { readValue, show, type Definition } from "../protocol/settings";
import { Entry, Prose, Slider } from "./parts";

const SLIDER_STEPS = 200;
/** The unit at the end of a name, which is shown beside the value. */
const UNIT_SUFFIX = /_(rad_s2|rad_s|per_s2|rad|m|v|s)$/;

/** `angle_kp` is "Angle Kp". */
function titleOf({ name }: Definition): string {
  const words = name.replace(UNIT_SUFFIX, "").replaceAll("_", " ");
  return words.replace(/^.|\bk(?=[pid]$)/g, (letter) => letter.toUpperCase());
}

export function Setting({ row, slider = false }: { row: Definition; slider?: boolean }): JSX.Element {
  /** The value under the thumb, which the robot's answers lag behind. */
  const [dragged, setDragged] = useState<number | null>(null);
  const drag = useRef<{ to: (value: number) => Promise<void>; sent: Promise<unknown> } | null>(null);
  const value = dragged ?? tuner.values.value[row.name];
  const [title, disabled] = [titleOf(row), !ready.value];
  const commit = (text: string): void =>
    attempt((async () => tuner.change({ [row.name]: readValue(row, text) }))());

  function move(position: number): void {
    const next = valueAt(row, position);
    drag.current ??= { to: tuner.drag(row), sent: Promise.resolve() };
    const sent = drag.current.to(next);
    drag.current.sent = Promise.allSettled([drag.current.sent, sent]);
    setDragged(next);
    attempt(sent);
  }
  function release(): void {
    void drag.current?.sent.then(() => drag.current ?? setDragged(null));
    drag.current = null;
  }

  return (
    <div class="setting" data-changed={value !== row.default}>
      <h3 title={`${row.name}, by default ${show(row, row.default)}`}>{title}</h3>
      <span class="unit">{row.unit}</span>
      {row.choices.length > 0 ? (
        <select
          aria-label={title}
          value={show(row, value)}
          disabled={disabled}
          onChange={({ currentTarget }) => {
            commit(currentTarget.value);
            currentTarget.value = show(row, value);
          }}
        >
          {row.choices.map(([, name]) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      ) : (
        <Entry
          label={title}
          value={show(row, value)}
          check={(text) => readValue(row, text)}
          signed={row.min < 0}
          disabled={disabled}
          onCommit={commit}
        />
      )}
      {slider && (
        <Slider
          label={title}
          position={positionOf(row, value)}
          spoken={`${value} ${row.unit}`}
          steps={SLIDER_STEPS}
          disabled={disabled}
          onMove={move}
          onRelease={release}
        />
      )}
      <p class="note">
        <Prose text={row.help} />
      </p>
    </div>
  );
}
