import { AXES, type Axis, type Gains, servoFlags } from "../../shared/gains.js";
import { DEGREES_PER_RADIAN } from "../angles.js";
import { eachAxis } from "../axes.js";
import { millimetres } from "../quantities.js";
import { type Run, scoreRun } from "../run.js";
import { badge, type Basis, columns, figures, lead, notice, paragraph, remark, section } from "./blocks.js";
import { inMillimetres, type Line, lineChart, type LineStyle, planView, type Plate } from "./charts.js";
import { type Content, type Html, markup } from "./html.js";
import { describeLoneAxis } from "./one-axis.js";
import { describeResult, durationOf, errorsOf, loneAxis, medianError, stepsOf } from "./result.js";

/** Where a run took place. */
export interface RunSource {
  heading: string;
  text: string;
  basis?: Basis;
}

/** A run, and how it is drawn among others on the same path. */
export interface ShownRun extends LineStyle {
  run: Run;
}

/** The running total. */
export function accumulate(values: readonly number[]): number[] {
  let total = 0;
  return values.map((value) => (total += value));
}

/** The time of each step, in s. */
export function timesOf(run: Run): number[] {
  return Array.from({ length: stepsOf(run) }, (_, k) => k * run.dt);
}

function positionChart(run: Run, axis: Axis): Content {
  const trace = run.axes[axis];
  if (!trace) return false;
  const lines = [
    { label: "ball", values: inMillimetres(trace.position) },
    { label: "path", values: inMillimetres(trace.reference), guide: true },
  ];
  return lineChart({ title: `Position in ${axis} (mm)`, xLabel: "Time (s)", x: timesOf(run), lines });
}

/** The view from above beside the error over time. One axis alone has no view from above, but its position. */
export function overview(runs: readonly ShownRun[], plate?: Plate): Content {
  const shown = runs.filter(({ run }) => stepsOf(run) > 0);
  if (shown.length === 0) return false;
  const longest = shown.map(({ run }) => run).reduce((a, b) => (stepsOf(b) > stepsOf(a) ? b : a));
  const axis = loneAxis(longest);
  const track = (run: Run, key: "position" | "reference"): { x: number[]; y: number[] } => ({
    x: run.axes.x?.[key] ?? [],
    y: run.axes.y?.[key] ?? [],
  });
  const tracks = [
    ...shown.map(({ run, ...style }) => ({ ...style, ...track(run, "position") })),
    { label: "path", guide: true, ...track(longest, "reference") },
  ];
  const errors = shown.map(({ run, ...style }): Line => ({ ...style, values: inMillimetres(errorsOf(run)) }));
  return columns(
    axis ? positionChart(longest, axis) : planView("From above", tracks, plate),
    lineChart({
      title: `Distance from the path${axis ? ` along ${axis}` : ""} (mm)`,
      xLabel: "Time (s)",
      x: timesOf(longest),
      lines: errors,
      sizes: true,
      tall: !axis,
      legend: errors.length > 1,
    }),
  );
}

/** How a run went, in words and figures. `content` follows them. */
export function resultSection(run: Run, { heading, text, basis }: RunSource, ...content: Content[]): Html {
  const axis = loneAxis(run);
  const result = describeResult(run, basis === "predicted" ? "would be" : "was");
  const { rmsError, maxError } = scoreRun(run);
  return section(
    [heading, basis && badge(basis)],
    run.failure === undefined ? lead(result) : notice("bad", result),
    remark(text),
    axis && notice("warning", "One axis only", paragraph(describeLoneAxis(axis))),
    run.failure === undefined &&
      stepsOf(run) > 0 &&
      figures({
        "Typical error (RMS)": millimetres(rmsError),
        "Half the time within": millimetres(medianError(run)),
        "Largest error": millimetres(maxError),
        Duration: durationOf(run),
      }),
    content,
  );
}

/** What each axis did, and what it asked of its motor. */
export function axesSection(run: Run, gains: Gains): Content {
  if (stepsOf(run) === 0) return false;
  const isServo = (axis: Axis): boolean =>
    servoFlags({ ...gains, axes: { [axis]: gains.axes[axis] }, law: { [axis]: gains.law?.[axis] } })[0];
  const commandChart = (title: string, servo: boolean, scale: number): Content => {
    const lines = eachAxis(run.axes)
      .filter(([axis]) => isServo(axis) === servo)
      .map(([label, { command }]) => ({ label, values: command.map((value) => scale * value) }));
    return lines.length > 0 && lineChart({ title, xLabel: "Time (s)", x: timesOf(run), lines });
  };
  return section(
    "Step by step",
    !loneAxis(run) && columns(AXES.map((axis) => positionChart(run, axis))),
    commandChart("Tilt asked for (degrees)", true, DEGREES_PER_RADIAN),
    commandChart("Motor current (A)", false, 1),
  );
}

/** A run's result, its view from above and its error, and then each axis. */
export function runSection(run: Run, gains: Gains, source: RunSource, plate?: Plate): Html {
  const result = resultSection(run, source, overview([{ label: "ball", run }], plate));
  return markup`${result}${axesSection(run, gains)}`;
}
