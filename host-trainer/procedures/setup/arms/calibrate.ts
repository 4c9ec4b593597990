import { type ArmMix, leastMixing, tiltReach } from "../../../../shared/mixing.js";
import { armsOf, hasSteppers, hasSwitches } from "../../../../shared/parts.js";
import type { Settings } from "../../../../shared/settings.js";
import { RigError } from "../../../errors.js";
import type { RigLink } from "../../../link/rig-link.js";
import type { Guide } from "../guide.js";
import { Balancing } from "./balancing.js";
import { directionsFromSlips, directionsFromSwitches, riseBlindly, startFromRest } from "./directions.js";
import { finalMap, firstMap } from "./mapping.js";
import { deadArmError, measureArms, SETTLING_SECONDS } from "./measuring.js";
import { type PlateMap, withMap } from "./plate-map.js";
import { ArmSession, STEP } from "./session.js";

/** Steppers whose directions are not yet known are learned for this long. */
const BLIND_LEARNING_SECONDS = 8;
/** The plate must tilt this far every way. */
const MIN_REACH_RAD = 0.035;

function withDirections(settings: Settings, reversed: readonly boolean[]): Settings {
  const directed: Settings = { ...settings, "calibration.stage": "motors" };
  armsOf(settings).forEach((arm, i) => (directed[`calibration.arm${arm}.reversed`] = reversed[i]));
  return directed;
}

function withMixing(settings: Settings, mixing: readonly ArmMix[]): Settings {
  const mixed: Settings = { ...settings };
  armsOf(settings).forEach((arm, i) => {
    for (const part of ["x", "y", "level"] as const) mixed[`calibration.arm${arm}.${part}`] = mixing[i][part];
  });
  if (tiltReach(mixed) > MIN_REACH_RAD) return mixed;
  throw new RigError(
    "From level, the arms cannot tilt the plate by 2° every way. Give them more travel, or set them so that the " +
      "plate is level in the middle of it.",
  );
}

/** Learns the arms well enough to tell a slip by. A motor is blamed only after a second look. */
async function learnBlindly(balancing: Balancing): Promise<void> {
  await balancing.balance(BLIND_LEARNING_SECONDS, false);
  if (deadArmError(balancing.model.effects)) await balancing.balance(BLIND_LEARNING_SECONDS, false);
  const dead = deadArmError(balancing.model.effects);
  if (dead) throw dead;
}

async function firstBalance(session: ArmSession, guide: Guide): Promise<[Balancing, PlateMap]> {
  const { map, moments } = await firstMap(session, guide);
  const balancing = new Balancing(session, map);
  await balancing.study(moments);
  guide.onEvent?.({ code: "learning-arms", rim: session.settings["plate.rim"] });
  await balancing.balance(SETTLING_SECONDS);
  return [balancing, map];
}

/**
 * Calibrates a rig of whose arms nothing is known but their pins and their travel. It maps the plate, learns by balancing
 * the ball what each arm does to it, and derives the mixing and tries it. Steppers are first told apart from reversed ones.
 */
export async function calibrateArms(link: RigLink, wired: Settings, guide: Guide): Promise<Settings> {
  let settings: Settings = { ...wired, "calibration.stage": "motors", "calibration.asArms": true };
  let learned: [Balancing, PlateMap] | undefined;
  if (hasSteppers(wired)) {
    const blind = await startFromRest(link, wired, guide);
    guide.onEvent?.({ code: "lifting-arms" });
    if (hasSwitches(wired)) settings = withDirections(wired, await directionsFromSwitches(blind));
    else {
      await riseBlindly(blind);
      learned = await firstBalance(blind, guide);
      await learnBlindly(learned[0]);
      settings = withDirections(wired, await directionsFromSlips(learned[0], guide));
    }
    guide.onEvent?.({ code: "homing-steppers" });
  }
  const session = await ArmSession.open(link, settings);
  if (learned) {
    learned[0].session = session;
    await learned[0].balance(SETTLING_SECONDS);
  }
  const [balancing, rough] = learned ?? (await firstBalance(session, guide));

  const { effects, lean, lag } = await measureArms(balancing, guide);
  const mixingOn = (to: PlateMap): ArmMix[] =>
    leastMixing(
      effects.map((effect) => rough.carry(effect, to)),
      rough.carry(lean, to),
    );
  const map = await finalMap(balancing, rough, mixingOn, guide);
  settings = withMap(withMixing(settings, mixingOn(map)), map);
  // The rig's own steps hold each command for longer.
  const holding = Math.max(0, wired["loop.stepMs"] / 1000 - STEP) / 2;
  return {
    ...settings,
    "calibration.stage": "done",
    "calibration.asArms": true,
    "calibration.lag": lag + STEP + holding,
  };
}
