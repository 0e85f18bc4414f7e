/** Telemetry into the CSV file that `teeter monitor` writes too; see `docs/reference/recordings.md`. */
import { signal } from "@preact/signals";
import { CODES, LAYOUTS } from "../generated/protocol";
import type { Telemetry } from "../protocol/messages";
import { shortest } from "../protocol/settings";
import { Clock, type Row } from "./history";

const FORMAT = 1;
/** Two hours at full pace, about 55 MB. A longer recording goes on in a new file. */
const MAX_ROWS = 360_000;
const FIELDS = LAYOUTS.Telemetry.fields;
const HEADER = `time_s,${FIELDS.map(([name]) => name).join(",")},format\n`;

const digits = (count: number): Intl.NumberFormat =>
  new Intl.NumberFormat("en", { useGrouping: false, maximumSignificantDigits: count });
const [HALF, SINGLE] = [digits(5), digits(9)];

function line(row: Row): string {
  const cells = FIELDS.map(([name, type]) => {
    if (name === "mode") return CODES.Mode[row.mode].code;
    if (name === "fault") return CODES.Fault[row.fault].code;
    if (type === "f16") return HALF.format(row[name]);
    return type === "f32" && Number.isFinite(row[name]) ? SINGLE.format(shortest(row[name])) : row[name];
  });
  return `${row.time_s.toFixed(3)},${cells.join(",")},${FORMAT}\n`;
}

export class Recorder {
  /** Whole seconds recorded, or null when it is off. */
  readonly seconds = signal<number | null>(null);
  readonly #deliver: (lines: string[]) => void;
  #clock = new Clock();
  #lines: string[] = [];

  constructor(deliver: (lines: string[]) => void) {
    this.#deliver = deliver;
  }

  start(): void {
    this.#clock = new Clock();
    this.seconds.value = 0;
  }

  add(telemetry: Telemetry): void {
    if (this.seconds.peek() === null) return;
    const row = this.#clock.stamp(telemetry);
    this.seconds.value = Math.floor(row.time_s);
    if (this.#lines.push(line(row)) >= MAX_ROWS) this.#flush();
  }

  stop(): void {
    this.seconds.value = null;
    this.#flush();
  }

  #flush(): void {
    if (this.#lines.length > 0) this.#deliver([HEADER, this.#lines.join("")]);
    this.#lines = [];
  }
}
