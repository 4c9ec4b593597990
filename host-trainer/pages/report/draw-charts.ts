import uPlot from "uplot";
import { type ChartData, formatNumber } from "../../report/chart-data.js";
import { AXIS, colour, FONT } from "../chart-style.js";
import { Tooltip } from "./tooltip.js";

/** The most lines whose values fit in a tooltip. With more, it shows the nearest. */
const MAX_READINGS = 8;

/** Room for the widest label of the vertical axis, in CSS pixels. */
function axisWidth(labels: readonly string[] | null): number {
  const context = document.createElement("canvas").getContext("2d");
  if (!context || !labels) return 56;
  context.font = FONT;
  return Math.ceil(Math.max(24, ...labels.map((label) => context.measureText(label).width))) + 12;
}

/** Shows the values under the pointer. */
function valueReader(element: HTMLElement, chart: ChartData): (plot: uPlot) => void {
  const tooltip = new Tooltip(element.parentElement ?? element);
  return (plot) => {
    const { idx: index, left = -1, top = -1 } = plot.cursor;
    if (typeof index !== "number" || left < 0) {
      tooltip.hide();
      return;
    }
    const readings = chart.lines.flatMap(({ label, colour, values }) => {
      const value = values[index];
      if (value === null) return [];
      const distance = Math.abs(plot.valToPos(value, "y") - top);
      return [{ text: `${label}: ${formatNumber(value)}`, colour: `var(${colour})`, distance }];
    });
    if (readings.length > MAX_READINGS) readings.sort((a, b) => a.distance - b.distance).splice(1);
    const area = plot.over.getBoundingClientRect();
    const place = { text: `${chart.xLabel}: ${formatNumber(chart.x[index])}` };
    tooltip.show(area.left + left, area.top + top, [place, ...readings]);
  };
}

/** Draws every element that has a `data-chart`. */
export function drawCharts(): void {
  const format = (value: number | null): string => (value === null ? "" : formatNumber(value));
  const axis: uPlot.Axis = {
    ...AXIS,
    values: (_, ticks) => ticks.map(format),
  };

  // uPlot's enum exists only in its types.
  const distributions = { linear: 1, log: 3, "signed log": 4 } as unknown as Record<
    string,
    uPlot.Scale.Distr
  >;
  const hundredfolds = (_: uPlot, _axis: number, low: number, high: number): number[] => {
    const sizes = Array.from({ length: 10 }, (_, i) => 100 ** (i + 1));
    return [...sizes.map((size) => -size).reverse(), 0, ...sizes].filter((at) => at >= low && at <= high);
  };

  const fromZero: uPlot.Range.Function = (_, _low, high) => [0, 1.08 * high || 1];

  const draw = (element: HTMLElement, chart: ChartData): void => {
    const series: uPlot.Series[] = [{ label: chart.xLabel }];
    const columns: (number | null)[][] = [];
    const bands: uPlot.Band[] = [];
    for (const line of chart.lines) {
      const stroke = (): string => colour(line.colour);
      const dash = line.dashed ? [6, 4].map((length) => length * devicePixelRatio) : undefined;
      series.push({ label: line.label, stroke, dash, width: 1.5, points: { show: false } });
      columns.push(line.values);
      if (!line.band) continue;
      const edge: uPlot.Series = { class: "band", stroke: "transparent", points: { show: false } };
      bands.push({ series: [series.length, series.length + 1], fill: () => `${stroke()}30` });
      series.push({ ...edge }, { ...edge });
      columns.push(...line.band);
    }
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: Math.max(240, Math.min(chart.height, Math.round(0.8 * element.clientWidth))),
    });
    const options: uPlot.Options = {
      ...size(),
      series,
      bands,
      legend: {
        show: chart.legend,
        live: false,
        markers: { dash: (_, i) => (series[i].dash ? "dashed" : "solid") },
      },
      hooks: { setCursor: [valueReader(element, chart)] },
      cursor: { points: { show: false }, y: false },
      scales: {
        x: { time: false },
        y: { distr: distributions[chart.scale], ...(chart.fromZero && { range: fromZero }) },
      },
      axes: [
        { ...axis, label: chart.xLabel, size: 26, labelSize: 18 },
        {
          ...axis,
          size: (_, labels) => axisWidth(labels),
          ...(chart.scale === "signed log" && { splits: hundredfolds, filter: (_, all) => all }),
        },
      ],
    };
    const plot = new uPlot(options, [chart.x, ...columns], element);
    new ResizeObserver(() => plot.setSize(size())).observe(element);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => plot.redraw());
  };

  for (const element of document.querySelectorAll<HTMLElement>("[data-chart]")) {
    draw(element, JSON.parse(element.dataset.chart ?? "") as ChartData);
  }
}
