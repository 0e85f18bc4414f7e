import { render } from "preact";
import { attempt, bridge, procedures, robot, startTwin, stop, teleop, token } from "./app";
import { stayAwake, watchGamepad, watchKeys, watchPage } from "./model/inputs";
import "./style/index.css";
import { Shell } from "./ui/Shell";

watchKeys(teleop, stop, () => procedures.running.peek()?.prompt !== undefined);
watchGamepad(teleop, stop);
watchPage(teleop, stop);
stayAwake(robot);

/** `#sim` starts the twin, at once or when it is typed. */
function followHash(): void {
  if (location.hash === "#sim") attempt(startTwin({ kind: "shipped", name: "typical" }));
}
addEventListener("hashchange", followHash);
followHash();

const given = new URLSearchParams(location.search).get("token");
if (given !== null) token.value = given;
if (given !== null && location.hash !== "#sim") robot.connect(bridge);
// An installed icon has no token in its address. Another tab may also bring a new one.
token.subscribe((known) => {
  const isFree = (): boolean =>
    location.hash !== "#sim" &&
    (robot.transport.peek() === null || (robot.transport.peek() === bridge && robot.phase.peek() !== "live"));
  if (known && known !== given && isFree())
    void bridge.probe().then((state) => state !== "absent" && isFree() && robot.connect(bridge));
});

render(<Shell />, document.body);

// There is no service worker on a disk, over plain http, or in a private window: the app then needs its host.
if (import.meta.env.PROD && "serviceWorker" in navigator) {
  navigator.serviceWorker.register("worker.js").catch(() => undefined);
}
