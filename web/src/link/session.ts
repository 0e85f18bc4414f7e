/** Requests and their answers over one open line, which may lose, delay or cut up any bytes. */
import { CODES, LAYOUTS, SET_MOVING, VERSION, type Messages, type Refusal } from "../generated/protocol";
import { Decoder, type Bytes } from "../protocol/frame";
import { encode, parse, type Message, type Reply, type RequestName } from "../protocol/messages";
import { Emitter, messageOf } from "../util";
import type { Line, Pace } from "./transport";

const PATIENCE_MS = 3000;
/** Opening a USB port resets the robot, which then looks for its module before it listens. */
const HELLO_PATIENCE_MS = 6000;
/** These go ahead of all others. */
export const HALTS: RequestName[] = ["Stop", "MotorsOff"];
/** These must not reach the robot after a halt that was asked for later. */
const STARTS = [...SET_MOVING, "Arm"];

/** The robot did not answer. */
export class Silence extends Error {}
/** The user ended it, and needs no message. */
export class Cancelled extends Error {}
/** The robot did not carry it out. */
export class Refused extends Error {
  readonly reason: Refusal;

  constructor(reason: Refusal) {
    super(`${CODES.Refusal[reason].text} ${CODES.Refusal[reason].remedy}`);
    this.reason = reason;
  }
}
/** A bridge did not pass it on, so the robot knows nothing of it. */
export class TurnedAway extends Error {}

interface Pending {
  name: RequestName;
  sequence: number;
  bytes: Bytes;
  /** When it was first sent, and how often since. Patience goes by repeats, since a page can be held up. */
  sent?: { at: number; repeats: number };
  resolve(fields: unknown): void;
  reject(error: Error): void;
}

export class Session {
  /** Every message, the answers to other clients included. */
  readonly heard = new Emitter<Message>();
  /** The time from a request to its answer, in ms. */
  readonly timed = new Emitter<number>();
  readonly #line: Line;
  readonly #pace: Pace;
  readonly #decoder = new Decoder();
  /** The first is outstanding; the robot takes one at a time. */
  #queue: Pending[] = [];
  /** What waits for the line. A newer frame replaces an older one, so no backlog builds up. */
  readonly #unsent = new Map<"request" | "drive", Bytes>();
  #count = Math.floor(Math.random() * 256);
  #writing = false;
  #retry?: ReturnType<typeof setTimeout>;
  #ended?: Error;

  constructor(line: Line, pace: Pace) {
    this.#line = line;
    this.#pace = pace;
  }

  /** Repeats a request until it is answered. Throws if it is refused or goes unanswered. */
  request<N extends RequestName>(name: N, fields: Messages[N]): Promise<Reply<N>> {
    return new Promise<unknown>((resolve, reject) => {
      if (this.#ended) throw this.#ended;
      const sequence = this.#nextSequence();
      const pending: Pending = { name, sequence, bytes: encode(name, sequence, fields), resolve, reject };
      if (HALTS.includes(name)) this.#putFirst(pending);
      else this.#queue.push(pending);
      if (this.#queue[0] === pending) this.#transmit();
    }) as Promise<Reply<N>>;
  }

  drive(command: Messages["Drive"]): void {
    this.#post("drive", encode("Drive", this.#line.sequences?.[0] ?? 0, command));
  }

  /** Sends a procedure's bytes. It repeats them itself. */
  relay(bytes: Bytes): void {
    if (this.#queue.length === 0) this.#post("request", bytes);
  }

  receive(bytes: Uint8Array): void {
    if (this.#ended) return;
    for (const frame of this.#decoder.push(bytes)) {
      if (frame.version !== VERSION) {
        return this.end(
          new Error("The firmware and this app are of different versions. Flash it again, under Set up."),
        );
      }
      const message = parse(frame);
      if (!message) continue;
      this.heard.emit(message);
      this.#answer(frame.sequence, message);
    }
  }

  /** Fails the request that a bridge did not pass on. Returns whether there was one. */
  refuse(sequence: number | null, reason: string): boolean {
    const outstanding = this.#queue[0]?.sequence === sequence;
    if (outstanding) this.#finish()?.reject(new TurnedAway(reason));
    return outstanding;
  }

  /** Fails every request, now and later, with `error`. */
  end(error: Error): void {
    this.#ended ??= error;
    clearTimeout(this.#retry);
    this.#unsent.clear();
    for (const pending of this.#queue.splice(0)) pending.reject(this.#ended);
  }

  /** The first number is kept for `Drive`, so that its refusal is never taken for a request's. */
  #nextSequence(): number {
    const [first, last] = this.#line.sequences ?? [0, 255];
    const next = (): number => first + 1 + (this.#count++ % (last - first));
    let sequence = next();
    for (
      let tries = last - first;
      tries > 0 && this.#queue.some((other) => other.sequence === sequence);
      tries--
    ) {
      sequence = next();
    }
    return sequence;
  }

  #putFirst(halt: Pending): void {
    this.#unsent.delete("drive");
    const isStart = (pending: Pending): boolean => STARTS.includes(pending.name);
    for (const start of this.#queue.filter(isStart)) start.reject(new Cancelled());
    this.#queue = [halt, ...this.#queue.filter((pending) => !isStart(pending))];
    for (const pending of this.#queue) delete pending.sent;
  }

  #transmit(): void {
    clearTimeout(this.#retry);
    const head = this.#queue[0];
    if (!head) return;
    if (head.sent) head.sent.repeats++;
    else head.sent = { at: performance.now(), repeats: 0 };
    if (head.sent.repeats * this.#pace.retryMs > (head.name === "Hello" ? HELLO_PATIENCE_MS : PATIENCE_MS)) {
      return this.end(new Silence("The robot does not answer."));
    }
    this.#retry = setTimeout(() => this.#transmit(), this.#pace.retryMs);
    this.#post("request", head.bytes);
  }

  #answer(sequence: number, message: Message): void {
    const head = this.#queue[0];
    if (head?.sequence !== sequence || !head.sent) return;
    if (message.name === "Refused") {
      this.#finish()?.reject(new Refused(message.fields.reason));
    } else if (message.name === LAYOUTS[head.name].reply) {
      // The wait for `Hello` is mostly the robot starting up.
      if (head.name !== "Hello") this.timed.emit(performance.now() - head.sent.at);
      this.#finish()?.resolve(message.fields);
    }
  }

  /** Takes the outstanding request off the queue, and starts the next. */
  #finish(): Pending | undefined {
    const head = this.#queue.shift();
    this.#unsent.delete("request");
    this.#transmit();
    return head;
  }

  #post(slot: "request" | "drive", bytes: Bytes): void {
    if (this.#ended) return;
    this.#unsent.set(slot, bytes);
    if (this.#writing) return;
    this.#flush().catch((error: unknown) => this.end(new Error(`The link failed: ${messageOf(error)}`)));
  }

  async #flush(): Promise<void> {
    this.#writing = true;
    for (const [slot, bytes] of this.#unsent) {
      this.#unsent.delete(slot);
      await this.#line.write(bytes);
    }
    this.#writing = false;
  }
}
