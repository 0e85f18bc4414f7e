import type { JSX } from "preact";

/** Strokes on a grid of 24. */
const PATHS = {
  drive: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM13.5 7.5a3 3 0 1 0 0 6 3 3 0 0 0 0-6z",
  watch: "M3 12h3.5L9 5l5 14 2.5-7H21",
  tune: "M4 7h9m4 0h3M4 17h3m4 0h9M15 5a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM9 15a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  setup: "M14.5 4.2a5 5 0 0 0-4.3 6.8L4 17.2 6.8 20l6.2-6.2a5 5 0 0 0 6.8-5.3l-3 3-3.3-1-1-3.3z",
  forward: "M12 19V5m-6 6 6-6 6 6",
  back: "M12 5v14m-6-6 6 6 6-6",
  left: "M18 20v-6a5 5 0 0 0-5-5H5m4-4L5 9l4 4",
  right: "M6 20v-6a5 5 0 0 1 5-5h8m-4-4 4 4-4 4",
  wait: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zm0 4v5l3 2",
  stop: "M8.5 3h7L21 8.5v7L15.5 21h-7L3 15.5v-7z",
  power: "M12 3v8M7 6.2a8 8 0 1 0 10 0",
  play: "M7 4.5v15L19 12z",
  pause: "M8 5v14M16 5v14",
  record: "M12 6a6 6 0 1 0 0 12 6 6 0 0 0 0-12z",
  undo: "M8 4 4 8l4 4M4 8h10a6 6 0 0 1 0 12h-4",
  save: "M5 12.5l4.5 4.5L19 7",
  export: "M12 4v11m-4-4 4 4 4-4M5 20h14",
  import: "M12 15V4M8 8l4-4 4 4M5 20h14",
  close: "M6 6l12 12M18 6 6 18",
  raise: "m6 15 6-6 6 6",
  push: "M3 12h12m-4-4 4 4-4 4M20 5v14",
  orbit: "M15 16.7c3.5-.7 6-2.5 6-4.7 0-2.8-4-5-9-5s-9 2.2-9 5c0 2.5 3.4 4.6 8 5m-3-3 3 3-3 3",
  falls: "M3 20h18M7 20a2.5 2.5 0 1 0 0-5 2.5 2.5 0 0 0 0 5zm1.8-4.3L18 7m-2-2.5 4.5 4.5",
  restart: "M20 4v5h-5M19.5 9A8 8 0 1 0 20 13",
  bluetooth: "m7 7.5 10 9-5 4.5V3l5 4.5-10 9",
  wave: "M5 9.5a10 10 0 0 1 14 0M8.2 13a5.5 5.5 0 0 1 7.6 0M12 17v.01",
  computer: "M5 6h14v10H5zM2 19h20",
  system: "M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16zm0 0v16m0-12h6.5M12 12h8m-8 4h6.5",
  light:
    "M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM12 2v2m0 16v2M2 12h2m16 0h2M5 5l1.4 1.4m11.2 11.2L19 19M5 19l1.4-1.4M17.6 6.4 19 5",
  dark: "M20 14A8.5 8.5 0 1 1 10 4a7 7 0 0 0 10 10z",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
