/** Web Bluetooth: an HM-10, or any module with Nordic's UART service. */
import { within } from "../util";
import { SILENT_MODULE, type Line, type Listener, type Pace, type Transport } from "./transport";

const HM10 = 0xffe0;
const NORDIC_UART = "6e400001-b5a3-f393-e0a9-e50e24dcca9e";
const SERVICES = [HM10, NORDIC_UART];
/** All that fits in a packet unless both ends agree on more, which a page cannot find out. */
const WRITE_BYTES = 20;
const CONNECT_MS = 15_000;

/** A module may pass as little as 20 bytes in 30 ms. Telemetry at 10 Hz is 530 B/s. */
const PACE: Pace = { telemetryPeriod: 10, driveGapMs: 60, retryMs: 600 };

/** Asks the user for a module. Needs a tap. */
export async function chooseBluetooth(): Promise<Transport> {
  // Many modules leave their service out of their advertisement, so a filter would hide them.
  const device = await navigator.bluetooth.requestDevice({
    acceptAllDevices: true,
    optionalServices: SERVICES,
  });
  return {
    label: device.name ?? "Bluetooth LE",
    pace: PACE,
    tries: 3,
    silenceRemedy: SILENT_MODULE,
    async open(listener) {
      try {
        return await within(
          CONNECT_MS,
          "The module did not answer. Is the robot switched on and in range?",
          open(device, listener),
        );
      } catch (error) {
        device.gatt?.disconnect();
        throw error;
      }
    },
  };
}

/** Goes by what each characteristic can do, since a micro:bit swaps Nordic's two. */
async function findUart(
  server: BluetoothRemoteGATTServer,
): Promise<Record<"from" | "to", BluetoothRemoteGATTCharacteristic>> {
  for (const uuid of SERVICES) {
    const service = await server.getPrimaryService(uuid).catch(() => null);
    const all = (await service?.getCharacteristics()) ?? [];
    const from = all.find(({ properties }) => properties.notify || properties.indicate);
    const to = all.find(({ properties }) => properties.writeWithoutResponse || properties.write);
    if (from && to) return { from, to };
  }
  throw new Error("This device offers no serial service over Bluetooth LE. An HC-06 needs the other button.");
}

async function open(device: BluetoothDevice, listener: Listener): Promise<Line> {
  const server = await device.gatt?.connect();
  if (!server) throw new Error("The browser does not allow this device to be used.");
  const { from, to } = await findUart(server);
  await from.startNotifications();

  const listening = new AbortController();
  const notified = (): void => {
    const { value } = from;
    if (value) listener.received(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  };
  const gone = (): void => listener.closed("The module has gone. Is the robot switched on and in range?");
  from.addEventListener("characteristicvaluechanged", notified, listening);
  device.addEventListener("gattserverdisconnected", gone, listening);

  return {
    async write(bytes) {
      for (let at = 0; at < bytes.length; at += WRITE_BYTES) {
        const packet = bytes.slice(at, at + WRITE_BYTES);
        await (to.properties.writeWithoutResponse
          ? to.writeValueWithoutResponse(packet)
          : to.writeValueWithResponse(packet));
      }
    },
    close() {
      listening.abort();
      server.disconnect();
      return Promise.resolve();
    },
  };
}
