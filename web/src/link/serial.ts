/** Web Serial: a paired HC-06, or USB. */
import { BAUD, SLOW_BAUD } from "../generated/protocol";
import { FULL_PACE, SILENT_MODULE, type Line, type Listener, type Transport } from "./transport";

/** Asks the user for a port. Needs a tap. */
export async function chooseSerial(): Promise<Transport> {
  let port = await navigator.serial.requestPort();
  const wireless = port.getInfo().bluetoothServiceClassId !== undefined;
  let baudRate: number = BAUD;
  return {
    unanswered() {
      baudRate = baudRate === BAUD ? SLOW_BAUD : BAUD;
    },
    label: wireless ? "Bluetooth" : "Serial",
    pace: FULL_PACE,
    silenceRemedy: wireless
      ? SILENT_MODULE
      : "On USB, take the Bluetooth module off D0 and D1. A new board needs `teeter flash`.",
    async open(listener) {
      port = await present(port);
      try {
        await port.open({ baudRate, bufferSize: 4096 });
      } catch (cause) {
        throw new Error(
          "The port did not open. Switch the robot on, and close any other program that uses it.",
          { cause },
        );
      }
      return lineOver(port, listener);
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
    listener.closed("The port has gone. Is the robot switched on and in range?");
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
