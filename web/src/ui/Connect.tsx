/** The three ways to a robot, and what to do where this browser lacks one. */
import type { ComponentChildren, JSX } from "preact";
import { attempt, bridge, teleop, robot } from "../app";
import { chooseBluetooth } from "../link/bluetooth";
import { chooseSerial } from "../link/serial";
import { obstacles, thisBrowser } from "../link/support";
import type { Transport } from "../link/transport";
import { Icon, type IconName } from "./Icon";
import { Button, Card, Prose } from "./parts";

/** The robot is told to stop first, since it might otherwise roll on until its timeout. */
async function disconnect(): Promise<void> {
  if (teleop.active.value) await teleop.halt("Stop").catch(() => undefined);
  robot.disconnect();
}

async function connect(choose: () => Promise<Transport>): Promise<void> {
  const transport = await choose().catch((error: unknown) => {
    // Closing the chooser is no error, but a missing adapter goes by the same name.
    if (error instanceof DOMException && /cancel|no port selected/i.test(error.message)) return null;
    throw error;
  });
  if (!transport) return;
  await disconnect();
  robot.connect(transport);
  location.hash = "drive";
}

export function Connect(): JSX.Element {
  const { serial, bluetooth } = obstacles(thisBrowser());
  const current = robot.transport.value;
  const offer = (label: string, choose: () => Promise<Transport>): JSX.Element => (
    <Button look={current ? "plain" : "primary"} label={label} onClick={() => attempt(connect(choose))} />
  );
  const served = bridge;
  return (
    <>
      {current ? (
        <Card
          title={current.label}
          aside={<Button label="Disconnect" onClick={() => attempt(disconnect())} />}
        >
          <p class="note">
            <Prose
              text={
                robot.phase.value === "live"
                  ? "Connected. If the link drops, the app reconnects by itself."
                  : `Trying to connect. ${robot.problem.value}`
              }
            />
          </p>
        </Card>
      ) : (
        <div class="welcome">
          <h2>Connect your robot</h2>
          <p>Drive it, watch it think and tune it as it stands. No robot yet? Try the twin.</p>
        </div>
      )}
      <Way
        icon="bluetooth"
        title="HC-06 or USB"
        text="Pair the module in the system's Bluetooth settings first; its PIN is usually 1234. Opening a USB port restarts the robot, so hold it."
      >
        {serial ? <Obstacle text={serial} /> : offer("Choose a serial port", chooseSerial)}
      </Way>
      <Way
        icon="wave"
        title="Bluetooth LE"
        text="For an HM-10, a Nordic UART module, or an “HC-06” that will not pair. It cannot reach a true HC-06."
      >
        {bluetooth ? <Obstacle text={bluetooth} /> : offer("Choose a module", chooseBluetooth)}
      </Way>
      <Way
        icon="computer"
        title="Through a computer, or the twin"
        text="Works in any browser. Run one of these, and open the address that it prints."
      >
        <dl class="commands">
          <dt>The twin</dt>
          <dd>
            <code>teeter drive --sim</code>
          </dd>
          <dt>A robot, from a phone</dt>
          <dd>
            <code>teeter drive --listen 0.0.0.0:8337</code>
          </dd>
        </dl>
        {served && current !== served && offer("Connect to teeter drive", () => Promise.resolve(served))}
      </Way>
      <a class="small-print" href="licences.txt">
        Licences
      </a>
    </>
  );
}

function Way({
  icon,
  title,
  text,
  children,
}: {
  icon: IconName;
  title: string;
  text: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class="card way">
      <Icon name={icon} />
      <div>
        <h2>{title}</h2>
        <p class="note">{text}</p>
        {children}
      </div>
    </section>
  );
}

function Obstacle({ text }: { text: string }): JSX.Element {
  return (
    <p class="callout">
      <Prose text={text} />
    </p>
  );
}
