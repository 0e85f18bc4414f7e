/** The one interface behind the ways to reach a robot. */
import { SLOW_STREAM_PERIOD } from "../generated/protocol";
import type { Bytes } from "../protocol/frame";
import type { Simulated } from "./simulated";

/** How much traffic a kind of link can carry. */
export interface Pace {
  /** `Telemetry` every so many 10 ms. */
  telemetryPeriod: number;
  /** The least time between two `Drive` frames. */
  driveGapMs: number;
  /** How long a request waits for its answer before it is repeated. */
  retryMs: number;
}

/** 2.7 kB/s from the robot, a quarter of the serial line. */
export const FULL_PACE: Pace = { telemetryPeriod: 2, driveGapMs: 15, retryMs: 250 };

/** For a robot whose line runs at 9600 baud. A `Drive` takes 17 ms there. */
export const SLOW_PACE: Pace = {
  telemetryPeriod: SLOW_STREAM_PERIOD,
  driveGapMs: 60,
  retryMs: 600,
};

/** What to try when a Bluetooth module connects, and no robot answers through it. */
export const SILENT_MODULE =
  "Likely causes: the module's TX and RX are not crossed; it is not set up yet (by USB, follow Set up as far as Bluetooth); or the board is not flashed.";

/** Trying again will not help. */
export class Hopeless extends Error {}

/** What an open line reports. */
export interface Listener {
  received(bytes: Uint8Array): void;
  /** The line has ended by itself. */
  closed(problem: string): void;
  /** A bridge did not pass a message on. */
  refused(sequence: number | null, reason: string): void;
  /** Someone else on a bridge has stopped the robot. */
  stopped(): void;
}

/** An open line to the robot. */
export interface Line {
  /** The sequence numbers to use, where the robot is shared. */
  sequences?: readonly [first: number, last: number];
  /** Called again only after the last call has settled. */
  write(bytes: Bytes): Promise<void>;
  /** These two are for flashing. */
  setBaud?(baud: number): Promise<void>;
  reset?(): Promise<void>;
  close(): Promise<void>;
}

/** A robot that has been chosen. It can be opened again and again without another tap. */
export interface Transport {
  readonly label: string;
  readonly pace: Pace;
  /** What to try when the line opens and no robot answers. */
  readonly silenceRemedy: string;
  /** How often to try a robot that has never answered. Without it, for ever. */
  readonly tries?: number;
  /** Whether its lines reach the bootloader. */
  readonly flashable?: boolean;
  readonly simulated?: Simulated;
  open(listener: Listener): Promise<Line>;
  /** It will not be opened again. */
  end?(): void;
  /** Nothing answered on the last line. Where the rate is ours to choose, the next has the other one. */
  unanswered?(): void;
}
