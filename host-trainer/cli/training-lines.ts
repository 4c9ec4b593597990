import type { AxisGains } from "../../shared/gains.js";
import type { Settings } from "../../shared/settings.js";
import { eachAxis } from "../axes.js";
import type { Training, TrainOptions } from "../learning/train.js";
import { significant } from "../quantities.js";
import { describeLoneAxis } from "../report/one-axis.js";
import { ABOUT_THE_COURSE, canPredict, predictedRun } from "../report/prediction.js";
import { describeResult, loneAxis } from "../report/result.js";
import { partNames } from "../report/rig-words.js";
import { describeLaw, describeLearner, describeMargins, describeRig, listSettings } from "../report/words.js";

const NO_PREDICTION =
  "Nothing shook the rig, so this log cannot tell how closely the ball will follow. Try the gains with a hand ready.";

function gainsLine({ state, history, reference, offset }: AxisGains): string {
  return Object.entries({ state, history, reference, offset: [offset] })
    .filter(([, gains]) => gains.length > 0)
    .map(([name, gains]) => `${name} ${gains.map((gain) => significant(gain)).join(" ")}`)
    .join(" | ");
}

function detailLines({ method, cost, gains, axes }: Training): string[] {
  const lines = [
    `Method ${method}, step ${significant(1000 * gains.dt, 4)} ms, Q ${cost.Q.join()}, R ${significant(cost.R)}`,
  ];
  for (const [name, axis] of eachAxis(axes)) {
    const settings = listSettings(axis, gains.axes[name] !== undefined).map((pair) => pair.join(" "));
    const [plain, full] = [gains.axes[name], gains.law?.[name]];
    lines.push(
      `Axis ${name}: ${axis.servo ? "position-driven" : "current-driven"}, ${axis.rows} rows`,
      `  Learner   ${describeLearner(axis)}`,
      ...(full ? [`  Full law  ${describeLaw(full, gains.dt)}`] : []),
      `  Settings  ${settings.join(", ")}`,
      ...(plain ? [`  Gains     ${gainsLine(plain)}`] : []),
    );
  }
  return lines;
}

/** How closely the gains should follow a path, going by the model that was fitted to the log. */
export function predictionLines(training: Training): string[] {
  const run = predictedRun(training);
  const axis = loneAxis(run);
  const prediction = [
    describeResult(run, "would be"),
    "This is predicted from the log, as the sensor sees it, and not measured on the rig.",
    ...(run.failure === undefined ? [ABOUT_THE_COURSE] : []),
  ];
  return [
    ...(canPredict(training) ? prediction : [NO_PREDICTION]),
    ...(axis ? [describeLoneAxis(axis)] : []),
  ];
}

/** The feel that the gains have, or for a user who chose no cost, how to get closer ones. */
export function feelLines(training: Training, { Q, R }: TrainOptions): string[] {
  if (training.feel) return [`The gains have the ${training.feel} feel.`];
  return Q === undefined && R === undefined && canPredict(training)
    ? ["These gains are gentle. For closer tracking, train again with --feel normal or --feel hard."]
    : [];
}

/**
 * What the log says about the rig, for the terminal. `verbose` adds the method, its settings and the gains. The rig's
 * `settings` name its parts.
 */
export function trainingLines(training: Training, verbose = false, settings?: Settings): string[] {
  const parts = partNames(settings);
  const findings = eachAxis(training.axes).flatMap(([name, axis]) =>
    [...describeRig(axis, name in training.gains.axes, parts), describeMargins(axis, parts)].map(
      (sentence, i) => `  ${i === 0 ? name : " "}  ${sentence}`,
    ),
  );
  return ["What the log says about each axis", ...findings, ...(verbose ? detailLines(training) : [])];
}
