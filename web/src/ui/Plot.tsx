/** One quantity against time. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import { rowAt, withGaps, type Row } from "../model/history";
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

/** Where the pointer is, in seconds from the newest row. It is one time for all plots. */
const pointedS = signal<number | null>(null);

function options({ lines, leastSpan }: Chart): uPlot.Options {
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
  };
}

export function Plot({ chart, rows, seconds }: { chart: Chart; rows: Row[]; seconds: number }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<uPlot>();
  const [inView, setInView] = useState(false);
  useEffect(() => {
    const holder = box.current;
    if (!holder) return;
    const made = new uPlot(options(chart), undefined, holder);
    made.over.onpointermove = ({ offsetX }): void => void (pointedS.value = made.posToVal(offsetX, "x"));
    made.over.onpointerleave = (): void => void (pointedS.value = null);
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
  const end = rows.at(-1)?.time_s ?? 0;
  useLayoutEffect(() => {
    if (!inView) return;
    const shown = withGaps(rows);
    // A gap's null takes the time of the row that follows it.
    const times = shown.map((row, at) => ((row ?? shown[at + 1])?.time_s ?? end) - end);
    plot?.setData([times, ...chart.lines.map(([, value]) => shown.map((row) => row && value(row)))], false);
    plot?.setScale("x", { min: -seconds, max: 0 });
  }, [plot, chart, rows, seconds, inView]);

  const row = rowAt(rows, end + (pointedS.value ?? 0));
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
