/** What people type, save and bring. */
import { expect, test } from "vitest";
import { obstacles } from "../../src/link/support";
import { decodeText, readText } from "../../src/model/files";
import { behaviour, History, KEPT_S, rowAt, withGaps } from "../../src/model/history";
import { isRoute, places } from "../../src/model/route";
import { readSettings } from "../../src/model/settings-file";
import { positionOf, valueAt } from "../../src/model/slider";
import type { Telemetry } from "../../src/protocol/messages";
import { allows, DEFINITIONS } from "../../src/protocol/settings";

test("a settings file reads the same however it was saved", () => {
  const text =
    '# mine\r\n\r\n[Gains]\r\nANGLE-KP = 1_150\r\nspeed_kp = "0,005"\r\nswap_motors = "Yes"\r\nmounting = "+Y-Z"\r\n';
  const marked = `\ufeff${text}`;
  const forms = [text, marked].flatMap((form) => [
    Buffer.from(form),
    Buffer.from(form, "utf16le"),
    Buffer.from(form, "utf16le").swap16(),
  ]);
  for (const bytes of [...forms, Buffer.from(text.replaceAll("\n", ""))]) {
    expect(readSettings(decodeText(bytes))).toEqual({
      angle_kp: 1150,
      speed_kp: 0.005,
      swap_motors: 1,
      mounting: 11,
    });
  }
});

test.for([
  ["", "no settings"],
  ["format = 2\nnew_thing = 1", "format 2"],
  ["angle_kp = 1\nangle_kd = 1,5", "Line 2"],
  ["angle_pk = 1", "no setting `angle_pk`"],
  ["__proto__ = 1", "no setting"],
  ["angle_kp = 1\nAngle_Kp = 2", "twice"],
  ["angle_kp = nan", "from 0 to"],
  ["angle_kp = inf", "from 0 to"],
  ["angle_kp = -1", "from 0 to"],
  ["angle_kp = true", "from 0 to"],
  ["angle_kp = [1]", "from 0 to"],
  ["angle_kd = 1\nangle_kp = 12:30:00", "from 0 to"],
  ['angle_kp = "1,150"', "from 0 to"],
  ["microsteps = 1.5", "whole number"],
  ["enable_pin = 13", "one of none"],
  [`angle_kp = ${"[".repeat(100_000)}`, "Line 1"],
] as const)("a bad settings file is refused (%#)", ([text, reason]) => {
  expect(() => readSettings(text)).toThrow(reason);
});

test("a huge file is refused unread", async () => {
  await expect(readText(new Blob([new Uint8Array(2 << 20)]))).rejects.toThrow("over 1 MB");
});

test("each gain's slider spans its range, rises all the way, and finds its default again", () => {
  for (const row of DEFINITIONS.filter(({ group, kind }) => group === "gains" && kind === "real")) {
    const values = Array.from({ length: 201 }, (_, step) => valueAt(row, step / 200));
    expect([values[0], values[200]]).toEqual([row.min, row.max]);
    expect(values).toEqual([...values].sort((a, b) => a - b));
    expect(values.every((value) => allows(row, value))).toBe(true);
    expect(valueAt(row, positionOf(row, row.default))).toBe(Number(row.default.toPrecision(3)));
  }
});

test("a square route ends where it began, and a damaged one is not loaded", () => {
  const side = [
    { kind: "forward", amount: 1 },
    { kind: "left", amount: 90 },
  ] as const;
  const stops = places([...side, ...side, ...side, ...side]);
  expect([stops[3]?.x, stops[3]?.y, stops[8]?.x, stops[8]?.y]).toEqual(
    [1, 1, 0, 0].map((value) => expect.closeTo(value) as number),
  );
  expect(isRoute(JSON.parse('{"name":"a","steps":[{"kind":"wait","amount":2}]}'))).toBe(true);
  for (const step of [
    null,
    { kind: "toString", amount: 1 },
    { kind: "back", amount: 21 },
    { kind: "back", amount: "1" },
  ]) {
    expect(isRoute({ name: "a", steps: [step] })).toBe(false);
  }
});

test("the history keeps a minute, and measures a known sway and drift", () => {
  const history = new History();
  for (let tick = 0; tick <= 100_000; tick += 10) {
    history.add({
      tick,
      mode: "balancing",
      pitch_rad: 0.1 + 0.02 * Math.sin((2 * Math.PI * 2.5 * tick) / 500),
      travel_m: (0.01 * tick) / 500,
    } as Telemetry);
  }
  expect(history.last(1e9)).toHaveLength(50 * KEPT_S + 1);
  const seen = behaviour(history.last(4));
  expect(seen?.swayRad).toBeCloseTo(0.02 / Math.SQRT2, 3);
  expect(seen?.swayHz).toBeCloseTo(2.5, 0.5);
  expect(seen?.driftMS).toBeCloseTo(0.01, 6);
});

test("a lost link leaves a gap in the history, with no value in it, even across a restart", () => {
  for (const tickAfter of [5000, 10]) {
    const history = new History();
    for (const [tick, nowMs] of [
      [990, 0],
      [1000, 20],
      [tickAfter, 8020],
      [tickAfter + 10, 8040],
    ] as const)
      history.add({ tick } as Telemetry, nowMs);
    const rows = history.last(KEPT_S);
    expect(withGaps(rows).map((row) => row?.tick)).toEqual([990, 1000, undefined, tickAfter, tickAfter + 10]);
    expect([0.01, 4].map((timeS) => rowAt(rows, timeS)?.tick)).toEqual([990, undefined]);
    expect(rows.at(-1)?.time_s).toBeCloseTo(8.05, 1);
  }
});

test.for([
  ["Macintosh; Safari/605", true, "serial", "iPads"],
  ["Linux; Android 14; wv) Chrome/140", true, "serial", "inside another app"],
  ["X11; Linux x86_64; Firefox/140", true, "bluetooth", "Use Chrome"],
  ["Linux; Android 14) Chrome/140", false, "serial", "https or localhost"],
  ["Linux; Android 14) Chrome/130", true, "serial", "Chrome 138"],
  ["X11; Linux x86_64) Chrome/140", true, "bluetooth", "chrome://flags"],
] as const)("%s is told what will work", ([userAgent, secure, way, remedy]) => {
  expect(obstacles({ userAgent, secure, touch: true, serial: false, bluetooth: false })[way]).toContain(
    remedy,
  );
});
