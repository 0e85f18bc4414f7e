/** A borrowed line, as the port of a procedure in a worker. */
import type { PortCall } from "../engine/messages";
import type { Loan } from "./robot";

export class Port {
  /** While a person is being asked, what comes is stale by the time that it would be read. */
  deaf = false;
  readonly #line: Loan["line"];
  readonly #unread: number[] = [];
  #wake?: () => void;

  constructor({ line, received }: Loan) {
    this.#line = line;
    received.on((bytes) => {
      if (this.deaf) return;
      for (const byte of bytes) this.#unread.push(byte);
      this.#wake?.();
    });
  }

  /** On a bridge the first is kept for `Drive`. */
  get sequences(): [first: number, last: number] {
    const [first, last] = this.#line.sequences ?? [0, 255];
    return [first + 1, last];
  }

  async answer(call: PortCall): Promise<Uint8Array> {
    if (call.type === "read") return this.#read(call.most, call.timeout_ms);
    if (call.type === "write") await this.#line.write(Uint8Array.from(call.bytes));
    else if (call.type === "baud") await this.#line.setBaud?.(call.baud);
    else await this.#line.reset?.();
    return new Uint8Array();
  }

  async #read(most: number, timeoutMs: number): Promise<Uint8Array> {
    if (this.#unread.length === 0) {
      let timer: ReturnType<typeof setTimeout> | undefined;
      await new Promise<void>(
        (resolve) => (timer = setTimeout((this.#wake = resolve), Math.ceil(timeoutMs))),
      );
      clearTimeout(timer);
    }
    return Uint8Array.from(this.#unread.splice(0, most));
  }
}
