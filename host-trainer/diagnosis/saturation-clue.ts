import { armReach, commandLimit, mixingOf, stepperScale } from "../../shared/mixing.js";
import { BALL_GAIN, largest } from "../../shared/numbers.js";
import { hasSteppers } from "../../shared/parts.js";
import { action } from "../controls.js";
import { degrees, significant } from "../quantities.js";
import { type Clue, percent } from "./clue.js";
import { mean, type Observed, type ObservedStep, typicalTilt } from "./observed.js";

/** The share of its steps that a sound rig spends at a limit. A sharp corner of a path takes a few. */
const SATURATED = 0.05;
/** A command is at a limit from this share of it. */
const NEAR = 0.98;
/** The firmware starts to hold a motor back before its plate reaches the limits that would trip it. */
const NEAR_ANGLE = 0.65;
const NEAR_RATE = 0.6;
/** A hard path needs this share of the steepest tilt. */
const HARD = 0.7;
const FEWEST = 25;

interface Limit {
  /** Completes "The plate was at …". */
  words: string;
  /** Completes "Or …". */
  cure: string;
  reached(step: ObservedStep, before: ObservedStep): boolean;
}

function servoLimits({ settings, dt }: Observed): Limit[] {
  const limit = commandLimit(settings);
  const mixing = mixingOf(settings);
  const armsAt = ({ axes }: ObservedStep): number[] =>
    mixing.map(({ x, y, level }) => level + x * axes[0].command + y * axes[1].command);
  const { perDegree, travel } = stepperScale(settings);
  // The firmware keeps as much of their speed in hand again.
  const stride = (2 * NEAR * settings["steppers.speed"] * perDegree * dt) / travel;
  const longerArms = `give the arms more travel, or lengthen them and ${action("setup")}`;
  return [
    {
      words: `its steepest tilt, ${degrees(limit)}`,
      cure: limit < settings["limits.angle"] ? longerArms : "raise limits.angle if the plate has room",
      reached: ({ axes }) => axes.some(({ command }) => Math.abs(command) >= NEAR * limit),
    },
    {
      words: "the end of an arm's travel",
      cure: longerArms,
      reached: (step) => armsAt(step).some((place) => Math.abs(place) >= NEAR * armReach(settings)),
    },
    {
      words: `its fastest turn, ${significant(settings["limits.rate"])} rad/s`,
      cure: "raise limits.rate if the motors can follow",
      reached: ({ axes }, before) =>
        axes.some(
          ({ command }, i) =>
            Math.abs(command - before.axes[i].command) >= NEAR * settings["limits.rate"] * dt,
        ),
    },
    {
      words: "the steppers' top speed",
      cure: "raise steppers.speed if the motors can follow",
      reached: (step, before) =>
        hasSteppers(settings) &&
        armsAt(step).some((place, i) => Math.abs(place - armsAt(before)[i]) >= NEAR * stride),
    },
  ];
}

function motorLimits({ settings }: Observed): Limit[] {
  const limit = commandLimit(settings);
  return [
    {
      words: `its full current, ${significant(limit)} A`,
      cure: "balance the plate, and raise limits.current if the motors and their drives can take it",
      reached: ({ axes }) => axes.some(({ command }) => Math.abs(command) >= NEAR * limit),
    },
    {
      words: `the steepest tilt that limits.angle leaves it`,
      cure: "raise limits.angle if the plate has room",
      reached: ({ axes }) =>
        axes.some(({ angle }) => Math.abs(angle) >= NEAR_ANGLE * settings["limits.angle"]),
    },
    {
      words: "the fastest turn that limits.rate leaves it",
      cure: "raise limits.rate if that is safe for the plate's weight",
      reached: ({ axes }) => axes.some(({ rate }) => Math.abs(rate) >= NEAR_RATE * settings["limits.rate"]),
    },
  ];
}

/** Whether the path itself asks for steep tilts. If not, a plate at its limits is answering some other fault. */
function pathIsHard({ steps, settings, servo, dt }: Observed): boolean {
  const steepest = servo ? commandLimit(settings) : NEAR_ANGLE * settings["limits.angle"];
  const hard = steps.flatMap((step, k) => {
    if (k < 2 || !steps.slice(k - 1, k + 1).every(({ joined, onPath }) => joined && onPath)) return [];
    const bend = (i: number): number =>
      step.axes[i].reference - 2 * steps[k - 1].axes[i].reference + steps[k - 2].axes[i].reference;
    return [Number(largest(bend(0), bend(1)) / (BALL_GAIN * dt * dt) > HARD * steepest)];
  });
  return mean(hard) > SATURATED;
}

export function saturationClue(observed: Observed): Clue {
  const { steps, servo } = observed;
  const limits = servo ? servoLimits(observed) : motorLimits(observed);
  const reached = steps.flatMap((step, k) =>
    step.steering && step.joined ? [limits.map((limit) => limit.reached(step, steps[k - 1]))] : [],
  );
  const clue: Clue = {
    cause: "saturation",
    name: "Time at a limit",
    unit: "share",
    limit: SATURATED,
    weight: 0,
  };
  if (reached.length < FEWEST) return clue;
  const value = mean(reached.map((each) => Number(each.includes(true))));
  const shares = limits.map((_, i) => mean(reached.map((each) => Number(each[i]))));
  const { words, cure } = limits[shares.indexOf(Math.max(...shares))];
  const hard = pathIsHard(observed);
  const fault = {
    evidence: `The plate was at a limit for ${percent(value)} of the time, most often at ${words}. There it cannot do what the gains ask.`,
    cure: hard
      ? `Take a slower or smaller path. Or ${cure}.`
      : `The path itself needs little tilt, so first cure any other fault, and try softer gains. Once the plate no longer swings, ${cure}.`,
    alike: [],
  };
  return {
    ...clue,
    value,
    weight: hard ? value * typicalTilt(observed) : 0,
    ...(value > SATURATED && { fault }),
  };
}
