/** The app against the bytes and files that the Rust code makes. */
import { expect, test } from "vitest";
import { LAYOUTS, type Messages } from "../../src/generated/protocol";
import { Recorder } from "../../src/model/recorder";
import { readSettings, writeSettings } from "../../src/model/settings-file";
import { Decoder, seal } from "../../src/protocol/frame";
import { encode, parse, type Name } from "../../src/protocol/messages";
import { DEFAULTS, DEFINITIONS, shortest } from "../../src/protocol/settings";
import vectors from "../vectors.json";

const bytesOf = (hex: string) => Uint8Array.from(Buffer.from(hex, "hex"));
const fieldsOf = (json: object) =>
  Object.fromEntries(
    Object.entries(json).map(([name, value]) => [
      name,
      Array.isArray(value) ? Uint8Array.from(value) : value,
    ]),
  );

test.for(vectors.messages)("$name, number $sequence", ({ name, sequence, fields, hex }) => {
  const frames = new Decoder().push(bytesOf(hex));
  expect(frames.map((frame) => ({ sequence: frame.sequence, ...parse(frame) }))).toMatchObject([
    { name, sequence, fields: fieldsOf(fields) },
  ]);
  expect(frames.map((frame) => seal(frame.kind, sequence, frame.payload))).toEqual([bytesOf(hex)]);
  if (LAYOUTS[name as Name].kind < 0x80)
    expect(encode(name as Name, sequence, fieldsOf(fields) as Messages[Name])).toEqual(bytesOf(hex));
});

test.for(vectors.streams)("$about, cut anywhere", ({ hex, found }) => {
  const bytes = bytesOf(hex);
  for (let cut = 0; cut < bytes.length; cut++) {
    const decoder = new Decoder();
    const frames = [...decoder.push(bytes.slice(0, cut)), ...decoder.push(bytes.slice(cut))];
    expect(frames.map(({ sequence }) => sequence)).toEqual(found);
  }
});

test("no flipped bit gives a frame", () => {
  const good = encode("Drive", 3, { speed_rad_s: 8, steering_rad_s: 0 });
  for (let bit = 8; bit < 8 * good.length; bit++) {
    expect(
      new Decoder().push(good.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte))),
    ).toEqual([]);
  }
});

test("a later firmware's longer message is read, and a short or unknown one is not", () => {
  const read = (kind: number, payload: number[]) =>
    parse({ version: 1, kind, sequence: 0, payload: Uint8Array.from(payload) });
  expect(read(LAYOUTS.Refused.kind, [200, 1, 2])).toEqual({ name: "Refused", fields: { reason: "unknown" } });
  expect(read(LAYOUTS.Value.kind, [1, 2])).toBeNull();
  expect(read(0xfe, [])).toBeNull();
});

test("a recording is the file that `teeter monitor` writes", () => {
  const files: string[] = [];
  const recorder = new Recorder((parts) => files.push(parts.join("")));
  recorder.start();
  for (const message of new Decoder().push(bytesOf(vectors.recording.hex)).map(parse)) {
    if (message?.name === "Telemetry") recorder.add(message.fields);
  }
  recorder.stop();
  expect(files).toEqual([vectors.recording.csv]);
});

test("a settings file is the one that `teeter settings dump` writes", () => {
  const changes = Object.entries(vectors.settings.changes).map(
    ([name, value]) => [name, shortest(value)] as const,
  );
  const values = { ...DEFAULTS, ...Object.fromEntries(changes) };
  expect(writeSettings(DEFINITIONS, values)).toBe(vectors.settings.toml);
  expect(readSettings(vectors.settings.toml)).toEqual(values);
});
