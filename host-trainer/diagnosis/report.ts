import { AXES } from "../../shared/gains.js";
import { tuningOf } from "../../shared/learning/feel.js";
import { Outline } from "../../shared/outline.js";
import type { Settings } from "../../shared/settings.js";
import { DEGREE } from "../angles.js";
import { type Controls, NO_CONTROLS, wordFor } from "../controls.js";
import { millimetres, significant } from "../quantities.js";
import {
  columns,
  figures,
  lead,
  list,
  notice,
  paragraph,
  remark,
  section,
  subsection,
  table,
} from "../report/blocks.js";
import { type LineChart, lineChart, planView } from "../report/charts.js";
import { type Content, type Html, markup } from "../report/html.js";
import { describeLoneAxis } from "../report/one-axis.js";
import { renderPage } from "../report/page.js";
import { describeBuild, pathWords } from "../report/rig-words.js";
import { diagnose, type Diagnosis } from "./diagnose.js";
import { errorOf, observe, type Observed, type ObservedStep } from "./observed.js";
import type { RecordedRun } from "./run-file.js";
import { findingHeading, isClean, measurementCells, NO_ERROR } from "./words.js";

/** Words the controls, and sets what stands between backticks as code. */
function withCode(text: string, controls: Controls): Content {
  return wordFor(controls, text)
    .split("`")
    .map((part, i) => (i % 2 === 1 ? markup`<code>${part}</code>` : part));
}

/** The rig remembers what its last learning was for. Gains that were stored from a file may differ. */
function describeFeel(settings: Settings): string {
  const { feel } = tuningOf(settings);
  return `It is set to learn for ${feel ? `the ${feel} feel` : "a cost of your own"}.`;
}

function overTime(
  title: string,
  steps: readonly ObservedStep[],
  lines: Record<string, (step: ObservedStep) => number>,
  style: Partial<LineChart> = {},
): Html {
  return lineChart({
    title,
    xLabel: "Time (s)",
    x: steps.map(({ time }) => time - steps[0].time),
    lines: Object.entries(lines).map(([label, value]) => ({ label, values: steps.map(value) })),
    ...style,
  });
}

function resultSection(run: RecordedRun, observed: Observed, diagnosis: Diagnosis, controls: Controls): Html {
  const { rmsError, maxError, seconds, onlyAxis } = diagnosis;
  const { steps } = observed;
  const along = (value: (step: ObservedStep, axis: number) => number): { x: number[]; y: number[] } => ({
    x: steps.map((step) => value(step, 0)),
    y: steps.map((step) => value(step, 1)),
  });
  // A ball that is out of sight stays where it was last seen, so a few missed frames leave no gap.
  const ball = along(({ onPath, axes }, i) => (onPath ? axes[i].position : NaN));
  const caught = along(({ onPath, seen, axes }, i) => (seen && !onPath ? axes[i].position : NaN));
  const path = along(({ onPath, axes }, i) => (onPath ? axes[i].reference : NaN));
  const error = (step: ObservedStep): number => (step.onPath && step.seen ? 1000 * errorOf(step) : NaN);
  const reached = rmsError !== undefined && maxError !== undefined;
  const which = onlyAxis ? ` along ${onlyAxis}` : "";
  return section(
    run.path === undefined ? "The run" : `The run: ${pathWords(run.path)}`,
    run.failure !== undefined &&
      notice("bad", "The run ended early", paragraph(withCode(run.failure, controls))),
    lead(
      reached
        ? `The ball was typically ${millimetres(rmsError)} from its path${which}, and ${millimetres(maxError)} at worst.`
        : NO_ERROR,
    ),
    remark(`As the rig's own sensor saw it${run.rig === undefined ? "" : `, with firmware ${run.rig}`}.`),
    onlyAxis && notice("warning", "One axis only", paragraph(describeLoneAxis(onlyAxis))),
    reached &&
      figures({
        "Typical error (RMS)": millimetres(rmsError),
        "Largest error": millimetres(maxError),
        "On the path": `${significant(seconds)} of ${significant(steps.length * observed.dt)} s`,
      }),
    columns(
      planView(
        "From above",
        [
          { label: "ball, on its way to the path", colour: 1, ...caught },
          ...(reached ? [{ label: "ball", colour: 0, ...ball }] : []),
          ...(reached && !onlyAxis ? [{ label: "path", ...path, guide: true }] : []),
        ],
        new Outline(observed.settings),
      ),
      reached &&
        overTime(
          `Distance from the path${which} (mm)`,
          steps,
          { error },
          { sizes: true, tall: true, legend: false },
        ),
    ),
  );
}

function causesSection(diagnosis: Diagnosis, controls: Controls): Html {
  const { verdict, findings, notes } = diagnosis;
  return section(
    "What limits it",
    notice(isClean(diagnosis) ? "good" : "warning", verdict),
    findings.map((finding, place) =>
      subsection(
        findingHeading(finding, place),
        paragraph(finding.evidence),
        paragraph(markup`<strong>Cure:</strong> `, withCode(finding.cure, controls)),
      ),
    ),
    notes.length > 0 && list(notes.map((note) => withCode(note, controls))),
  );
}

function measurementsSection(observed: Observed, { measurements }: Diagnosis): Html {
  const perAxis = (
    value: (axis: ObservedStep["axes"][number]) => number,
  ): Record<string, (step: ObservedStep) => number> =>
    Object.fromEntries(AXES.map((name, i) => [name, ({ axes }: ObservedStep) => value(axes[i])]));
  const { steps, servo } = observed;
  return section(
    "What was measured",
    table(["", "This run", "Sound up to"], measurements.map(measurementCells)),
    steps.length > 0 && [
      overTime(
        servo ? "Tilt asked for (degrees)" : "Tilt (degrees)",
        steps,
        perAxis(({ command, angle }) => (servo ? command : angle) / DEGREE),
      ),
      !servo &&
        overTime(
          "Motor current (A)",
          steps,
          perAxis(({ command }) => command),
        ),
    ],
  );
}

/** A run's report, as a whole HTML document. Give the `diagnosis` if you have it, so that it is not made twice. */
export function renderDiagnosis(
  run: RecordedRun,
  diagnosis = diagnose(run.samples, run.settings, run.gains),
  controls = NO_CONTROLS,
): string {
  const observed = observe(run.samples, run.settings, run.gains);
  return renderPage({
    title: "How the rig tracks",
    controls,
    body: [
      remark(`${describeBuild(run.settings)} ${describeFeel(run.settings)}`),
      resultSection(run, observed, diagnosis, controls),
      causesSection(diagnosis, controls),
      measurementsSection(observed, diagnosis),
    ],
  });
}
