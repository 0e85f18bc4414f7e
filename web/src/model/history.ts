/** Telemetry on a clock that only goes forward, and the last minute of it. */
import { TICK_HZ } from "../generated/protocol";
import type { Telemetry } from "../protocol/messages";
import { deviation, mean } from "../util";

export const KEPT_S = 60;

/** Rows further apart than this have a gap between them. The slowest stream has several in that time. */
export const GAP_S = 0.6;

export type Row = Telemetry & { time_s: number };

/** Seconds since the first row. Across a restart of the robot it goes on by one row's period. */
export class Clock {
  #ticks = 0;
  #period = 1;
  #last?: number;

  stamp(telemetry: Telemetry): Row {
    if (this.#last !== undefined) {
      if (telemetry.tick > this.#last) this.#period = telemetry.tick - this.#last;
      this.#ticks += this.#period;
    }
    this.#last = telemetry.tick;
    return { ...telemetry, time_s: this.#ticks / TICK_HZ };
  }
}

export class History {
  readonly #clock = new Clock();
  readonly #rows: Row[] = [];

  /** The time that passed unseen, across restarts of the robot. */
  #unseenS = 0;
  #addedAt = 0;

  add(telemetry: Telemetry, nowMs = performance.now()): void {
    if (telemetry.tick < (this.#rows.at(-1)?.tick ?? 0))
      this.#unseenS += Math.max(2 * GAP_S, (nowMs - this.#addedAt) / 1000);
    this.#addedAt = nowMs;
    const row = this.#clock.stamp(telemetry);
    row.time_s += this.#unseenS;
    this.#rows.push(row);
    this.#rows.splice(
      0,
      this.#rows.findIndex(({ time_s }) => time_s >= row.time_s - KEPT_S),
    );
  }

  last(seconds: number): Row[] {
    return lastOf(this.#rows, seconds);
  }
}

export function lastOf(rows: Row[], seconds: number): Row[] {
  const from = (rows.at(-1)?.time_s ?? 0) - seconds;
  return rows.slice(rows.findLastIndex(({ time_s }) => time_s < from) + 1);
}

/** The rows, with a null in each gap. */
export function withGaps(rows: Row[]): (Row | null)[] {
  return rows.flatMap((row, at) => (row.time_s - (rows[at - 1] ?? row).time_s > GAP_S ? [null, row] : [row]));
}

/** The row at a time; none in a gap. */
export function rowAt(rows: Row[], timeS: number): Row | undefined {
  const at = rows.findLastIndex(({ time_s }) => time_s <= timeS);
  const [row, next] = [rows[at], rows[at + 1]];
  return row && (next ?? row).time_s - row.time_s <= GAP_S ? row : undefined;
}

/** What a builder looks for while tuning. */
interface Behaviour {
  /** The pitch's rms about its mean. */
  swayRad: number;
  /** How often the pitch swings to and fro. */
  swayHz: number;
  driftMS: number;
}

/** Measures rows in which the robot balanced throughout; null for any others. */
export function behaviour(rows: Row[]): Behaviour | null {
  const [first, last] = [rows[0], rows.at(-1)];
  if (!first || !last || last.time_s - first.time_s < 1 || rows.some(({ mode }) => mode !== "balancing"))
    return null;
  const pitches = rows.map(({ pitch_rad }) => pitch_rad);
  const [middle, swayRad, seconds] = [mean(pitches), deviation(pitches), last.time_s - first.time_s];
  // Only swings that go well past the middle count, or noise would set the figure.
  const sides = pitches
    .filter((pitch) => Math.abs(pitch - middle) > swayRad / 2)
    .map((pitch) => pitch > middle);
  const crossings = sides.filter((side, at) => at > 0 && side !== sides[at - 1]).length;
  return { swayRad, swayHz: crossings / 2 / seconds, driftMS: (last.travel_m - first.travel_m) / seconds };
}
