// The end of a report, for the reader who wants the method's own numbers.
import { type Axis, type AxisGains, fullGainsOf, type Gains, steeredAxes } from "../../shared/gains.js";
import { eachAxis } from "../axes.js";
import type { LearnedWeights, Training } from "../learning/train.js";
import { significant } from "../quantities.js";
import { type Run, scoreRun } from "../run.js";
import { columns, list, paragraph, section, table } from "./blocks.js";
import { lineChart } from "./charts.js";
import type { Content, Html } from "./html.js";
import { stepsOf } from "./result.js";
import { accumulate, timesOf } from "./run-section.js";
import { describeLaw, describeLearner, listSettings } from "./words.js";

/** The run's cost, the learning and the gains. */
export function detailSections(gains: Gains, training?: Training, run?: Run): Content {
  return [
    run && costSection(run),
    training && learningSection(training),
    lawSection(gains),
    gainsSection(gains),
  ];
}

function costSection(run: Run): Content {
  if (stepsOf(run) === 0) return false;
  const lines = eachAxis(run.axes).map(([label, { cost }]) => ({ label, values: accumulate(cost) }));
  return section(
    "Cost",
    paragraph(
      "Learning makes the cost small: a score that adds up the ball's error and the plate's effort. ",
      `This run's was ${significant(scoreRun(run).cost, 4)}.`,
    ),
    lineChart({ title: "Accumulated cost", xLabel: "Time (s)", x: timesOf(run), lines }),
  );
}

export function weightsChart(axis: Axis, { names, weights }: LearnedWeights): Html {
  return lineChart({
    title: `The ${weights[0].length} weights of axis ${axis}`,
    xLabel: "Iteration",
    x: weights.map((_, iteration) => iteration),
    lines: names.map((label, i) => ({ label, values: weights.map((row) => row[i]) })),
    scale: "signed log",
    legend: false,
  });
}

function learningSection({ method, cost, axes, gains }: Training): Html {
  const present = eachAxis(axes);
  const settings = present.map(([name, axis]) => new Map(listSettings(axis, name in gains.axes)));
  const labels = [...new Set(settings.flatMap((values) => [...values.keys()]))];
  const charts = present.map(([name, { qFunction }]) => weightsChart(name, qFunction));
  return section(
    "Learning",
    paragraph(
      `Method ${method}, for Q = diag(${cost.Q.join(", ")}) and R = ${significant(cost.R)}. `,
      "The weights of the Q-function have converged where their lines run flat. ",
      "They are those of the law that runs. Where an axis also has plain gains, the settings are theirs.",
    ),
    list(
      present.map(([name, axis]) => `Axis ${name} runs what was learned from the ${describeLearner(axis)}`),
    ),
    columns(charts),
    table(
      ["Setting", ...present.map(([name]) => `Axis ${name}`)],
      labels.map((label) => [label, ...settings.map((values) => values.get(label) ?? "–")]),
    ),
  );
}

/** Each gain of one axis, under the name of what it multiplies. */
function namedGains({ state, history, reference, offset, integral }: AxisGains): Map<string, number> {
  const states = ["ball position s", "ball velocity v", "plate angle α", "plate rate ω"];
  const powers = ["path curvature p₂", "path slope p₁", "path position p₀"].slice(-reference.length);
  return new Map([
    ...state.map((gain, i) => [states[i], gain] as const),
    ...reference.map((gain, i) => [powers[i], gain] as const),
    ["1 (the offset)", offset],
    ...(integral ? [["integral of the error", integral] as const] : []),
    ...history.map((gain, i) => [`past command u[k−${i + 1}]`, gain] as const),
  ]);
}

function lawSection(gains: Gains): Content {
  const lines = steeredAxes(gains).flatMap((axis) => {
    const full = fullGainsOf(gains, axis);
    return full ? [`Axis ${axis}: ${describeLaw(full, gains.dt)}`] : [];
  });
  const text = "The rig runs this in place of any plain gains. Its numbers are in the gains file.";
  return lines.length > 0 && section("The full law", paragraph(text), list(lines));
}

function gainsSection({ dt, axes }: Gains): Content {
  const present = eachAxis(axes);
  if (present.length === 0) return false;
  const named = present.map(([, gains]) => namedGains(gains));
  const labels = [...new Set(named.flatMap((gains) => [...gains.keys()]))];
  return section(
    "Plain gains",
    paragraph(
      `Every ${significant(1000 * dt, 4)} ms, the command is minus the sum of each gain times its quantity, `,
      "held within the limit. All are in SI units.",
    ),
    table(
      ["Gain on", ...present.map(([name]) => `Axis ${name}`)],
      labels.map((label) => [label, ...named.map((gains) => significant(gains.get(label) ?? 0, 4))]),
    ),
  );
}
