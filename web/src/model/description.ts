/** The questions of `robots/template.toml`, and a robot file from their answers. */
import { TEMPLATE } from "../generated/twin";

export interface Field {
  section: string;
  key: string;
  help: string;
  /** The template's, without quotes. */
  usual: string;
  isWord: boolean;
}

export type Answers = Record<string, string>;

function fieldsOf(template: string): Field[] {
  const fields: Field[] = [];
  const comments: string[] = [];
  let section = "";
  for (const line of template.split("\n")) {
    const [, key, value] = /^(\w+) = (.*)$/.exec(line) ?? [];
    if (line.startsWith("#")) comments.push(line.slice(2));
    else if (line.startsWith("[")) section = line.slice(1, -1);
    else {
      const help = comments
        .splice(0)
        .filter((comment) => !comment.includes("`teeter"))
        .join(" ");
      if (section && key && value)
        fields.push({ section, key, help, usual: value.replaceAll('"', ""), isWord: value.startsWith('"') });
    }
  }
  return fields;
}

export const FIELDS = fieldsOf(TEMPLATE);

export const nameOf = ({ section, key }: Field): string => `${section}.${key}`;

/** The answer as TOML. Throws if it is no number, where one is wanted. */
export function literalOf(field: Field, text: string): string {
  if (field.isWord) return JSON.stringify(text.trim().toLowerCase());
  const number = Number(text.replace(",", ".").replace("−", "-"));
  if (!Number.isFinite(number)) throw new Error(`\`${field.key}\` takes a number, such as ${field.usual}.`);
  return String(number);
}

export function robotFile(answers: Answers): string {
  const lines = FIELDS.map(
    (field) => `${nameOf(field)} = ${literalOf(field, answers[nameOf(field)] ?? field.usual)}\n`,
  );
  return `format = 1\n${lines.join("")}`;
}
