import { render } from "preact";
import { bridge, teleop, robot, stop } from "./app";
import { stayAwake, watchGamepad, watchKeys, watchPage } from "./model/inputs";
import "./style/index.css";
import { Shell } from "./ui/Shell";

watchKeys(teleop, stop);
watchGamepad(teleop, stop);
watchPage(teleop, stop);
stayAwake(robot);
if (bridge) robot.connect(bridge);
render(<Shell />, document.body);

// There is no service worker over plain http, or in a private window: the app then needs its host.
if (import.meta.env.PROD && "serviceWorker" in navigator) {
  navigator.serviceWorker.register("worker.js").catch(() => undefined);
}
