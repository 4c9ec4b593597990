import { AXES, type Gains } from "../../shared/gains.js";
import { tuningOf } from "../../shared/learning/feel.js";
import { layoutOf } from "../../shared/learning/layout.js";
import { Predictor } from "../../shared/learning/predictor.js";
import { Response } from "../../shared/learning/response.js";
import { sensorDelayOf } from "../../shared/learning/timing.js";
import type { LearningOutcome, LearningStage, LearningStatus } from "../../shared/protocol.js";
import { isServoRig } from "../../shared/settings.js";
import type { Mode, Outcome } from "../control/modes/mode.js";
import type { Plate } from "../control/plate.js";
import { Designer } from "./designer.js";
import { Fitter } from "./fitter.js";
import { Recorder } from "./recorder.js";
import { TrialRunner } from "./trial-runner.js";

/** The longest memory that a step has time to record, in filters for each signal. */
const FILTERS = Object.freeze({ servo: 8, motor: 5 });
/** The ball is in the middle once it has stayed this near, in half widths, for this long. */
const MIDDLE = 0.5;
const SETTLING_SECONDS = 0.6;
const CENTRING_LIMIT_SECONDS = 60;
/** How long the ball may be out of sight: inside a rim, and where someone may have to put it back. */
const BLIND_LIMIT_SECONDS = Object.freeze({ rim: 5, edge: 60 });
/** A recording that proves unclear is made as long again, once. */
const SHAKING_SECONDS = 34;
const MAX_SHAKING_SECONDS = 2 * SHAKING_SECONDS;
/** No ball lies still for this long while it is shaken. */
const STILL_LIMIT_SECONDS = 8;
/** With good gains in hand, no trial starts later than this. With no rim, storing takes longer. */
const LAST_TRIAL_SECONDS = Object.freeze({ rim: 84, edge: 80 });
/** For how long a plate with no rim holds the ball out to be taken, and how long it must be gone. */
const TAKING_SECONDS = 5;
const GONE_SECONDS = 0.5;
/** In percent, at the start of a stage, and the time that solving and trying usually take. */
const PROGRESS = Object.freeze({ shaking: 5, solving: 50, storing: 98 });
const SEARCH_SECONDS = 48;

/**
 * Learns with no host: it shakes the ball, fits and solves while it goes on balancing, and has the results tried. It
 * stores nothing itself. It ends by setting `outcome`, and `gains` if there are any to store.
 */
export class Learner implements Mode {
  /** Since it was started, in s. */
  time = 0;
  outcome: LearningOutcome = "none";
  gains: Gains | undefined;
  readonly #plate: Plate;
  readonly #excite: Mode;
  readonly #status: LearningStatus;
  readonly #old: Gains | undefined;
  readonly #predictor: Predictor;
  readonly #response: Response;
  /** These two give up their memory to the search. */
  #recorder: Recorder | undefined;
  #fitter: Fitter | undefined;
  #trials: TrialRunner | undefined;
  #shaking = SHAKING_SECONDS;
  /** In s: for how long this stage has lasted, and the ball has been out of sight, in the middle, and not yet there. */
  #staged = 0;
  #blind = 0;
  #centred = 0;
  #astray = 0;

  /** `old` are the gains that the rig would track with. It keeps `status` up to date. */
  constructor(plate: Plate, excite: Mode, old: Gains | undefined, status: LearningStatus) {
    const servo = isServoRig(plate.settings);
    const layout = layoutOf(plate.dt, servo ? 1 : 2, FILTERS[servo ? "servo" : "motor"]);
    this.#plate = plate;
    this.#excite = excite;
    this.#status = status;
    this.#old = old;
    this.#predictor = new Predictor(layout);
    this.#response = new Response(layout);
    this.#recorder = new Recorder(plate, layout);
    this.#fitter = new Fitter(this.#recorder.moments, this.#predictor, this.#response);
    status.stage = "centring";
    status.progress = 0;
    status.outcome = "none";
  }

  /** Has `excite` hold the ball in the middle. */
  enter(): void {
    this.#centred = this.#astray = 0;
    this.#excite.enter(0);
  }

  step(): Outcome {
    (this.#trials?.trial ?? this.#excite).step();
    return "running";
  }

  prepare(): void {
    const { ball, dt, outline } = this.#plate;
    const { stage } = this.#status;
    this.#staged += dt;
    this.#blind = ball.known ? 0 : this.#blind + dt;
    if (stage === "storing") {
      if (this.#blind > GONE_SECONDS || this.#staged > TAKING_SECONDS) this.outcome = "stored";
    } else if (this.#blind > (outline.rim ? BLIND_LIMIT_SECONDS.rim : BLIND_LIMIT_SECONDS.edge))
      this.outcome = "no-ball";
    else if (stage === "shaking" && this.#recorder) this.#record(this.#recorder);
    else if (this.#trials?.trial) this.#follow(this.#trials);
    else this.#centre();
  }

  /** Does one slice of the work between steps, and says whether there is more to do now. */
  think(): boolean {
    const { stage } = this.#status;
    const trials = this.#trials;
    if (stage !== "solving" && stage !== "trying") return false;
    if (this.#fitter) return this.#fitter.step() || this.#endFit(this.#fitter);
    if (trials?.outcome === "none") return trials.think(this.#centred >= SETTLING_SECONDS);
    if (trials) this.#endTrials(trials);
    return false;
  }

  #begin(stage: LearningStage): void {
    this.#status.stage = stage;
    this.#staged = 0;
  }

  #advance(from: number, to: number, share: number): void {
    const progress = Math.floor(from + (to - from) * Math.min(1, share));
    if (progress > this.#status.progress) this.#status.progress = progress;
  }

  #centre(): void {
    const { ball, axes, outline, dt } = this.#plate;
    const inMiddle = ball.known && outline.outward(axes[0].position, axes[1].position) < MIDDLE;
    this.#centred = inMiddle ? this.#centred + dt : 0;
    if (this.#centred < SETTLING_SECONDS) {
      if (ball.known && (this.#astray += dt) > CENTRING_LIMIT_SECONDS) this.outcome = "off-centre";
    } else if (this.#status.stage === "centring") this.#shake();
  }

  #shake(): void {
    this.#begin("shaking");
    this.#excite.enter(1);
  }

  #record(recorder: Recorder): void {
    recorder.record();
    const { seconds } = recorder;
    this.#advance(PROGRESS.shaking, PROGRESS.solving, seconds / this.#shaking);
    if (recorder.stillSeconds > STILL_LIMIT_SECONDS) this.outcome = "ball-still";
    else if (this.#blind === 0 && this.#staged > seconds + CENTRING_LIMIT_SECONDS)
      this.outcome = "off-centre";
    else if (seconds >= this.#shaking) {
      this.#fitter?.restart(sensorDelayOf(this.#plate.settings, this.#plate.ball.framePeriodMs));
      this.#begin("solving");
      this.enter();
    }
  }

  #endFit({ fits }: Fitter): boolean {
    const { settings } = this.#plate;
    if (fits.length < AXES.length) {
      if ((this.#shaking += SHAKING_SECONDS) > MAX_SHAKING_SECONDS) this.outcome = "unclear";
      else this.#shake();
    } else if (this.#recorder?.arms?.isWeak((fits[0].ballGain + fits[1].ballGain) / 2)) this.outcome = "weak";
    else {
      const { limit } = this.#plate.axes[0];
      const designer = new Designer(fits, this.#predictor, this.#response, limit, tuningOf(settings).cost);
      this.#trials = new TrialRunner(this.#plate, designer, this.#old);
      this.#recorder = this.#fitter = undefined;
    }
    return false;
  }

  #follow(trials: TrialRunner): void {
    const plate = this.#plate;
    this.#status.stage = "trying";
    this.#advance(PROGRESS.solving, PROGRESS.storing, this.#staged / SEARCH_SECONDS);
    if (this.time > (plate.outline.rim ? LAST_TRIAL_SECONDS.rim : LAST_TRIAL_SECONDS.edge)) trials.hurry();
    trials.prepare();
    if (trials.trial) return;
    plate.resetTilts();
    this.enter();
  }

  #endTrials({ outcome, best }: TrialRunner): void {
    const plate = this.#plate;
    if (best && outcome === "stored")
      this.gains = { dt: plate.dt, axes: {}, law: { x: best[0], y: best[1] } };
    if (!this.gains || plate.outline.rim) {
      this.outcome = outcome;
      return;
    }
    this.#trials = undefined;
    this.#begin("storing");
    this.#status.progress = PROGRESS.storing;
    plate.resetTilts();
    this.enter();
  }
}
