/** The settings file of `teeter settings dump` and `load`: TOML, one `name = value` for each. */
import { parse, TomlError } from "smol-toml";
import { GROUPS } from "../generated/protocol";
import {
  DEFINITIONS,
  readValue,
  show,
  type Changes,
  type Definition,
  type Values,
} from "../protocol/settings";

const FORMAT = 1;

function line(row: Definition, value: number): string {
  const word = show(row, value);
  const literal = row.kind === "switch" ? String(value !== 0) : word === String(value) ? word : `"${word}"`;
  const assignment = `${row.name} = ${literal}`;
  return row.unit ? `${assignment.padEnd(32)} # ${row.unit}\n` : `${assignment}\n`;
}

export function writeSettings(rows: readonly Definition[], values: Values): string {
  const groups = GROUPS.map((group) => {
    const lines = rows.filter((row) => row.group === group).map((row) => line(row, values[row.name]));
    return `\n# ${group}\n${lines.join("")}`;
  });
  return `# For \`teeter settings load\`.\nformat = ${FORMAT}\n${groups.join("")}`;
}

const literalOf = (value: unknown): string =>
  typeof value === "string" || typeof value === "number" ? String(value) : JSON.stringify(value);

/** Each key and its value, from the top level and from any table one level down. */
function entriesOf(text: string): [key: string, literal: string][] {
  const isTable = (value: unknown): value is object =>
    typeof value === "object" && !Array.isArray(value) && !(value instanceof Date);
  try {
    return Object.entries(parse(text, { maxDepth: 8 }))
      .flatMap(([key, value]): [string, unknown][] =>
        isTable(value) ? Object.entries(value) : [[key, value]],
      )
      .map(([key, value]) => [key.toLowerCase().replaceAll("-", "_"), literalOf(value)]);
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause;
    throw new Error(
      `Line ${cause.line} is not TOML. Write \`name = value\`, each name once, with decimal points, and words in quotes.`,
      { cause },
    );
  }
}

/** The settings that a file names, each checked. Throws at the first mistake. */
export function readSettings(text: string): Changes {
  const entries = entriesOf(text);
  // The version first: a later format may have names that we do not know.
  const format = entries.find(([key, literal]) => key === "format" && Number(literal) !== FORMAT)?.[1];
  if (format !== undefined)
    throw new Error(
      `It has format ${format.slice(0, 20)}, and this app reads format ${FORMAT}. Update teeter.`,
    );
  const changes: Changes = {};
  for (const [key, literal] of entries.filter(([key]) => key !== "format")) {
    const row = DEFINITIONS.find(({ name }) => name === key);
    if (!row) throw new Error(`There is no setting \`${key.slice(0, 40)}\`. Fix or delete its line.`);
    if (row.name in changes) throw new Error(`\`${key}\` is given twice. Delete one.`);
    changes[row.name] = readValue(row, literal);
  }
  if (Object.keys(changes).length === 0) throw new Error("It holds no settings. Export writes such a file.");
  return changes;
}
