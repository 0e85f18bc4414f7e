/** Runs teeter's procedures, one at a time, between the robot and the person. */
import { signal } from "@preact/signals";
import { Engine } from "../engine/engine";
import type { Job, JobMessage, Outcome, TaskKey } from "../engine/messages";
import { Cancelled } from "../link/session";
import type { Simulated } from "../link/simulated";
import { messageOf } from "../util";
import { Port } from "./port";
import { BUSY, type Loan, type Robot } from "./robot";
import type { Teleop } from "./teleop";
import type { Tuner } from "./tuner";

type Need = "nothing" | "bootloader" | "line" | "bench" | "floor";

/** On the bench the robot is held, and on the floor it balances. */
export const NEEDS: Record<Job["type"], Need> = {
  describe: "nothing",
  open: "nothing",
  flash: "bootloader",
  diagnose: "line",
  doctor: "bench",
  calibrate: "bench",
  import: "bench",
  test_sensor: "bench",
  test_motors: "bench",
  set_up_module: "bench",
  test_bluetooth: "bench",
  store: "bench",
  identify: "floor",
  try: "floor",
};

export interface Prompt {
  /** The key of the task or the question. */
  key: string | null;
  text: string;
  /** What the twin shows, or why the last answer was refused. */
  note?: string;
  /** With none, it takes a number. */
  words: string[];
  /** Whether "I cannot tell" will do. */
  optional?: boolean;
  answer: (text: string | null) => void;
}

export interface Running {
  title: string;
  need: Need;
  doing: string;
  share?: number | null;
  pitchDeg?: number;
  checked: { name: string; verdict: string }[];
  prompt?: Prompt;
}

export class Procedures {
  readonly running = signal<Running | null>(null);
  /** How each last came out, by its title. Text is why it could not be done. */
  readonly outcomes = signal<Record<string, Outcome | string | undefined>>({});
  readonly #robot: Robot;
  readonly #tuner: Tuner;
  readonly #teleop: Teleop;
  #abort = new AbortController();

  constructor(robot: Robot, tuner: Tuner, teleop: Teleop) {
    this.#robot = robot;
    this.#tuner = tuner;
    this.#teleop = teleop;
    robot.interrupted.on((reason) => this.running.peek()?.need === "line" && this.#abort.abort(reason));
    robot.transport.subscribe(() => {
      if (this.running.peek()?.need !== "nothing") this.#abort.abort(new Cancelled());
      // What was found of one robot says nothing of the next. A proposal is of none.
      const kept = Object.entries(this.outcomes.peek()).filter(
        ([, outcome]) => typeof outcome === "object" && outcome.file,
      );
      this.outcomes.value = Object.fromEntries(kept);
    });
  }

  /** `file` is for a job that names one. */
  async run(title: string, job: Job, file?: string): Promise<void> {
    if (this.running.peek()) throw new Error(BUSY);
    const record = (outcome?: Outcome | string): void =>
      void (this.outcomes.value = { ...this.outcomes.peek(), [title]: outcome });
    record();
    this.#abort = new AbortController();
    this.running.value = { title, need: NEEDS[job.type], doing: "One moment…", checked: [] };
    try {
      record(await this.#prepare(title, job, (loan) => this.#work(job, loan, file)));
    } catch (error) {
      if (!(error instanceof Cancelled)) record(messageOf(error));
    } finally {
      this.running.value = null;
    }
  }

  cancel(): void {
    this.#abort.abort(new Cancelled());
  }

  async #prepare(title: string, job: Job, work: (loan?: Loan) => Promise<Outcome>): Promise<Outcome> {
    const [need, abort] = [NEEDS[job.type], this.#abort];
    if (need === "nothing") return work();
    if (need === "floor" && this.#tuner.hasUnsavedBesides("changes" in job ? job.changes : {}))
      throw new Error("Some settings are unsaved. Press Save, or Back to saved, first.");
    if (need !== "line" && need !== "floor" && this.#robot.state.peek()?.mode === "balancing")
      await this.#ask({
        key: null,
        text: "Take hold of the robot: its motors will stop.",
        words: ["I have it"],
      });
    if (need === "bootloader") return this.#robot.lendPort(work, (error) => abort.abort(error));
    // Reading takes no driver's seat, and so works while someone else drives.
    if (need === "line") return this.#robot.lend(work);
    return this.#teleop.run(title, (signal) => {
      signal.addEventListener("abort", () => abort.abort(signal.reason));
      return this.#tuner.during(need === "bench", () => this.#robot.lend(work));
    });
  }

  #work(job: Job, loan?: Loan, file?: string): Promise<Outcome> {
    const [{ signal }, port] = [this.#abort, loan && new Port(loan)];
    signal.throwIfAborted();
    return new Promise<Outcome>((resolve, reject) => {
      const end = <T>(settle: (value: T) => void, value: T): void => {
        engine.end();
        this.#show({ doing: "One moment…", share: null, prompt: undefined });
        settle(value);
      };
      const fail = (error: unknown): void => end(reject, error);
      const hear = (message: JobMessage): void => {
        if (message.type === "done") return end(resolve, message);
        this.#serve(message, port, file).then((reply) => reply === undefined || engine.send(reply), fail);
      };
      const engine = new Engine({ job, sequences: port?.sequences ?? [1, 255] }, hear, fail);
      signal.addEventListener("abort", () => fail(signal.reason));
    });
  }

  /** Returns the reply, if the message has one. */
  async #serve(message: Exclude<JobMessage, { type: "done" }>, port?: Port, file?: string): Promise<unknown> {
    switch (message.type) {
      case "file":
        return new TextEncoder().encode(file);
      case "doing":
        return this.#show({ doing: message.text, share: message.share });
      case "pitch":
        return this.#show({ pitchDeg: message.degrees });
      case "checked":
        return this.#show({
          checked: [...(this.running.peek()?.checked ?? []), message],
          doing: "One moment…",
          pitchDeg: undefined,
        });
      case "task":
        return this.#have(message.key, message.text, message.watched, port);
      case "question": {
        const { key, text, words, note } = message;
        const sight = key && (await this.#twin()?.look?.(key));
        return this.#ask(
          { key, text, words, note: note || (sight ? `You see: ${sight}` : ""), optional: key !== null },
          port,
        );
      }
      default:
        return port?.answer(message);
    }
  }

  async #have(key: TaskKey, text: string, watched: boolean, port?: Port): Promise<boolean> {
    const twin = this.#twin();
    const word = key === "watch" || key === "meter" ? "Go" : twin ? "Have it done" : "Done";
    if (watched) this.#show({ doing: text, share: null });
    else await this.#ask({ key, text, words: [word] }, port);
    await twin?.carryOut(key);
    return true;
  }

  async #ask(prompt: Omit<Prompt, "answer">, port?: Port): Promise<string | null> {
    const { signal } = this.#abort;
    signal.throwIfAborted();
    if (port) port.deaf = true;
    const text = await new Promise<string | null>((answer, reject) => {
      signal.addEventListener("abort", () => reject(signal.reason as Error));
      this.#show({ prompt: { ...prompt, answer } });
    });
    if (port) port.deaf = false;
    this.#show({ prompt: undefined });
    return text;
  }

  #twin(): Simulated | undefined {
    const simulated = this.#robot.transport.peek()?.simulated;
    return simulated?.info.peek() ? simulated : undefined;
  }

  #show(news: Partial<Running>): void {
    const running = this.running.peek();
    if (running) this.running.value = { ...running, ...news };
  }
}
