import { AXES } from "../../../shared/gains.js";
import type { Settings } from "../../../shared/settings.js";
import { RigError } from "../../errors.js";
import type { RigLink } from "../../link/rig-link.js";
import { type Sample, stepsBetween } from "../../link/telemetry.js";
import { stepsIn } from "../wait.js";

/** In rad: less is rest, and more is an answer to a nudge. */
const STILL = 0.004;
const MOVED = 0.015;
/**
 * Damping, backlash and a belt all make a nudge read a motor as weak, and one that is stronger than thought rings. So
 * until shaking measures it better, it is taken to be this much stronger, and to give at least this, in rad/s².
 */
const UNDERREADING = 1.6;
const LEAST_ACCELERATION = 3;
/** From this step on, the tilt controller is too soft to spare any gain. */
const LONG_STEP_MS = 60;

interface Answer {
  /** Which encoder moved: 0 or 1. */
  encoder: number;
  /** Whether it counts down for a positive current. */
  reversed: boolean;
  /** The plate's acceleration, in rad/s² per A. */
  response: number;
}

async function waitForRest(link: RigLink, settings: Settings): Promise<void> {
  let anchor = await link.nextSample();
  let still = 0;
  for (let left = stepsIn(60, settings); left > 0; left--) {
    const sample = await link.nextSample();
    if (sample.axes.some(({ angle }, i) => Math.abs(angle - anchor.axes[i].angle) > STILL))
      [anchor, still] = [sample, 0];
    else if (++still > stepsIn(0.8, settings)) return;
  }
  throw new RigError(
    "An encoder counts while the motors are off. Let the plate come to rest, and check its ground.",
  );
}

/** Under a current that rises by `slope` A/s, the plate turns by `response · slope · t³ / 6` once it is free. */
function responseOf(turns: readonly number[], slope: number, dt: number): number {
  const [before, last] = turns.slice(-2).map((turn) => Math.cbrt(Math.abs(turn)));
  return (6 * ((last - before) / dt) ** 3) / slope;
}

async function nudge(
  link: RigLink,
  settings: Settings,
  motor: number,
  sign: number,
): Promise<Answer | undefined> {
  await waitForRest(link, settings);
  await link.start("nudge", motor + (sign < 0 ? 2 : 0));
  const samples: Sample[] = [];
  do samples.push(await link.nextSample());
  while (samples[samples.length - 1].mode === "nudge");
  await link.checkHealth();

  const turns = [0, 1].map((i) => samples.map(({ axes }) => axes[i].angle - samples[0].axes[i].angle));
  const totals = turns.map((series) => series[series.length - 1]);
  const encoder = Math.abs(totals[0]) > Math.abs(totals[1]) ? 0 : 1;
  if (samples.length < 3 || Math.abs(totals[encoder]) < MOVED) return undefined;
  const dt = settings["loop.stepMs"] / 1000;
  const [first, last] = [samples[0], samples[samples.length - 2]];
  const slope =
    Math.abs(last.axes[motor].command - first.axes[motor].command) / (stepsBetween(first, last) * dt);
  return { encoder, reversed: sign * totals[encoder] < 0, response: responseOf(turns[encoder], slope, dt) };
}

/**
 * Nudges each motor to find its encoder, that encoder's sign, and how strong the motor is. In the result,
 * x is the first motor and y the second, and a positive current raises the angle.
 */
export async function matchEncoders(link: RigLink, settings: Settings): Promise<Settings> {
  const answers: Answer[] = [];
  for (const motor of [0, 1]) {
    // The plate may rest on a stop. Pushed against it, the motor can only move the other axis, and feebly.
    const both = [await nudge(link, settings, motor, 1), await nudge(link, settings, motor, -1)];
    const answer = both
      .filter((found) => found !== undefined)
      .sort((a, b) => b.response - a.response)
      .at(0);
    if (!answer) {
      throw new RigError(
        `No encoder moved when motor ${motor + 1} was nudged. If the plate moved, check the encoders' wires and ` +
          "encoders.countsPerTurn. If it did not, check the driver's power and enable pin, and limits.current.",
      );
    }
    answers.push(answer);
  }
  if (answers[0].encoder === answers[1].encoder) {
    throw new RigError(
      `Both motors move encoder ${answers[0].encoder + 1}. Check the wires of the other encoder.`,
    );
  }
  const matched: Settings = { ...settings, "calibration.encodersCrossed": answers[0].encoder === 1 };
  AXES.forEach((axis, i) => {
    matched[`calibration.${axis}.encoderReversed`] = answers[i].reversed;
    matched[`calibration.${axis}.response`] = Math.max(
      (settings["loop.stepMs"] < LONG_STEP_MS ? UNDERREADING : 1) * answers[i].response,
      LEAST_ACCELERATION / settings["limits.current"],
    );
  });
  return matched;
}
