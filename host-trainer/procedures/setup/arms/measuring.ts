import type { Point } from "../../../../shared/corner-map.js";
import { RigError } from "../../../errors.js";
import { swayWords } from "../events.js";
import type { Guide } from "../guide.js";
import { warnOfSway } from "../sway.js";
import type { ArmModel } from "./arm-model.js";
import type { Balancing } from "./balancing.js";
import { tryMixing } from "./mixing-trial.js";

/** The ball stays balanced for this long before the arms are measured. */
export const SETTLING_SECONDS = 3;
/** The first measurement takes a base time and some more for each arm. Each later one is longer by as much again. */
const MEASURING_SECONDS = { base: 6, perArm: 2.5 };
/** After each attempt, the best mixing so far is taken if its trial shows it off by less than this share. */
const TOLERANCES = [0.4, 0.5, 0.6];
/** An arm with less than this share of the strongest one's effect does nothing. */
const DEAD_SHARE = 0.2;

/** The refusal for an arm that does nothing, if there is one. */
export function deadArmError(effects: readonly Point[]): RigError | undefined {
  const sizes = effects.map((effect) => Math.hypot(...effect));
  const dead = sizes.findIndex((size) => size < DEAD_SHARE * Math.max(...sizes));
  if (dead < 0) return undefined;
  return new RigError(
    `Motor ${dead + 1} does not move the ball. Check its power, its wires, its pin and its arm.`,
  );
}

/** A sway can make any motor seem dead, so it is named first. */
function refusal({ swayHertz, session, model }: Balancing): RigError {
  const failed = `The arms were measured ${TOLERANCES.length} times, and the ball never moved as measured.`;
  if (swayHertz) return new RigError(`${failed} ${swayWords(session.settings["sensor.kind"], swayHertz)}`);
  const cure =
    "Tighten any loose horn, joint or sensor mount, and use a smooth, round ball on a clean plate.";
  return deadArmError(model.effects) ?? new RigError(`${failed} ${cure}`);
}

/** Measures the arms on the balanced ball, until the mixing that follows from that has passed a trial. */
export async function measureArms(balancing: Balancing, guide: Guide): Promise<ArmModel> {
  guide.onEvent?.({ code: "measuring-arms" });
  const seconds = MEASURING_SECONDS.base + MEASURING_SECONDS.perArm * balancing.session.places.length;
  let best: { model: ArmModel; error: number } | undefined;
  for (const [attempt, tolerance] of TOLERANCES.entries()) {
    if (best) {
      guide.onEvent?.({ code: "measuring-arms-again" });
      await balancing.balance(SETTLING_SECONDS);
    }
    const model = await balancing.measure(seconds * (attempt + 1));
    const error = await tryMixing(balancing, model);
    if (!best || !(best.error < error)) best = { model, error };
    if (!(best.error < tolerance)) continue;
    const dead = deadArmError(best.model.effects);
    if (dead) throw dead;
    warnOfSway(guide, balancing.session.settings, balancing.swayHertz);
    return best.model;
  }
  throw refusal(balancing);
}
