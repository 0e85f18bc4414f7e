/** Messages to and from bytes, led by the generated layouts: in order, little-endian, unpadded. */
import { CODES, LAYOUTS, type Messages } from "../generated/protocol";
import { seal, type Bytes, type Frame } from "./frame";

export type Name = keyof Messages;
export type RequestName = { [N in Name]: (typeof LAYOUTS)[N]["reply"] extends null ? never : N }[Name];
export type Reply<N extends RequestName> = Messages[(typeof LAYOUTS)[N]["reply"]];
/** Any message, told apart by its name. */
export type Message = { [N in Name]: { name: N; fields: Messages[N] } }[Name];
export type Telemetry = Messages["Telemetry"];
export type Sample = Messages["Sample"];

type Field = readonly [name: string, type: string, size: number];
type Meanings = Record<string, { code: number }>;

const NUMBERS = {
  u8: "Uint8",
  u16: "Uint16",
  u32: "Uint32",
  i8: "Int8",
  i16: "Int16",
  f32: "Float32",
} as const;
const NAMES = new Map<number, Name>(
  (Object.keys(LAYOUTS) as Name[]).map((name) => [LAYOUTS[name].kind, name]),
);

const isNumber = (type: string): type is keyof typeof NUMBERS => type in NUMBERS;
const meanings = (type: string): Meanings => CODES[type as keyof typeof CODES];
const sizeOf = (fields: readonly Field[]): number => fields.reduce((sum, field) => sum + field[2], 0);

/** IEEE 754 half precision. The robot sends neither infinities nor NaN. */
function half(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 0x1f, bits & 0x3ff];
  const magnitude = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return bits & 0x8000 ? -magnitude : magnitude;
}

function read(payload: Bytes, at: number, [, type, size]: Field): unknown {
  const view = new DataView(payload.buffer, payload.byteOffset + at, size);
  if (isNumber(type)) return view[`get${NUMBERS[type]}`](0, true);
  if (type === "f16") return half(view.getUint16(0, true));
  if (type === "bytes") return payload.slice(at, at + size);
  return Object.entries(meanings(type)).find(([, { code }]) => code === payload[at])?.[0] ?? "unknown";
}

function write(payload: Bytes, at: number, [, type]: Field, value: unknown): void {
  if (isNumber(type)) new DataView(payload.buffer)[`set${NUMBERS[type]}`](at, value as number, true);
  else if (type === "bytes") payload.set(value as Bytes, at);
  else payload[at] = meanings(type)[value as string]?.code ?? 0;
}

/** The frame that carries a message to the robot. */
export function encode<N extends Name>(name: N, sequence: number, values: Messages[N]): Bytes {
  const fields: readonly Field[] = LAYOUTS[name].fields;
  const payload = new Uint8Array(sizeOf(fields));
  let at = 0;
  for (const field of fields) {
    write(payload, at, field, (values as Record<string, unknown>)[field[0]]);
    at += field[2];
  }
  return seal(LAYOUTS[name].kind, sequence, payload);
}

/** The message in a frame. Bytes beyond the known fields are ignored, so that messages can grow. */
export function parse({ kind, payload }: Frame): Message | null {
  const name = NAMES.get(kind);
  if (!name || payload.length < sizeOf(LAYOUTS[name].fields)) return null;
  const fields: Record<string, unknown> = {};
  let at = 0;
  for (const field of LAYOUTS[name].fields) {
    fields[field[0]] = read(payload, at, field);
    at += field[2];
  }
  return { name, fields } as Message;
}
