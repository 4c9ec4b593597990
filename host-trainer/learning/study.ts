import type { Axis } from "../../shared/gains.js";
import { splitLag, timingOf } from "../../shared/learning/timing.js";
import { otherAxis } from "../axes.js";
import { TrainingError } from "../errors.js";
import { type AxisLog, isOwnRecording, type Log } from "../logs/log.js";
import type { LearningCost } from "../run.js";
import { modelTransitions } from "./auto/model-transitions.js";
import type { Transitions } from "./data/full-law.js";
import { fitCalmTransitions } from "./data/transitions.js";
import { defaultHalfWidth, defaultLimit, statedSensorDelay } from "./defaults.js";
import { measuredLinks, measuredMappingRefusal, transitionsRefusal } from "./gate/data-checks.js";
import { gapRefusal } from "./gate/log-checks.js";
import { isUnshaken, unshakenRefusal, withGuessedLag } from "./gate/shaking.js";
import { fitAxis, usableRows, type UsableRows } from "./model/fit.js";
import type { Problem } from "./problem.js";
import { findRolling } from "./sense/rolling.js";
import { questionAxis } from "./sense/sense.js";
import type { TrainOptions } from "./training.js";

/** A function that works its value out once, when it is first asked. */
export function lazy<Value>(work: () => Value): () => Value {
  let known: [Value] | undefined;
  return () => (known ??= [work()])[0];
}

/** What one axis's log shows, whatever the cost. Each part is worked out only if a method asks for it. */
export class Study {
  /** The rows before anything is mended. */
  readonly rows: UsableRows;
  readonly #problem: Omit<Problem, "cost">;
  readonly #options: TrainOptions;
  readonly #across: AxisLog | undefined;

  readonly rolling = lazy(() =>
    findRolling(this.axisLog, this.log.dt, this.#across?.stretches, isOwnRecording(this.log)),
  );
  readonly questions = lazy(() => questionAxis(this.log, this.axis, this.rolling, this.#options));
  /** The rows to learn from. Mending them takes physics, which the method `data` does without. */
  readonly usable = lazy(() => {
    const rolling = this.#options.method === "data" ? undefined : this.rolling();
    if (!rolling || (rolling.shifts.length === 0 && !rolling.free)) return this.rows;
    return usableRows({ ...this.axisLog, ...rolling }, this.log.dt, this.#across, rolling.free);
  });

  readonly isUnshaken = lazy(() => isUnshaken(this.log, this.axis));
  /** The rig's equations, fitted to the log. */
  readonly fit = lazy(() => {
    const fit = fitAxis(this.usable(), this.rolling()?.fit, this.log.dt);
    return this.isUnshaken() ? withGuessedLag(fit) : fit;
  });
  readonly modelled = lazy(() => this.#withKnownDelay(modelTransitions(this.fit(), this.#problem)));

  readonly measured = lazy((): Transitions => {
    const { ballRows, servo } = this.usable();
    if (ballRows.length === 0)
      throw new TrainingError("there are no rows to learn from.", { code: "unfit-log" });
    const fitted = fitCalmTransitions(ballRows, this.log.dt, servo);
    return this.#withKnownDelay({ ...fitted, learner: "data", timing: timingOf(fitted.predictor) });
  });
  readonly links = lazy(() => measuredLinks(this.measured()));
  /** Why the measured transitions cannot be learned from, if they cannot. */
  readonly measuredRefusal = lazy(
    () =>
      gapRefusal(this.usable().ballRows, this.log.dt) ??
      (this.isUnshaken() ? unshakenRefusal(this.rows.servo) : undefined) ??
      measuredMappingRefusal(this.axis, this.log, this.links()) ??
      transitionsRefusal(this.measured(), this.links()),
  );

  constructor(
    readonly log: Log,
    readonly axis: Axis,
    readonly axisLog: AxisLog,
    options: TrainOptions,
  ) {
    const { order = 3, offset = true, discount, horizon, beta } = options;
    const limit = options.limit ?? defaultLimit(log, axisLog.stretches);
    const halfWidth = options.halfWidth ?? defaultHalfWidth(log, axisLog.stretches);
    this.#problem = { dt: log.dt, order, offset, limit, halfWidth, fixed: { discount, horizon, beta } };
    this.#options = options;
    this.#across = log.axes[otherAxis(axis)];
    this.rows = usableRows(axisLog, log.dt, this.#across);
  }

  /** Shares a servo axis's lag anew, if the log says anything of the sensor's delay. */
  #withKnownDelay(transitions: Transitions): Transitions {
    const known = this.axisLog.servo ? statedSensorDelay(this.log, this.#options.sensorDelay) : undefined;
    const { delay, servoLag } = transitions.timing;
    return known ? { ...transitions, timing: splitLag(delay + servoLag, known) } : transitions;
  }

  /** The largest command, given or guessed. */
  get limit(): number {
    return this.#problem.limit;
  }

  problemFor(cost: LearningCost): Problem {
    return { ...this.#problem, cost };
  }
}
