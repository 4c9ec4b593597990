import { DEGREE } from "../../host-trainer/angles.js";
import { SERVO_TURN } from "../../host-trainer/simulator/arms.js";
import type {
  Linkage,
  Optics,
  Pair,
  PanelModel,
  RigModel,
  Warp,
} from "../../host-trainer/simulator/model.js";
import { PRESETS } from "../../host-trainer/simulator/presets.js";
import { armsOf, hasSteppers, sensorKind } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import type { Wobble } from "../contact/ball-forces.js";
import type { Camera } from "../contact/camera.js";
import type { Ball } from "../contact/rigs.js";
import { GRAVITY } from "../contact/scene.js";
import type { Dice } from "../dice.js";
import type { Design } from "./drawings.js";
import { asBuilt, asDrawn, type Geometry, type LinkageKind } from "./geometry.js";
import { effectsOf, safeSwing } from "./travel.js";

const MECHANISMS: Record<LinkageKind, Settings["mechanism.kind"]> = {
  "3-RRS": "three-arm",
  "3-RPS": "three-arm",
  Stewart: "stewart",
  "universal joint": "two-axis",
};
/** Pins that no other part takes, even beside six steppers and a panel. */
const SWITCH_PINS = [15, 16, 17, 18, 19, 28];
/** In µs. A builder gives a servo's limits to the nearest ten. */
const MIDDLE_PULSE = 1500;
const PULSE_GRAIN = 10;
/** A stepper's coils pull anywhere within this many rad of its rest at power-up: half of four full steps. */
const COIL_OFFSET = 3.6 * DEGREE;

/** What a rig has besides its linkage and its wiring. */
interface Extras extends Camera {
  ball: Ball;
  /** How far the plate's surface lies above its joints, in m. */
  deck: number;
  /** In the ball's radii, if there is a rim. */
  rimHeight: number;
  /** The frequency at which a crank rings on its shaft, in Hz. */
  linkHertz: number;
  wobble?: Wobble;
}

/** A rig on a real linkage. Its world takes the plate's motion from `geometry`, of which the settings say nothing. */
export interface LinkageRig extends Extras {
  model: RigModel & { linkage: Linkage };
  geometry: Geometry;
}

/** What a builder sets out to make, and the parts that they have. */
export interface Plan extends Extras {
  design: Design;
  /** The plate, the sensor, the kind of motor and the step. The mechanism and the travel follow from `design`. */
  settings: Partial<Settings>;
  switches: boolean;
  drive: Omit<Linkage, "arms">;
  /** By what share the linkage's parts may be off, and by how many rad a servo's horn. */
  unequal: number;
  hornOffset: number;
  optics: Optics;
  panel: PanelModel;
  /** The desk's, in rad. */
  lean: Pair;
  warp?: Warp;
}

function withTravel(given: Settings, swing: number, switches: boolean): Settings {
  const settings = { ...given };
  const pulse = PULSE_GRAIN * Math.floor((1e6 * swing) / SERVO_TURN / PULSE_GRAIN);
  if (hasSteppers(settings)) settings["steppers.travel"] = Math.floor((2 * swing) / DEGREE);
  for (const arm of armsOf(settings)) {
    if (!hasSteppers(settings)) {
      settings[`servos.minPulse${arm}`] = MIDDLE_PULSE - pulse;
      settings[`servos.maxPulse${arm}`] = MIDDLE_PULSE + pulse;
    } else if (switches) settings[`steppers.switchPin${arm}`] = SWITCH_PINS[arm - 1];
  }
  return settings;
}

/** Builds a plan with a workshop's errors, wires its motors in any order and direction, and finds their travel. */
export function assemble(plan: Plan, dice: Dice): LinkageRig {
  const { design, ball, deck, optics, panel, lean, warp } = plan;
  const parts: Settings = {
    ...PRESETS.servo.settings,
    ...plan.settings,
    "mechanism.kind": MECHANISMS[design.kind],
    "plate.width": design.width,
  };
  const turns = parts["plate.shape"] === "round" ? dice.uniform() : dice.pick([0, 0.25, 0.5, 0.75]);
  const geometry = asBuilt(asDrawn(design, 2 * Math.PI * turns), plan.unequal, dice);
  const settings = withTravel(parts, safeSwing(geometry, design.swing), plan.switches);
  const arms = effectsOf(geometry, deck).map((effects) => ({
    ...effects,
    reversed: dice.chance(0.5),
    offset: dice.around(hasSteppers(settings) ? COIL_OFFSET : plan.hornOffset),
  }));
  const model = {
    ...PRESETS.servo,
    settings,
    mechanics: { ...PRESETS.servo.mechanics, ballGain: GRAVITY / (1 + ball.roundness), lean, warp },
    optics,
    linkage: { ...plan.drive, arms },
    ...(sensorKind(settings) === "touch" && { panel }),
  };
  return { ...plan, model, geometry };
}
