import { type Axis, type AxisGains, fullGainsOf, type Gains, steeredAxes } from "../../shared/gains.js";
import { eachAxis } from "../axes.js";
import type { Training } from "../learning/train.js";
import type { Rung } from "../procedures/stiffness.js";
import type { Run, Trace } from "../run.js";
import { columns, list, notice, paragraph, section, subsection, table } from "./blocks.js";
import { lineChart } from "./charts.js";
import type { Content, Html } from "./html.js";
import { renderPage } from "./page.js";
import { runSection } from "./run-section.js";
import {
  describeFit,
  describeLaw,
  describeLearner,
  describeMargins,
  describeRig,
  listSettings,
  significant,
} from "./words.js";

/** The runs that `retrain` measured on the rig. */
export interface ReportedTrial {
  /** Of the new gains. */
  fresh: Run;
  /** Of the gains that the rig had, on the same path. */
  old?: Run;
  /** Which the rig has now. */
  kept: "new" | "old";
  rungs: readonly Rung[];
  /** The rig was the simulator's, as with `--port sim`. */
  simulated?: boolean;
}

export interface Report {
  title: string;
  /** With `refused`, as a gains file may have it, the report lists the gate's reasons. */
  gains: Gains & { refused?: string[] };
  /** How the gains were learned. */
  training?: Training;
  /** A run on the simulated rig. Without one, the report shows the training's trial on the fitted model. */
  run?: Run;
  /** It takes the place of `run`. */
  trial?: ReportedTrial;
  /** From the plate's centre to its rim, in m. Defaults to the training's. */
  halfWidth?: number;
  /** What reading the logs dropped, repaired or assumed. */
  warnings?: string[];
}

const ON_SIMULATED_RIG = {
  heading: "A run on the simulated rig",
  text: "The firmware's own control loop ran these gains against a simulated plate, ball and camera.",
};

const ON_FITTED_MODEL = {
  heading: "A trial on the fitted model",
  text:
    "This is a prediction, and no measurement: each axis ran on what was fitted to its log, " +
    "with the delay and noise found there, and with the command limit.",
};

const onTrial = (which: "new" | "old", { kept, simulated }: ReportedTrial): typeof ON_FITTED_MODEL => ({
  heading: `The ${which} gains, measured on the ${simulated ? "simulated " : ""}rig`,
  text: `The rig has the ${kept} gains now.`,
});

/** One HTML document that works offline. */
export function renderReport({
  title,
  gains,
  training,
  run,
  trial,
  halfWidth,
  warnings = [],
}: Report): string {
  const shown = trial?.fresh ?? run ?? (training && trialOf(training));
  const rim =
    halfWidth ?? (training && Math.max(...eachAxis(training.axes).map(([, axis]) => axis.halfWidth)));
  const body = [
    verdict(training?.refusals ?? gains.refused ?? [], training !== undefined),
    training?.warnings.map((warning) => notice("warning", "Keep to gentle paths", paragraph(warning))),
    warnings.length > 0 && notice("warning", "About the log", list(warnings)),
    shown &&
      runSection(shown, gains, trial ? onTrial("new", trial) : run ? ON_SIMULATED_RIG : ON_FITTED_MODEL, rim),
    trial?.old && runSection(trial.old, gains, onTrial("old", trial), rim),
    training && [rigSection(training), learningSection(training)],
    lawSection(gains),
    gainsSection(gains),
  ];
  return renderPage({ title, body });
}

/**
 * The axes' trials as one run, up to where the first of them ends. They are independent and follow the same
 * course, which from above would be a mere diagonal, so y is shown a little ahead of x.
 */
function trialOf({ gains, axes }: Training): Run {
  const shortest = Math.min(...eachAxis(axes).map(([, { trace }]) => trace.cost.length));
  const lead = axes.x && axes.y ? Math.floor(shortest / 20) : 0;
  const traces = eachAxis(axes).map(([axis, { trace }]): [Axis, Trace] => {
    const cut = (values: number[]): number[] =>
      values.slice(axis === "y" ? lead : 0).slice(0, shortest - lead);
    const { reference, position, command, cost } = trace;
    return [
      axis,
      { reference: cut(reference), position: cut(position), command: cut(command), cost: cut(cost) },
    ];
  });
  return { dt: gains.dt, axes: Object.fromEntries(traces) };
}

function verdict(refusals: string[], checked: boolean): Content {
  if (refusals.length > 0)
    return notice("bad", "The gate refused these gains. They may drop the ball.", list(refusals));
  const checks =
    "The log moves the rig enough, the fitted model predicts rows that it had not seen, and the loop stays " +
    "stable with more camera delay and with 25% more or less actuator gain.";
  return checked && notice("good", "These gains passed the gate", paragraph(checks));
}

function rigSection({ axes, gains }: Training): Html {
  const parts = eachAxis(axes).map(([name, axis]) =>
    subsection(
      `Axis ${name}`,
      list([describeMargins(axis), ...describeRig(axis, name in gains.axes), describeFit(axis)]),
    ),
  );
  return section("Margins, and what the log says about the rig", columns(parts));
}

/** `weights` has one row an iteration. */
export function weightsChart(axis: Axis, weights: number[][]): Html {
  return lineChart({
    title: `The ${weights[0].length} weights of axis ${axis}`,
    xLabel: "Iteration",
    x: weights.map((_, iteration) => iteration),
    lines: weights[0].map((_, i) => ({ label: `w${i + 1}`, values: weights.map((row) => row[i]) })),
    scale: "signed log",
    legend: false,
  });
}

function learningSection({ method, cost, axes, gains }: Training): Html {
  const present = eachAxis(axes);
  const settings = present.map(([name, axis]) => new Map(listSettings(axis, name in gains.axes)));
  const labels = [...new Set(settings.flatMap((values) => [...values.keys()]))];
  const charts = present.map(([name, { weights }]) => weightsChart(name, weights));
  return section(
    "Learning",
    paragraph(
      `Method ${method}, for Q = diag(${cost.Q.join(", ")}) and R = ${significant(cost.R)}. `,
      "The weights of the Q-function have converged where their lines run flat. ",
      "Where an axis has plain gains, the weights and the settings are theirs.",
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
