import { DEGREE } from "../../host-trainer/angles.js";
import { BALLS } from "../contact/rigs.js";
import { Dice } from "../dice.js";
import { assemble, type LinkageRig, type Plan } from "./assembly.js";
import { DESIGNS } from "./drawings.js";

const SERVOS = { backlash: 0.8 * DEGREE, lag: 0.04, topSpeed: 6, deadband: 0.3 * DEGREE, sinking: 0 };
const STEPPERS = { ...SERVOS, backlash: 0.4 * DEGREE, sinking: 2 };

/** A ping-pong ball on hobby servos under a webcam. */
const HOBBY: Omit<Plan, "design" | "settings"> = {
  switches: false,
  drive: SERVOS,
  unequal: 0.03,
  hornOffset: 3 * DEGREE,
  linkHertz: 20,
  deck: 0.015,
  rimHeight: 1.3,
  ball: BALLS.pingPong,
  lean: [-0.9 * DEGREE, 0.5 * DEGREE],
  optics: { framesPerSecond: 30.2, delay: 0.06, noise: 0.0003, dropRate: 0.01, rotation: 1.9, keystone: 0 },
  cameraHeight: 1.6,
  cameraOffset: [-0.04, 0.03],
  pixels: 300,
  wholePixels: true,
  barrel: 0.12,
  panel: {
    sheets: [700, 400],
    contact: 2500,
    noise: 0.0004,
    dropouts: 1,
    dropoutTime: 0.02,
    spikeRate: 0.01,
    reversed: [true, false],
  },
};
const BARE_PANEL = { "sensor.kind": "touch", "plate.rim": false } as const;

const PLANS = {
  "three-arm": {
    ...HOBBY,
    design: DESIGNS.evenLinks,
    settings: { "plate.shape": "round", "camera.kind": "host" },
  },
  stepper: {
    ...HOBBY,
    design: DESIGNS.longRods,
    settings: { ...BARE_PANEL, "motors.kind": "stepper", "plate.depth": 0.13 },
    drive: STEPPERS,
    ball: BALLS.steel,
  },
  slides: {
    ...HOBBY,
    design: DESIGNS.stepperSlides,
    settings: { "motors.kind": "stepper", "steppers.speed": 700, "plate.shape": "round" },
    switches: true,
    drive: { ...STEPPERS, backlash: 1.5 * DEGREE },
  },
  stewart: {
    ...HOBBY,
    design: DESIGNS.stewart,
    settings: { "camera.kind": "pixy2", "plate.depth": 0.28 },
    optics: { ...HOBBY.optics, framesPerSecond: 59.3, delay: 0.03 },
    pixels: 170,
  },
  "stewart-touch": {
    ...HOBBY,
    design: DESIGNS.stewart,
    settings: { ...BARE_PANEL, "plate.depth": 0.236 },
    ball: BALLS.steel,
  },
} satisfies Record<string, Plan>;

/** The rigs that the headline figures come from. Their drives and sensors are plausible ones; none was measured. */
export const LINKAGE_RIGS = Object.fromEntries(
  Object.entries<Plan>(PLANS).map(([name, plan], i) => [name, assemble(plan, new Dice(i))]),
) as Record<keyof typeof PLANS, LinkageRig>;
