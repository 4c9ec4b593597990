import uPlot from "uplot";
import type { ChartData } from "../../report/chart-data.js";

/** Draws every element that has a `data-chart`. */
export function drawCharts(): void {
  const colour = (name: string): string => getComputedStyle(document.body).getPropertyValue(name).trim();
  const format = (value: number | null): string => {
    if (value === null) return "";
    const size = Math.abs(value);
    const rounded = Number(value.toPrecision(4));
    return size >= 1e6 || (size > 0 && size < 1e-4) ? rounded.toExponential() : String(rounded);
  };
  const axis: uPlot.Axis = {
    stroke: () => colour("--muted"),
    grid: { stroke: () => colour("--rule"), width: 1 },
    ticks: { show: false },
    font: "12px system-ui, sans-serif",
    labelFont: "12px system-ui, sans-serif",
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

  const draw = (element: HTMLElement, chart: ChartData): void => {
    const value = (_: uPlot, at: number | null): string => format(at);
    const series: uPlot.Series[] = [{ label: chart.xLabel, value }];
    const columns: (number | null)[][] = [];
    const bands: uPlot.Band[] = [];
    for (const line of chart.lines) {
      const stroke = (): string => colour(line.colour);
      const dash = line.dashed ? [6, 4].map((length) => length * devicePixelRatio) : undefined;
      series.push({ label: line.label, stroke, dash, width: 1.5, points: { show: false }, value });
      columns.push(line.values);
      if (!line.band) continue;
      const edge: uPlot.Series = { class: "band", stroke: "transparent", points: { show: false } };
      bands.push({ series: [series.length, series.length + 1], fill: () => `${stroke()}30` });
      series.push({ ...edge }, { ...edge });
      columns.push(...line.band);
    }
    const size = (): { width: number; height: number } => ({ width: element.clientWidth, height: 240 });
    const options: uPlot.Options = {
      ...size(),
      series,
      bands,
      legend: { show: chart.legend },
      cursor: { points: { show: false }, y: false },
      scales: { x: { time: false }, y: { distr: distributions[chart.scale] } },
      axes: [
        { ...axis, label: chart.xLabel, size: 26, labelSize: 18 },
        {
          ...axis,
          size: 56,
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
