// What `retrain` turns to when a search finds no gains: the other learner, a longer log, and at last plain gains.
import type { Gains } from "../../shared/gains.js";
import { OPENINGS } from "../../shared/learning/search.js";
import { eachAxis } from "../axes.js";
import { action, option } from "../controls.js";
import { TrainingError } from "../errors.js";
import type { LawChoice } from "../learning/attempts.js";
import { countRows } from "../learning/rows/stretches.js";
import { costOf, type Training } from "../learning/train.js";
import type { Log } from "../logs/log.js";
import type { LearningCost } from "../run.js";
import { cameraDelays } from "./follow.js";
import type { RetrainListener } from "./retrain-events.js";
import type { Found, TrialRunner } from "./stiffness.js";
import type { TaskRunner } from "./task-runner.js";
import type { TrainingTasks } from "./training-tasks.js";

/** A second recording is this factor longer than the first, unless that was long enough already. */
const LONGER_FACTOR = 3;
const LONG_ENOUGH_SECONDS = 100;

/** What is left to do for a rig on which no stiffness works. */
export const RIG_CURE =
  "Other stiffnesses were tried, and did no better. Look for slack in the joints, a ball that sticks, and a sensor that is slow, " +
  `sways or loses the ball, and then ${action("setup")}.`;

export interface FinderOptions {
  learn: TaskRunner<TrainingTasks>["run"];
  onEvent?: RetrainListener;
  recordLonger: (seconds: number) => Promise<Log>;
  onTrained?: (training: Training) => void | Promise<void>;
}

export interface FoundGains extends Found {
  training: Training;
}

function secondsOf(log: Log): number {
  return log.dt * Math.min(...eachAxis(log.axes).map(([, { stretches }]) => countRows(stretches)));
}

/** Runs a search on one kind of gains after another, until some pass. */
export class GainsFinder {
  readonly #runner: TrialRunner;
  readonly #runsFullLaw: boolean;
  readonly #options: FinderOptions;
  /** For firmware that runs only plain gains, the full law still tells the camera's delay. */
  #delays: number[] | undefined;
  /** Of the log in hand: the training for the user's own cost, and the latest gains that failed their trial. */
  #trained: Partial<Record<LawChoice, Training>> = {};
  #miss: (Found & { choice: LawChoice }) | undefined;

  constructor(runner: TrialRunner, runsFullLaw: boolean, options: FinderOptions) {
    this.#runner = runner;
    this.#runsFullLaw = runsFullLaw;
    this.#options = options;
  }

  /**
   * The first gains that pass, or else the last that failed, whose run has a `failure`. Either come from the latest
   * log. Throws a `TrainingError` if the gate lets none be tried.
   */
  async find(log: Log): Promise<FoundGains> {
    const { onEvent, recordLonger } = this.#options;
    const runner = this.#runner;
    let found = await this.#fromLog(log);
    const seconds = Math.ceil(secondsOf(log));
    if (!found && runner.canGoOn && seconds < LONG_ENOUGH_SECONDS) {
      onEvent?.({ code: "longer-log", seconds: LONGER_FACTOR * seconds });
      found = await this.#fromLog(await recordLonger(LONGER_FACTOR * seconds));
    }
    found ??= await this.#tryChoice("plain");
    if (found) return found;
    if (!this.#miss) throw await this.#refusal();
    return { ...this.#miss, training: await this.#train(this.#miss.cost, this.#miss.choice) };
  }

  async #fromLog(log: Log): Promise<FoundGains | undefined> {
    const { learn } = this.#options;
    await learn("study", log);
    this.#trained = {};
    this.#miss = undefined;
    if (this.#runsFullLaw) return (await this.#tryChoice("best")) ?? this.#tryChoice("other");
    const laws = await learn("fullLaws", costOf(log, {}));
    this.#delays = laws && cameraDelays(laws);
    return this.#tryChoice("best");
  }

  async #tryChoice(choice: LawChoice): Promise<FoundGains | undefined> {
    const runner = this.#runner;
    if (!runner.canGoOn) return undefined;
    const task = this.#runsFullLaw && choice !== "plain" ? "fullLaws" : "plainGains";
    const gainsFor = async (cost: LearningCost): Promise<Gains | undefined> => {
      const gains = await this.#options.learn(task, cost, choice);
      // A cost of the user's own has only this trial, and its gains are kept whatever happens in it.
      if (gains && runner.tuning.cost) await this.#train(cost, choice);
      return gains;
    };
    const earlier = runner.trials.length;
    const found = await runner.find({ gainsFor, delays: this.#delays });
    if (found) return { ...found, training: await this.#train(found.cost, choice) };
    const failed = runner.trials.slice(earlier).findLast(({ run }) => run.failure);
    if (failed) this.#miss = { cost: runner.costAt(failed.stiffness), run: failed.run, choice };
    return undefined;
  }

  async #train(cost: LearningCost, choice: LawChoice): Promise<Training> {
    const known = this.#trained[choice];
    if (known) return known;
    const training = await this.#options.learn("train", cost, choice);
    await this.#options.onTrained?.(training);
    return (this.#trained[choice] = training);
  }

  /** The gate's word, with a cure that has been checked, or else with none that is a setting. */
  async #refusal(): Promise<TrainingError> {
    const { learn } = this.#options;
    const runner = this.#runner;
    const refusal = await learn("refusal", runner.costAt(1));
    if (refusal && !refusal.unsafe) return new TrainingError(refusal.words);
    const finding = refusal?.words ?? "No gains passed both the gate and their trial.";
    for (const stiffness of runner.tuning.cost ? OPENINGS : []) {
      if (await learn("fullLaws", runner.feelCostAt(stiffness)))
        return new TrainingError(
          `${finding} With ${option("feel", "normal")} in place of your own cost, the gains pass this check.`,
          { code: "unsafe-gains" },
        );
    }
    return new TrainingError(`${finding} ${RIG_CURE}`, { code: refusal ? "unsafe-gains" : "failed-trial" });
  }
}
