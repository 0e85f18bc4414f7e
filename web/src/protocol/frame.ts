/** Frames: `00`, then the COBS encoding of `marker kind sequence payload… crc`, then `00`. */
import { MARKER, MAX_FRAME } from "../generated/protocol";

export type Bytes = Uint8Array<ArrayBuffer>;

/** A frame whose checksum was right. */
export interface Frame {
  version: number;
  kind: number;
  sequence: number;
  payload: Bytes;
}

/** CRC-16/IBM-3740. */
function crc(bytes: Iterable<number>): number {
  let sum = 0xffff;
  for (const byte of bytes) {
    sum ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) sum = ((sum << 1) ^ (sum & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return sum;
}

/** A whole frame, zeros included. */
export function seal(kind: number, sequence: number, payload: Bytes): Bytes {
  const body = [MARKER, kind, sequence, ...payload];
  const sum = crc(body);
  // No frame is long enough to need more than COBS's one leading byte.
  const plain = [0, ...body, sum & 0xff, sum >> 8, 0];
  const stuffed = plain.slice(0, -1).map((byte, at) => byte || plain.indexOf(0, at + 1) - at);
  return Uint8Array.from([0, ...stuffed, 0]);
}

function unseal(stuffed: number[]): Frame | null {
  const plain = Uint8Array.from(stuffed);
  let at = 0;
  for (let distance = stuffed[0]; distance !== undefined; distance = stuffed[at]) {
    plain[at] = 0;
    at += distance;
  }
  const body = plain.slice(1, -2);
  const [marker = 0, kind, sequence] = body;
  const [low = 0, high = 0] = plain.slice(-2);
  if (at !== plain.length || kind === undefined || sequence === undefined) return null;
  if (marker >> 4 !== MARKER >> 4 || crc(body) !== low + (high << 8)) return null;
  return { version: marker & 0x0f, kind, sequence, payload: body.slice(3) };
}

/** Finds frames in a stream that also holds text and noise, however it is cut up. */
export class Decoder {
  #stuffed: number[] = [];

  push(bytes: Iterable<number>): Frame[] {
    const frames: Frame[] = [];
    for (const byte of bytes) {
      const fits = this.#stuffed.length <= MAX_FRAME;
      if (byte === 0) {
        const frame = fits && unseal(this.#stuffed);
        if (frame) frames.push(frame);
        this.#stuffed = [];
      } else if (fits) {
        this.#stuffed.push(byte);
      }
    }
    return frames;
  }
}
