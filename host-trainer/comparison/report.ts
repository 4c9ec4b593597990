import type { Axis, AxisGains } from "../../shared/gains.js";
import { halfWidths } from "../../shared/settings.js";
import { eachAxis } from "../axes.js";
import { sum } from "../learning/vectors.js";
import { columns, notice, paragraph, section, table } from "../report/blocks.js";
import { type Line, lineChart, planView, type Track } from "../report/charts.js";
import type { Html } from "../report/html.js";
import { renderPage } from "../report/page.js";
import { weightsChart } from "../report/report.js";
import { accumulate } from "../report/run-section.js";
import { meanAndSpread, plusMinus } from "../report/spread.js";
import { type Run, scoreRun, type Trace } from "../run.js";
import { PRESETS } from "../simulator/presets.js";
import type { Verdict } from "./claims.js";
import { type Comparison, type Entry, type ExperimentName, EXPERIMENTS } from "./compare.js";
import { type Contender, LABELS } from "./contenders.js";

/** The gains that the paper prints: on `[s, v, α, ω]`, on `[p₂, p₁, p₀]`, and the offset. */
const PUBLISHED: readonly (readonly [Contender, Axis, number[]])[] = [
  ["learned", "y", [64.8, 32.3, 145.3, 16.2, -27.9, -36.9, -60.7, -0.1]],
  ["learned", "x", [65.3, 37.0, 135.1, 18.6, -28.8, -38.2, -61.2, 2.2]],
  ["model", "y", [53.4, 41.0, 167.8, 28.0, -33.7, -41.0, -52.9]],
];

export const RESULT_HEADINGS = ["Controller", "Cost", "RMS error (mm)", "Failed runs"];

/** One contender's results. Mean and spread are over the runs that kept the ball. */
export function resultRow({ contender, runs }: Entry): string[] {
  const scores = runs.filter(({ failure }) => !failure).map(scoreRun);
  return [
    LABELS[contender],
    plusMinus(scores.map(({ cost }) => cost)),
    plusMinus(scores.map(({ rmsError }) => 1000 * rmsError)),
    `${runs.length - scores.length} of ${runs.length}`,
  ];
}

function experimentSection(name: ExperimentName, all: readonly Entry[]): Html {
  const { title, axes } = EXPERIMENTS[name];
  const entries = all.filter(({ experiment }) => experiment === name);
  const drawn = entries
    .map(({ contender, runs }) => ({
      label: LABELS[contender],
      runs: runs.filter(({ failure }) => !failure),
    }))
    .filter(({ runs }) => runs.length > 0);
  const results = table(RESULT_HEADINGS, entries.map(resultRow));
  if (drawn.length === 0) return section(title, results);

  const column = (run: Run, axis: Axis, key: keyof Trace): number[] => run.axes[axis]?.[key] ?? [];
  const lines = (values: (run: Run) => number[]): Line[] =>
    drawn.map(({ label, runs }) => ({ label, ...meanAndSpread(runs.map(values)) }));
  const [first] = drawn[0].runs;
  const x = column(first, axes[0], "cost").map((_, k) => k * first.dt);
  const positions = axes.map((axis) => [
    ...lines((run) => column(run, axis, "position")),
    { label: "path", guide: true, values: column(first, axis, "reference") },
  ]);
  const costs = lines((run) =>
    accumulate(x.map((_, k) => sum(axes.map((axis) => column(run, axis, "cost")[k])))),
  );
  const tracks = (): Track[] =>
    positions[0].map((line, i) => ({ ...line, x: line.values, y: positions[1][i].values }));
  return section(
    title,
    results,
    axes.map((axis, i) =>
      lineChart({ title: `Position in ${axis} (m)`, xLabel: "Time (s)", x, lines: positions[i] }),
    ),
    columns(
      axes.length > 1 && planView("From above", tracks(), halfWidths(PRESETS.lab.settings)[0]),
      lineChart({ title: "Accumulated cost", xLabel: "Time (s)", x, lines: costs }),
    ),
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
    columns(eachAxis(trainings[0].learned.axes).map(([name, { weights }]) => weightsChart(name, weights))),
  );
}

/** One HTML document that works offline. */
export function renderComparison(comparison: Comparison, verdicts: readonly Verdict[]): string {
  const { trainings, entries } = comparison;
  const refused = trainings.filter(({ learned }) => learned.refusals.length > 0).length;
  const body = [
    paragraph(
      `Everything here is simulated: the firmware's own loop on a 1 m plate, ${trainings.length} times over, each `,
      "time with a new 48 s log and new camera noise. Lines are means, and shades and ± one standard deviation.",
    ),
    paragraph(
      "Unless it says auto or data, “learned” is the paper's recipe. The model-based controllers and the PID know the true ",
      "plant and its imbalance. The PID and the model-based one with its best settings also preview the path, and ",
      "are tuned by the same trials and margins as the plain gains of auto.",
    ),
    refused > 0 &&
      notice(
        "warning",
        `The gate refuses the paper's order 3 gains from ${refused} of the logs. They ran all the same.`,
      ),
    section(
      "The paper's claims, on this rig",
      table(
        ["Claim", "Verdict", "Evidence"],
        verdicts.map(({ claim, borneOut, evidence }) => [
          claim,
          borneOut ? "borne out" : "not borne out",
          evidence,
        ]),
      ),
    ),
    (Object.keys(EXPERIMENTS) as ExperimentName[]).map((name) => experimentSection(name, entries)),
    weightsSection(comparison),
    gainsSection(comparison),
  ];
  return renderPage({ title: "The paper's experiments, on the simulated rig", body });
}
