/** The ways to a robot, and what to do where this browser lacks one. */
import type { ComponentChildren, JSX } from "preact";
import { attempt, bridge, complain, disconnect, robot, token } from "../app";
import { chooseBluetooth } from "../link/bluetooth";
import { chooseSerial } from "../link/serial";
import { obstacles, thisBrowser } from "../link/support";
import type { Transport } from "../link/transport";
import { Icon, type IconName } from "./Icon";
import { Button, Card, Text } from "./parts";
import { TwinChoice } from "./Twin";

/** `then` is the screen to go to, if any. */
async function connect(choose: () => Promise<Transport>, then?: string): Promise<void> {
  const transport = await choose().catch((error: unknown) => {
    // Closing the chooser is no error, but a missing adapter goes by the same name.
    if (error instanceof DOMException && /cancel|no port selected/i.test(error.message)) return null;
    throw error;
  });
  if (!transport) return;
  await disconnect();
  robot.connect(transport);
  if (then) location.hash = then;
}

function Offer({
  label,
  choose,
  then,
}: {
  label: string;
  choose: () => Promise<Transport>;
  then?: string;
}): JSX.Element {
  return (
    <Button
      look={robot.transport.value && then ? "plain" : "primary"}
      label={label}
      onClick={() => attempt(connect(choose, then))}
    />
  );
}

export function ChoosePort({ then }: { then?: string }): JSX.Element {
  const { serial } = obstacles(thisBrowser());
  return serial ? (
    <Text look="callout" text={serial} />
  ) : (
    <Offer label="Choose a serial port" choose={chooseSerial} then={then} />
  );
}

export function Connect(): JSX.Element {
  const { bluetooth } = obstacles(thisBrowser());
  const current = robot.transport.value;
  return (
    <>
      {current ? (
        <Connection transport={current} />
      ) : (
        <div class="welcome">
          <h2>Connect your robot</h2>
          <p>
            Flash it, check it, tune it and drive it, all in this page. New to it?{" "}
            <a href="#setup">Go from parts to driving</a>.
          </p>
        </div>
      )}
      <Way
        icon="play"
        title="Try it with no parts"
        text="The twin: the firmware's own code and the robot's physics, in this page."
      >
        <TwinChoice />
      </Way>
      <Way
        icon="bluetooth"
        title="HC-06 or USB"
        text="Pair the module in the system's Bluetooth settings first; its PIN is usually 1234. Opening a USB port restarts the robot, so hold it."
      >
        <ChoosePort then="drive" />
      </Way>
      <Way
        icon="wave"
        title="Bluetooth LE"
        text="For an HM-10, a Nordic UART module, or an “HC-06” that will not pair. It cannot reach a true HC-06."
      >
        {bluetooth ? (
          <Text look="callout" text={bluetooth} />
        ) : (
          <Offer label="Choose a module" choose={chooseBluetooth} then="drive" />
        )}
      </Way>
      <Way
        icon="computer"
        title="Through a computer"
        text="Works in any browser. Run this, and open the address that it prints, or paste that here."
      >
        <p class="command">
          <code>teeter drive --listen 0.0.0.0:8337</code>
        </p>
        <Pairing />
        {token.value && current !== bridge && (
          <Offer label="Connect to teeter drive" choose={() => Promise.resolve(bridge)} then="drive" />
        )}
      </Way>
      <a class="small-print" href="licences.txt" download="teeter-licences.txt">
        Licences
      </a>
    </>
  );
}

function Connection({ transport }: { transport: Transport }): JSX.Element {
  const phase = robot.phase.value;
  return (
    <Card title={transport.label} aside={<Button label="Disconnect" onClick={() => attempt(disconnect())} />}>
      {phase === "failed" ? (
        <Text look="callout" text={robot.problem.value} />
      ) : (
        <Text
          look="note"
          text={
            phase === "live"
              ? "Connected. If the link drops, the app reconnects by itself."
              : `Trying to connect. ${robot.problem.value}`
          }
        />
      )}
    </Card>
  );
}

/** An installed app has no address bar. */
function Pairing(): JSX.Element {
  function pair(event: JSX.TargetedEvent<HTMLFormElement>): void {
    event.preventDefault();
    const address = event.currentTarget.querySelector("input")?.value.trim() ?? "";
    if (/^http:\/\/[^/]+\/\?token=\w+$/.test(address)) location.href = address;
    else complain("Paste the whole address, from `http://` to the end of its token.");
  }
  return (
    <form class="row" onSubmit={pair}>
      <input class="name" aria-label="Address of teeter drive" placeholder="http://…" autocomplete="off" />
      <button class="button">Pair</button>
    </form>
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
