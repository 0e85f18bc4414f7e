/** A procedure's report, in the order of `crates/report`'s own pages. */
import type { JSX } from "preact";
import type { Outcome } from "../engine/messages";
import { Prose, Text } from "./parts";

export function Report({ outcome: { passed, report } }: { outcome: Outcome }): JSX.Element {
  const { summary, facts, checks, lists, plots, tables, notes } = report;
  return (
    <div class="report">
      <p class={passed ? "callout good" : "callout"} role="status">
        <Prose text={summary} />
      </p>
      {checks.length > 0 && (
        <ul class="checks">
          {checks.map(({ name, details, passed }) => (
            <li key={name}>
              <span class={passed ? "verdict good" : "verdict bad"}>{passed ? "ok" : "failed"}</span>
              <div>
                <b>{name}</b>
                {details.map((text) => (
                  <Text key={text} look="note" text={text} />
                ))}
              </div>
            </li>
          ))}
        </ul>
      )}
      {lists
        .filter(([, sentences]) => sentences.length > 0)
        .map(([heading, sentences]) => (
          <div key={heading}>
            <h3>{heading}</h3>
            {sentences.map((text) => (
              <Text key={text} text={text} />
            ))}
          </div>
        ))}
      {facts.length > 0 && (
        <dl>
          {facts.map(([name, value]) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>
                <Prose text={value} />
              </dd>
            </div>
          ))}
        </dl>
      )}
      {tables
        .filter(({ rows }) => rows.length > 0)
        .map(({ head, rows }) => (
          <Table key={head[0]} head={head} rows={rows} />
        ))}
      {plots.map((markup, at) => (
        <div key={at} dangerouslySetInnerHTML={{ __html: markup }} />
      ))}
      {notes.map((text) => (
        <Text key={text} look="note" text={text} />
      ))}
    </div>
  );
}

export function Table({ head, rows }: { head: string[]; rows: string[][] }): JSX.Element {
  return (
    <table>
      <thead>
        <tr>
          {head.map((cell) => (
            <th key={cell}>{cell}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={row[0]}>
            {row.map((cell, at) => (
              <td key={at}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
