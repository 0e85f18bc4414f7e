/** The one interface behind the three ways to reach a robot. */
import { SLOW_STREAM_PERIOD } from "../generated/protocol";
import type { Bytes } from "../protocol/frame";

/** How much traffic a kind of link can carry. */
export interface Pace {
  /** `Telemetry` every so many 10 ms. */
  telemetryPeriod: number;
  /** `Sample` every so many 10 ms, while calibrating. */
  samplePeriod: number;
  /** The least time between two `Drive` frames. */
  driveGapMs: number;
  /** How long a request waits for its answer before it is repeated. */
  retryMs: number;
}

/** 2.7 kB/s from the robot, a quarter of the serial line. */
export const FULL_PACE: Pace = { telemetryPeriod: 2, samplePeriod: 1, driveGapMs: 15, retryMs: 250 };

/** For a robot whose line runs at 9600 baud. A `Drive` takes 17 ms there. */
export const SLOW_PACE: Pace = {
  telemetryPeriod: SLOW_STREAM_PERIOD,
  samplePeriod: SLOW_STREAM_PERIOD,
  driveGapMs: 60,
  retryMs: 600,
};

/** What to try when a Bluetooth module connects, and no robot answers through it. */
export const SILENT_MODULE =
  "Check that the module's TX and RX are crossed, and run `teeter bluetooth` once, or set `baud` to the module's 9600.";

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
  close(): Promise<void>;
}

/** A robot that has been chosen. It can be opened again and again without another tap. */
export interface Transport {
  readonly label: string;
  readonly pace: Pace;
  /** What to try when the line opens and no robot answers. */
  readonly silenceRemedy: string;
  open(listener: Listener): Promise<Line>;
  /** Nothing answered on the last line. Where the rate is ours to choose, the next has the other one. */
  unanswered?(): void;
}
