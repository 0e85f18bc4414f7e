/** Runs one instance of `crates/browser`. Its first message is the module, and the rest are for that. */

interface Exports {
  memory: WebAssembly.Memory;
  message_room(length: number): number;
  deliver_message(): void;
}

let engine: Exports;

const page = {
  now: (): number => performance.now(),
  post: (start: number, length: number): void =>
    postMessage(JSON.parse(new TextDecoder().decode(new Uint8Array(engine.memory.buffer, start, length)))),
};

onmessage = ({ data }: MessageEvent<WebAssembly.Module | Uint8Array>): void => {
  if (data instanceof Uint8Array) {
    const start = engine.message_room(data.length);
    new Uint8Array(engine.memory.buffer).set(data, start);
    engine.deliver_message();
  } else {
    engine = new WebAssembly.Instance(data, { page }).exports as unknown as Exports;
  }
};
