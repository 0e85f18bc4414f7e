/** Web Serial: a paired HC-06, or USB. */
import { BAUD, SLOW_BAUD } from "../generated/protocol";
import { sleep } from "../util";
import { FULL_PACE, SILENT_MODULE, type Line, type Listener, type Transport } from "./transport";

const SILENT_PORT =
  "Likely causes: the board is not flashed yet (do that under Set up); a Bluetooth module is on D0 and D1; or this is another device's port.";
/** Long enough for the capacitor on the reset line to discharge. */
const RESET_MS = 100;

/** Asks the user for a port. Needs a tap. */
export async function chooseSerial(): Promise<Transport> {
  let port = await navigator.serial.requestPort();
  const wireless = port.getInfo().bluetoothServiceClassId !== undefined;
  let baudRate: number = BAUD;

  async function openPort(listener: Listener): Promise<Line> {
    port = await present(port);
    try {
      await port.open({ baudRate, bufferSize: 4096 });
    } catch (cause) {
      throw new Error(
        "The port did not open. Switch the robot on, and close any other program that uses it, such as the Arduino IDE.",
        { cause },
      );
    }
    return lineOver(port, listener);
  }

  return {
    label: wireless ? "Bluetooth" : "Serial",
    pace: FULL_PACE,
    // Once at each rate. A module's port often opens only at the second try.
    tries: wireless ? 4 : 2,
    flashable: !wireless,
    silenceRemedy: wireless ? SILENT_MODULE : SILENT_PORT,
    unanswered() {
      baudRate = baudRate === BAUD ? SLOW_BAUD : BAUD;
    },
    async open(listener) {
      let line = await openPort(listener);
      return {
        write: (bytes) => line.write(bytes),
        close: () => line.close(),
        // Web Serial sets the rate only as it opens.
        async setBaud(baud) {
          if (baud === baudRate) return;
          baudRate = baud;
          await line.close();
          line = await openPort(listener);
        },
        async reset() {
          await port.setSignals({ dataTerminalReady: false, requestToSend: false });
          await sleep(RESET_MS);
          await port.setSignals({ dataTerminalReady: true, requestToSend: true });
        },
      };
    },
  };
}

/** A USB device that is plugged in again comes back as a new port. Never guess between two. */
async function present(port: SerialPort): Promise<SerialPort> {
  const ports = await navigator.serial.getPorts();
  const [was, isUsb] = [JSON.stringify(port.getInfo()), port.getInfo().usbVendorId !== undefined];
  const [alike, another] = ports.filter((other) => JSON.stringify(other.getInfo()) === was);
  return isUsb && alike && !another ? alike : port;
}

function lineOver(port: SerialPort, listener: Listener): Line {
  const writer = port.writable?.getWriter();
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  let closing = false;

  // After a framing error or an overrun the port has a new stream; after a fatal one it has none.
  async function read(): Promise<void> {
    while (port.readable && !closing) {
      reader = port.readable.getReader();
      try {
        for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
          listener.received(chunk.value);
        }
        break;
      } catch {
        continue;
      } finally {
        reader.releaseLock();
      }
    }
    if (!closing) listener.closed("The port has gone. Is the robot switched on and in range?");
  }
  const reading = read();

  return {
    write: async (bytes) => writer?.write(bytes),
    async close() {
      closing = true;
      // A port closes only when neither of its streams is locked.
      await Promise.allSettled([reader?.cancel(), writer?.abort(), reading]);
      writer?.releaseLock();
      await port.close();
    },
  };
}
