import type { PlainLaw } from "../../shared/control-law.js";
import type { FullGains } from "../../shared/full-gains.js";
import { FullLaw } from "../../shared/full-law.js";
import { AXES, type Gains } from "../../shared/gains.js";
import { creatingLaw } from "../../shared/laws.js";
import { hardnessOf, type Tuning, tuningOf } from "../../shared/learning/feel.js";
import { LEAST_STEP, StiffnessSearch } from "../../shared/learning/search.js";
import { stiffestFor } from "../../shared/learning/stiffness.js";
import { canCompete, type LapScore, losesToOld, OLD_GAINS_CHANCES } from "../../shared/learning/trials.js";
import type { LearningOutcome } from "../../shared/protocol.js";
import type { Sliced } from "../../shared/slices.js";
import type { Plate } from "../control/plate.js";
import type { Designer } from "./designer.js";
import { Trial } from "./trial.js";

/** Tries the old gains and then ever stiffer new ones. It solves for each while the one before is on trial. */
export class TrialRunner {
  /** What steers. After a trial that failed, and before the first, something else must. */
  trial: Trial | undefined;
  /** Once it has ended. With `stored`, `best` are the laws to store. */
  outcome: LearningOutcome = "none";
  best: FullGains[] | undefined;
  readonly #plate: Plate;
  readonly #designer: Designer;
  readonly #search: StiffnessSearch;
  readonly #tuning: Tuning;
  /** What the search wants next. Asking takes time, so it is asked again only after news. */
  #next: number | undefined;
  /** The gains that the rig has, until they have been tried, and then their score if they passed. */
  #old: Gains | undefined;
  #oldScore: LapScore | undefined;
  #oldFailures = 0;
  /** The next trial's laws, while they are made. */
  #laws: (FullLaw | PlainLaw | undefined)[] = [];
  #making: Sliced<FullLaw | PlainLaw | undefined> | undefined;
  /** Whether a trial's verdict is awaited, and its stiffness and gains, unless they are the old ones. */
  #awaiting = false;
  #trying = 0;
  #tried: FullGains[] | undefined;
  #anyTried = false;

  constructor(plate: Plate, designer: Designer, old: Gains | undefined) {
    this.#plate = plate;
    this.#designer = designer;
    const { feel } = (this.#tuning = tuningOf(plate.settings));
    // There is no trial in the corners here. A law from so short a recording needs all the stiffness that is safe without.
    const top = stiffestFor(plate.settings);
    this.#search = new StiffnessSearch(plate.settings, feel, { normal: top, hard: top });
    this.#old = canCompete(old) ? old : undefined;
  }

  /** Makes do with the best so far for the normal feel, once there is one. */
  hurry(): void {
    if (!this.#search.hurried) this.#next = undefined;
    this.#search.hurried = true;
  }

  /** Every step, once the motors have their command. */
  prepare(): void {
    const { trial } = this;
    trial?.prepare();
    if (!trial || !this.#awaiting || trial.state === "running") return;
    const passed = trial.state === "passed";
    if (!this.#tried) {
      if (passed) this.#oldScore = { error: trial.error, roughness: trial.roughness };
      if (passed || ++this.#oldFailures === OLD_GAINS_CHANCES) this.#old = undefined;
    } else if (!passed) this.#search.reject(this.#trying, "failed");
    else if (this.#search.judge(this.#trying, trial) === "good") this.best = this.#tried;
    this.#next = undefined;
    this.#awaiting = false;
    this.#trying = 0;
    this.#tried = undefined;
    if (!passed) this.trial = undefined;
  }

  /** Does one slice, and says whether there is more to do now. With no `trial`, the next waits until the ball is `centred`. */
  think(centred: boolean): boolean {
    const designer = this.#designer;
    const awaiting = this.#awaiting;
    const free = !awaiting && (centred || this.trial !== undefined);
    if (free && this.#old) {
      this.#readyTrial(this.#old);
      return false;
    }
    if (designer.busy && awaiting) return designer.step();
    if (designer.unstable) {
      this.#search.reject(designer.take(), "refused");
      this.#next = undefined;
    }
    if (awaiting && designer.stiffness > 0) return false;

    const next = (this.#next ??= this.#search.next(this.#trying));
    if (next === 0) {
      if (awaiting) return false;
      if (this.#search.nextFeel()) this.#next = undefined;
      else this.outcome = this.#verdict();
    } else if (designer.stiffness > next * LEAST_STEP.hard || designer.stiffness < next / LEAST_STEP.hard)
      designer.begin(next);
    else if (designer.busy) return designer.step();
    else if (free) this.#readyTrial();
    return false;
  }

  /** Makes a part of the trial of the old gains, or else of the designer's. Each is all that a tick has time for. */
  #readyTrial(old?: Gains): void {
    const designer = this.#designer;
    const laws = this.#laws;
    const axis = laws.length;
    if (axis < AXES.length) {
      if (!old) laws.push(new FullLaw(designer.laws[axis], this.#plate.dt));
      else {
        const slice = (this.#making ??= creatingLaw(old, AXES[axis])).next();
        if (!slice.done) return;
        laws.push(slice.value);
        this.#making = undefined;
      }
      return;
    }
    this.trial = new Trial(this.#plate, laws, designer.fits, old !== undefined);
    this.trial.enter();
    this.#laws = [];
    this.#awaiting = true;
    if (old) return;
    this.#tried = designer.laws;
    this.#trying = designer.take();
    this.#next = undefined;
    this.#anyTried = true;
  }

  #verdict(): LearningOutcome {
    const { best } = this.#search;
    const { feel = "normal" } = this.#tuning;
    // The rig cannot say that a soft feel was not to be had, so stiff gains do not stand in for it.
    const missed = best?.hardness === 0 && hardnessOf(feel) < 0;
    if (!best || missed) return this.#anyTried ? "trial-failed" : "unstable";
    return this.#oldScore && losesToOld(best, this.#oldScore, this.#tuning) ? "old-better" : "stored";
  }
}
