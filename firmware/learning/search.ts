import type { PlainLaw } from "../../shared/control-law.js";
import type { FullGains } from "../../shared/full-gains.js";
import { FullLaw } from "../../shared/full-law.js";
import { AXES, type Gains, steeredAxes } from "../../shared/gains.js";
import { creatingLaw } from "../../shared/laws.js";
import { hardnessOf, losesTo, tuningOf } from "../../shared/learning/feel.js";
import { Ladder, LEAST_STEP } from "../../shared/learning/ladder.js";
import { type LapScore, stiffestFor } from "../../shared/learning/stiffness.js";
import type { LearningOutcome } from "../../shared/protocol.js";
import type { Sliced } from "../../shared/slices.js";
import type { Plate } from "../control/plate.js";
import type { Designer } from "./designer.js";
import { Trial } from "./trial.js";

/** A knock, or a hand over the ball, must not cost the old gains their place. */
const OLD_CHANCES = 2;

/** Tries the old gains and then ever stiffer new ones. It solves for each while the one before is on trial. */
export class Search {
  /** What steers. After a trial that failed, and before the first, something else must. */
  trial: Trial | undefined;
  /** Once it has ended. With `stored`, `best` are the laws to store. */
  outcome: LearningOutcome = "none";
  best: FullGains[] | undefined;
  readonly #plate: Plate;
  readonly #designer: Designer;
  readonly #ladder: Ladder;
  /** The wanted feel's, or none for a cost of the user's own. */
  readonly #hardness: number | undefined;
  /** What the ladder wants next. Asking takes time, so it is asked again only after news. */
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
    const { feel } = tuningOf(plate.settings);
    // There is no trial in the corners here. A law from so short a recording needs all the stiffness that is safe without.
    const top = stiffestFor(plate.settings);
    this.#ladder = new Ladder(plate.settings, feel, { normal: top, hard: top });
    this.#hardness = feel && hardnessOf(feel);
    // Gains for one axis alone are no match for a pair.
    this.#old = old && steeredAxes(old).length === AXES.length ? old : undefined;
  }

  /** Makes do with the best so far for the normal feel, once there is one. */
  hurry(): void {
    if (!this.#ladder.hurried) this.#next = undefined;
    this.#ladder.hurried = true;
  }

  /** Every step, once the motors have their command. */
  prepare(): void {
    const { trial } = this;
    trial?.prepare();
    if (!trial || !this.#awaiting || trial.state === "running") return;
    const passed = trial.state === "passed";
    if (!this.#tried) {
      if (passed) this.#oldScore = { error: trial.error, roughness: trial.roughness };
      if (passed || ++this.#oldFailures === OLD_CHANCES) this.#old = undefined;
    } else if (!passed) this.#ladder.reject(this.#trying, "failed");
    else if (this.#ladder.judge(this.#trying, trial) === "good") this.best = this.#tried;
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
      this.#ladder.reject(designer.take(), "refused");
      this.#next = undefined;
    }
    if (awaiting && designer.stiffness > 0) return false;

    const next = (this.#next ??= this.#ladder.next(this.#trying));
    if (next === 0) {
      if (awaiting) return false;
      if (this.#ladder.nextFeel()) this.#next = undefined;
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
    const { best } = this.#ladder;
    // A cost of the user's own is judged as a soft feel is.
    const hardness = this.#hardness ?? -1;
    // The rig cannot say that a soft feel was not to be had, so stiff gains do not stand in for it.
    const missed = best?.hardness === 0 && (this.#hardness ?? 0) < 0;
    if (!best || missed) return this.#anyTried ? "trial-failed" : "unstable";
    return this.#oldScore && losesTo(best, this.#oldScore, hardness) ? "old-better" : "stored";
  }
}
