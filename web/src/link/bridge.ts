/** The WebSocket to `teeter drive`. `docs/reference/bridge.md` describes its messages. */
import { signal } from "@preact/signals";
import { Emitter, within } from "../util";
import { FULL_PACE, type Line, type Listener, type Transport } from "./transport";

const VERSION = 1;
const CONNECT_MS = 5000;
const UNREACHABLE =
  "`teeter drive` did not let us in. If it was restarted it has a new token: open the address that it printed.";

export interface TwinInfo {
  tier: "image" | "native";
  wheel_radius_m: number;
  track_m: number;
  height_m: number;
  depth_m: number;
}

/** The twin's true state. */
export interface TwinPose {
  time_s: number;
  x_m: number;
  y_m: number;
  lift_m: number;
  yaw_rad: number;
  pitch_rad: number;
  speed_m_s: number;
  wheels_rad: [left: number, right: number];
  steps: [left: number, right: number];
  led: boolean;
  held: boolean;
}

export type HeldPose = "upright" | "turning" | "balanced" | "lifted";
export type Action =
  { type: "push"; impulse_n_s: number } | { type: "hold"; pose: HeldPose } | { type: "stand" | "restart" };
type Driver = "nobody" | "you" | "another";

export type Notice =
  | { type: "welcome"; version: number; sequences: [number, number]; twin: TwinInfo | null }
  | { type: "seat"; driver: Driver }
  | { type: "refused"; sequence: number | null; reason: string }
  | { type: "stopped" }
  | ({ type: "pose" } & TwinPose);

export class Bridge implements Transport {
  readonly pace = FULL_PACE;
  readonly silenceRemedy = "See what `teeter drive` says in its terminal.";
  readonly twin = signal<TwinInfo | null>(null);
  readonly driver = signal<Driver>("nobody");
  readonly posed = new Emitter<TwinPose>();
  readonly #url: URL;
  #socket?: WebSocket;

  /** `page` is the address that `teeter drive` printed. */
  constructor(page: string) {
    this.#url = new URL(`ws${new URL(page).search}`, page);
    this.#url.protocol = this.#url.protocol.replace("http", "ws");
  }

  get label(): string {
    const tier = this.twin.value?.tier;
    return tier ? { image: "Twin", native: "Twin (native)" }[tier] : "teeter drive";
  }

  act(action: Action): void {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(action));
  }

  async open(listener: Listener): Promise<Line> {
    const socket = (this.#socket = new WebSocket(this.#url));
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
      throw error;
    }
  }

  #welcome(socket: WebSocket): Promise<[number, number]> {
    return new Promise((resolve, reject) => {
      socket.onclose = ({ reason }): void => reject(new Error(reason || UNREACHABLE));
      socket.onmessage = ({ data }: MessageEvent<string>): void => {
        const notice = JSON.parse(data) as Notice;
        if (notice.type === "welcome" && notice.version === VERSION) {
          this.twin.value = notice.twin;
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
