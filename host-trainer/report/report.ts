import type { Gains } from "../../shared/gains.js";
import type { Feel } from "../../shared/learning/feel.js";
import { Outline } from "../../shared/outline.js";
import type { Settings } from "../../shared/settings.js";
import { eachAxis } from "../axes.js";
import type { Training } from "../learning/train.js";
import type { Run } from "../run.js";
import { columns, list, notice, paragraph, remark, section, subsection } from "./blocks.js";
import { detailSections } from "./details.js";
import type { Html } from "./html.js";
import { type Page, renderPage } from "./page.js";
import { ABOUT_THE_COURSE, canPredict, predictedRun } from "./prediction.js";
import { describeBuild, type PartNames, partNames } from "./rig-words.js";
import { runSection, type RunSource } from "./run-section.js";
import { type ReportedTrial, trialSections } from "./trial-section.js";
import { describeFit, describeMargins, describeRig } from "./words.js";

export type { ReportedTrial };

export interface Report extends Omit<Page, "body"> {
  /** With `refused`, as a gains file may have it, the report lists the gate's reasons. */
  gains: Gains & { refused?: string[] };
  /** How the gains were learned. */
  training?: Training;
  /** A run on the simulated rig. Without one, the report shows the training's trial on the fitted model. */
  run?: Run;
  /** It takes the place of `run`. */
  trial?: ReportedTrial;
  /** The rig's. Without them the report draws no plate, and its words fit any rig. */
  settings?: Settings;
  /** Without `settings`: from the plate's centre to its rim, in m. Defaults to the training's. */
  halfWidth?: number;
  /** The feel that was asked for, and the one that the gains have, once trials have settled that. */
  feel?: { wanted: Feel; reached?: Feel };
  /** What reading the logs dropped, repaired or assumed. */
  warnings?: string[];
}

const ON_SIMULATED_RIG: RunSource = {
  heading: "A run on the simulated rig",
  basis: "simulated",
  text: "The firmware's own control loop ran these gains against a simulated plate, ball and sensor.",
};

const ON_FITTED_MODEL: RunSource = {
  heading: "A trial on the fitted model",
  basis: "predicted",
  text: `No ball rolled: each axis ran on a model made from its log, with the delay and noise found there. ${ABOUT_THE_COURSE}`,
};

/** One HTML document that works offline. Only a refusal and a line on the rig come before the result, and the gains come last. */
export function renderReport({
  title,
  gains,
  training,
  run,
  trial,
  settings,
  halfWidth,
  feel,
  warnings = [],
  controls,
}: Report): string {
  const shown =
    trial?.fresh ?? run ?? (training && canPredict(training) ? predictedRun(training) : undefined);
  const plate = settings
    ? new Outline(settings)
    : (halfWidth ?? (training && Math.max(...eachAxis(training.axes).map(([, axis]) => axis.halfWidth))));
  const refusals = training?.refusals ?? gains.refused ?? [];
  const about = [settings && describeBuild(settings), describeFeel(feel, training)].filter(Boolean);
  const body = [
    refusals.length > 0 &&
      notice("bad", "The gate refused these gains. They may drop the ball.", list(refusals)),
    about.length > 0 && remark(about.join(" ")),
    trial
      ? trialSections(trial, gains, plate)
      : shown && runSection(shown, gains, run ? ON_SIMULATED_RIG : ON_FITTED_MODEL, plate),
    training && training.warnings.length > 0 && notice("warning", "Doubts", list(training.warnings)),
    warnings.length > 0 && notice("warning", "About the log", list(warnings)),
    training && rigSection(training, partNames(settings)),
    detailSections(gains, training, shown),
  ];
  return renderPage({ title, body, controls });
}

function describeFeel(feel: Report["feel"], training?: Training): string | undefined {
  const reached = feel?.reached ?? training?.feel;
  if (feel && reached !== feel.wanted)
    return `The ${feel.wanted} feel was asked for${reached ? `, but the gains have the ${reached} feel` : ""}.`;
  if (reached) return `The gains have the ${reached} feel.`;
  return (
    training && "The gains have no set feel: they were learned for the cost that is given under Learning."
  );
}

function rigSection(training: Training, names: PartNames): Html {
  const { axes, gains, refusals } = training;
  const parts = eachAxis(axes).map(([name, axis]) =>
    subsection(
      `Axis ${name}`,
      list([
        ...describeRig(axis, name in gains.axes, names),
        describeMargins(axis, names),
        describeFit(axis),
      ]),
    ),
  );
  const checks =
    "The log moves the rig enough, the fitted model predicts rows that it had not seen, and the loop stays " +
    `stable with more ${names.sensor} delay, and with ${names.motor}s that are 25% stronger or weaker.`;
  return section(
    "What the log says about the rig",
    remark("These are estimates, from a model that was fitted to the log."),
    columns(parts),
    refusals.length === 0 &&
      canPredict(training) &&
      notice("good", "These gains passed the gate, a set of safety checks", paragraph(checks)),
  );
}
