import { scoreRun } from "../host-trainer/run.js";
import { followOnSimulator } from "../host-trainer/simulator/experiments.js";
import type { RigModel } from "../host-trainer/simulator/model.js";
import { SimulatedRig, storing } from "../host-trainer/simulator/simulated-rig.js";
import { trueSettings } from "../host-trainer/simulator/true-settings.js";
import type { Gains } from "../shared/gains.js";
import { PATHS } from "../shared/paths.js";
import { TARGET } from "../shared/protocol.js";
import { halfWidths } from "../shared/settings.js";
import { Dice } from "./dice.js";

/** The paths that a long run ends on, undisturbed, and for how long each. */
export const LAST_PATHS = ["step", "circle", "figure-eight", "rectangle"] as const;
const LAST_SECONDS = 60;
/** A push gives the ball at most this many half widths a second. */
const PUSH = 0.8;

export interface LongRun {
  /** The true RMS error on each of `LAST_PATHS`, in m. It is infinite for a path that was not kept to. */
  errors: number[];
  trips: number;
}

/** Tracks with changes of path, pushes and dropouts. The same seed gives the same ones at the same times. */
export function trackLong(model: RigModel, gains: Gains, minutes: number, seed = 1): LongRun {
  const rig = new SimulatedRig(model, { seed, preferences: storing(trueSettings(model), gains) });
  const { supervisor, hardware } = rig;
  const halves = halfWidths(model.settings);
  const dice = new Dice(seed);
  const wait = (least: number, most: number): void => rig.advance(Math.round(dice.scale(least, most)));

  function changePath(): void {
    supervisor.start("track", PATHS.indexOf(dice.pick(PATHS.filter((path) => path !== "waypoints"))));
  }
  function play(): void {
    supervisor.start("track", TARGET);
    for (let leaps = 0; leaps < 8; leaps++) {
      wait(500, 5000);
      supervisor.plate.course.aim(dice.around(halves[0]), dice.around(halves[1]));
    }
  }
  function push(): void {
    hardware.physics.axes.forEach((axis, i) => (axis.velocity += dice.around(PUSH * halves[i])));
  }
  function dropOut(): void {
    const hide = (hidden: boolean): void => {
      if (hardware.panel) hardware.panel.lifted = hidden;
      else hardware.camera.covered = hidden;
    };
    hide(true);
    wait(50, 3000);
    hide(false);
  }

  let trips = 0;
  changePath();
  while (rig.time < minutes * 60_000) {
    dice.pick([changePath, changePath, play, push, push, dropOut, dropOut])();
    wait(5000, 40_000);
    if (supervisor.powered) continue;
    trips++;
    supervisor.clear();
    supervisor.start("track", supervisor.path);
  }
  const runs = LAST_PATHS.map((path) => followOnSimulator(rig, gains, path, LAST_SECONDS));
  return { errors: runs.map((run) => (run.failure ? Infinity : scoreRun(run).rmsError)), trips };
}
