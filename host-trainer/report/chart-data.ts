/** How many `--line-N` colours the pages have. They stay apart for colour-blind readers. */
export const LINE_COLOURS = 7;

/** One line of a chart, as the page receives it. `null` leaves a gap. */
export interface LineData {
  label: string;
  /** A CSS custom property, such as `--line-0`. */
  colour: string;
  dashed: boolean;
  values: (number | null)[];
  /** The upper and the lower edge of a shaded band. */
  band?: (number | null)[][];
}

export interface ChartData {
  xLabel: string;
  x: number[];
  lines: LineData[];
  /** `signed log` is linear near 0, and logarithmic on both sides of it. */
  scale: "linear" | "log" | "signed log";
  legend: boolean;
  /** The vertical axis starts at 0. */
  fromZero: boolean;
  /** In CSS pixels. A narrow chart gets less. */
  height: number;
}

/** To four digits at most, with a true minus sign. */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(4));
  const text = size >= 1e6 || (size > 0 && size < 1e-4) ? rounded.toExponential() : String(rounded);
  return text.replaceAll("-", "−");
}
