/** Which screen is showing. It is in the address, so the back button and a reload both work. */
import { computed, signal } from "@preact/signals";
import { robot } from "../app";

export const TITLES = {
  connect: "Connect",
  drive: "Drive",
  watch: "Watch",
  tune: "Tune",
  setup: "Set up",
  falls: "Falls",
};
export type Screen = keyof typeof TITLES;

const hash = signal(location.hash.slice(1));
addEventListener("hashchange", () => (hash.value = location.hash.slice(1)));

export const screen = computed((): Screen => {
  if (Object.hasOwn(TITLES, hash.value)) return hash.value as Screen;
  return robot.transport.value || hash.value === "sim" ? "drive" : "connect";
});
