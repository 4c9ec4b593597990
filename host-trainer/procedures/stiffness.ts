import type { Gains } from "../../shared/gains.js";
import { type Feel, FEELS, hardnessOf, roughnessAllowed, softened } from "../../shared/learning/feel.js";
import {
  HARMLESS,
  paysOff,
  roughnessBound,
  shareOfTheWay,
  stiffenedCost,
  stiffestFor,
} from "../../shared/learning/stiffness.js";
import { commandLimit } from "../../shared/mixing.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import type { RigLink } from "../link/rig-link.js";
import { rounded } from "../rounding.js";
import { type LearningCost, roughnessOf, type Run, scoreRun } from "../run.js";
import { tryCorners } from "./corner-trial.js";
import { clearOwnFault, TRIAL, tryGains } from "./trial.js";

/**
 * Factors on the paper's weight for the ball's error, in the order they are tried, and the last resort. Stiffer gains
 * can pass every trial and still ring near the rim, where a tilt itself moves the ball in the picture.
 */
const STIFFNESSES = [3, 10, 30, 100];
const SOFTEST = 1;
/** Out to one side, a rest, and the quick move across: the largest quick move of any built-in path. */
const STEP = { path: "step", seconds: 9 } as const;
/** The hardest feel aims at so many times the normal stiffness, and a smaller factor than the second is no change. */
const HARDEST = 10;
const LEAST_STEP = 1.2;
/** Gains ring if their error in the corners is so many times that on the figure eight. */
const RINGING = 2;

/** One trial of one stiffness on the rig. */
export interface StiffnessRung {
  stiffness: number;
  path: typeof TRIAL.path | typeof STEP.path | "corners";
  run: Run;
  verdict: "good" | "no better" | "too rough" | "failed" | "safe";
}

export interface StiffnessSearch {
  /** The cost to learn for. */
  cost: LearningCost;
  /** The figure eight with that cost, if it was run. */
  run?: Run;
  rungs: StiffnessRung[];
  /** The feel that was asked for, or else the nearest toward normal whose gains passed. */
  feel?: Feel;
}

export interface Candidates {
  /** The gains for a cost, unless the gate refuses them. */
  gainsFor(cost: LearningCost): Gains | undefined | Promise<Gains | undefined>;
  /** How late the camera is, in s. By default, as each set of gains has it. */
  delays?: readonly number[];
  /** Called as a trial begins. */
  onTrial?(): void;
  onRung(rung: StiffnessRung): void;
}

/** A stiffness to settle on, with its figure eight and its step. The last resort has run neither. */
interface Choice {
  stiffness: number;
  hardness: number;
  lap?: Run;
  step?: Run;
}

const errorOf = (run: Run | undefined): number => (run ? scoreRun(run).rmsError : Infinity);

/** The trials of one search. */
class Ladder {
  readonly rungs: StiffnessRung[] = [];
  readonly #link: RigLink;
  readonly #settings: Settings;
  readonly #candidates: Candidates;
  /** The softest of the stiffer gains that the gate refused or that failed. */
  #unsafe = Infinity;

  constructor(link: RigLink, settings: Settings, candidates: Candidates) {
    this.#link = link;
    this.#settings = settings;
    this.#candidates = candidates;
  }

  costAt(stiffness: number): LearningCost {
    return stiffenedCost(stiffness, isServoRig(this.#settings), commandLimit(this.#settings));
  }

  /**
   * Tries ever stiffer gains on a figure eight, for as long as that pays. If some are refused by the gate, fail or are
   * rough, it tries once more, part of the way there. It then settles on the stiffest of the good ones that manage a step too.
   */
  async normal(): Promise<Choice> {
    const good: StiffnessRung[] = [];
    const climb = async (stiffness: number): Promise<StiffnessRung | undefined> => {
      const least = Math.min(...good.map(({ run }) => errorOf(run)));
      const rung = await this.#attempt(stiffness, TRIAL.path, (run) => {
        const roughness = this.#roughness(run);
        if (roughness > 1) return "too rough";
        return paysOff(errorOf(run) / least, roughness, isServoRig(this.#settings)) ? "good" : "no better";
      });
      if (rung?.verdict === "good") good.push(rung);
      return rung;
    };

    for (const stiffness of STIFFNESSES) {
      const rung = await climb(stiffness);
      if (rung?.verdict === "good") continue;
      const best = good.at(-1);
      if (best && rung?.verdict !== "no better") {
        const share =
          rung?.verdict === "too rough"
            ? shareOfTheWay(this.#roughness(best.run), this.#roughness(rung.run))
            : 0.5;
        const between = rounded(best.stiffness * (stiffness / best.stiffness) ** share);
        if (between > best.stiffness) await climb(between);
      }
      break;
    }
    for (const { stiffness, run } of good.toReversed()) {
      const step = await this.#attempt(stiffness, STEP.path, () => "safe");
      if (step?.verdict === "safe") return { stiffness, hardness: 0, lap: run, step: step.run };
    }
    return { stiffness: SOFTEST, hardness: 0 };
  }

  /** Soft gains can lose the ball too, so they have the same trials. If they fail, those of the next feel up are tried. */
  async softer(normal: Choice, wanted: number): Promise<Choice> {
    for (let hardness = wanted; hardness < 0; hardness++) {
      const stiffness = rounded(softened(normal.stiffness, hardness));
      const lap = await this.#attempt(stiffness, TRIAL.path, () => "good");
      const step = lap?.verdict === "good" && (await this.#attempt(stiffness, STEP.path, () => "safe"));
      if (step && step.verdict === "safe") return { stiffness, hardness, lap: lap.run, step: step.run };
    }
    return normal;
  }

  /** Goes up a feel at a time. After gains that do not pass, it tries half way to them, while that is a change. */
  async harder(normal: Choice, wanted: number): Promise<Choice> {
    const ceiling = this.#settings["plate.rim"] ? Infinity : stiffestFor(this.#settings);
    const span = Math.min(HARDEST, ceiling / normal.stiffness);
    let best = normal;
    for (let hardness = 1; hardness <= wanted; hardness++) {
      const halfWayTo = (stiffness: number): number => rounded(Math.sqrt(best.stiffness * stiffness));
      let stiffness = rounded(normal.stiffness * span ** (hardness / 2));
      if (stiffness >= this.#unsafe) stiffness = halfWayTo(this.#unsafe);
      let found: Choice | undefined;
      for (; !found && stiffness >= LEAST_STEP * best.stiffness; stiffness = halfWayTo(stiffness))
        found = await this.#improveOn(best, stiffness, hardness);
      best = found ?? best;
    }
    return best;
  }

  /** A lap alone does not show what stiffness gains, so the errors on the lap and the step count together. */
  async #improveOn(best: Choice, stiffness: number, hardness: number): Promise<Choice | undefined> {
    const isRough = (run: Run): boolean => this.#roughness(run) > roughnessAllowed(hardness);
    const lap = await this.#attempt(stiffness, TRIAL.path, (run) => {
      if (isRough(run)) return "too rough";
      return errorOf(run) < HARMLESS * errorOf(best.lap) ? "good" : "no better";
    });
    if (lap?.verdict !== "good") return undefined;
    const step = await this.#attempt(stiffness, STEP.path, (run) =>
      errorOf(lap.run) + errorOf(run) < errorOf(best.lap) + errorOf(best.step) ? "safe" : "no better",
    );
    if (step?.verdict !== "safe") return undefined;
    if (stiffness > stiffestFor(this.#settings)) {
      const corners = await this.#attempt(stiffness, "corners", (run) =>
        isRough(run) || errorOf(run) > RINGING * errorOf(lap.run) ? "too rough" : "safe",
      );
      if (corners?.verdict !== "safe") return undefined;
    }
    return { stiffness, hardness, lap: lap.run, step: step.run };
  }

  /** As a share of what is normally allowed. */
  #roughness(run: Run): number {
    return roughnessOf(run) / roughnessBound(this.#settings);
  }

  /** Nothing, if the gate refuses the gains. `judge` gets only a run that did not fail. */
  async #attempt(
    stiffness: number,
    path: StiffnessRung["path"],
    judge: (run: Run) => StiffnessRung["verdict"],
  ): Promise<StiffnessRung | undefined> {
    const [link, settings, candidates] = [this.#link, this.#settings, this.#candidates];
    const options = { cost: this.costAt(stiffness), delays: candidates.delays };
    const gains = await candidates.gainsFor(options.cost);
    if (gains) candidates.onTrial?.();
    const run =
      gains &&
      (await (path === "corners"
        ? tryCorners(link, settings, gains, options)
        : tryGains(link, settings, gains, { ...(path === STEP.path ? STEP : TRIAL), ...options })));
    if (!run || run.failure) this.#unsafe = Math.min(this.#unsafe, stiffness);
    if (!run) return undefined;
    const rung: StiffnessRung = { stiffness, path, run, verdict: run.failure ? "failed" : judge(run) };
    this.rungs.push(rung);
    candidates.onRung(rung);
    if (run.failure) await clearOwnFault(link);
    return rung;
  }
}

/** Finds by trials the stiffness of the normal feel on this rig, and from there that of the one that is asked for. */
export async function findStiffness(
  link: RigLink,
  settings: Settings,
  candidates: Candidates,
  feel: Feel = "normal",
): Promise<StiffnessSearch> {
  const ladder = new Ladder(link, settings, candidates);
  const normal = await ladder.normal();
  const wanted = hardnessOf(feel);
  const { stiffness, hardness, lap } = await (wanted < 0
    ? ladder.softer(normal, wanted)
    : ladder.harder(normal, wanted));
  const reached = FEELS.find((one) => hardnessOf(one) === hardness);
  return { cost: ladder.costAt(stiffness), run: lap, rungs: ladder.rungs, feel: reached };
}
