/**
 * Stand-ins for Web Serial and Web Bluetooth, which lead to the twin through the socket of the bridge or of a bench.
 * Each is as strict as its specification. They run in the page, so each must be whole in itself.
 */

/** What a test can do to a stand-in, and learn from it. */
export interface Hardware {
  /** Out of range, or unplugged. */
  drop(): void;
  restore(): void;
  /** A framing error, which a serial port survives. */
  glitch?(): void;
  /** Each time that the app broke the API's rules. */
  breaches: string[];
  opens: number;
  largestWrite: number;
  /** Bytes waiting in the module. */
  backlog: number;
}

declare global {
  interface Window {
    hardware: Hardware;
  }
}

/** Web Serial, sections 3 and 4: a USB device, which comes back as a new port when plugged in again. */
export function standInForSerial(socketUrl: string) {
  const hardware: Hardware = {
    breaches: [],
    opens: 0,
    largestWrite: 0,
    backlog: 0,
    drop: () => port.fail("NetworkError"),
    restore: () => void (port = new Port()),
    glitch: () => port.fail("FramingError"),
  };
  function breach(name: string, text: string): never {
    hardware.breaches.push(text);
    throw new DOMException(text, name);
  }

  class Port {
    gone = false;
    dtr = false;
    socket?: WebSocket;
    incoming: ReadableStream<Uint8Array> | null = null;
    feed?: ReadableStreamDefaultController<Uint8Array>;
    writable: WritableStream<Uint8Array<ArrayBuffer>> | null = null;

    getInfo() {
      return { usbVendorId: 0x2341, usbProductId: 0x43 };
    }

    get readable() {
      if (!this.socket || this.gone) return null;
      return (this.incoming ??= new ReadableStream({
        start: (feed) => void (this.feed = feed),
        cancel: () => void (this.feed = undefined),
      }));
    }

    async open({ baudRate }: SerialOptions) {
      if (this.socket) breach("InvalidStateError", "The port is already open.");
      if (![115200, 57600, 9600].includes(baudRate)) breach("TypeError", "Wrong baud rate.");
      if (this.gone) throw new DOMException("Failed to open serial port.", "NetworkError");
      const socket = (this.socket = new WebSocket(socketUrl));
      socket.binaryType = "arraybuffer";
      await new Promise((resolve) => (socket.onopen = resolve));
      hardware.opens++;
      // Opening asserts DTR. `teeter drive` turns these two down, and a bench obeys them.
      socket.send(JSON.stringify({ type: "baud", baud: baudRate }));
      this.dtr = false;
      await this.setSignals({ dataTerminalReady: true });
      let size = 0;
      socket.onmessage = ({ data }) => {
        if (!(data instanceof ArrayBuffer)) return;
        // Reads end anywhere, with no regard for frames.
        for (let at = 0; at < data.byteLength; at += size) {
          size = (size % 23) + 1;
          this.feed?.enqueue(new Uint8Array(data.slice(at, at + size)));
        }
      };
      this.writable = new WritableStream({
        write: (bytes) => {
          if (this.gone) throw new DOMException("The device has been lost.", "NetworkError");
          socket.send(bytes);
        },
      });
    }

    setSignals({ dataTerminalReady = this.dtr }: SerialOutputSignals) {
      if (!this.socket) breach("InvalidStateError", "The port is closed.");
      if (dataTerminalReady && !this.dtr) this.socket.send(JSON.stringify({ type: "reset" }));
      this.dtr = dataTerminalReady;
      return Promise.resolve();
    }

    fail(name: "NetworkError" | "FramingError") {
      // The socket stays open, so that the robot meets plain silence, as it would on a real line.
      this.gone ||= name === "NetworkError";
      this.feed?.error(new DOMException("The read failed.", name));
      [this.feed, this.incoming] = [undefined, null];
    }

    async close() {
      await Promise.resolve();
      if (!this.socket) breach("InvalidStateError", "The port is already closed.");
      if (this.incoming?.locked || this.writable?.locked) breach("TypeError", "A stream is still locked.");
      const { socket } = this;
      setTimeout(() => socket.close(), this.gone ? 4000 : 0);
      [this.socket, this.feed, this.incoming, this.writable] = [undefined, undefined, null, null];
    }
  }

  let port = new Port();
  const serial = {
    getPorts: () => Promise.resolve(port.gone ? [] : [port]),
    requestPort: () =>
      navigator.userActivation.isActive ? Promise.resolve(port) : breach("SecurityError", "No tap."),
  };
  Object.defineProperty(navigator, "serial", { value: serial });
  window.hardware = hardware;
}

/** Web Bluetooth, sections 4 to 6: a slow module, which passes one packet of 20 bytes each way in 25 ms. */
export function standInForBluetooth({
  socketUrl,
  kind,
}: {
  socketUrl: string;
  kind: "hm10" | "nordic" | "microbit";
}) {
  const INTERVAL_MS = 25;
  const uuid = kind === "hm10" ? 0xffe0 : "6e400001-b5a3-f393-e0a9-e50e24dcca9e";
  let [inRange, busy] = [true, false];
  let allowed: BluetoothServiceUUID[] = [];
  let link:
    { socket: WebSocket; timer: ReturnType<typeof setInterval>; notifying?: Characteristic } | undefined;
  const hardware: Hardware = {
    breaches: [],
    opens: 0,
    largestWrite: 0,
    backlog: 0,
    drop() {
      inRange = false;
      gatt.disconnect();
    },
    restore: () => void (inRange = true),
  };
  function breach(name: string, text: string): never {
    hardware.breaches.push(text);
    throw new DOMException(text, name);
  }

  class Characteristic extends EventTarget {
    value?: DataView;
    /** It belongs to one connection, and is useless after it. */
    readonly owner = link;
    constructor(readonly properties: Partial<BluetoothCharacteristicProperties>) {
      super();
    }

    async operate(permitted?: boolean) {
      if (!permitted) breach("NotSupportedError", "GATT operation not permitted.");
      if (busy) breach("NetworkError", "GATT operation already in progress.");
      busy = true;
      await new Promise((resolve) => setTimeout(resolve, INTERVAL_MS));
      busy = false;
      if (!link || link !== this.owner)
        throw new DOMException("GATT Server is disconnected.", "NetworkError");
      return link;
    }

    async write(bytes: Uint8Array<ArrayBuffer>, permitted?: boolean) {
      hardware.largestWrite = Math.max(hardware.largestWrite, bytes.length);
      if (bytes.length > 20) breach("NotSupportedError", "More than 20 bytes.");
      (await this.operate(permitted)).socket.send(bytes);
    }

    writeValueWithResponse = (bytes: Uint8Array<ArrayBuffer>) => this.write(bytes, this.properties.write);
    writeValueWithoutResponse = (bytes: Uint8Array<ArrayBuffer>) =>
      this.write(bytes, this.properties.writeWithoutResponse);
    startNotifications = async () =>
      ((await this.operate(this.properties.notify ?? this.properties.indicate)).notifying = this);
  }

  const CHARACTERISTICS = {
    hm10: [{ notify: true, writeWithoutResponse: true }],
    nordic: [{ write: true }, { notify: true }],
    microbit: [{ indicate: true }, { write: true }],
  };
  const gatt = {
    async connect() {
      if (!inRange) throw new DOMException("Connection attempt failed.", "NetworkError");
      const socket = new WebSocket(socketUrl);
      socket.binaryType = "arraybuffer";
      await new Promise((resolve) => (socket.onopen = resolve));
      const waiting: number[] = [];
      socket.onmessage = ({ data }) => data instanceof ArrayBuffer && waiting.push(...new Uint8Array(data));
      let due = performance.now();
      const timer = setInterval(() => {
        // By the clock, since a busy page's timers run late and a module's do not.
        for (; due <= performance.now(); due += INTERVAL_MS) {
          const [packet, to] = [waiting.splice(0, 20), link?.notifying];
          if (!to || packet.length === 0) continue;
          to.value = new DataView(Uint8Array.from(packet).buffer);
          to.dispatchEvent(new Event("characteristicvaluechanged"));
        }
        hardware.backlog = waiting.length;
      }, INTERVAL_MS);
      link = { socket, timer };
      hardware.opens++;
      return gatt;
    },
    disconnect() {
      if (!link) return;
      const { socket, timer } = link;
      link = undefined;
      clearInterval(timer);
      setTimeout(() => socket.close(), inRange ? 0 : 4000);
      device.dispatchEvent(new Event("gattserverdisconnected"));
    },
    getPrimaryService(wanted: BluetoothServiceUUID) {
      if (!allowed.includes(wanted)) breach("SecurityError", "The service was not asked for.");
      if (wanted !== uuid) return Promise.reject(new DOMException("No such service.", "NotFoundError"));
      return Promise.resolve({
        getCharacteristics: () =>
          Promise.resolve(CHARACTERISTICS[kind].map((properties) => new Characteristic(properties))),
      });
    },
  };
  const device = Object.assign(new EventTarget(), { name: "<b>HMSoft</b>", gatt });
  function requestDevice({ optionalServices = [] }: RequestDeviceOptions) {
    if (!navigator.userActivation.isActive) breach("SecurityError", "No tap.");
    allowed = optionalServices;
    return Promise.resolve(device);
  }
  Object.defineProperty(navigator, "bluetooth", { value: { requestDevice } });
  window.hardware = hardware;
}
