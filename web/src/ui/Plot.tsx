/** One quantity against time. */
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import type { Row } from "../model/history";
import { fixed } from "./parts";
import { colour, theme } from "./theme";

export interface Chart {
  title: string;
  unit: string;
  decimals: number;
  /** The axis spans at least this, so that noise is not blown up to look like motion. */
  leastSpan: number;
  lines: [label: string, value: (row: Row) => number][];
}

function options({ lines, leastSpan }: Chart, pointAt: (index: number | null) => void): uPlot.Options {
  const axis: uPlot.Axis = {
    stroke: colour("faint"),
    font: "11px Inter, sans-serif",
    ticks: { show: false },
    grid: { stroke: colour("rule"), width: 1 },
  };
  const range: uPlot.Range.Function = (_plot, min: number | null, max: number | null) => {
    const [low, high] = [min ?? 0, max ?? 0];
    const half = 0.55 * Math.max(high - low, leastSpan);
    return [(low + high) / 2 - half, (low + high) / 2 + half];
  };
  const labels =
    (unit: string): uPlot.Axis.Values =>
    (_plot, ticks) =>
      ticks.map((tick) => `${Number(tick.toPrecision(6))}${unit}`.replace("-", "−"));
  return {
    width: 300,
    height: 120,
    padding: [6, 12, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { show: false }, sync: { key: "time" } },
    scales: { x: { time: false }, y: { range } },
    axes: [
      { ...axis, size: 22, space: 60, values: labels(" s") },
      { ...axis, size: 44, space: 24, values: labels("") },
    ],
    series: [
      {},
      ...lines.map((_line, at) => ({
        stroke: colour(`s${at}`),
        width: 1.6,
        pxAlign: 0,
        points: { show: false },
      })),
    ],
    hooks: { setCursor: [(plot): void => pointAt(plot.cursor.idx ?? null)] },
  };
}

export function Plot({ chart, rows, seconds }: { chart: Chart; rows: Row[]; seconds: number }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<uPlot>();
  const [inView, setInView] = useState(false);
  const [pointed, setPointed] = useState<number | null>(null);
  useEffect(() => {
    const holder = box.current;
    if (!holder) return;
    const made = new uPlot(options(chart, setPointed), undefined, holder);
    const sizer = new ResizeObserver(() =>
      made.setSize({ width: holder.clientWidth, height: holder.clientHeight }),
    );
    sizer.observe(holder);
    const viewer = new IntersectionObserver((changes) => setInView(changes.at(-1)?.isIntersecting ?? false));
    viewer.observe(holder);
    setPlot(made);
    return (): void => {
      sizer.disconnect();
      viewer.disconnect();
      made.destroy();
    };
  }, [chart, theme.value]);
  useLayoutEffect(() => {
    if (!inView) return;
    const end = rows.at(-1)?.time_s ?? 0;
    plot?.setData(
      [rows.map(({ time_s }) => time_s - end), ...chart.lines.map(([, value]) => rows.map(value))],
      false,
    );
    plot?.setScale("x", { min: -seconds, max: 0 });
  }, [plot, chart, rows, seconds, inView]);

  const row = rows.at(pointed ?? -1);
  return (
    <figure class="card plot">
      <figcaption>
        <h2>
          {chart.title} <small>{chart.unit}</small>
        </h2>
        {chart.lines.map(([label, value], at) => (
          <span key={label} class={`key s${at}`}>
            {label} <b>{row ? fixed(value(row), chart.decimals) : "–"}</b>
          </span>
        ))}
      </figcaption>
      <div ref={box} />
    </figure>
  );
}
