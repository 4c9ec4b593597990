// The trials that `retrain` runs for the search in shared/learning/search.ts.
import { encodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import { type Feel, FEELS, hardnessOf, roughnessAllowed, type Tuning } from "../../shared/learning/feel.js";
import { type Attempt, StiffnessSearch, USUAL_TOP } from "../../shared/learning/search.js";
import { stiffenedCost, stiffestFor } from "../../shared/learning/stiffness.js";
import { commandLimit } from "../../shared/mixing.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { toHex } from "../bytes.js";
import { RigError } from "../errors.js";
import type { RigLink } from "../link/rig-link.js";
import { describeFault } from "../link/words.js";
import { type LearningCost, type Run, scoreRun, type StiffnessTrial } from "../run.js";
import { tryCorners } from "./corner-trial.js";
import { OWN_FAULTS } from "./follow.js";
import type { RetrainListener } from "./retrain-events.js";
import { lapScoreOf, TRIAL, tryGains } from "./trial.js";

/** Out to one side, a rest, and the quick move across: the largest quick move of any built-in path. */
const STEP = { path: "step", seconds: 9 } as const;
/** Gains ring if their error in the corners is this factor on that of the figure eight. */
const RINGING_FACTOR = 2;
/** They ring in the step if it is too rough, and rougher than the figure eight by this factor. */
const STEP_ROUGHNESS_FACTOR = 1.5;
/** After this many trips nothing stiffer is looked for, and one more is not cleared. */
const MAX_CLEARED_TRIPS = 2;

/** The gains that a search settled on. */
export interface Found {
  /** The cost to learn for. */
  cost: LearningCost;
  /** Their figure eight. */
  run: Run;
  /** The feel that was asked for, or else the nearest toward normal whose gains passed. */
  feel?: Feel;
}

export interface Candidates {
  /** The gains for a cost, unless the gate refuses them. */
  gainsFor(cost: LearningCost): Gains | undefined | Promise<Gains | undefined>;
  /** How late the camera is, in s. By default, as each set of gains has it. */
  delays?: readonly number[];
}

/** Gains that have done their lap, and the step that they have passed, if any. */
interface Entry {
  gains: Gains;
  delays?: readonly number[];
  lap: Run;
  step?: Run;
}

const errorOf = (run: Run | undefined): number => (run ? scoreRun(run).rmsError : Infinity);
const keyOf = (stiffness: number, gains: Gains): string => `${stiffness} ${toHex(encodeGains(gains))}`;

/** Searches one set of candidates after another. What failed, and what tripped the rig, is remembered through them all. */
export class TrialRunner {
  /** Every trial so far. */
  readonly trials: StiffnessTrial[] = [];
  readonly tuning: Tuning;
  readonly #link: RigLink;
  readonly #settings: Settings;
  readonly #onEvent: RetrainListener | undefined;
  /** Gains that failed in an earlier search, with their stiffness. */
  readonly #failed = new Set<string>();
  /** The stiffness of each trial that tripped the rig. */
  readonly #trips: number[] = [];

  constructor(link: RigLink, settings: Settings, tuning: Tuning, onEvent?: RetrainListener) {
    this.#link = link;
    this.#settings = settings;
    this.tuning = tuning;
    this.#onEvent = onEvent;
  }

  /** Whether any gains are left that may be tried, after those that tripped the rig. */
  get canGoOn(): boolean {
    return this.#trips.every((stiffness) => stiffness > 1);
  }

  /** The cost that a feel has at this stiffness. */
  feelCostAt(stiffness: number): LearningCost {
    return stiffenedCost(stiffness, isServoRig(this.#settings), commandLimit(this.#settings));
  }

  costAt(stiffness: number): LearningCost {
    return this.tuning.cost ?? this.feelCostAt(stiffness);
  }

  /** The best of these candidates for the tuning, or nothing if none passes its trials. */
  async find(candidates: Candidates): Promise<Found | undefined> {
    const settings = this.#settings;
    const { feel } = this.tuning;
    // Only a plate with a rim can have the trial in the corners.
    const hard = settings["plate.rim"] ? Infinity : stiffestFor(settings);
    const search = new StiffnessSearch(settings, feel, { normal: USUAL_TOP, hard });
    const entries = new Map<number, Entry>();
    const entryOf = (attempt?: Attempt): Entry | undefined => attempt && entries.get(attempt.stiffness);
    const isWary = (): boolean => this.#trips.length >= MAX_CLEARED_TRIPS;
    do {
      const before = entryOf(search.best);
      for (;;) {
        search.hurried = isWary();
        const stiffness = search.hardness > 0 && isWary() ? 0 : search.next();
        const { best } = search;
        const entry = entryOf(best);
        if (stiffness) await this.#tryLap(search, stiffness, candidates, entries);
        else if (feel && best && entry && !entry.step) await this.#confirm(search, best, entry, before);
        else break;
      }
    } while (search.nextFeel());
    const { best } = search;
    const entry = entryOf(best);
    if (!best || !entry) return undefined;
    const reached = feel && FEELS.find((one) => hardnessOf(one) === best.hardness);
    return { cost: this.costAt(best.stiffness), run: entry.lap, feel: reached };
  }

  /** Tries a stiffness on the figure eight, unless the gate refuses its gains or they are known to be bad. */
  async #tryLap(
    search: StiffnessSearch,
    stiffness: number,
    candidates: Candidates,
    entries: Map<number, Entry>,
  ): Promise<void> {
    const isBarred = this.#trips.some((tripped) => stiffness >= tripped);
    const gains = isBarred ? undefined : await candidates.gainsFor(this.costAt(stiffness));
    if (!gains || this.#failed.has(keyOf(stiffness, gains))) {
      search.reject(stiffness, gains || isBarred ? "failed" : "refused");
      return;
    }
    const tried = { gains, delays: candidates.delays };
    const { run, verdict } = await this.#runTrial(stiffness, TRIAL.path, tried, (lap) =>
      search.judge(stiffness, lapScoreOf(lap, this.#settings)),
    );
    if (verdict === "failed") search.reject(stiffness, verdict);
    else entries.set(stiffness, { ...tried, lap: run });
  }

  /**
   * The best gains must manage a step too, without ringing. Those of a harder feel must beat the gains `before` on the lap and the step
   * together, since a lap alone does not show what stiffness gains. Very stiff ones must not ring in the corners.
   */
  async #confirm(
    search: StiffnessSearch,
    { stiffness, hardness }: Attempt,
    entry: Entry,
    before?: Entry,
  ): Promise<void> {
    const toBeat = hardness > 0 ? errorOf(before?.lap) + errorOf(before?.step) : Infinity;
    const roughnessOf = (run: Run): number => lapScoreOf(run, this.#settings).roughness;
    const allowed = roughnessAllowed(hardness);
    const step = await this.#runTrial(stiffness, STEP.path, entry, (run) => {
      if (roughnessOf(run) > Math.max(allowed, STEP_ROUGHNESS_FACTOR * roughnessOf(entry.lap)))
        return "too rough";
      return errorOf(entry.lap) + errorOf(run) < toBeat ? "safe" : "no better";
    });
    const rings = (run: Run): boolean =>
      roughnessOf(run) > allowed || errorOf(run) > RINGING_FACTOR * errorOf(entry.lap);
    const { verdict } =
      step.verdict === "safe" && stiffness > stiffestFor(this.#settings)
        ? await this.#runTrial(stiffness, "corners", entry, (run) => (rings(run) ? "too rough" : "safe"))
        : step;
    if (verdict === "safe" || verdict === "good") entry.step = step.run;
    else search.reject(stiffness, verdict);
  }

  /** `judge` gets only a run that did not fail. */
  async #runTrial(
    stiffness: number,
    path: StiffnessTrial["path"],
    { gains, delays }: Pick<Entry, "gains" | "delays">,
    judge: (run: Run) => StiffnessTrial["verdict"],
  ): Promise<StiffnessTrial> {
    const [link, settings] = [this.#link, this.#settings];
    const options = { cost: this.costAt(stiffness), delays };
    this.#onEvent?.({ code: "stage", stage: "trying" });
    const run = await (path === "corners"
      ? tryCorners(link, settings, gains, options)
      : tryGains(link, settings, gains, { ...(path === STEP.path ? STEP : TRIAL), ...options }));
    const verdict = run.failure ? "failed" : judge(run);
    const trial: StiffnessTrial = { stiffness, path, run, verdict };
    this.trials.push(trial);
    const result = run.failure ? { failure: run.failure } : { rmsError: errorOf(run) };
    if (this.tuning.feel) this.#onEvent?.({ code: "trial", stiffness, path, verdict, ...result });
    if (run.failure) {
      this.#failed.add(keyOf(stiffness, gains));
      await this.#clearTrip(stiffness);
    }
    return trial;
  }

  /** Clears a trip that gains of this stiffness caused, if others are left to try or to store. Any other fault ends the search. */
  async #clearTrip(stiffness: number): Promise<void> {
    const link = this.#link;
    const { fault } = await link.status();
    link.checkInterrupted();
    if (fault === "none") return;
    if (!OWN_FAULTS.includes(fault)) throw new RigError(describeFault(fault), { code: "faulted" });
    if (this.#trips.push(stiffness) > MAX_CLEARED_TRIPS)
      throw new RigError(
        `Three sets of gains have tripped the rig, so no more are tried. ${describeFault(fault)}`,
        { code: "faulted" },
      );
    if (this.canGoOn || this.trials.some(({ verdict }) => verdict === "safe")) await link.clearFault();
  }
}
