/** Light or dark: the system's choice, unless the user has made one. */
import { computed, effect, signal } from "@preact/signals";
import { stored } from "../model/stored";

const CHOICES = ["system", "light", "dark"] as const;
type Choice = (typeof CHOICES)[number];

export const themeChoice = stored<Choice>("theme", "system", (value): value is Choice =>
  CHOICES.includes(value as Choice),
);

const query = matchMedia("(prefers-color-scheme: dark)");
const systemIsDark = signal(query.matches);
query.addEventListener("change", () => (systemIsDark.value = query.matches));

export const theme = computed(() =>
  themeChoice.value === "system" ? (systemIsDark.value ? "dark" : "light") : themeChoice.value,
);

/** The first press always changes the look: system, its opposite, its like, and round again. */
export function nextTheme(): void {
  const order: Choice[] = systemIsDark.value ? ["system", "light", "dark"] : ["system", "dark", "light"];
  themeChoice.value = order[order.indexOf(themeChoice.value) + 1] ?? "system";
}

/** The present value of one of the style sheet's colours, for a canvas. */
export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

effect(() => {
  document.documentElement.dataset.theme = theme.value;
  document.querySelector("meta[name=theme-color]")?.setAttribute("content", colour("page"));
});
