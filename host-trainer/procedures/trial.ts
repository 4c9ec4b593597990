import { encodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import type { Settings } from "../../shared/settings.js";
import type { RigLink } from "../link/rig-link.js";
import { type CostWeights, type Run, scoreRun } from "../run.js";
import { flashBlob } from "./flash.js";
import { followPath } from "./follow.js";
import { storedGains } from "./stored-gains.js";

/** One lap of the figure eight, and its start. */
const TRIAL = { path: "figure-eight", seconds: 11 } as const;

export interface Trial {
  /** Which gains the rig has now. */
  kept: "new" | "old";
  fresh: Run;
  /** Missing if the rig had no usable gains, or the new ones failed. */
  old?: Run;
}

/**
 * Tries new gains and the stored ones on the same path, and stores the new ones unless they do worse.
 * Until then they are only in the rig's RAM, so an interrupted trial leaves the old ones.
 */
export async function trialGains(
  link: RigLink,
  settings: Settings,
  gains: Gains,
  cost: CostWeights,
): Promise<Trial> {
  const blob = encodeGains(gains);
  const fresh = await link.trying(async () => {
    await link.tryOut("gains", blob);
    return followPath(link, settings, gains, { ...TRIAL, cost });
  });
  if (fresh.failure) return { kept: "old", fresh };

  const { blocked } = await link.status();
  const stored = blocked === "ok" || blocked === "no-waypoints" ? await link.read("gains") : undefined;
  const oldGains = stored && storedGains(stored);
  // Gains for one axis alone are no match for a pair.
  const comparable = oldGains?.axes.x && oldGains.axes.y;
  const old = comparable && (await followPath(link, settings, oldGains, { ...TRIAL, cost }));
  if (old && !old.failure && scoreRun(fresh).cost > scoreRun(old).cost) return { kept: "old", fresh, old };
  await flashBlob(link, "gains", blob);
  return { kept: "new", fresh, old };
}
