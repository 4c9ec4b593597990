import type { FullGains } from "../../shared/full-gains.js";
import type { OwnCost } from "../../shared/learning/feel.js";
import { Job, once } from "../../shared/learning/job.js";
import { LawSolver } from "../../shared/learning/law-solver.js";
import { perStep } from "../../shared/learning/layout.js";
import { DRIFT_TIMES, MarginCheck } from "../../shared/learning/margins.js";
import type { Predictor } from "../../shared/learning/predictor.js";
import type { Response } from "../../shared/learning/response.js";
import { axisCost, DISCOUNT, stiffenedCost } from "../../shared/learning/stiffness.js";
import type { Fit } from "./fitter.js";

/** The gains that are tried have done all their work within this time. */
const FORESIGHT_SECONDS = 3.2;

/** Solves for both axes' laws at one stiffness, a slice at a time, and checks their margins. */
export class Designer {
  /** Of the work in hand, or 0. */
  stiffness = 0;
  /** One for each axis that has passed. */
  laws: FullGains[] = [];
  readonly fits: readonly Fit[];
  readonly #predictor: Predictor;
  readonly #limit: number;
  readonly #ownCost: OwnCost | undefined;
  readonly #solver: LawSolver;
  readonly #margins = new MarginCheck();
  readonly #objective = { Q: [0] as readonly number[], R: 0, damping: 0, discount: 0 };
  readonly #timing = { servoLag: 0, delay: 0 };
  readonly #solving: Job;
  readonly #checking: Job;
  #job: Job | undefined;
  /** Which of `DRIFT_TIMES` is being checked. */
  #drift = 0;

  /** It works in `predictor` and `response`. `limit` is the command's. An `ownCost` takes the place of any stiffness's. */
  constructor(
    fits: readonly Fit[],
    predictor: Predictor,
    response: Response,
    limit: number,
    ownCost?: OwnCost,
  ) {
    const { layout } = predictor;
    const solver = (this.#solver = new LawSolver(layout, { offset: true, foresight: FORESIGHT_SECONDS }));
    this.fits = fits;
    this.#predictor = predictor;
    this.#limit = limit;
    this.#ownCost = ownCost;
    this.#objective.discount = perStep(DISCOUNT, layout.dt);
    this.#solving = new Job([
      once(() => this.#load()),
      ...solver.solving(predictor, this.#objective, this.#timing),
    ]);
    this.#checking = new Job([
      ...solver.finishing(predictor),
      this.#margins.checking(predictor, solver, response),
    ]);
  }

  get busy(): boolean {
    return this.#job !== undefined;
  }

  /** Whether it has ended on a law whose margins are too thin. */
  get unstable(): boolean {
    return this.stiffness > 0 && !this.#job && this.laws.length < this.fits.length;
  }

  /** Lets go of the work that has ended, and returns its stiffness. */
  take(): number {
    const { stiffness } = this;
    this.stiffness = 0;
    return stiffness;
  }

  begin(stiffness: number): void {
    const servo = this.#predictor.layout.outputs === 1;
    const cost = this.#ownCost ?? stiffenedCost(stiffness, servo, this.#limit);
    Object.assign(this.#objective, cost, axisCost(cost, servo));
    this.stiffness = stiffness;
    this.laws = [];
    this.#job = this.#solving.restart();
  }

  /** Does one slice, and says whether the tick has time for another. */
  step(): boolean {
    const job = this.#job;
    if (job?.step()) return true;
    if (job === this.#solving) this.#check(DRIFT_TIMES.length - 1);
    else if (this.#margins.holds) this.#keep();
    else if (this.#drift > 0) this.#check(this.#drift - 1);
    else this.#job = undefined;
    return false;
  }

  #load(): void {
    const { weights, servoLag, delay } = this.fits[this.laws.length];
    for (let i = 0; i < weights.length; i++) this.#predictor.weights[i].set(weights[i]);
    this.#timing.servoLag = servoLag;
    this.#timing.delay = delay;
  }

  /** The quickest estimate of the disturbance that keeps its margins is taken. */
  #check(drift: number): void {
    this.#drift = drift;
    this.#solver.driftTime = DRIFT_TIMES[drift];
    this.#margins.quick = drift > 0;
    this.#job = this.#checking.restart();
  }

  #keep(): void {
    const solver = this.#solver;
    const blank = solver.blankGains(this.fits[this.laws.length].filters);
    const count = this.laws.push(solver.gains(this.#predictor, this.#timing, blank));
    this.#job = count < this.fits.length ? this.#solving.restart() : undefined;
  }
}
