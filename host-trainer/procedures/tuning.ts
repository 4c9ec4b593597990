// The feel or the cost that a rig remembers: choosing it, storing it, keeping it, and saying what it is.
import { type Feel, type Tuning, tuningOf, withTuning } from "../../shared/learning/feel.js";
import { encodeSettings } from "../../shared/settings-blob.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { option } from "../controls.js";
import { InputError, RigError } from "../errors.js";
import { shortFloat } from "../files/float.js";
import type { RigLink } from "../link/rig-link.js";
import type { CostWeights } from "../run.js";
import { sameBytes } from "../bytes.js";
import { flashBlob } from "./flash.js";
import { type RetrainListener, type TuningEvent, tuningWords } from "./retrain-events.js";

/** What the user asks for: a feel, or one or both parts of a cost, or nothing. */
export interface TuningOptions extends Partial<CostWeights> {
  feel?: Feel;
}

/** What the rig remembers, with a cost's numbers as they were typed. */
export function rememberedTuning(settings: Settings): Tuning {
  const { feel, cost } = tuningOf(settings);
  return cost ? { cost: { Q: cost.Q.map(shortFloat), R: shortFloat(cost.R) } } : { feel };
}

/** For a status line that is headed "Feel": "soft", or "your own cost" with its weights. */
export function describeTuning(settings: Settings): string {
  const tuning = rememberedTuning(settings);
  return tuning.feel ?? tuningWords(tuning);
}

export function checkTuningOptions({ feel, Q, R }: TuningOptions): void {
  if (feel !== undefined && (Q !== undefined || R !== undefined))
    throw new InputError(
      `A feel chooses the cost for you, so give either ${option("feel")}, or ${option("Q")} and ${option("R")}.`,
    );
}

/** What is asked for, and for the rest what the rig remembers. `usual` has the weights that neither gives. */
export function chooseTuning({ feel, Q, R }: TuningOptions, remembered: Tuning, usual: CostWeights): Tuning {
  if (feel !== undefined) return { feel };
  if (Q === undefined && R === undefined) return remembered;
  const base = remembered.cost ?? usual;
  return { cost: { Q: Q ?? base.Q, R: R ?? base.R } };
}

/** Has the rig remember a tuning, with its motors off, and says whether it does. If not, an event says why. */
export async function rememberTuning(
  link: RigLink,
  settings: Settings,
  tuning: Tuning,
  onEvent?: RetrainListener,
): Promise<boolean> {
  const blob = encodeSettings(withTuning(settings, tuning));
  if (sameBytes(blob, encodeSettings(settings))) return true;
  if (!link.can.remembersFeel) {
    onEvent?.({ code: "tuning-unsupported", tuning, held: true });
    return false;
  }
  try {
    await flashBlob(link, "settings", blob);
    return true;
  } catch (error) {
    // The gains are settled by now, and that result must not be lost.
    if (!(error instanceof RigError)) throw error;
    onEvent?.({ code: "tuning-not-stored", tuning, reason: error.text });
    return false;
  }
}

/** A rig file's settings, with the tuning that the rig has unless the file names one. Any change is an event. */
export async function keepingTuning(
  link: RigLink,
  given: Settings,
  onEvent?: (event: TuningEvent) => void,
): Promise<Settings> {
  const stored = await link.settingsIfAny();
  const had: Tuning = stored ? rememberedTuning(stored) : { feel: "normal" };
  let tuning = had;
  if (given["tuning.feel"] !== "unchanged") {
    tuning = rememberedTuning(given);
    if (tuning.feel !== "normal" && !link.can.remembersFeel) {
      onEvent?.({ code: "tuning-unsupported", tuning, held: false });
      tuning = had;
    } else if (tuningWords(tuning) !== tuningWords(had))
      onEvent?.({ code: "tuning-changed", from: had, to: tuning });
  } else if (had.cost && stored && isServoRig(stored) !== isServoRig(given)) {
    onEvent?.({ code: "tuning-dropped", tuning: had });
    tuning = { feel: "normal" };
  }
  return withTuning(given, tuning);
}
