import type { Gains } from "../../shared/gains.js";
import { paysOff, roughnessBound, shareOfTheWay, stiffenedCost } from "../../shared/learning/stiffness.js";
import { commandLimit } from "../../shared/mixing.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import type { RigLink } from "../link/rig-link.js";
import { type LearningCost, roughnessOf, type Run, scoreRun } from "../run.js";
import { clearOwnFault, isRough, TRIAL, tryGains } from "./trial.js";

/**
 * Factors on the paper's weight for the ball's error, in the order they are tried, and the last resort. Stiffer gains
 * can pass every trial and still ring near the rim, where a tilt itself moves the ball in the picture.
 */
const STIFFNESSES = [3, 10, 30, 100];
const SOFTEST = 1;
/** Out to one side, a rest, and the quick move across: the largest quick move of any built-in path. */
const STEP = { path: "step", seconds: 9 } as const;

/** One trial of one stiffness on the rig. */
export interface Rung {
  stiffness: number;
  path: typeof TRIAL.path | typeof STEP.path;
  run: Run;
  verdict: "good" | "no better" | "too rough" | "failed" | "safe";
}

export interface Search {
  /** The cost to learn for. */
  cost: LearningCost;
  /** The figure eight with that cost, if it was run. */
  run?: Run;
  rungs: Rung[];
}

export interface Candidates {
  /** The gains for a cost, unless the gate refuses them. */
  gainsFor(cost: LearningCost): Gains | undefined | Promise<Gains | undefined>;
  /** How late the camera is, in s. By default, as each set of gains has it. */
  delays?: readonly number[];
  /** Called as a trial begins. */
  onTrial?(): void;
  onRung(rung: Rung): void;
}

/**
 * Tries ever stiffer gains on a figure eight, for as long as that pays. If some are refused by the gate, fail or are
 * rough, it tries once more, part of the way there. It then settles on the stiffest of the good ones that manage a step too.
 */
export async function findStiffness(
  link: RigLink,
  settings: Settings,
  candidates: Candidates,
): Promise<Search> {
  const costAt = (stiffness: number): LearningCost =>
    stiffenedCost(stiffness, isServoRig(settings), commandLimit(settings));
  const roughness = (run: Run): number => roughnessOf(run) / roughnessBound(settings);
  const rungs: Rung[] = [];
  const good: Rung[] = [];

  function verdictOn(run: Run, path: Rung["path"]): Rung["verdict"] {
    if (run.failure) return "failed";
    if (path === "step") return "safe";
    if (isRough(run, settings)) return "too rough";
    const least = Math.min(...good.map((rung) => scoreRun(rung.run).rmsError));
    return paysOff(scoreRun(run).rmsError / least, roughness(run), isServoRig(settings))
      ? "good"
      : "no better";
  }

  async function attempt(stiffness: number, trial: typeof TRIAL | typeof STEP): Promise<Rung["verdict"]> {
    const cost = costAt(stiffness);
    const gains = await candidates.gainsFor(cost);
    if (!gains) return "failed";
    candidates.onTrial?.();
    const run = await tryGains(link, settings, gains, { ...trial, cost, delays: candidates.delays });
    const rung: Rung = { stiffness, path: trial.path, run, verdict: verdictOn(run, trial.path) };
    rungs.push(rung);
    if (rung.verdict === "good") good.push(rung);
    candidates.onRung(rung);
    if (run.failure) await clearOwnFault(link);
    return rung.verdict;
  }

  for (const stiffness of STIFFNESSES) {
    const verdict = await attempt(stiffness, TRIAL);
    if (verdict === "good") continue;
    const best = good.at(-1);
    if (best && verdict !== "no better") {
      const rough = verdict === "too rough" ? rungs.at(-1) : undefined;
      const share = rough ? shareOfTheWay(roughness(best.run), roughness(rough.run)) : 0.5;
      const between = Number((best.stiffness * (stiffness / best.stiffness) ** share).toPrecision(2));
      if (between > best.stiffness) await attempt(between, TRIAL);
    }
    break;
  }
  for (const { stiffness, run } of good.toReversed())
    if ((await attempt(stiffness, STEP)) === "safe") return { cost: costAt(stiffness), run, rungs };
  return { cost: costAt(SOFTEST), rungs };
}
