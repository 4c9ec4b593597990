import { DEGREE } from "../../host-trainer/angles.js";
import type { ServoModel } from "../../host-trainer/simulator/flaws.js";
import type { Pair, RigModel } from "../../host-trainer/simulator/model.js";
import { PRESETS } from "../../host-trainer/simulator/presets.js";
import { Dice } from "../dice.js";
import type { Wobble } from "./ball-forces.js";
import type { Camera } from "./camera.js";

export const STEPS_MS = [20, 30, 40, 40, 40, 50];
const SERVO_SHARE = 0.55;

export interface Ball {
  /** m */
  radius: number;
  /** kg */
  mass: number;
  /** Its inertia over `mass · radius²`: 2/5 if solid, and 2/3 if hollow. */
  roundness: number;
  /** The tilt that starts it rolling, in rad. */
  breakAway: number;
  /** How far its centre of mass lies from its middle, in radii. */
  offCentre?: number;
  /** About the share of its speed that it keeps in a bounce. By default it hardly bounces. */
  bounce?: number;
}

/** An RC servo. Angles are the plate's, in rad. */
export interface Servo extends ServoModel {
  kind: "servo";
  /** How much further the plate goes at one end of the travel, and less far at the other, as a share. */
  lopsided?: number;
  /** Its true travel over that in the rig file. */
  travel: number;
  /** Where its middle lies, for x and y. */
  offset: Pair;
}

/** A current-driven motor. Torques are shares of that at the current limit. */
export interface Motor {
  kind: "motor";
  /** At the current limit, in rad/s². */
  acceleration: number;
  /** Its share of the whole inertia. */
  inertia: number;
  friction: number;
  stiction: number;
  imbalance: Pair;
  /** In 1/s and 1/s², as in `Mechanics`. */
  damping: number;
  topHeavy: number;
}

/** A rig with contact, backlash and a lens. Of `model` it uses the settings, the wiring and the optics. */
export interface ContactRig extends Camera {
  model: RigModel;
  ball: Ball;
  /** kg */
  plateMass: number;
  drive: Servo | Motor;
  /** Between the drive and the plate: the whole slack in rad, and the frequency in Hz of the belt or the rod. */
  backlash: number;
  linkHertz: number;
  /** The desk's, in rad. */
  lean: Pair;
  /** How far the plate's surface lies above the pivot, in m. By default, a twentieth of its width. */
  deck?: number;
  wobble?: Wobble;
}

export const BALLS = {
  steel: { radius: 0.0125, mass: 0.064, roundness: 0.4, breakAway: 0.06 * DEGREE },
  pingPong: { radius: 0.02, mass: 0.0027, roundness: 2 / 3, breakAway: 0.12 * DEGREE },
  rubber: { radius: 0.018, mass: 0.027, roundness: 0.4, breakAway: 0.7 * DEGREE },
  billiard: { radius: 0.026, mass: 0.14, roundness: 0.4, breakAway: 0.1 * DEGREE },
} satisfies Record<string, Ball>;

const hobby: ContactRig = {
  model: {
    ...PRESETS.servo,
    optics: { ...PRESETS.servo.optics, delay: 0.07, noise: 0.0004 },
  },
  ball: BALLS.pingPong,
  plateMass: 0.25,
  drive: { kind: "servo", lag: 0.05, topSpeed: 1.6, deadband: 0.003, travel: 0.9, offset: [0.02, -0.012] },
  backlash: 0.35 * DEGREE,
  linkHertz: 20,
  lean: [-0.5 * DEGREE, 0.3 * DEGREE],
  cameraHeight: 1.6,
  cameraOffset: [-0.04, 0.03],
  pixels: 170,
  wholePixels: true,
  barrel: 0.18,
};

/** The rigs that the headline figures come from. Their values are plausible ones; none was measured. */
export const CONTACT_RIGS = {
  precise: {
    ...hobby,
    model: {
      ...PRESETS.servo,
      optics: { ...PRESETS.servo.optics, framesPerSecond: 59.3, delay: 0.02, noise: 0.00015 },
    },
    ball: BALLS.steel,
    drive: { kind: "servo", lag: 0.035, topSpeed: 3.5, deadband: 0.0005, travel: 1, offset: [0.004, 0] },
    backlash: 0.02 * DEGREE,
    cameraHeight: 3,
    pixels: 340,
    wholePixels: false,
    barrel: 0.03,
  },
  hobby,
  rubber: { ...hobby, ball: BALLS.rubber },
  heavy: {
    ...hobby,
    model: PRESETS.lab,
    ball: BALLS.billiard,
    plateMass: 16,
    drive: {
      kind: "motor",
      acceleration: 3.6,
      inertia: 0.25,
      friction: 0.03,
      stiction: 0.05,
      imbalance: [0.11, -0.01],
      damping: 2.3,
      topHeavy: 4,
    },
    backlash: 0.15 * DEGREE,
    linkHertz: 12,
    pixels: 340,
    wholePixels: false,
    barrel: 0.1,
  },
} satisfies Record<string, ContactRig>;

export function randomServo(dice: Dice): Servo {
  return {
    kind: "servo",
    lag: dice.scale(0.03, 0.09),
    topSpeed: dice.scale(1.2, 4),
    deadband: dice.uniform(0, 0.005),
    travel: dice.uniform(0.8, 1.15),
    offset: [dice.around(0.02), dice.around(0.02)],
  };
}

function randomMotor(dice: Dice): Motor {
  const friction = dice.uniform(0, 0.04);
  return {
    kind: "motor",
    acceleration: dice.scale(3.3, 12),
    inertia: dice.uniform(0.15, 0.5),
    friction,
    stiction: friction * dice.uniform(1, 1.8),
    imbalance: [dice.around(0.12), dice.around(0.12)],
    damping: dice.scale(1, 6),
    topHeavy: dice.uniform(-2, 4),
  };
}

/** A miswired rig on servos or current-driven motors. The same seed gives the same rig. */
export function randomContactRig(seed: number): ContactRig {
  const dice = new Dice(seed);
  const servo = dice.uniform() < SERVO_SHARE;
  const preset = PRESETS[servo ? "servo" : "lab"];
  const width = servo ? dice.scale(0.25, 0.5) : dice.scale(0.5, 1.1);
  const limit = dice.scale(2, 30);
  const pixels = dice.scale(150, 400);
  return {
    model: {
      ...preset,
      settings: {
        ...preset.settings,
        "plate.width": width,
        "plate.depth": width * dice.uniform(0.8, 1),
        "loop.stepMs": dice.pick(STEPS_MS),
        ...(servo ? {} : { "motors.fullScale": limit, "limits.current": limit }),
      },
      optics: {
        ...preset.optics,
        framesPerSecond: dice.pick([30.2, 50.1, 59.3]),
        delay: dice.scale(0.015, 0.15),
        noise: (dice.uniform(0.1, 0.35) * width) / pixels,
        dropRate: dice.uniform(0, 0.03),
        rotation: dice.around(Math.PI),
      },
      wiring: dice.wiring(),
    },
    ball: {
      ...dice.pick(Object.values(BALLS).slice(0, servo ? 3 : 4)),
      breakAway: dice.scale(0.05, 0.9) * DEGREE,
    },
    // A motor that suits a light plate could not lift a billiard ball at its rim.
    plateMass: servo ? 3 * width ** 2 : 16,
    drive: servo ? randomServo(dice) : randomMotor(dice),
    backlash: dice.uniform(0, servo ? 0.5 : 0.3) * DEGREE,
    linkHertz: servo ? dice.scale(10, 25) : dice.scale(5, 25),
    lean: [dice.around(DEGREE), dice.around(DEGREE)],
    cameraHeight: dice.scale(1.3, 3),
    cameraOffset: [dice.around(0.08), dice.around(0.08)],
    pixels,
    wholePixels: dice.uniform() < 0.5,
    barrel: dice.uniform(0, 0.25),
  };
}
