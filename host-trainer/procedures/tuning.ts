// The feel or the cost that a rig remembers: choosing it, storing it, keeping it, and saying what it is.
import { type Feel, type Tuning, tuningOf, withTuning } from "../../shared/learning/feel.js";
import { encodeSettings } from "../../shared/settings-blob.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { InputError, RigError } from "../errors.js";
import { shortFloat } from "../files/float.js";
import type { RigLink } from "../link/rig-link.js";
import type { CostWeights } from "../run.js";
import { flashBlob, sameBlob } from "./flash.js";

/** What the user asks for: a feel, or one or both parts of a cost, or nothing. */
export interface Wish extends Partial<CostWeights> {
  feel?: Feel;
}

const TOO_OLD = "Remembering it needs `ballplate firmware`.";

function canRemember(link: RigLink): boolean {
  return link.can.remembersFeel;
}

/** What the rig remembers, with a cost's numbers as they were typed. */
export function rememberedTuning(settings: Settings): Tuning {
  const { feel, cost } = tuningOf(settings);
  return cost ? { cost: { Q: cost.Q.map(shortFloat), R: shortFloat(cost.R) } } : { feel };
}

/** Such as "the soft feel", or "your own cost (--Q 800,0,400,0 --R 10)". */
export function tuningWords({ feel, cost }: Tuning): string {
  return cost ? `your own cost (--Q ${cost.Q.join()} --R ${cost.R})` : `the ${feel} feel`;
}

/** For a status line that is headed "Feel": "soft", or "your own cost (--Q 800,0,400,0 --R 10)". */
export function describeTuning(settings: Settings): string {
  const tuning = rememberedTuning(settings);
  return tuning.feel ?? tuningWords(tuning);
}

export function checkWish({ feel, Q, R }: Wish): void {
  if (feel !== undefined && (Q !== undefined || R !== undefined))
    throw new InputError("A feel chooses the cost for you, so give either --feel, or --Q and --R.");
}

/** What is asked for, and for the rest what the rig remembers. `usual` has the weights that neither gives. */
export function chooseTuning({ feel, Q, R }: Wish, remembered: Tuning, usual: CostWeights): Tuning {
  if (feel !== undefined) return { feel };
  if (Q === undefined && R === undefined) return remembered;
  const base = remembered.cost ?? usual;
  return { cost: { Q: Q ?? base.Q, R: R ?? base.R } };
}

/** Has the rig remember a tuning, with its motors off, and says whether it does. If not, `say` is told why. */
export async function rememberTuning(
  link: RigLink,
  settings: Settings,
  tuning: Tuning,
  say: (text: string) => void,
): Promise<boolean> {
  const blob = encodeSettings(withTuning(settings, tuning));
  if (sameBlob(blob, encodeSettings(settings))) return true;
  const words = tuningWords(tuning);
  if (!canRemember(link)) {
    say(`warning: this rig's firmware cannot store ${words}, so it held for this run only. ${TOO_OLD}`);
    return false;
  }
  try {
    await flashBlob(link, "settings", blob);
    return true;
  } catch (error) {
    // The gains are settled by now, and that result must not be lost.
    if (!(error instanceof RigError)) throw error;
    say(`warning: the rig may not remember ${words}. ${error.text}`);
    return false;
  }
}

/**
 * A rig file's settings, with the tuning that the rig has unless the file names one. `say` is told of any change.
 */
export async function keepingTuning(
  link: RigLink,
  given: Settings,
  say: (text: string) => void,
): Promise<Settings> {
  const stored = await link.settingsIfAny();
  const had: Tuning = stored ? rememberedTuning(stored) : { feel: "normal" };
  let tuning = had;
  if (given["tuning.feel"] !== "unchanged") {
    tuning = rememberedTuning(given);
    if (tuning.feel !== "normal" && !canRemember(link)) {
      say(`warning: this rig's firmware cannot store ${tuningWords(tuning)}, so it is left out. ${TOO_OLD}`);
      tuning = had;
    } else if (tuningWords(tuning) !== tuningWords(had))
      say(`The rig file changes ${tuningWords(had)} to ${tuningWords(tuning)}, from the next retrain on.`);
  } else if (had.cost && stored && isServoRig(stored) !== isServoRig(given)) {
    say(`These motors take another kind of command, so ${tuningWords(had)} gives way to the normal feel.`);
    tuning = { feel: "normal" };
  }
  return withTuning(given, tuning);
}
