// Brings a simulated rig into each state in which its motors have power.
import { STATES } from "../firmware/control/states.js";
import type { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { PATHS } from "../shared/paths.js";
import { isServoRig, type Settings } from "../shared/settings.js";

export type StateName = keyof typeof STATES;

/** In ms. */
const TICK = 10;
const LONGEST_WAY = 60_000;
const CIRCLE = PATHS.indexOf("circle");

export function statesOf(settings: Settings): StateName[] {
  const lacks = isServoRig(settings) ? ["nudge", "levelling"] : ["arms"];
  return (Object.keys(STATES) as StateName[]).filter((name) => !lacks.includes(name));
}

/** Stops the rig, lets the plate come to rest, and starts what leads to a state. */
function headFor(rig: SimulatedRig, name: StateName): void {
  // Only a plate that doubts its zero seeks its stops again.
  rig.supervisor.stop(name === "homing");
  // A plate that stays level by its friction would leave nothing to do, so a hand tips it.
  if (name === "levelling") for (const plate of rig.hardware.physics.axes) plate.rate = 0.5;
  rig.advance(1500);
  const { supervisor, firmware } = rig;
  if (name === "learning") firmware.machine.learn();
  else if (name === "driven") supervisor.startDriven(CIRCLE);
  else if (name === "homing" || name === "levelling" || name === "track") supervisor.start("track", CIRCLE);
  else supervisor.start(name, name === "excite" ? 1 : 0);
}

/** The same, and waits for the state. Returns whether the rig got there. */
export function bringTo(rig: SimulatedRig, name: StateName): boolean {
  headFor(rig, name);
  const end = rig.time + LONGEST_WAY;
  const arrived = (): boolean => rig.supervisor.state === STATES[name];
  while (!arrived() && rig.supervisor.powered && rig.time < end) rig.advance(TICK);
  if (name === "manual") rig.supervisor.manual.aim(0.02, -0.02);
  return arrived();
}
