/** The native twin, in a worker of this page. `crates/rehearsal/src/simulator.rs` has its messages. */
import { signal } from "@preact/signals";
import { Engine } from "../engine/engine";
import type { Build, TaskKey } from "../engine/messages";
import type { FAULTS } from "../generated/twin";
import { Emitter } from "../util";
import type { Action, Simulated, TwinInfo, TwinPose } from "./simulated";
import { FULL_PACE, type Line, type Listener, type Transport } from "./transport";

const TURN_MS = 10;
/** Time lost beyond this stays lost. Catching up would race the twin past its driver. */
const MAX_LAG_MS = 250;

export type FaultName = keyof typeof FAULTS;

export type Reply =
  | ({ type: "started" } & TwinInfo)
  | { type: "advanced"; bytes: number[]; pose: TwinPose }
  | { type: "seen"; sight: string; answer: string }
  | { type: "obeyed" };

export class PageTwin implements Transport, Simulated {
  readonly label = "Twin (in this page)";
  readonly pace = FULL_PACE;
  readonly tries = 1;
  readonly flashable = true;
  readonly simulated = this;
  readonly info = signal<TwinInfo | null>(null);
  readonly posed = new Emitter<TwinPose>();
  readonly faults = signal<FaultName[]>([]);
  readonly silenceRemedy =
    "If its chip is blank, flash it under Set up. If its module is plugged in, switch it off and on.";
  readonly build: Build;
  /** Rejects if the robot cannot be built. */
  readonly started: Promise<unknown>;
  readonly #engine: Engine<Reply>;
  /** Each command has one reply, in order. */
  readonly #awaiting: ((reply: Reply) => void)[] = [];
  #listener?: Listener;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(build: Build) {
    let fail: (error: Error) => void;
    this.build = build;
    this.started = new Promise<Reply>((resolve, reject) => {
      this.#awaiting.push(resolve);
      fail = reject;
    }).then((reply) => {
      if (reply.type === "started") this.info.value = reply;
      void this.#turn(performance.now());
    });
    this.#engine = new Engine(
      { job: { type: "twin", build }, sequences: [1, 255] },
      (reply) => this.#awaiting.shift()?.(reply),
      (error) => {
        this.end();
        fail(error);
        this.#listener?.closed(error.message);
      },
    );
  }

  open(listener: Listener): Promise<Line> {
    this.#listener = listener;
    const obey = async (command: object): Promise<void> => void (await this.#command(command));
    return Promise.resolve({
      write: (bytes) => obey({ type: "send", bytes: [...bytes] }),
      setBaud: (baud) => obey({ type: "baud", baud }),
      reset: () => obey({ type: "reset" }),
      close: () => Promise.resolve((this.#listener = undefined)),
    });
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#engine.end();
  }

  act(action: Action): void {
    void this.#command(action);
  }

  async carryOut(key: TaskKey): Promise<void> {
    await this.#command({ type: "task", key });
  }

  async look(key: string): Promise<string> {
    const reply = await this.#command({ type: "look", key });
    return reply.type === "seen" ? reply.sight : "";
  }

  switchFault(name: FaultName, on: boolean): void {
    this.faults.value = [...this.faults.value.filter((other) => other !== name), ...(on ? [name] : [])];
    void this.#command({ type: "fault", name, on });
  }

  #command(command: object): Promise<Reply> {
    this.#engine.send(command);
    return new Promise((resolve) => this.#awaiting.push(resolve));
  }

  async #turn(reached: number): Promise<void> {
    const now = performance.now();
    const reply = await this.#command({
      type: "advance",
      seconds: Math.min(now - reached, MAX_LAG_MS) / 1000,
    });
    this.#timer = setTimeout(() => void this.#turn(now), TURN_MS);
    if (reply.type !== "advanced") return;
    this.posed.emit(reply.pose);
    if (reply.bytes.length > 0) this.#listener?.received(Uint8Array.from(reply.bytes));
  }
}
