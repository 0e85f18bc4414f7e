/** The robot as the app knows it, and the loop that keeps it connected. */
import { batch, signal } from "@preact/signals";
import { BAUD, FLAGS, TICK_HZ, type Messages } from "../generated/protocol";
import { Cancelled, HALTS, Session, Silence, TurnedAway } from "../link/session";
import { FULL_PACE, Hopeless, SLOW_PACE, type Line, type Pace, type Transport } from "../link/transport";
import type { Message, Reply, RequestName, Telemetry } from "../protocol/messages";
import { BY_NAME } from "../protocol/settings";
import { Emitter, messageOf, sleep, within } from "../util";

const POLL_MS = 500;
/** The link counts as lost after this long without a frame. It outlasts a radio's 500 ms stalls. */
const QUIET_MS = 1000;
/** It is counted in so many waits. A page that was itself held up then reads its frames before it judges. */
const QUIET_WAITS = 5;
/** Numbers that change faster than this cannot be read. */
const READOUT_MS = 120;
const CLOSE_MS = 2000;
const LOST = "The link was lost.";
export const BUSY = "A procedure has the robot. Wait for it to end, or cancel it.";

type Phase = "idle" | "connecting" | "live" | "lost" | "failed";
type State = Pick<Telemetry, "mode" | "fault" | "flags" | "battery_v">;

/** The line, while a procedure has it. */
export interface Loan {
  readonly line: Omit<Line, "close">;
  readonly received: Emitter<Uint8Array>;
}

/** A line that is already broken may fail to close, and there is nothing more to do for it. */
async function close(line?: Line): Promise<void> {
  if (line) await within(CLOSE_MS, "", line.close()).catch(() => undefined);
}

export class Robot {
  readonly transport = signal<Transport | null>(null);
  readonly phase = signal<Phase>("idle");
  /** Why it is not live. */
  readonly problem = signal("");
  readonly identity = signal<Messages["Identity"] | null>(null);
  readonly status = signal<Messages["Status"] | null>(null);
  /** From `Telemetry` or `Status`, whichever came last. */
  readonly state = signal<State | null>(null);
  /** Recent telemetry, at a pace for reading. */
  readonly readout = signal<Telemetry | null>(null);
  /** Whether its serial line runs at 9600 baud. */
  readonly slow = signal(false);
  readonly delayMs = signal<number | null>(null);

  readonly heard = new Emitter<Message>();
  /** The robot has answered on a new line, or after a reset. */
  readonly greeted = new Emitter();
  /** Whatever the app was making the robot do must end, for this reason. */
  readonly interrupted = new Emitter<Error>();

  #session?: Session;
  #connection?: AbortController;
  #running = Promise.resolve();
  #quiet?: ReturnType<typeof setTimeout>;
  #sequences?: Line["sequences"];
  #loan?: Loan;
  #streamedAt = 0;
  #shownAt = 0;

  get pace(): Pace {
    return this.slow.peek() ? SLOW_PACE : (this.transport.peek()?.pace ?? FULL_PACE);
  }

  has(flag: keyof typeof FLAGS): boolean {
    return ((this.state.value?.flags ?? 0) & FLAGS[flag]) !== 0;
  }

  /** Connects, and connects again whenever the line is lost, until `disconnect`. */
  connect(transport: Transport): void {
    if (transport !== this.transport.peek()) this.disconnect();
    this.#hangUp();
    const { signal } = (this.#connection = new AbortController());
    batch(() => {
      this.transport.value = transport;
      this.phase.value = "connecting";
      this.problem.value = "";
    });
    this.#running = this.#running.then(() => this.#stayConnected(transport, signal));
  }

  #hangUp(): void {
    this.#connection?.abort(new Cancelled());
    this.#session?.end(new Cancelled());
    clearTimeout(this.#quiet);
  }

  disconnect(): void {
    const transport = this.transport.peek();
    this.#hangUp();
    transport?.end?.();
    batch(() => {
      this.phase.value = "idle";
      this.problem.value = "";
      this.transport.value = this.identity.value = this.status.value = null;
      this.state.value = this.readout.value = this.delayMs.value = null;
    });
  }

  request<N extends RequestName>(name: N, fields: Messages[N]): Promise<Reply<N>> {
    if (this.#loan && !HALTS.includes(name)) return Promise.reject(new Error(BUSY));
    return this.#session?.request(name, fields) ?? Promise.reject(new Error("The robot is not connected."));
  }

  drive(command: Messages["Drive"]): void {
    this.#session?.drive(command);
  }

  /** Lets `work` talk to the robot. Meanwhile we only listen, and may stop it. */
  async lend<T>(work: (loan: Loan) => Promise<T>): Promise<T> {
    const session = this.#session;
    if (!session || this.phase.peek() !== "live") throw new Error("The robot is not connected.");
    const write: Line["write"] = (bytes) => Promise.resolve(session.relay(bytes));
    this.#loan = { line: { write, sequences: this.#sequences }, received: new Emitter() };
    this.readout.value = null;
    try {
      return await work(this.#loan);
    } finally {
      this.#loan = undefined;
      this.#streamedAt = 0;
    }
  }

  /** Gives `work` a line of its own, whether or not a robot has answered. Then it connects again. */
  async lendPort<T>(work: (loan: Loan) => Promise<T>, broken: (error: Error) => void): Promise<T> {
    const transport = this.transport.peek();
    if (!transport?.flashable)
      throw new Error("Flashing needs the USB cable. Choose its port under Connect.");
    this.#hangUp();
    batch(() => {
      this.phase.value = "connecting";
      this.problem.value = "";
    });
    await this.#running;
    const received = new Emitter<Uint8Array>();
    let line: Line | undefined;
    try {
      line = await transport.open({
        received: (bytes) => received.emit(bytes),
        closed: (problem) => broken(new Error(`${problem} Leave the motors' power off, and flash it again.`)),
        refused: () => undefined,
        stopped: () => undefined,
      });
      return await work({ line, received });
    } finally {
      await close(line);
      if (this.transport.peek() === transport) this.connect(transport);
    }
  }

  /** Starts to count ms by the robot's clock. On a busy computer a twin's runs slower than ours. */
  stopwatch(): () => number {
    const tick = (): number => this.status.peek()?.tick ?? 0;
    const began = tick();
    // A restart sets the clock back, and must not make a wait endless.
    return () => (1000 * Math.abs(tick() - began)) / TICK_HZ;
  }

  /** Asks for the status until it satisfies `done`, which may throw. */
  async until(
    done: (status: Messages["Status"]) => boolean,
    limitMs: number,
    problem: string,
    signal?: AbortSignal,
  ): Promise<void> {
    const elapsedMs = this.stopwatch();
    while (!done(await this.request("GetStatus", {}))) {
      if (elapsedMs() > limitMs) throw new Error(problem);
      await sleep(this.pace.retryMs / 2, signal);
    }
    signal?.throwIfAborted();
  }

  async #stayConnected(transport: Transport, signal: AbortSignal): Promise<void> {
    let [pauseMs, tries] = [0, 0];
    while (
      await sleep(pauseMs, signal).then(
        () => true,
        () => false,
      )
    ) {
      const began = performance.now();
      let line: Line | undefined;
      try {
        line = await this.#open(transport);
        signal.throwIfAborted();
        this.#sequences = line.sequences;
        await this.#converse(new Session(line, transport.pace));
      } catch (error) {
        const remedy = error instanceof Silence ? ` ${transport.silenceRemedy}` : "";
        if (!signal.aborted) this.#lose(messageOf(error) + remedy);
        const neverAnswered = this.phase.peek() === "connecting" && ++tries >= (transport.tries ?? Infinity);
        if (!signal.aborted && (neverAnswered || error instanceof Hopeless)) {
          this.#hangUp();
          this.phase.value = "failed";
        }
      }
      this.#session?.end(new Error(LOST));
      this.#session = undefined;
      await close(line);
      pauseMs = performance.now() - began > 3000 ? 200 : Math.min(2 * pauseMs + 200, 2000);
    }
  }

  #open(transport: Transport): Promise<Line> {
    return transport.open({
      received: (bytes) => {
        this.#session?.receive(bytes);
        this.#loan?.received.emit(bytes);
      },
      closed: (problem) => {
        this.#session?.end(new Error(problem));
        if (this.phase.peek() === "live") this.#lose(problem);
      },
      refused: (sequence, reason) => {
        if (!this.#session?.refuse(sequence, reason)) this.interrupted.emit(new TurnedAway(reason));
      },
      stopped: () => this.interrupted.emit(new Error("Someone else pressed stop.")),
    });
  }

  /** Returns only by throwing. */
  async #converse(session: Session): Promise<never> {
    this.#session = session;
    session.heard.on((message) => this.#hear(message));
    session.timed.on((ms) => (this.delayMs.value = 0.7 * (this.delayMs.peek() ?? ms) + 0.3 * ms));
    let lastTick = Infinity;
    for (;;) {
      while (this.#loan) await sleep(POLL_MS / 10);
      const fresh = lastTick === Infinity;
      const identity = fresh ? await this.#greet(session) : null;
      const { tick } = await session.request("GetStatus", {});
      if (!fresh && tick < lastTick) {
        this.interrupted.emit(new Error("The robot has restarted."));
        lastTick = Infinity;
        continue;
      }
      lastTick = tick;
      // A bridge refuses this while another client drives; we then see what that one asked for.
      if (identity ?? performance.now() - this.#streamedAt > QUIET_MS)
        await this.request("Stream", { telemetry_period: this.pace.telemetryPeriod, sample_period: 0 }).catch(
          () => undefined,
        );
      if (identity) {
        this.identity.value = identity;
        this.greeted.emit();
      } else if (this.identity.peek()?.sensor_address === 0 && !this.#loan) {
        // Just after a reset it has not looked for its sensor yet.
        this.identity.value = await session.request("Hello", {});
      }
      await sleep(POLL_MS);
    }
  }

  async #greet(session: Session): Promise<Messages["Identity"]> {
    const identity = await session.request("Hello", {}).catch((error: unknown) => {
      if (error instanceof Silence) this.transport.peek()?.unanswered?.();
      throw error;
    });
    // A firmware without that setting has only the one rate.
    this.slow.value =
      identity.settings > BY_NAME.baud.id && (await session.request("GetBaud", {})).baud < BAUD;
    return identity;
  }

  #expectFrame(waits: number): void {
    // A procedure may ask nothing for minutes, and finds a silent robot out for itself.
    if (this.#loan) waits = QUIET_WAITS;
    if (waits === 0) return this.#lose("The robot has gone quiet.");
    clearTimeout(this.#quiet);
    this.#quiet = setTimeout(
      () => this.#expectFrame(waits - 1),
      (QUIET_MS + this.pace.retryMs) / QUIET_WAITS,
    );
  }

  #hear(message: Message): void {
    this.#expectFrame(QUIET_WAITS);
    const now = performance.now();
    batch(() => {
      this.phase.value = "live";
      if (message.name === "Status") this.state.value = this.status.value = message.fields;
      if (message.name !== "Telemetry") return;
      this.#streamedAt = now;
      if (now - this.#shownAt < READOUT_MS && message.fields.mode === this.state.peek()?.mode) return;
      this.#shownAt = now;
      this.state.value = this.readout.value = message.fields;
    });
    this.heard.emit(message);
  }

  #lose(problem: string): void {
    clearTimeout(this.#quiet);
    const wasLive = this.phase.peek() === "live";
    batch(() => {
      this.problem.value = problem;
      this.readout.value = this.delayMs.value = null;
      if (wasLive) this.phase.value = "lost";
    });
    if (wasLive) this.interrupted.emit(new Error(LOST));
  }
}
