import { AXES, fullGainsOf, type Gains } from "../../shared/gains.js";
import { hasSteppers } from "../../shared/parts.js";
import { halfWidths } from "../../shared/settings.js";
import { DEGREE } from "../angles.js";
import { action } from "../controls.js";
import { degrees, milliseconds } from "../quantities.js";
import { partNames } from "../report/rig-words.js";
import type { MotionModel } from "./motion-model.js";
import type { Bounds } from "./motion-fit.js";
import { type Finding, type Measurement, percent } from "./clue.js";
import { mean, type Observed, typicalTilt } from "./observed.js";

/** Something to read off a model of the ball. */
export interface Gauge extends Omit<Measurement, "value"> {
  /** Whether the run's path can show it at all. */
  readable: boolean;
  read(model: MotionModel): number;
  /** The numbers of the model that it is read from, with the bounds that keep it well within its limit. */
  sound: Bounds;
  weight(value: number): number;
  words(value: number): Pick<Finding, "evidence" | "cure">;
}

/** "Well within" a limit is within this share of it. */
const CLEAR = 0.8;

/** In s: a sound sensor's delay, a sound drive's lag, and by how much the gains may be wrong about the two. */
const SENSOR_DELAY = 0.09;
const DRIVE_LAG = { servo: 0.11, stepper: 0.02, motor: 0 };
const DELAY_MARGIN = 0.03;
/** In rad/s: about where a loop that is late starts to swing. */
const SWING = 4;
/** The `weight` of twice the sound delay, if the gains allow for it. */
const DELAY_WEIGHT = 0.3 * DEGREE;

/** In rad of the plate. A servo's dead band counts as slack, and every hobby servo has some. */
const BACKLASH = { servo: 0.45 * DEGREE, stepper: 0.3 * DEGREE, motor: 0.25 * DEGREE };
const FRICTION = 0.25 * DEGREE;
/** The gains undo at most this share of the friction that they know of. */
const UNDONE = 0.7;

const SKEW = 6 * DEGREE;
/** A hollow ball alone takes 16% off the ball's answer to a tilt. */
const SCALE = 0.4;
const LEAN = 1.5 * DEGREE;
/** The ball must roam this share of the half width for the scale to show, and in every direction for the skew. */
const ROAMING = 0.08;
/** A share of the run. */
const HARDLY = 0.05;

/** Which limits apply. Steppers behind a port get a servo's, since nothing is known of how they are driven. */
function driveOf({ servo, settings }: Observed): keyof typeof DRIVE_LAG {
  return hasSteppers(settings) ? "stepper" : servo ? "servo" : "motor";
}

function delayGauge(observed: Observed): Gauge {
  const drive = driveOf(observed);
  const known = Math.max(...observed.delays);
  const usual = SENSOR_DELAY + DRIVE_LAG[drive];
  const allowed = known > 0 ? known + DRIVE_LAG[drive] + DELAY_MARGIN : Infinity;
  const limit = Math.min(usual, allowed);
  const { sensor, motor } = partNames(observed.settings);
  const acceleration = drive === "stepper" ? "steppers.acceleration" : "the steppers' acceleration";
  const quicker = [
    ...(sensor === "camera"
      ? ["Raise the camera's frame rate, shorten its exposure and lower its resolution."]
      : []),
    ...(motor === "servo" ? ["Give the servos a supply of their own, or take quicker ones."] : []),
    ...(motor === "stepper" ? [`Raise ${acceleration} if the motors can follow.`] : []),
  ];
  return {
    cause: "delay",
    name: "Delay from a tilt to its sighting",
    unit: "s",
    limit,
    readable: true,
    read: ({ delay }) => delay,
    sound: { delay: [0, Math.max(CLEAR * limit, limit - DELAY_MARGIN)] },
    weight: (delay) =>
      Math.max(
        DELAY_WEIGHT * (delay / usual - 1),
        delay > allowed ? SWING * (delay - allowed + DELAY_MARGIN) * typicalTilt(observed) : 0,
      ),
    words: (delay) => ({
      evidence: [
        `The ball is seen to answer a tilt ${milliseconds(delay)} late.`,
        delay > allowed
          ? `The gains were learned for at most ${milliseconds(allowed)}, so they overshoot and swing.`
          : `A sound rig takes under ${milliseconds(usual)}. The gains must be soft to bear it.`,
        ...(drive === "motor" ? [] : [`A late ${sensor} and a slow ${motor} look alike here.`]),
      ].join(" "),
      cure: [
        ...quicker,
        ...(quicker.length === 0 ? [] : [delay > allowed ? "In any case," : "Then"]),
        `${action("retrain")}.`,
      ].join(" "),
    }),
  };
}

function backlashGauge(observed: Observed): Gauge {
  const limit = BACKLASH[driveOf(observed)];
  const { motor } = partNames(observed.settings);
  const cures = {
    servo:
      "Tighten the horns, use ball links, or pull the plate one way with a light spring. If it is the servo, take a digital one with metal gears.",
    stepper:
      "Tighten the arms on their shafts, use ball links, or pull the plate one way with a light spring.",
    motor: "Tighten the belt, the pulleys and the couplings between the encoder and the plate.",
  };
  return {
    cause: "backlash",
    name: "Slack between the drive and the plate",
    unit: "rad",
    limit,
    readable: true,
    read: ({ backlash }) => backlash,
    sound: { backlash: [0, CLEAR * limit] },
    weight: (backlash) => backlash / 2,
    words: (backlash) => ({
      evidence:
        `Each time the drive turns back, it moves ${degrees(backlash)} before the plate follows. A sound rig has under ${degrees(limit)}.` +
        (motor === "servo"
          ? " Loose joints, and a servo that sticks or has a wide dead band, look alike here."
          : ""),
      cure: `With the power off, rock the plate by hand to find the play. ${cures[motor]} Then ${action("retrain")}.`,
    }),
  };
}

function frictionGauge({ steered }: Observed, gains?: Gains): Gauge {
  const laws = steered.map((axis) => gains && fullGainsOf(gains, axis));
  // Only a servo's law holds its friction as a tilt.
  const known = mean(laws.map((law) => (law?.angle.length === 0 ? Math.abs(law.friction) : 0)));
  return {
    cause: "stiction",
    name: "Tilt that the ball needs to roll",
    unit: "rad",
    limit: FRICTION,
    readable: true,
    read: ({ friction }) => friction,
    sound: { friction: [0, CLEAR * FRICTION] },
    weight: (friction) => friction - UNDONE * Math.min(friction, known),
    words: (friction) => ({
      evidence:
        `The ball needs ${degrees(friction)} of tilt just to roll, where a hard ball on a clean plate needs under ` +
        `${degrees(FRICTION)}. So it stops short, and then lurches.`,
      cure: `Clean the plate and the ball, or take a harder, heavier ball, such as a steel one. Then ${action("retrain")}.`,
    }),
  };
}

/** How far the ball roams along the direction in which it does so most, and least: RMS, in half widths. */
function roaming({ steps, settings }: Observed): [most: number, least: number] {
  const places = steps.filter(({ onPath, rolling }) => onPath && rolling);
  const [x, y] = halfWidths(settings).map((half, i) => {
    const along = places.map(({ axes }) => axes[i].position / half);
    const middle = mean(along);
    return along.map((at) => at - middle);
  });
  const moment = (a: number[], b: number[]): number => mean(a.map((at, k) => at * b[k]));
  const [xx, xy, yy] = [moment(x, x), moment(x, y), moment(y, y)];
  const apart = Math.hypot((xx - yy) / 2, xy);
  return [Math.sqrt((xx + yy) / 2 + apart), Math.sqrt(Math.max(0, (xx + yy) / 2 - apart))];
}

function calibrationGauges(observed: Observed): Gauge[] {
  const { steered, steps, settings } = observed;
  const [most, least] = roaming(observed);
  // A rig that hardly reaches its path has swung the ball all over the plate.
  const wild = mean(steps.map(({ onPath }) => Number(onPath))) < HARDLY;
  const tilt = typicalTilt(observed);
  const { sensor, motor } = partNames(settings);
  const [aJoint, joints] = observed.servo ? ["an arm", "arms"] : ["a coupling", "couplings"];
  const sizes = settings["plate.shape"] === "round" ? "plate.width" : "plate.width, plate.depth";
  const again = `${action("setup")}, and then ${action("retrain")}.`;
  const gainsOf = (model: MotionModel): number[] =>
    [Math.hypot(model.gainX, model.crossY), Math.hypot(model.gainY, model.crossX)].filter((_, i) =>
      steered.includes(AXES[i]),
    );
  const around = (middle: number, way: number): [number, number] => [
    middle - CLEAR * way,
    middle + CLEAR * way,
  ];
  const common = { cause: "calibration", unit: "rad" } as const;
  return [
    {
      ...common,
      name: "Angle between a tilt and the ball's roll",
      limit: SKEW,
      readable: steered.length === 2 && (wild || least > ROAMING),
      read: ({ gainX, gainY, crossX, crossY }) =>
        Math.max(Math.abs(Math.atan2(crossY, gainX)), Math.abs(Math.atan2(crossX, gainY))),
      sound: { crossX: around(0, CLEAR * SKEW), crossY: around(0, CLEAR * SKEW) },
      weight: (skew) => skew * tilt,
      words: (skew) => ({
        evidence: `The ball is seen to roll ${degrees(skew)} off the direction of the tilt. The ${sensor} has turned since setup, or ${aJoint} has slipped.`,
        cure: `Fix the ${sensor} and the ${joints} firmly. ${again}`,
      }),
    },
    {
      ...common,
      name: "Mismatch in how hard a tilt pushes the ball",
      unit: "share",
      limit: SCALE,
      readable: wild || most > ROAMING,
      read: (model) => Math.max(...gainsOf(model).map((gain) => Math.abs(gain - 1))),
      sound: { gainX: around(1, SCALE), gainY: around(1, SCALE) },
      weight: (mismatch) => mismatch * tilt,
      words: (mismatch) => ({
        evidence: `The ball's answer to a tilt is ${percent(mismatch)} off what a rolling ball's should be, so a length or an angle has the wrong scale.`,
        cure: `Check ${sizes} and ${observed.servo ? `the ${motor}s' travel` : "encoders.countsPerTurn"} in the rig file. ${again}`,
      }),
    },
    {
      ...common,
      name: "Tilt at which the ball rests",
      limit: LEAN,
      readable: true,
      read: ({ levelX, levelY }) => Math.max(Math.abs(levelX), Math.abs(levelY)),
      sound: { levelX: around(0, LEAN), levelY: around(0, LEAN) },
      // The full law undoes a lean. What plain gains leave of it, `offsetClue` weighs.
      weight: (lean) => lean / 20,
      words: (lean) => ({
        evidence: `The plate is level ${degrees(lean)} away from where setup found it. The rig has been moved, or ${aJoint} has slipped.`,
        cure: `Stand the rig firmly. ${again}`,
      }),
    },
  ];
}

export function gaugesFor(observed: Observed, gains?: Gains): Gauge[] {
  return [
    delayGauge(observed),
    backlashGauge(observed),
    frictionGauge(observed, gains),
    ...calibrationGauges(observed),
  ];
}
