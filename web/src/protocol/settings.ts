/** The settings table, and how its values are written for people. */
import { SETTINGS, UNSET } from "../generated/protocol";

export type SettingName = (typeof SETTINGS)[number]["name"];
export type Values = Record<SettingName, number>;
export type Changes = Partial<Values>;

export interface Definition {
  id: number;
  name: SettingName;
  group: string;
  kind: "real" | "whole" | "switch" | "choice" | "offset";
  unit: string;
  min: number;
  max: number;
  default: number;
  /** Whether it may change while the robot balances. */
  live: boolean;
  choices: readonly (readonly [value: number, name: string])[];
  help: string;
}

export const DEFINITIONS: readonly Definition[] = SETTINGS;
export const BY_NAME = Object.fromEntries(DEFINITIONS.map((row) => [row.name, row])) as Record<
  SettingName,
  Definition
>;
export const DEFAULTS = Object.fromEntries(DEFINITIONS.map((row) => [row.name, row.default])) as Values;

/** Each changed setting with its value, in the table's order. */
export function listed(changes: Changes): [Definition, number][] {
  return DEFINITIONS.flatMap((row) => {
    const value = changes[row.name];
    return value === undefined ? [] : [[row, value]];
  });
}

export function changesOf(rows: [Definition, number][]): Changes {
  return Object.fromEntries(rows.map(([{ name }, value]) => [name, value]));
}

/** Those of `values` that differ from `others`. */
export function differences(values: Changes, others: Values): Changes {
  return changesOf(listed(values).filter(([{ name }, value]) => others[name] !== value));
}

/** The shortest decimal that is the same `f32`: 0.1 for 0.10000000149. */
export function shortest(value: number): number {
  const single = Math.fround(value);
  for (let digits = 1; digits < 9; digits++) {
    const rounded = Number(single.toPrecision(digits));
    if (Math.fround(rounded) === single) return rounded;
  }
  return Number(single.toPrecision(9));
}

export function allows(row: Definition, value: number): boolean {
  if (row.choices.length > 0) return row.choices.some(([choice]) => choice === value);
  return value >= row.min && value <= row.max && (row.kind === "real" || Number.isInteger(value));
}

/** What a setting takes, in words. */
export function allowed(row: Definition): string {
  if (row.choices.length > 0) return `one of ${row.choices.map(([, name]) => name).join(", ")}`;
  if (row.kind === "offset") return `a whole number from ${row.min + 1} to ${row.max}, or unset`;
  return `a ${row.kind === "whole" ? "whole " : ""}number from ${row.min} to ${row.max}`;
}

export function show(row: Definition, value: number): string {
  if (row.kind === "offset" && value === UNSET) return "unset";
  return row.choices.find(([choice]) => choice === value)?.[1] ?? String(value);
}

const SWITCH_WORDS: Record<string, string> = { true: "on", yes: "on", false: "off", no: "off" };

/** Reads a value as `show` writes it or a person types it. Throws if it is not allowed. */
export function readValue(row: Definition, text: string): number {
  const word = text.trim().toLowerCase().replace("−", "-");
  if (word === "default") return row.default;
  const named = row.choices.find(([, name]) => name === word || name === SWITCH_WORDS[word]);
  // Phones in much of the world offer only a comma. In "1,150" it could also part thousands.
  const decimal = /^-?[1-9]\d{0,2},\d{3}$/.test(word) ? word : word.replace(",", ".");
  const number = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(decimal) ? shortest(Number(decimal)) : NaN;
  const value = named?.[0] ?? (row.kind === "offset" && word === "unset" ? UNSET : number);
  if (!allows(row, value))
    throw new Error(`\`${row.name}\` takes ${allowed(row)}, not “${text.slice(0, 40)}”.`);
  return value;
}
