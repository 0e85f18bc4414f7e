/** A slider's scale. A gain's range spans decades, so an even scale would leave no room near its default. */
import type { Definition } from "../protocol/settings";

/** The power that puts the default in the middle; a default of zero gets a steep one. */
function power({ min, max, default: usual }: Definition): number {
  return usual > min ? Math.max(1, Math.log2((max - min) / (usual - min))) : 4;
}

/** From 0 to 1. */
export function positionOf(row: Definition, value: number): number {
  return ((value - row.min) / (row.max - row.min)) ** (1 / power(row));
}

/** To three digits, and never so small that it could not be read. */
export function valueAt(row: Definition, position: number): number {
  const value = row.min + (row.max - row.min) * position ** power(row);
  return Math.min(Number(Number(value.toPrecision(3)).toFixed(6)), row.max);
}
