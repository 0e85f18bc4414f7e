/** The WebSocket to `teeter drive`. `docs/reference/bridge.md` describes its messages. */
import { signal, type Signal } from "@preact/signals";
import type { TaskKey } from "../engine/messages";
import { Emitter, sleep, within } from "../util";
import type { Action, HeldPose, Simulated, TwinInfo, TwinPose } from "./simulated";
import { FULL_PACE, Hopeless, type Line, type Listener, type Transport } from "./transport";

const VERSION = 1;
const CONNECT_MS = 5000;
const UNREACHABLE = "`teeter drive` does not answer. Is it running?";
const UNPAIRED =
  "`teeter drive` was restarted, so it has a new token. Open the address that it printed, or paste that under Connect.";
/** The twin's hand takes a second to move, and the robot then comes to rest. */
const HAND_MS = 1500;
const POSES: Partial<Record<TaskKey, HeldPose>> = {
  upright: "upright",
  tip: "tipped",
  wheels_free: "lifted",
  turn: "turning",
  balance: "balanced",
};

type Driver = "nobody" | "you" | "another";

export type Notice =
  | { type: "welcome"; version: number; sequences: [number, number]; twin: TwinInfo | null }
  | { type: "seat"; driver: Driver }
  | { type: "refused"; sequence: number | null; reason: string }
  | { type: "stopped" }
  | ({ type: "pose" } & TwinPose);

export class Bridge implements Transport, Simulated {
  readonly simulated = this;
  readonly pace = FULL_PACE;
  readonly silenceRemedy = "See what `teeter drive` says in its terminal.";
  readonly info = signal<TwinInfo | null>(null);
  readonly driver = signal<Driver>("nobody");
  readonly posed = new Emitter<TwinPose>();
  readonly #token: Signal<string>;
  #socket?: WebSocket;

  /** `token` is from the address that `teeter drive` printed. */
  constructor(token: Signal<string>) {
    this.#token = token;
  }

  get #address(): string {
    return new URL(`ws?token=${encodeURIComponent(this.#token.peek())}`, location.href).href;
  }

  /** A WebSocket does not say why it failed, and a plain request does. */
  async probe(): Promise<"paired" | "unpaired" | "absent"> {
    const answer = await fetch(this.#address, { signal: AbortSignal.timeout(CONNECT_MS) }).catch(() => null);
    return answer?.status === 426 ? "paired" : answer?.status === 403 ? "unpaired" : "absent";
  }

  get label(): string {
    const tier = this.info.value?.tier;
    return tier ? { image: "Twin", native: "Twin (native)" }[tier] : "teeter drive";
  }

  act(action: Action): void {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(action));
  }

  async carryOut(task: TaskKey): Promise<void> {
    const pose = POSES[task];
    if (task === "stand_up") this.act({ type: "stand" });
    if (pose) this.act({ type: "hold", pose });
    // The sensor must see these two as they happen.
    if (pose && pose !== "turning" && pose !== "tipped") await sleep(HAND_MS);
  }

  async open(listener: Listener): Promise<Line> {
    const socket = (this.#socket = new WebSocket(this.#address.replace("http", "ws")));
    socket.binaryType = "arraybuffer";
    const close = (): Promise<void> => {
      socket.onmessage = socket.onclose = null;
      socket.close();
      this.driver.value = "nobody";
      return Promise.resolve();
    };
    try {
      const sequences = await within(CONNECT_MS, UNREACHABLE, this.#welcome(socket));
      socket.onclose = ({ reason }): void => listener.closed(reason || "`teeter drive` has gone.");
      socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>): void => {
        if (typeof data === "string") this.#notice(JSON.parse(data) as Notice, listener);
        else listener.received(new Uint8Array(data));
      };
      return { sequences, close, write: (bytes) => Promise.resolve(socket.send(bytes)) };
    } catch (error) {
      await close();
      throw (await this.probe()) === "unpaired" ? new Hopeless(UNPAIRED) : error;
    }
  }

  #welcome(socket: WebSocket): Promise<[number, number]> {
    return new Promise((resolve, reject) => {
      socket.onclose = ({ reason }): void => reject(new Error(reason || UNREACHABLE));
      socket.onmessage = ({ data }: MessageEvent<string>): void => {
        const notice = JSON.parse(data) as Notice;
        if (notice.type === "welcome" && notice.version === VERSION) {
          this.info.value = notice.twin;
          resolve(notice.sequences);
        } else {
          reject(new Error("This page and `teeter drive` are of different versions. Reload the page."));
        }
      };
    });
  }

  #notice(notice: Notice, listener: Listener): void {
    if (notice.type === "pose") this.posed.emit(notice);
    else if (notice.type === "seat") this.driver.value = notice.driver;
    else if (notice.type === "refused") listener.refused(notice.sequence, notice.reason);
    else if (notice.type === "stopped") listener.stopped();
  }
}
