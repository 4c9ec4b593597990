import type uPlot from "uplot";

export const FONT = "12px system-ui, sans-serif";

/** The value of a CSS custom property, such as `--line-0`, in the light or the dark of the moment. */
export const colour = (name: string): string => getComputedStyle(document.body).getPropertyValue(name).trim();

/** How every chart's axes look. */
export const AXIS: uPlot.Axis = {
  stroke: () => colour("--muted"),
  grid: { stroke: () => colour("--rule"), width: 1 },
  ticks: { show: false },
  font: FONT,
  labelFont: FONT,
};
