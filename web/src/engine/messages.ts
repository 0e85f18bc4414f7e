/** What the page and `crates/browser` say to each other. */
import type { TASKS } from "../generated/twin";
import type { Changes } from "../protocol/settings";

export type TaskKey = keyof typeof TASKS;

export type Build =
  | { kind: "shipped"; name: string }
  | { kind: "file"; name: string; text: string }
  | { kind: "misbuilt"; seed: number };

export type Job =
  | {
      type:
        | "flash"
        | "calibrate"
        | "test_sensor"
        | "test_motors"
        | "set_up_module"
        | "test_bluetooth"
        | "identify"
        | "diagnose";
    }
  | { type: "doctor"; board: string | null }
  | { type: "import" | "open"; name: string }
  | { type: "store" | "try"; changes: Changes }
  | { type: "describe"; name: string; text: string; present: Changes };

/** `crates/report`'s page, in parts. */
export interface Report {
  title: string;
  summary: string;
  facts: [name: string, value: string][];
  checks: { name: string; details: string[]; passed: boolean }[];
  lists: [heading: string, sentences: string[]][];
  /** Markup, in which all text is escaped. */
  plots: string[];
  tables: { head: string[]; rows: string[][] }[];
  notes: string[];
}

export interface Outcome {
  passed: boolean;
  report: Report;
  /** Settings that it proposes. */
  changes: Changes;
  /** A file that is worth keeping. */
  file: string | null;
}

/** Each is answered with bytes. */
export type PortCall =
  | { type: "write"; bytes: number[] }
  | { type: "read"; most: number; timeout_ms: number }
  | { type: "baud"; baud: number }
  | { type: "reset" };

export type JobMessage =
  | PortCall
  | { type: "file" }
  | { type: "task"; key: TaskKey; text: string; watched: boolean }
  | { type: "question"; key: string | null; text: string; words: string[]; note: string }
  | { type: "doing"; text: string; share: number | null }
  | { type: "pitch"; degrees: number }
  | { type: "checked"; name: string; verdict: "passed" | "failed" | "skipped" }
  | ({ type: "done" } & Outcome);

export interface Failed {
  type: "failed";
  problem: string;
}
