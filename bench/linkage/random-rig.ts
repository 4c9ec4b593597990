import { DEGREE } from "../../host-trainer/angles.js";
import type { Optics, Pair, PanelModel } from "../../host-trainer/simulator/model.js";
import { PRESETS } from "../../host-trainer/simulator/presets.js";
import { hasSteppers, isGimbal, sensorKind } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import type { Camera } from "../contact/camera.js";
import { type Ball, BALLS, type ContactRig, randomServo, type Servo, STEPS_MS } from "../contact/rigs.js";
import { Dice } from "../dice.js";
import { drawHabits, type Habit, HABITS, type Habits } from "../habits.js";
import { assemble, type LinkageRig, type Plan } from "./assembly.js";
import { type Design, DESIGNS, scaled } from "./drawings.js";

/** Two servos under a rectangle with a rim have no linkage of their own. */
export type AnyRig = (LinkageRig | ContactRig) & { habits?: Habits };

const STEEPEST_DESK = 2 * DEGREE;
/** By what share a linkage's legs, and their places, may differ from its design's. */
const STRAY = 0.1;
/** A gimbal's plate turns by about this share of what its servo's shaft does. */
const GIMBAL_GEARING = 0.25;

function randomParts(dice: Dice): Settings {
  const sensor = dice.pick(["touch", "host", "uart"]);
  const touch = sensor === "touch";
  const width = touch ? dice.scale(0.16, 0.34) : dice.scale(0.2, 0.4);
  return {
    ...PRESETS.servo.settings,
    "mechanism.kind": dice.pick(["two-axis", "three-arm", "three-arm", "stewart"] as const),
    "motors.kind": dice.chance(0.35) ? "stepper" : "servo",
    "sensor.kind": touch ? "touch" : "camera",
    "camera.kind": sensor === "host" ? "host" : dice.pick(["text", "pixy2", "huskylens"] as const),
    "plate.shape": !touch && dice.chance(0.5) ? "round" : "rectangle",
    "plate.rim": dice.chance(0.5),
    "plate.width": width,
    "plate.depth": width * (touch ? dice.uniform(0.6, 0.8) : dice.uniform(0.8, 1)),
    "loop.stepMs": dice.pick(STEPS_MS),
  };
}

function randomDesign(dice: Dice, settings: Settings): Design {
  const slides = hasSteppers(settings) ? DESIGNS.stepperSlides : DESIGNS.servoSlides;
  const designs: Record<Settings["mechanism.kind"], Design[]> = {
    "two-axis": [DESIGNS.twoCranks],
    "three-arm": [DESIGNS.evenLinks, DESIGNS.narrowBase, DESIGNS.longRods, slides],
    stewart: [DESIGNS.stewart],
  };
  const design = dice.pick(designs[settings["mechanism.kind"]]);
  return {
    ...scaled(design, settings["plate.width"], () => 1 + dice.around(STRAY)),
    swing: design.swing * dice.uniform(0.8, 1.1),
  };
}

/** A host's camera may look up through a round plate on three arms, from close by. */
function randomCamera(dice: Dice, settings: Settings): Camera & { optics: Optics } {
  const kind = settings["camera.kind"];
  const smart = kind === "pixy2" || kind === "huskylens";
  const clear = settings["mechanism.kind"] === "three-arm" && settings["plate.shape"] === "round";
  const beneath = kind === "host" && clear && dice.chance(0.4);
  const pixels = smart ? dice.scale(140, 190) : dice.scale(180, 450);
  return {
    cameraHeight: beneath ? -dice.scale(0.6, 1) : dice.scale(1.3, 3),
    cameraOffset: [dice.around(0.08), dice.around(0.08)],
    pixels,
    wholePixels: smart || dice.chance(0.5),
    barrel: dice.uniform(0, beneath ? 0.12 : 0.25),
    optics: {
      framesPerSecond: kind === "huskylens" ? 30.2 : dice.pick([30.2, 50.1, 59.3]),
      delay: kind === "host" ? dice.scale(0.03, 0.15) : dice.scale(0.015, 0.08),
      noise: (dice.uniform(0.1, 0.35) * settings["plate.width"]) / pixels,
      dropRate: dice.uniform(0, 0.03),
      rotation: dice.around(Math.PI),
      keystone: 0,
    },
  };
}

function randomPanel(dice: Dice): PanelModel {
  return {
    sheets: [dice.scale(400, 900), dice.scale(200, 600)],
    contact: dice.scale(500, 4000),
    noise: dice.scale(0.0002, 0.0008),
    dropouts: dice.uniform(0, 2),
    dropoutTime: dice.scale(0.005, 0.04),
    spikeRate: dice.uniform(0, 0.02),
    reversed: [dice.chance(0.5), dice.chance(0.5)],
  };
}

/** Only steel is heavy enough for a panel. */
function randomBall(dice: Dice, settings: Settings): Ball {
  if (sensorKind(settings) === "touch") return { ...BALLS.steel, breakAway: dice.scale(0.05, 0.4) * DEGREE };
  const ball = dice.pick([BALLS.steel, BALLS.pingPong, BALLS.pingPong, BALLS.rubber]);
  return { ...ball, breakAway: dice.scale(0.05, 0.9) * DEGREE };
}

function randomLean(dice: Dice): Pair {
  const [size, direction] = [dice.uniform(0, STEEPEST_DESK), dice.around(Math.PI)];
  return [size * Math.cos(direction), size * Math.sin(direction)];
}

function randomDrive(dice: Dice, settings: Settings): Plan["drive"] {
  const steppers = hasSteppers(settings);
  return {
    backlash: dice.uniform(0.1, steppers ? 0.8 : 1.5) * DEGREE,
    lag: dice.scale(0.025, 0.07),
    topSpeed: dice.scale(4, 10),
    deadband: dice.uniform(0.1, 0.6) * DEGREE,
    sinking: steppers ? dice.scale(1, 4) : 0,
  };
}

/** Whether a rig with these parts can have a habit. Only a webcam on a host keeps bad time, or has a fisheye lens. */
function canHave(settings: Settings, habit: Habit): boolean {
  const sensor = sensorKind(settings);
  if (habit === "poorServos") return !hasSteppers(settings);
  if (habit === "bow") return sensor === "touch";
  if (["sway", "oblique", "outages", "offCentre"].includes(habit)) return sensor !== "touch";
  return sensor === "host" || !["fisheye", "unevenness", "wander"].includes(habit);
}

/** The builder moves the camera with a plate that stands higher or lower. */
function mounted(camera: Camera, { pivot = 0, fisheye, oblique }: Habits, width: number): Camera {
  const height = fisheye ? Math.sign(camera.cameraHeight) * fisheye : camera.cameraHeight;
  const cameraHeight = height + pivot / width;
  return {
    ...camera,
    cameraHeight,
    pixels: camera.pixels * (height / cameraHeight),
    fisheye: fisheye !== undefined,
    ...(oblique && { cameraOffset: [oblique[0] * height, oblique[1] * height], aimedAt: pivot }),
  };
}

function gimbalServo(dice: Dice, { poorServos, bend = 0 }: Habits): Servo {
  const poor = poorServos && {
    deadband: GIMBAL_GEARING * poorServos.deadband,
    resolution: GIMBAL_GEARING * poorServos.resolution,
    sag: poorServos.sag,
  };
  return { ...randomServo(dice), ...poor, lopsided: Math.tan(bend) / 2 };
}

/** A miswired rig of any kind. It has no habits but `allowed` ones. */
export function randomRigOfAnyKind(seed: number, allowed: readonly Habit[] = HABITS): AnyRig {
  const dice = new Dice(seed);
  const settings = randomParts(dice);
  const width = settings["plate.width"];
  const habits = drawHabits(
    seed,
    width,
    allowed.filter((habit) => canHave(settings, habit)),
  );
  const { pivot, warp, wobble, sway, unevenness, wander, outages, offCentre, bounce, bow } = habits;
  const { optics: soundOptics, ...camera } = randomCamera(dice, settings);
  const optics = { ...soundOptics, sway, unevenness, wander, outages };
  const panel = { ...randomPanel(dice), bow };
  const common = {
    ...mounted(camera, habits, width),
    habits,
    wobble,
    ball: { ...randomBall(dice, settings), offCentre, bounce },
    lean: randomLean(dice),
    linkHertz: dice.scale(10, 25),
  };
  if (isGimbal({ ...settings, "sensor.kind": "camera" })) {
    const touch = sensorKind(settings) === "touch";
    return {
      ...common,
      model: {
        ...PRESETS.servo,
        settings,
        mechanics: { ...PRESETS.servo.mechanics, warp },
        optics,
        wiring: dice.wiring(),
        ...(touch && { panel }),
      },
      plateMass: 3 * width ** 2,
      deck: pivot,
      drive: gimbalServo(dice, habits),
      backlash: dice.uniform(0, 0.5) * DEGREE,
    };
  }
  const design = randomDesign(dice, settings);
  // A slide has no crank to bend.
  if (design.feed > 0) delete habits.bend;
  if (hasSteppers(settings)) {
    settings["steppers.microsteps"] = dice.pick([8, 16, 16, 32]);
    settings["steppers.speed"] = Math.round(design.feed > 0 ? dice.scale(550, 800) : dice.scale(250, 600));
    settings["steppers.acceleration"] = Math.round(dice.scale(5000, 20000));
  }
  const plan: Plan = {
    ...common,
    design: { ...design, middle: design.middle + (habits.bend ?? 0) },
    warp,
    settings,
    optics,
    panel,
    switches: dice.chance(0.5),
    drive: { ...randomDrive(dice, settings), ...habits.poorServos },
    unequal: dice.uniform(0.01, 0.04),
    hornOffset: dice.uniform(1, 4) * DEGREE,
    deck: dice.uniform(0.008, 0.025) + (pivot ?? 0),
    rimHeight: dice.uniform(1.1, 2),
  };
  return assemble(plan, dice);
}
