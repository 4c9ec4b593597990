// Moves one motor for as long as a hand asks for it. It needs no calibration.
import { armReach, mixingOf } from "../../shared/mixing.js";
import { clamp } from "../../shared/numbers.js";
import { hasSteppers } from "../../shared/parts.js";
import { NUDGE_PARTS } from "../../shared/protocol.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import type { RigLink } from "../link/rig-link.js";
import type { Watcher } from "../link/rig-session.js";

/** In halves of an arm's travel: how far it goes from where it starts, and how far in a second. */
const THROW = 0.6;
const SPEED = 0.8;
/** In s: for the arms to come to rest before their power goes. */
const SETTLING = 0.15;

/** Gives what is asked now, from −1 to 1, or nothing once the hand has let go. */
export type Asked = () => number | undefined;

/** No sample tells where the arms are, so a jog tells such a watcher where it has sent them. */
export interface ArmWatcher extends Watcher {
  /** For each arm, from −1 to 1 over its travel. */
  onArms(places: readonly number[]): void;
}

const watchesArms = (watcher: Watcher): watcher is ArmWatcher => "onArms" in watcher;

/** Steppers that setup has not seen are taken to lie on their rests, so they can only be sent up. */
export function jogsFromRest(settings: Settings): boolean {
  return hasSteppers(settings) && settings["calibration.stage"] === "none";
}

/** Where each arm starts from, and goes back to. */
export function jogHome(settings: Settings): number[] {
  return mixingOf(settings).map(({ level }) => (jogsFromRest(settings) ? -1 : level));
}

async function jogArm(link: RigLink, settings: Settings, motor: number, asked: Asked): Promise<void> {
  const { "steppers.speed": speed, "steppers.travel": travel, "loop.stepMs": stepMs } = settings;
  const home = jogHome(settings);
  const stride = (Math.min(SPEED, hasSteppers(settings) ? speed / travel : SPEED) * stepMs) / 1000;
  const reach = jogsFromRest(settings) ? 1 : armReach(settings);
  await link.start("arms");
  while (!(await link.nextActiveSample()).raw) if (asked() === undefined) return;
  let offset = 0;
  // It comes back before its power goes, since the next start takes it to be there.
  for (let amount = asked(); amount !== undefined || offset !== 0; amount = asked()) {
    const goal = clamp(home[motor] + THROW * (amount ?? 0), reach) - home[motor];
    offset = Math.abs(goal - offset) > stride ? offset + clamp(goal - offset, stride) : goal;
    const places = home.with(motor, home[motor] + offset);
    await link.placeArms(1, places);
    for (const watcher of link.session.watchers) if (watchesArms(watcher)) watcher.onArms(places);
    await link.nextActiveSample();
    if (amount === undefined && offset === goal) break;
  }
  for (let left = SETTLING; left > 0; left -= stepMs / 1000) await link.nextActiveSample();
}

/** One nudge after another. Each ends after about a degree, so a plate on unknown wiring gathers no speed. */
async function jogMotor(link: RigLink, settings: Settings, motor: number, asked: Asked): Promise<void> {
  const axis = settings["calibration.motorsCrossed"] ? 1 - motor : motor;
  let running = 0;
  for (let amount = asked(); amount !== undefined; amount = asked()) {
    const parts = Math.round(amount * NUDGE_PARTS);
    if (running !== 0 && Math.sign(parts) !== Math.sign(running)) {
      await link.stop();
      running = 0;
    }
    if (running === 0 && parts !== 0)
      await link.start("nudge", axis + ((running = parts) < 0 ? 2 : 0) + 4 * Math.abs(parts));
    const { mode } = await link.nextSample();
    if (mode === "fault") await link.checkHealth();
    if (mode !== "nudge") running = 0;
  }
}

/** `motor` counts from 0, in the order of the rig file. The motors are off before and after. */
export async function jog(link: RigLink, settings: Settings, motor: number, asked: Asked): Promise<void> {
  if (asked() === undefined) return;
  await link.stop();
  await link.stoppingAfter(() => (isServoRig(settings) ? jogArm : jogMotor)(link, settings, motor, asked));
}
