// Which way each stepper lifts the plate. Until that is known, the firmware takes them all to start from rest, at −1.
import { stepperScale } from "../../../../shared/mixing.js";
import { dot } from "../../../../shared/numbers.js";
import type { Settings } from "../../../../shared/settings.js";
import { RigError } from "../../../errors.js";
import type { RigLink } from "../../../link/rig-link.js";
import { stepsIn } from "../../wait.js";
import { type Guide, untilAnswered } from "../guide.js";
import type { Balancing } from "./balancing.js";
import { ArmSession, type Moment, STEP } from "./session.js";

/** A switch opens within this share of the travel from the rest. */
const SWITCH_ZONE = 0.5;
/** In s: for the plate to sink, or be pushed, onto its rests, and for the ball to show a level. */
const SINKING = 3;
const LEVELLING = 4;
/** By how many cycles a stepper is driven past where its rest would be. */
const OVERRUN = 1.25;

const cycleShare = (settings: Settings): number => {
  const { cycle, travel } = stepperScale(settings);
  return (2 * cycle) / travel;
};

export async function startFromRest(link: RigLink, settings: Settings, guide: Guide): Promise<ArmSession> {
  link.ask("rest");
  if (guide.confirm) await untilAnswered(guide.confirm(), () => link.nextSample());
  else for (let left = stepsIn(SINKING, settings); left > 0; left--) await link.nextSample();
  const session = await ArmSession.open(link, settings, -1);
  session.reach = 1;
  return session;
}

/**
 * Turns each stepper forward by a few cycles, and back. One that is reversed stalls first, and lifts on the way back.
 * A stalled stepper hops, so its switch closes once in every cycle, and may be open in between.
 */
export async function directionsFromSwitches(session: ArmSession): Promise<boolean[]> {
  const cycle = cycleShare(session.settings);
  const top = Math.max(SWITCH_ZONE, 2 * cycle) + cycle - 1;
  session.places = session.each(() => cycle - 1);
  const start = await session.glide(session.each(() => -1));
  const reversed: boolean[] = [];
  for (const arm of session.each((index) => index)) {
    const out = await session.glide(session.each((other) => (other === arm ? top : -1)));
    const back = await session.glide(session.each(() => -1));
    const closes = (moments: Moment[], end?: number): boolean =>
      moments.some(
        ({ places, switches }) =>
          switches & (1 << arm) && (end === undefined || Math.abs(places[arm] - end) < OVERRUN * cycle),
      );
    const wires = `Check its wires, and that steppers.switchPin${arm + 1} is the switch under that arm.`;
    if (!closes([...start, ...out, ...back]))
      throw new RigError(
        `Switch ${arm + 1} never closed. It must close to ground with the plate at rest. ${wires}`,
      );
    if (closes(out, top) && closes(back, -1))
      throw new RigError(
        `Stepper ${arm + 1} did not lift its arm off its switch. Its driver may have no power. ${wires}`,
      );
    reversed.push(closes(out, top));
  }
  return reversed;
}

/**
 * Brings every stepper to just below its middle, whichever way it turns. Twice the way forward and once back gets there
 * directly, or else stalls on the rest and then rises. Places count from there afterwards.
 */
export async function riseBlindly(session: ArmSession): Promise<void> {
  const cycle = cycleShare(session.settings);
  const height = 1 - ((OVERRUN + 0.25) * cycle) / 2;
  for (const share of [2, 1]) await session.glide(session.each(() => share * height - 1));
  session.origin = height - 1;
  session.reach = height - cycle / 2;
  await session.play(5 * STEP, () => session.each(() => 0));
}

/**
 * Sends each stepper in turn forward by a little more than its height, and back. One that is reversed meets its rest
 * and slips, and the ball then needs another level. The model is left as it will be once they all turn the right way.
 */
export async function directionsFromSlips(balancing: Balancing, guide: Guide): Promise<boolean[]> {
  const { session, model } = balancing;
  const { reach, origin } = session;
  const cycle = cycleShare(session.settings);
  const only = (arm: number, value: number): number[] => session.each((other) => (other === arm ? value : 0));
  const slips: number[] = [];
  for (const arm of session.each((index) => index)) {
    guide.onEvent?.({ code: "finding-direction", stepper: arm + 1 });
    const level = model.placesFor([0, 0]);
    const [before, effect] = [model.lean, model.effects[arm]];
    await balancing.letGo();
    session.reach = 2;
    await session.glide(level.with(arm, origin + 1 + OVERRUN * cycle));
    await session.glide(level);
    session.reach = reach;
    model.slip(only(arm, -cycle / 2), cycle * Math.hypot(...effect));
    await balancing.balance(LEVELLING);
    const change = model.lean.map((lean, axis) => lean - before[axis]);
    slips.push(Math.max(0, Math.round(-dot(change, effect) / dot(effect, effect) / cycle)));
  }
  await balancing.letGo();
  model.slip(
    slips.map((cycles) => cycles * cycle),
    0,
  );
  slips.forEach((cycles, arm) => cycles > 0 && model.reverse(arm));
  model.slip(
    session.each(() => -origin),
    cycle * Math.hypot(...model.effects[0]),
  );
  return slips.map((cycles) => cycles > 0);
}
