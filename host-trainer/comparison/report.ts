import { AXES, type Axis, type AxisGains } from "../../shared/gains.js";
import { Outline } from "../../shared/outline.js";
import { eachAxis } from "../axes.js";
import { sum } from "../learning/numerics/vectors.js";
import { badge, columns, lead, list, notice, paragraph, remark, section, table } from "../report/blocks.js";
import { inMillimetres, type Line, lineChart, planView, type PlateTrack } from "../report/charts.js";
import { weightsChart } from "../report/details.js";
import { type Content, type Html, markup } from "../report/html.js";
import { renderPage } from "../report/page.js";
import { errorsOf } from "../report/result.js";
import { accumulate, timesOf } from "../report/run-section.js";
import { meanAndSpread, plusMinus } from "../report/spread.js";
import { type Run, scoreRun, type Trace } from "../run.js";
import { PRESETS } from "../simulator/presets.js";
import type { Verdict } from "./claims.js";
import { type Comparison, type Entry, type ExperimentName, EXPERIMENTS } from "./compare.js";
import { type Contender, LABELS } from "./contenders.js";
import { errorTable, verdictSentences } from "./verdict.js";

/** The gains that the paper prints: on `[s, v, α, ω]`, on `[p₂, p₁, p₀]`, and the offset. */
const PUBLISHED: readonly (readonly [Contender, Axis, number[]])[] = [
  ["learned", "y", [64.8, 32.3, 145.3, 16.2, -27.9, -36.9, -60.7, -0.1]],
  ["learned", "x", [65.3, 37.0, 135.1, 18.6, -28.8, -38.2, -61.2, 2.2]],
  ["model", "y", [53.4, 41.0, 167.8, 28.0, -33.7, -41.0, -52.9]],
];

/** A contender has its colour in every chart. Two share one only if they never meet. */
const COLOURS: Record<Contender, number> = {
  auto: 0,
  pid: 1,
  data: 2,
  learned: 3,
  model: 4,
  tunedModel: 5,
  learnedSetpoint: 6,
  modelSetpoint: 4,
  learnedNoOffset: 1,
};

export const RESULT_HEADINGS = ["Controller", "RMS error (mm)", "Failed runs", "Cost"];

/** One contender's results. Mean and spread are over the runs that kept the ball. */
export function resultRow({ contender, runs }: Entry): string[] {
  const scores = runs.filter(({ failure }) => !failure).map(scoreRun);
  return [
    LABELS[contender],
    plusMinus(scores.map(({ rmsError }) => 1000 * rmsError)),
    `${runs.length - scores.length} of ${runs.length}`,
    plusMinus(scores.map(({ cost }) => cost)),
  ];
}

const column = (run: Run, axis: Axis, key: keyof Trace): number[] => run.axes[axis]?.[key] ?? [];

/** Each contender's mean and spread, over the runs that kept the ball. */
function linesOf(entries: readonly Entry[], values: (run: Run) => number[]): Line[] {
  return entries.flatMap(({ contender, runs }) => {
    const kept = runs.filter(({ failure }) => !failure);
    const style = { label: LABELS[contender], colour: COLOURS[contender] };
    return kept.length === 0 ? [] : [{ ...style, ...meanAndSpread(kept.map(values)) }];
  });
}

const firstWhole = (entries: readonly Entry[]): Run | undefined =>
  entries.flatMap(({ runs }) => runs).find(({ failure }) => !failure);

/** The view from above beside the error over time, for runs of both axes. */
function overview(entries: readonly Entry[]): Content {
  const first = firstWhole(entries);
  if (!first) return false;
  const [across, up] = AXES.map((axis) => linesOf(entries, (run) => column(run, axis, "position")));
  const tracks: PlateTrack[] = [
    ...across.map((line, i) => ({ ...line, x: line.values, y: up[i].values })),
    { label: "path", guide: true, x: column(first, "x", "reference"), y: column(first, "y", "reference") },
  ];
  return columns(
    planView("The rectangle from above", tracks, new Outline(PRESETS.lab.settings)),
    lineChart({
      title: "Distance from the rectangle's path (mm)",
      xLabel: "Time (s)",
      x: timesOf(first),
      lines: linesOf(entries, (run) => inMillimetres(errorsOf(run))),
      sizes: true,
      tall: true,
    }),
  );
}

function experimentSection(name: ExperimentName, all: readonly Entry[]): Html {
  const { title, axes } = EXPERIMENTS[name];
  const entries = all.filter(({ experiment }) => experiment === name);
  const results = [
    axes.length === 1 && remark(`Only ${axes[0]} is scored here.`),
    table(RESULT_HEADINGS, entries.map(resultRow)),
  ];
  const first = firstWhole(entries);
  if (!first) return section(title, results);

  const x = timesOf(first);
  const positions = axes.map((axis) => {
    const lines = [
      ...linesOf(entries, (run) => inMillimetres(column(run, axis, "position"))),
      { label: "path", guide: true, values: inMillimetres(column(first, axis, "reference")) },
    ];
    return lineChart({ title: `Position in ${axis} (mm)`, xLabel: "Time (s)", x, lines });
  });
  const costs = linesOf(entries, (run) =>
    accumulate(x.map((_, k) => sum(axes.map((axis) => column(run, axis, "cost")[k])))),
  );
  return section(
    title,
    results,
    positions,
    lineChart({ title: "Accumulated cost", xLabel: "Time (s)", x, lines: costs }),
  );
}

function gainsSection({ gains }: Comparison): Html {
  const flat = (axis?: AxisGains): number[] => (axis ? [...axis.state, ...axis.reference, axis.offset] : []);
  const rows = PUBLISHED.flatMap(([contender, axis, published]) => {
    const ours = gains.map((all) => flat(all[contender].axes[axis]));
    return [
      [`${LABELS[contender]}, ${axis}: paper`, ...ours[0].map((_, i) => published.at(i) ?? "–")],
      ["here", ...ours[0].map((_, i) => plusMinus(ours.map((row) => row[i])))],
    ];
  });
  return section(
    "The gains beside the paper's",
    paragraph(
      "The simulated plate and R were calibrated so that the model-based gains match the paper's. ",
      "That they agree is therefore no finding, and this is no measurement of the authors' rig.",
    ),
    table(["Controller", "s", "v", "α", "ω", "p₂", "p₁", "p₀", "Offset"], rows),
  );
}

function weightsSection({ trainings }: Comparison): Html {
  const iterations = trainings.flatMap(({ learned }) =>
    eachAxis(learned.axes).map(([, axis]) => axis.weights.length - 1),
  );
  return section(
    "The weights over the iterations",
    paragraph(
      `The paper's recipe at order 3 converged in ${plusMinus(iterations)} iterations. These are the first log's.`,
    ),
    columns(
      eachAxis(trainings[0].learned.axes).map(([name, { qFunction }]) => weightsChart(name, qFunction)),
    ),
  );
}

/** One HTML document that works offline. */
export function renderComparison(comparison: Comparison, verdicts: readonly Verdict[]): string {
  const { trainings, entries } = comparison;
  const refused = trainings.filter(({ learned }) => learned.refusals.length > 0).length;
  const [verdict, ...more] = verdictSentences(comparison, verdicts);
  const [headings, ...rows] = errorTable(comparison);
  const onRectangle = entries.filter(
    ({ experiment, contender }) =>
      experiment === "rectangle" && ["auto", "pid", "learned"].includes(contender),
  );
  const body = [
    section(
      ["The verdict", badge("simulated")],
      lead(verdict),
      paragraph(more.join(" ")),
      table(headings, rows),
      overview(onRectangle),
      remark(
        `Everything here is simulated: the firmware's own loop on a 1 m plate, ${trainings.length} times over, each `,
        "time with a new 48 s log and new camera noise. Lines are means, and shades and ± one standard deviation.",
      ),
    ),
    section(
      "The paper's claims, on this rig",
      list(
        verdicts.map(({ claim, borneOut, evidence }) => [
          markup`<strong>${borneOut ? "Borne out" : "Not borne out"}:</strong>`,
          ` ${claim} (${evidence}).`,
        ]),
      ),
      remark(
        "They are judged by the cost, a score that adds up the ball's error and the plate's effort. Unless it says ",
        "auto or data, “learned” is the paper's recipe: order 3 looks ahead along the path, and order 1 does not. ",
        "The model-based controllers and the PID know the true plant and its imbalance. The PID and the model-based ",
        "one with its best settings also preview the path, and are tuned by the same trials and margins as the plain ",
        "gains of auto.",
      ),
      refused > 0 &&
        notice(
          "warning",
          `The gate refuses the paper's order 3 gains from ${refused} of the logs. They ran all the same.`,
        ),
    ),
    (Object.keys(EXPERIMENTS) as ExperimentName[]).map((name) => experimentSection(name, entries)),
    weightsSection(comparison),
    gainsSection(comparison),
  ];
  return renderPage({ title: "Learned gains against a PID and the paper's controllers", body });
}
