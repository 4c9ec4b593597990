import { CornerMap } from "../../shared/corner-map.js";
import { LENS_RADIUS } from "../../shared/lens.js";
import { armReach, commandLimit, mixingOf } from "../../shared/mixing.js";
import { BALL_GAIN } from "../../shared/numbers.js";
import { applies, armsOf, hasSteppers, runsOnComputer } from "../../shared/parts.js";
import { PANEL_SPAN } from "../../shared/protocol.js";
import { cornerPixels, halfWidths, lensOf, type Settings } from "../../shared/settings.js";
import { balancingBandwidth, NEAR_RIM } from "../../shared/thresholds.js";

/** For a gimbal, whose lag setup does not measure. In s. */
const USUAL_LAG = 0.2;
/** A plain PD catches the ball. It does not allow for the lag, so it has this share of the firmware's bandwidth. */
const CATCHING = Object.freeze({ share: 0.6, damping: 0.9, smoothingSeconds: 0.05 });
/** In s. The ball is calm once it has been slow for `calm`, or after `patience`. */
const TIMES = Object.freeze({ blind: 0.25, calm: 1, patience: 6, approach: 3 });
/** In half widths: how far out a sighting is still on a plate with a rim, the largest jump, and a calm speed a second. */
const BALL = Object.freeze({ margin: 1.2, jump: 0.25, calmSpeed: 0.4 });
/** In shares of a motor's travel a second. */
const RISING_SPEED = 1;
const REST_PLACES = Object.freeze({ stays: 0, min: -1, max: 1 });

/** The numbers that lead from a raw sighting to the law, and from the law to each motor. Lengths are in m, and tilts in rad. */
export interface RigNumbers {
  /** A sighting is multiplied by the scale, straightened about the lens's centre, and mapped by a 3 by 3 matrix. */
  sensorScale: number;
  lensCentre: number[];
  lensBarrel: number;
  map: number[];
  halfWidth: number[];
  /** 1 or 0. */
  isRound: number;
  /** How far out a sighting may lie, and a ball that the law takes over, in half widths. */
  margin: number;
  nearRim: number;
  jump: number;
  /** The PD that catches the ball, and the share by which its speed follows each new reading. */
  onPosition: number;
  onSpeed: number;
  smoothing: number;
  calmSpeed: number;
  /** In steps. */
  blindSteps: number;
  calmSteps: number;
  patienceSteps: number;
  approachSteps: number;
  risingSteps: number;
  /** The largest tilt along an axis, its largest change in a step, and the largest place. */
  tiltLimit: number;
  slewLimit: number;
  reach: number;
  /** For each motor: its place is `level + perX · tilt along x + perY · tilt along y`, and with no power `rest`. */
  level: number[];
  perX: number[];
  perY: number[];
  rest: number[];
}

export interface FoldedRig {
  numbers: RigNumbers;
  /** What a sighting must be, and what a place stands for. */
  sensorWords: string;
  motorWords: string;
}

function sensorWords(settings: Settings): string {
  if (settings["sensor.kind"] !== "touch" || runsOnComputer(settings))
    return "The newest raw sighting, from the same sensor and in the same units as in setup. Do not smooth it.";
  return (
    `The panel's newest readings as shares of its voltage, with each plus pin high: ${PANEL_SPAN} * x for the ` +
    `column, and ${PANEL_SPAN} * (1 - y) for the row.`
  );
}

function motorWords(settings: Settings): string {
  const each = "One for each motor, from -1 to 1, in the order of the rig file.";
  if (hasSteppers(settings))
    return `${each} -1 is an arm's rest, and 1 is ${settings["steppers.travel"]} degrees of its motor above that.`;
  if (!applies("servos.minPulse1", settings))
    return `${each} They mean what they did to your program or sketch in setup.`;
  const pulses = armsOf(settings).map(
    (arm) => `${settings[`servos.minPulse${arm}`]} and ${settings[`servos.maxPulse${arm}`]}`,
  );
  return `${each} For -1 and 1, the servos' pulses in microseconds are ${pulses.join("; ")}.`;
}

/** Of a calibrated rig with servos or steppers. */
export function foldRig(settings: Settings): FoldedRig {
  const dt = settings["loop.stepMs"] / 1000;
  const steps = (seconds: number): number => Math.max(1, Math.round(seconds / dt));
  const [halves, lens, mixing] = [halfWidths(settings), lensOf(settings), mixingOf(settings)];
  const bandwidth = CATCHING.share * balancingBandwidth(settings["calibration.lag"] || USUAL_LAG);
  const steppers = hasSteppers(settings);
  const rest = armsOf(settings).map((arm) => (steppers ? -1 : REST_PLACES[settings[`servos.rest${arm}`]]));
  const placesPerSecond = steppers
    ? (2 * settings["steppers.speed"]) / settings["steppers.travel"]
    : Infinity;
  const fastest = Math.min(...mixing.map(({ x, y }) => placesPerSecond / Math.hypot(x, y)));
  const numbers: RigNumbers = {
    sensorScale: settings["calibration.sensorScale"],
    lensCentre: [lens.column, lens.row],
    lensBarrel: lens.barrel / LENS_RADIUS ** 2,
    map: [...new CornerMap(cornerPixels(settings), halves, lens).matrix],
    halfWidth: [...halves],
    isRound: Number(settings["plate.shape"] === "round"),
    margin: settings["plate.rim"] ? BALL.margin : 1,
    nearRim: NEAR_RIM,
    jump: BALL.jump * Math.max(...halves),
    onPosition: bandwidth ** 2 / BALL_GAIN,
    onSpeed: (2 * CATCHING.damping * bandwidth) / BALL_GAIN,
    smoothing: Math.min(1, dt / CATCHING.smoothingSeconds),
    calmSpeed: BALL.calmSpeed * Math.min(...halves),
    blindSteps: steps(TIMES.blind),
    calmSteps: steps(TIMES.calm),
    patienceSteps: steps(TIMES.patience),
    approachSteps: steps(TIMES.approach),
    risingSteps: steps(Math.max(...mixing.map(({ level }, i) => Math.abs(level - rest[i]))) / RISING_SPEED),
    tiltLimit: commandLimit(settings),
    slewLimit: dt * Math.min(settings["limits.rate"], fastest),
    reach: armReach(settings),
    level: mixing.map(({ level }) => level),
    perX: mixing.map(({ x }) => x),
    perY: mixing.map(({ y }) => y),
    rest,
  };
  return { numbers, sensorWords: sensorWords(settings), motorWords: motorWords(settings) };
}
