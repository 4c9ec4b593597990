import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import { halfWidths, isServoRig, type Settings } from "../../../../shared/settings.js";
import { DEGREES_PER_RADIAN } from "../../../angles.js";
import type { LiveRow } from "../../../monitor/events.js";
import { AXIS, colour } from "../../chart-style.js";
import { AT, type Live, WINDOW_SECONDS } from "../live.js";
import { fixed, roundDown } from "../parts.js";

const HEIGHT = 170;
/** The error's axis ends at about this share of the half width. */
const ERROR_RANGE = 0.14;

/** An axis that has to grow ends at one of these times a power of ten. */
const GROWTH = [1, 2, 3, 5];
/** A ball at the rim, or a tilt at its limit, reads up to this share beyond it. */
const OVERHANG = 0.04;

type Range = [low: number, high: number];

interface ChartSpec {
  id: string;
  title: string;
  unit: string;
  /** Follows the title and the unit. */
  note?: string;
  /** From SI to that unit. */
  factor: number;
  /** The least that the axis spans. */
  range: Range;
  lines: [label: string, column: number, colour: string, dashed?: boolean][];
}

function specsFor(settings: Settings): ChartSpec[] {
  const half = 1000 * Math.max(...halfWidths(settings));
  const both = (limit: number): Range => [-limit, limit];
  const pair = (column: number): ChartSpec["lines"] => [
    ["x", column, "--line-0"],
    ["y", column + 1, "--line-1"],
  ];
  const mm = { unit: "mm", factor: 1000 };
  const charts: ChartSpec[] = [
    {
      id: "errors",
      title: "Distance from the path",
      note: "as the sensor sees it",
      ...mm,
      range: [0, roundDown(ERROR_RANGE * half)],
      lines: [["error", AT.error, "--line-2"]],
    },
    {
      id: "positions",
      title: "Position",
      ...mm,
      range: both(half),
      lines: [
        ["x", AT.x, "--line-0"],
        ["path x", AT.pathX, "--line-0", true],
        ["y", AT.y, "--line-1"],
        ["path y", AT.pathY, "--line-1", true],
      ],
    },
    {
      id: "tilts",
      title: "Tilt",
      unit: "°",
      factor: DEGREES_PER_RADIAN,
      range: both(DEGREES_PER_RADIAN * settings["limits.angle"]),
      lines: pair(AT.tilt),
    },
  ];
  if (isServoRig(settings)) return charts;
  const range = both(settings["limits.current"]);
  return [
    ...charts,
    { id: "commands", title: "Current", unit: "A", factor: 1, range, lines: pair(AT.command) },
  ];
}

/** The chart's own range, or a larger one while that does not hold all of the rows. */
function rangeFor({ range: [low, high], factor, lines }: ChartSpec, rows: readonly LiveRow[]): Range {
  let most = 0;
  for (const row of rows)
    for (const [, column] of lines) most = Math.max(most, factor * Math.abs(row[column] ?? 0));
  if (most <= high - OVERHANG * low) return [low, high];
  const grown = GROWTH.map((step) => step * 10 ** Math.ceil(Math.log10(most / step)));
  const end = Math.min(...grown);
  return [low < 0 ? -end : 0, end];
}

function makePlot(element: HTMLElement, { unit, lines }: ChartSpec, range: () => Range): uPlot {
  const axis: uPlot.Axis = {
    ...AXIS,
    values: (_, ticks) => ticks.map((tick) => String(tick).replace("-", "−")),
  };
  const valueIn =
    (name: string): uPlot.Series.Value =>
    (_, value: number | null) =>
      value === null ? "" : `${fixed(value, 1)}${name === "°" ? "" : " "}${name}`;
  return new uPlot(
    {
      width: element.clientWidth,
      height: HEIGHT,
      scales: { x: { time: false, range: [-WINDOW_SECONDS, 0] }, y: { range } },
      cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
      legend: { markers: { dash: (_, i) => (lines[i - 1][3] ? "dotted" : "solid") } },
      axes: [
        {
          ...axis,
          size: 24,
          incrs: [5, 10],
          values: (_, ticks) => ticks.map((tick) => (tick ? `${fixed(tick)} s` : "now")),
        },
        { ...axis, size: 48, space: 24 },
      ],
      series: [
        { value: valueIn("s") },
        ...lines.map(([label, , name, dashed]) => ({
          label,
          stroke: () => colour(name),
          width: 1.5,
          dash: dashed ? [6, 4] : undefined,
          points: { show: false },
          value: valueIn(unit),
        })),
      ],
    },
    undefined,
    element,
  );
}

function Chart({ spec, rows }: { spec: ChartSpec; rows: readonly LiveRow[] }): VNode {
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const range = useRef(spec.range);
  range.current = useMemo(() => rangeFor(spec, rows), [spec, rows]);
  useEffect(() => {
    const box = element.current as HTMLDivElement;
    const made = (plot.current = makePlot(box, spec, () => range.current));
    const resizing = new ResizeObserver(() => made.setSize({ width: box.clientWidth, height: HEIGHT }));
    resizing.observe(box);
    return () => {
      resizing.disconnect();
      made.destroy();
    };
  }, [spec]);
  useEffect(() => {
    const now = rows.at(-1)?.[AT.time] ?? 0;
    const scaled = (value: number | null): number | null => (value === null ? null : spec.factor * value);
    plot.current?.setData([
      rows.map((row) => (row[AT.time] ?? 0) - now),
      ...spec.lines.map(([, column]) => rows.map((row) => scaled(row[column]))),
    ]);
  }, [spec, rows]);
  const [low, high] = range.current;
  return (
    <figure>
      <figcaption>
        {spec.title} ({spec.unit}){spec.note && `, ${spec.note}`}
      </figcaption>
      <div
        id={spec.id}
        ref={element}
        role="img"
        aria-label={`${spec.title}, from ${fixed(low)} to ${fixed(high)} ${spec.unit}`}
      />
    </figure>
  );
}

/** The last seconds, on axes that move only to hold a value that would run off them. */
export function Charts({ live, settings }: { live: Live; settings: Settings }): VNode {
  const [frozen, setFrozen] = useState<readonly LiveRow[]>();
  const specs = useMemo(() => specsFor(settings), [JSON.stringify(settings)]);
  return (
    <section class="charts">
      <div class="row">
        <h2>
          The last {WINDOW_SECONDS} seconds{frozen && ", paused"}
        </h2>
        <button id="pause" aria-pressed={!!frozen} onClick={() => setFrozen(frozen ? undefined : live.rows)}>
          {frozen ? "Resume" : "Pause"} the charts
        </button>
      </div>
      <div class={`chart-grid of-${specs.length}`}>
        {specs.map((spec) => (
          <Chart key={spec.id} spec={spec} rows={frozen ?? live.rows} />
        ))}
      </div>
    </section>
  );
}
