/** teeter's Rust, in a worker. The module is fetched only when it is first needed. */
import address from "../../engine/teeter.wasm?url";
import type { Failed } from "./messages";
import EngineWorker from "./worker?worker&inline";

let compiled: WebAssembly.Module | undefined;

async function compile(): Promise<WebAssembly.Module> {
  try {
    return (compiled ??= await WebAssembly.compile(await (await fetch(address)).arrayBuffer()));
  } catch (cause) {
    throw new Error("A part of the app did not load. Go online, and reload the page.", { cause });
  }
}

export class Engine<Heard> {
  readonly #worker = new EngineWorker();

  constructor(order: object, hear: (message: Heard) => void, fail: (error: Error) => void) {
    this.#worker.onmessage = ({ data }: MessageEvent<Heard | Failed>): void => {
      const { type, problem } = data as Failed;
      if (type === "failed") fail(new Error(problem));
      else hear(data as Heard);
    };
    this.#worker.onerror = (): void =>
      fail(new Error("teeter met an internal error. Please report it as a bug."));
    compile().then((module) => {
      this.#worker.postMessage(module);
      this.send(order);
    }, fail);
  }

  /** Bytes go as they are, and anything else as JSON. */
  send(message: unknown): void {
    this.#worker.postMessage(
      message instanceof Uint8Array ? message : new TextEncoder().encode(JSON.stringify(message)),
    );
  }

  /** At once, whatever it is doing. */
  end(): void {
    this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker.terminate();
  }
}
